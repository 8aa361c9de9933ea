/** Defined by the script that wasm-bindgen writes. */
declare function wasm_bindgen(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;

/** That script, as a function that gives `wasm_bindgen`. See scripts/glue.mjs. */
declare function gwrmGlue(): typeof wasm_bindgen;

/** What a worker runs first. */
declare function gwrmWorker(bindgen: typeof wasm_bindgen): void;
