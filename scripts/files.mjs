// Moves files of the built site to names that tell their content, so that no cache can mix two deploys.
import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const HASH_LENGTH = 16;

/**
 * Reads a file and removes it.
 * @param {string} site
 * @param {string} name
 */
export function takeFile(site, name) {
  const bytes = readFileSync(join(site, name));
  rmSync(join(site, name));
  return bytes;
}

/**
 * @param {string} site
 * @param {string} stem
 * @param {string} extension
 * @param {Buffer | string} content
 * @returns {string} Its address in the page.
 */
export function writeHashed(site, stem, extension, content) {
  const name = `${stem}-${createHash("sha256").update(content).digest("hex").slice(0, HASH_LENGTH)}.${extension}`;
  writeFileSync(join(site, name), content);
  return `./${name}`;
}
