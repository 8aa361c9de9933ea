// Packs the built site into gwrm-lab.html. `finish.mjs` runs this.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";

/** @param {string} site */
export function writeSingleFile(site) {
  const read = (/** @type {string} */ name) => readFileSync(join(site, name));

  /** @param {string} name */
  function scriptText(name) {
    const text = read(name).toString();
    if (/<\/script|<!--/i.test(text)) throw new Error(`${name} holds text that would end its <script> element`);
    return text;
  }

  /**
   * @param {string} wasm
   * @param {string} notes
   * @param {string} importer
   */
  function packed(wasm, notes, importer) {
    const pictures = readdirSync(join(site, "pictures")).map((file) => [
      parse(file).name,
      `data:image/webp;base64,${read(join("pictures", file)).toString("base64")}`,
    ]);
    const base64 = (/** @type {string} */ name) => read(name).toString("base64");
    return JSON.stringify({ wasm: base64(wasm), notes: base64(notes), importer: base64(importer), pictures: Object.fromEntries(pictures) });
  }

  const page = read("index.html")
    .toString()
    .replace(/<link rel="stylesheet" href="([^"]+)"[^>]*>/g, (_, name) => `<style>${read(name)}</style>`)
    .replace("url(fonts/math.woff2)", () => `url(data:font/woff2;base64,${read("fonts/math.woff2").toString("base64")})`)
    .replace(/<script src="([^"]+)"[^>]*><\/script>/, (_, name) => `<script>${scriptText(name)}</script>`)
    .replace(
      /<script id="glue" src="([^"]+)" data-wasm="([^"]+)"[^>]* data-notes="([^"]+)" data-importer="([^"]+)"><\/script>/,
      (_, glue, wasm, notes, importer) =>
        `<script id="glue">${scriptText(glue)}</script><script id="packed" type="application/json">${packed(wasm, notes, importer)}</script>`,
    );
  if (/(?:src|href)="\.\/[^"]/.test(page)) throw new Error("the single file still refers to another file");
  writeFileSync(join(site, "gwrm-lab.html"), page);
}
