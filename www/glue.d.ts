/** Defined by the script that wasm-bindgen writes. */
declare function wasm_bindgen(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;

/** That script, as a function that gives `wasm_bindgen`. */
declare function gwrmGlue(): typeof wasm_bindgen;

/** Defined by later.js, in a build of two modules. */
declare var gwrmLater: { adopt(worker: Worker): void } | undefined;
