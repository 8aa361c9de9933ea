//! The wasm module of the page, and of its workers until a job needs `solvers`.

fn main() {
    #[cfg(target_arch = "wasm32")]
    gwrm::web::start();
}
