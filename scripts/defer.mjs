// Moves the code that a first visit does not need into a second module. `finish.mjs` runs this.
import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { OPENING } from "./glue.mjs";
import { split } from "./split.mjs";

/** Patterns for the paths of Rust functions. Any choice gives the same results, but not the same downloads. */
const DEFERRED = [
  "gwrm::(differences|family|smoothing|steppers|solution::Grid)",
  "gwrm::gwrm::(parameters|pde|.*::diagnose)",
  "gwrm::study::(export|method::pass|probes|report|request|sweep)",
  "gwrm::plot::(image|svg)",
  "gwrm::plot::views::(fields|probes|spectral)::.*::(figure|controls|jobs|gesture)",
  "gwrm::web::spread",
  "gwrm::web::files::.*(export|save)",
  "gwrm::web::.*::(fill_share|serve|show_gallery|show_list)",
];

const TAG = /<script id="glue" src="\.\/([^"]+)" data-wasm="\.\/([^"]+)">/;
const IMPORTS = /"\.\/app_bg\.js": import0,/;

/** @param {string} site */
export function defer(site) {
  /** Writes a file under a name that changes with its content. @type {(ending: string, content: string | Uint8Array) => string} */
  function publish(ending, content) {
    const name = `app-${createHash("sha256").update(content).digest("hex").slice(0, 16)}${ending}`;
    writeFileSync(join(site, name), content);
    return name;
  }

  const page = readFileSync(join(site, "index.html"), "utf8");
  const [tag, glueName, wasmName] = /** @type {RegExpExecArray} */ (TAG.exec(page));
  const glue = readFileSync(join(site, glueName), "utf8");
  if (!IMPORTS.test(glue)) throw new Error("the glue has no place for the second module's imports");
  const { first, later } = split(readFileSync(join(site, wasmName)), new RegExp(DEFERRED.join("|")));
  [glueName, wasmName].forEach((name) => rmSync(join(site, name)));

  const script = glue.replace(OPENING, () => OPENING + readFileSync("www/later.js", "utf8")).replace(IMPORTS, "$& later: gwrmLater.imports(() => wasm),");
  const linked = `<script id="glue" src="./${publish(".js", script)}" data-wasm="./${wasmName}" data-later="./${publish("_later.wasm", later)}">`;
  writeFileSync(join(site, "index.html"), page.replace(tag, linked).replaceAll(wasmName, publish("_bg.wasm", first)));
}
