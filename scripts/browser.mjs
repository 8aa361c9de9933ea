// A static server and a browser, for the tests, the benchmark and the pictures.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join, normalize } from "node:path";
import { chromium } from "playwright-core";

export const SITE = process.env.GWRM_SITE ?? "dist";

/** Without a type for `.wasm`, like the least helpful of course platforms. @type {Record<string, string>} */
const TYPES = { ".html": "text/html; charset=utf-8", ".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css", ".webp": "image/webp" };
const SUB_PATH = "/course/week-1/";

/**
 * Serves a folder under a sub-path on loopback. `folder` and `headers` can be changed while it runs, and `intercept`
 * may answer a request itself.
 * @param {string} folder
 */
export async function serve(folder) {
  /** @type {(file: string, response: import("node:http").ServerResponse) => boolean} */
  const intercept = () => false;
  const site = { folder, url: "", headers: {}, requests: /** @type {string[]} */ ([]), intercept, close: () => {} };
  const server = createServer((request, response) => {
    const path = normalize(new URL(request.url ?? "", site.url).pathname).replace(/\/$/, "/index.html");
    const file = join(site.folder, path.slice(SUB_PATH.length));
    const isFound = path.startsWith(SUB_PATH) && existsSync(file);
    const shown = isFound ? file : join(site.folder, "404.html");
    site.requests.push(path.slice(SUB_PATH.length));
    if (site.intercept(file, response)) return;
    response.writeHead(isFound ? 200 : 404, { "content-type": TYPES[extname(shown)] ?? "application/octet-stream", ...site.headers });
    response.end(existsSync(shown) ? readFileSync(shown) : "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(null)));
  site.url = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}${SUB_PATH}`;
  site.close = () => server.close().closeAllConnections();
  return site;
}

/** @param {string[]} names */
export function findProgram(...names) {
  const found = names.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not installed: run scripts/setup.sh test`);
  return found;
}

export function launchChromium() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? findProgram("chromium", "google-chrome"),
    // The browser has no business with any host but the one under test.
    args: ["--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

/**
 * Waits until the lab has solved and painted all that it was asked for.
 * @param {import("playwright-core").Page | import("playwright-core").Frame} page
 */
export async function settled(page) {
  await page.locator('body:not(:has([aria-busy="true"])) #views[aria-busy="false"]').waitFor({ state: "attached" });
}
