// Packs the built site into gwrm-lab.html. `finish.mjs` runs this.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { gzipSync } from "node:zlib";

/** @param {string} site */
export function writeSingleFile(site) {
  const read = (/** @type {string} */ name) => readFileSync(join(site, name));

  /** @param {string} name */
  function scriptText(name) {
    const text = read(name).toString();
    if (/<\/script|<!--/i.test(text)) throw new Error(`${name} holds text that would end its <script> element`);
    return text;
  }

  /** @param {string} attributes Of the script that names the modules. */
  function packed(attributes) {
    const pictures = readdirSync(join(site, "pictures")).map((file) => [
      parse(file).name,
      `data:image/webp;base64,${read(join("pictures", file)).toString("base64")}`,
    ]);
    const modules = [...attributes.matchAll(/data-(\w+)="([^"]+\.wasm)"/g)].map(([, name, file]) => [name, gzipSync(read(file)).toString("base64")]);
    return JSON.stringify({ modules: Object.fromEntries(modules), pictures: Object.fromEntries(pictures) });
  }

  const page = read("index.html")
    .toString()
    .replace(/<link rel="stylesheet" href="([^"]+)"[^>]*>/g, (_, name) => `<style>${read(name)}</style>`)
    .replace("url(fonts/math.woff2)", () => `url(data:font/woff2;base64,${read("fonts/math.woff2").toString("base64")})`)
    .replace(/<script src="([^"]+)"[^>]*><\/script>/, (_, name) => `<script>${scriptText(name)}</script>`)
    .replace(
      /<script id="glue" src="([^"]+)"([^>]*)><\/script>/,
      (_, glue, attributes) =>
        `<script id="glue">${scriptText(glue)}</script><script id="packed" type="application/json">${packed(attributes)}</script>`,
    );
  if (/(?:src|href)="\.\/[^"]/.test(page)) throw new Error("the single file still refers to another file");
  writeFileSync(join(site, "gwrm-lab.html"), page);
}
