// The built page in Chromium: download, first plot, slider latency, long tasks and cancelling.
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium, serve, settled, SITE } from "../scripts/browser.mjs";
import { judge } from "./figures.mjs";

const MOVES = 150;
const VISITS = 9;
/** Milliseconds that Chromium's own start keeps two cores busy. */
const BROWSER_START = 1500;
const HEAVY = "w = 1000\nx'' = -w^2 sin(x)\nx(0) = 1; x'(0) = 0\nt = 0..1e5";

/**
 * @param {number[]} values
 * @param {number} share
 */
const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** @type {import("./figures.mjs").Figure[]} */
const figures = [];

/**
 * Notes a time or a count, which depends on the machine and so has no limit.
 * @param {string} name
 * @param {number} value
 * @param {string} unit
 * @param {number} [most] Its goal.
 */
function report(name, value, unit, most) {
  figures.push({ name: unit ? `${name}, ${unit}` : name, value, goal: most === undefined ? undefined : { most } });
}

/** Runs in the browser before the page does. The page announces `composed` when a figure is ready, and then `painted`. */
function watch() {
  const log = { latencies: /** @type {number[]} */ ([]), late: 0, tasks: /** @type {number[]} */ ([]) };
  const firstPlot = new Promise((resolve) => addEventListener("painted", () => document.querySelector(".view") && resolve(performance.now()), true));
  Object.assign(window, { log, firstPlot });
  let [input, isSolved, paints] = [0, false, 0];
  new PerformanceObserver((list) => log.tasks.push(...list.getEntries().map((task) => task.duration))).observe({ type: "longtask" });
  addEventListener("input", () => ([input, isSolved] = [performance.now(), false]), true);
  // Only a figure composed after the worker's reply is the new curve.
  window.Worker = class extends Worker {
    /** @param {string | URL} url */
    constructor(url) {
      super(url);
      this.addEventListener("message", () => (isSolved = true));
    }
  };
  addEventListener("composed", () => {
    if (!input || !isSolved) return;
    log.latencies.push(performance.now() - input);
    input = 0;
    const before = paints;
    requestAnimationFrame(() => (log.late += Number(paints === before)));
  }, true);
  addEventListener("painted", () => paints++, true);
}

const site = await serve(SITE);

/**
 * A first visit, in a new browser that has nothing cached or compiled.
 * @param {number} pause Milliseconds from the browser's start to the visit.
 */
async function visit(pause) {
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(watch);
  await page.waitForTimeout(pause);
  await page.goto(site.url);
  const firstPlot = await page.evaluate(() => /** @type {Promise<number>} */ (/** @type {any} */ (window).firstPlot));
  await settled(page);
  return { browser, page, firstPlot };
}

/** @type {[number[], number[]]} */
const [firstPlots, whileStarting] = [[], []];
for (let round = 0; round < 2 * VISITS; round++) {
  const { browser, firstPlot } = await visit(round % 2 ? 0 : BROWSER_START);
  (round % 2 ? whileStarting : firstPlots).push(firstPlot);
  await browser.close();
}

const { browser, page } = await visit(BROWSER_START);
const takeLog = () => page.evaluate(() => {
  const { log } = /** @type {any} */ (window);
  return { ...log, latencies: log.latencies.splice(0), tasks: log.tasks.splice(0) };
});
console.log(`Chromium ${browser.version()} on ${cpus().length} × ${cpus()[0].model}`);
const bytes = site.requests.map((file) => gzipSync(readFileSync(join(SITE, file))).length);
figures.push({ name: "first visit, gzipped, KB", value: bytes.reduce((sum, size) => sum + size) / 1000, limit: { most: 1300 } });
report("first plot, from loopback: median", quantile(firstPlots, 0.5), "ms", 500);
report("  slowest", quantile(firstPlots, 1), "ms");
report("  median while the browser is still starting", quantile(whileStarting, 0.5), "ms");
await takeLog();

const box = await page.getByRole("slider", { name: "F", exact: true }).boundingBox();
if (!box) throw new Error("Lorenz-84 has no slider for F");
await page.mouse.move(box.x + box.width * 0.66, box.y + box.height / 2);
await page.mouse.down();
for (let move = 0; move < MOVES; move++) {
  await page.mouse.move(box.x + box.width * (0.66 + 0.25 * Math.sin(move / 6)), box.y + box.height / 2);
  // Each move gets its own solve, so that a reply is never credited to a later input.
  await page.waitForFunction(() => document.getElementById("views")?.ariaBusy === "false");
}
await page.mouse.up();
const drag = await takeLog();
report("Lorenz-84 slider, input to curve ready: median", quantile(drag.latencies, 0.5), "ms", 16);
report("  95th percentile", quantile(drag.latencies, 0.95), "ms");
report("slider: curves not painted on the next frame", drag.late, "", 0);
report("slider: tasks over 50 ms", drag.tasks.length, "", 0);

await page.getByLabel("Model text").fill(HEAVY);
await page.waitForTimeout(600);
const cancelling = await page.getByRole("button", { name: "Cancel" }).evaluate(async (button) => {
  const start = performance.now();
  /** @type {HTMLElement} */ (button).click();
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - start;
});
report("heavy model: Cancel to the next painted frame", cancelling, "ms", 100);
report("  longest task over 50 ms while it ran", Math.max(0, ...(await takeLog()).tasks), "ms");
console.log(judge(figures));
await browser.close();
site.close();
