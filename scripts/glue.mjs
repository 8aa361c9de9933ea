// Finishes the script that wasm-bindgen writes. `finish.mjs` runs this.
//
// The script becomes one function, whose own text is what a worker runs, so that no worker waits for a download. Where
// a policy forbids that, the script's file serves as the worker.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TAG = /<script id="glue" src="([^"]+)" data-wasm="([^"]+)"/;

/** @typedef {{memory: WebAssembly.Memory, buffer: (length: number) => number, convert: () => number}} Importer */

/**
 * Runs in a worker. It is asked whether it lives, may be handed the importer, and is then handed the app's module.
 * @param {{initSync: (source: {module: unknown}) => void}} bindgen
 */
function gwrmWorker(bindgen) {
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
    else bindgen.initSync({ module: data });
  };
}

/** @param {string} site */
export function wrapGlue(site) {
  const page = readFileSync(join(site, "index.html"), "utf8");
  const [tag, script, wasm] = /** @type {RegExpExecArray} */ (TAG.exec(page));
  const lines = [
    `function gwrmGlue() {\n${readFileSync(join(site, script), "utf8")}\nreturn wasm_bindgen;\n}`,
    "const wasm_bindgen = gwrmGlue();",
    String(gwrmWorker),
    'if (!("document" in globalThis)) gwrmWorker(wasm_bindgen);\n',
  ];
  writeFileSync(join(site, script), lines.join("\n"));
  // For the progress bar.
  writeFileSync(join(site, "index.html"), page.replace(tag, `${tag} data-bytes="${statSync(join(site, wasm)).size}"`));
}
