// Spectral parameters in the built page: all its workers against one, taking turns.
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { launchChromium, serve, settled, SITE } from "../scripts/browser.mjs";
import { table } from "./bench.mjs";

const ROUNDS = 5;
const SWEEPS = {
  "Kuramoto-Sivashinsky, slow nodes":
    "u_t = -u u_x - u_xx - nu u_xxxx; nu = 1 in 0.9..1.1 spectral; x = 0..50 periodic; u(0, x) = cos(2 pi x/50) (1 + sin(2 pi x/50)); t = 0..30",
  "Van der Pol, many quick nodes":
    "x'' = mu (1 - x^2) x' - x; mu = 1 in 0.5..2 spectral; a = 1 in 1..2 spectral; x(0) = a; x'(0) = 0; t = 0..8",
  "the gallery's forecast, quick": readFileSync("www/examples/295-forecast.gwrm", "utf8").replace(/^#:.*/gm, ""),
};

/**
 * Runs in the browser. The milliseconds from typing a model to its verdict.
 * @param {HTMLTextAreaElement} editor
 * @param {string} model
 * @returns {Promise<number>}
 */
function solve(editor, model) {
  const [start, status] = [performance.now(), /** @type {HTMLElement} */ (document.getElementById("status"))];
  editor.value = model;
  editor.dispatchEvent(new Event("input", { bubbles: true }));
  return new Promise((resolve) => {
    const hear = () => status.dataset.status !== "solving" && resolve(performance.now() - start);
    new MutationObserver(hear).observe(status, { attributeFilter: ["data-status"] });
  });
}

const [browser, site] = await Promise.all([launchChromium(), serve(SITE)]);

/**
 * In a new page, so that the time of starting the other workers counts.
 * @param {string} model
 * @param {number} cores What the page is told. On one core it shares nothing.
 */
async function measure(model, cores) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
  await page.goto(site.url);
  await settled(page);
  const editor = page.getByLabel("Model text");
  // This has the page fetch the solvers, which is no part of a sweep's time.
  await editor.fill("y'' = y; y(0) = 0; y(1) = 1; t = 0..1");
  await settled(page);
  await editor.click();
  const time = await editor.evaluate(solve, model);
  const workers = page.workers().length;
  await page.close();
  return { time, workers };
}

const median = (/** @type {number[]} */ values) => values.sort((a, b) => a - b)[values.length >> 1];
const rows = [["sweep", "one worker, ms", "shared, ms", "workers", "speed-up"]];
for (const [name, model] of Object.entries(SWEEPS)) {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push({ alone: await measure(model, 1), shared: await measure(model, cpus().length) });
  rows.push([
    name,
    median(rounds.map(({ alone }) => alone.time)).toFixed(0),
    median(rounds.map(({ shared }) => shared.time)).toFixed(0),
    String(median(rounds.map(({ shared }) => shared.workers))),
    median(rounds.map(({ alone, shared }) => alone.time / shared.time)).toFixed(2),
  ]);
}
console.log(table(`Sweeps on ${cpus().length} cores, medians of ${ROUNDS} rounds`, rows));
await browser.close();
site.close();
