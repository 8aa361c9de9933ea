//! The wasm module with every solver. Only workers run it, and it is fetched when a job first needs it.

fn main() {
    #[cfg(target_arch = "wasm32")]
    gwrm::web::start_solvers();
}
