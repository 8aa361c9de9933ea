// The script that wasm-bindgen writes, as one function, whose own text is what a worker runs. So the page starts its
// first worker without waiting for a download. `finish.mjs` runs this.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const OPENING = "function gwrmGlue() {\n";

/** @param {string} site */
export function wrapGlue(site) {
  for (const name of readdirSync(site).filter((name) => /^app\b.*\.js$/.test(name))) {
    const glue = readFileSync(join(site, name), "utf8");
    writeFileSync(join(site, name), `${OPENING}${glue}\nreturn wasm_bindgen;\n}\nconst wasm_bindgen = gwrmGlue();\n`);
  }
}
