// Builds the modules that are fetched on demand, and names them in the page. `finish.mjs` runs this.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeHashed } from "./files.mjs";

const TARGET = "wasm32-unknown-unknown";
const PROFILE = process.env.TRUNK_PROFILE ?? "release";
/** The app's own features and profile, so that nothing is compiled twice. */
export const CARGO_FLAGS = ["--offline", "--target", TARGET, "--no-default-features", "--features", "web", "--profile", PROFILE === "debug" ? "dev" : PROFILE];

/**
 * A module that needs no script of wasm-bindgen's.
 * @param {string} binary In `src/bin`.
 */
export function buildModule(binary) {
  execFileSync("cargo", ["rustc", "--bin", binary, ...CARGO_FLAGS, "--", "-Copt-level=z", "-Cstrip=symbols"], { stdio: "inherit" });
  return readFileSync(join(process.env.CARGO_TARGET_DIR ?? "target", TARGET, PROFILE, `${binary}.wasm`));
}

/**
 * @param {string} site
 * @param {string} name
 * @param {Buffer} bytes
 */
export function addModule(site, name, bytes) {
  const address = writeHashed(site, name, "wasm", bytes);
  const page = join(site, "index.html");
  writeFileSync(page, readFileSync(page, "utf8").replace(/<script id="glue"[^>]*/, `$& data-${name}="${address}"`));
}
