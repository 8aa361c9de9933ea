// Finishes the scripts that wasm-bindgen writes, for the app and for the solvers. `finish.mjs` runs this.
//
// Each becomes a function in one file. Their own text is what a worker runs, so that no worker waits for a script.
// Where a policy forbids that, the file serves as the worker.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { takeFile, writeHashed } from "./files.mjs";

const TAG = /<script id="glue" src="([^"]+)" data-wasm="([^"]+)"/;

/** @typedef {{memory: WebAssembly.Memory, buffer: (length: number) => number, convert: () => number}} Importer */

/** @typedef {() => {initSync: (source: {module: unknown}) => void}} Glue */

/**
 * Runs in a worker. It is asked whether it lives, may be handed the importer, and is then handed the module to run.
 * @param {Glue} appGlue
 * @param {Glue} solversGlue
 */
function gwrmWorker(appGlue, solversGlue) {
  /**
   * Each file gets an instance of its own, which frees its memory and lets no failure spoil the next.
   * @param {WebAssembly.Module | BufferSource} source
   * @param {Uint8Array} request
   */
  function convertWith(source, request) {
    const module = source instanceof WebAssembly.Module ? source : new WebAssembly.Module(source);
    const { memory, buffer, convert } = /** @type {Importer} */ (new WebAssembly.Instance(module).exports);
    const view = (/** @type {number} */ length) => {
      // This may grow the memory, and so comes first.
      const start = buffer(length);
      return new Uint8Array(memory.buffer, start, length);
    };
    view(request.length).set(request);
    return view(convert());
  }

  onmessage = ({ data }) => {
    if (!data) postMessage(null);
    else if (data.importer) Object.assign(globalThis, { gwrmConvert: convertWith.bind(null, data.importer) });
    else if (data.solvers) solversGlue().initSync({ module: data.solvers });
    else appGlue().initSync({ module: data });
  };
}

/** @param {string} site */
export function wrapGlue(site) {
  const page = readFileSync(join(site, "index.html"), "utf8");
  const [tag, script, wasm] = /** @type {RegExpExecArray} */ (TAG.exec(page));
  const wrap = (/** @type {string} */ name, /** @type {string} */ file) => `function ${name}() {\n${takeFile(site, file)}\nreturn wasm_bindgen;\n}`;
  const lines = [
    wrap("gwrmGlue", script),
    wrap("gwrmSolversGlue", "solvers.js"),
    String(gwrmWorker),
    'if (!("document" in globalThis)) gwrmWorker(gwrmGlue, gwrmSolversGlue);\n',
  ];
  // Trunk's name for it tells only of the app's module.
  const renamed = tag.replace(script, writeHashed(site, "app", "js", lines.join("\n")));
  // For the progress bar.
  writeFileSync(join(site, "index.html"), page.replace(tag, `${renamed} data-bytes="${statSync(join(site, wasm)).size}"`));
}
