// What the parts of the solver's benchmark share: a worker to solve in, and tables.
import { cpus } from "node:os";
import { launchChromium, serve } from "../scripts/browser.mjs";

/** @typedef {import("./worker.mjs").Job} Job */
/** @typedef {typeof import("./worker.mjs").commands} Commands */
/** @typedef {<C extends keyof Commands>(command: C, request: Parameters<Commands[C]>[0]) => Promise<Awaited<ReturnType<Commands[C]>>>} Ask */
/** @typedef {import("./figures.mjs").Figure} Figure */
/** @typedef {{text: string, figures: Figure[], data: object, files?: Record<string, string>}} Report */
/** @typedef {(start: (builds?: string[]) => Promise<Ask>, wanted: RegExp) => Promise<Report>} Section */

/**
 * Starts a new worker in a page, in place of the last one.
 * @param {import("playwright-core").Page} page
 * @param {string[]} builds Those that it loads: `ours`, `peers`, or a commit.
 * @returns {Promise<Ask>}
 */
async function startWorker(page, builds) {
  /** @param {[string, unknown] | null} message */
  const exchange = (message) => page.evaluate(({ message, builds }) => new Promise((resolve, reject) => {
    const scope = /** @type {{worker?: Worker}} */ (/** @type {unknown} */ (window));
    if (!message) scope.worker?.terminate();
    const worker = (scope.worker = message && scope.worker ? scope.worker : new Worker(`worker.mjs?${builds}`, { type: "module" }));
    worker.onmessage = (event) => resolve(event.data);
    worker.onerror = (event) => reject(new Error(event.message));
    if (message) worker.postMessage(message);
  }), { message, builds });
  await exchange(null);
  return (command, request) => exchange([command, request]);
}

/** Opens a browser, in which `start` starts one worker after another. */
export async function openBench() {
  const [browser, site] = await Promise.all([launchChromium(), serve("benches")]);
  // An isolated page has a clock of 5 µs, and not of 100.
  site.headers = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
  const page = await browser.newPage();
  await page.goto(`${site.url}worker.mjs`);
  return {
    machine: `Chromium ${browser.version()} on ${cpus().length} × ${cpus()[0].model}`,
    start: (builds = ["ours"]) => startWorker(page, builds),
    close: () => browser.close().then(site.close),
  };
}

/** @param {number[]} values */
export const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** @param {number} seconds */
export const microseconds = (seconds) => (Number.isFinite(seconds) ? (1e6 * seconds).toFixed(seconds < 1e-5 ? 1 : 0) : "–");

/**
 * In Markdown. The first row is the head.
 * @param {string} title
 * @param {string[][]} rows
 */
export function table(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)];
  return `### ${title}\n\n${lines.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |\n`).join("")}\n`;
}
