// Packs package/ and the built site into target/package/gwrm-VERSION.tgz. `make package` runs this.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const site = process.env.GWRM_SITE ?? "dist";
// `cargo package` writes to this folder too.
const target = resolve(process.argv[2] ?? "target/package");
const stage = mkdtempSync(join(tmpdir(), "gwrm-package-"));

/**
 * @param {string} name
 * @param {(text: string) => string} change
 */
function rewrite(name, change) {
  writeFileSync(join(stage, name), change(readFileSync(join(stage, name), "utf8")));
}

cpSync("package", stage, { recursive: true });
cpSync(site, join(stage, "site"), { recursive: true });
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) cpSync(licence, join(stage, licence));

const find = (/** @type {RegExp} */ pattern) => /** @type {string} */ (readdirSync(site).find((name) => pattern.test(name)));
const glue = readFileSync(join(site, find(/^app-.*\.js$/)), "utf8");
const version = /^version = "(.*)"/m.exec(readFileSync("Cargo.toml", "utf8"))?.[1];
rewrite("workers.js", (text) => text.replace("SOLVERS.wasm", find(/^solvers-/)).replace("IMPORTER.wasm", find(/^importer-/)));
rewrite("worker-code.js", (text) => text.replace('""', () => JSON.stringify(glue)));
rewrite("package.json", (text) => JSON.stringify({ ...JSON.parse(text), version }, null, 2));

mkdirSync(target, { recursive: true });
const name = execFileSync("npm", ["pack", "--silent", "--pack-destination", target], { cwd: stage, encoding: "utf8" });
rmSync(stage, { recursive: true });
console.log(join(target, name.trim()));
