// Builds the modules that are fetched on demand, and names them in the page. `finish.mjs` runs this.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TARGET = "wasm32-unknown-unknown";
const HASH_LENGTH = 16;

/**
 * @param {string} site
 * @param {string} binary In `src/bin`.
 */
export function addModule(site, binary) {
  const profile = process.env.TRUNK_PROFILE ?? "release";
  // With the app's own features and profile, so that nothing is compiled twice.
  const flags = ["--target", TARGET, "--no-default-features", "--features", "web", "--profile", profile === "debug" ? "dev" : profile];
  execFileSync("cargo", ["rustc", "--offline", "--bin", binary, ...flags, "--", "-Copt-level=z", "-Cstrip=symbols"], { stdio: "inherit" });
  const bytes = readFileSync(join(process.env.CARGO_TARGET_DIR ?? "target", TARGET, profile, `${binary}.wasm`));
  const name = `${binary}-${createHash("sha256").update(bytes).digest("hex").slice(0, HASH_LENGTH)}.wasm`;
  writeFileSync(join(site, name), bytes);
  const page = join(site, "index.html");
  writeFileSync(page, readFileSync(page, "utf8").replace(/<script id="glue"[^>]*/, `$& data-${binary}="./${name}"`));
}
