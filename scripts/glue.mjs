// Finishes the script that wasm-bindgen writes. `finish.mjs` runs this.
//
// The script becomes one function, whose own text is what a worker runs, so that no worker waits for a download. Where
// a policy forbids that, the script's file serves as the worker.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TAG = /<script id="glue" src="([^"]+)" data-wasm="([^"]+)"/;

/**
 * Runs in a worker. It is asked whether it lives, and then handed the module.
 * @param {{initSync: (source: {module: unknown}) => void}} bindgen
 */
function gwrmWorker(bindgen) {
  onmessage = ({ data }) => (data ? bindgen.initSync({ module: data }) : postMessage(null));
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
