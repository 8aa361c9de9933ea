/** The script that wasm-bindgen writes for the app, as a function. See scripts/glue.mjs. */
declare function gwrmGlue(): (source: { module_or_path: WebAssembly.Module }) => Promise<unknown>;

/** The same for the module with every solver. */
declare function gwrmSolversGlue(): unknown;

/** What a worker runs first. */
declare function gwrmWorker(appGlue: typeof gwrmGlue, solversGlue: typeof gwrmSolversGlue): void;
