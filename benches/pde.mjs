// The PDE cases: time and memory, Crank-Nicolson at the same true error, ten times the subdomains, and higher orders.
import { readdirSync, readFileSync } from "node:fs";
import { table } from "./bench.mjs";

/** @typedef {import("./bench.mjs").Ask} Ask */
/** @typedef {import("./bench.mjs").Job} Job */
/** @typedef {import("./bench.mjs").Figure} Figure */

const TOL = 1e-6;
/** The most milliseconds for a checked solve. */
const RACES = { burgers: 100, "burgers-steep": 1000 };
const SUBDOMAINS = [20, 200];
const ORDERS = [5, 10, 20];
const ROUNDS = 4;

/** @type {(folder: string, name: string) => string} */
const modelOf = (folder, name) => JSON.parse(readFileSync(`tests/cases/${folder}/${name}.json`, "utf8")).model;
/** @param {number} seconds */
const milliseconds = (seconds) => (1e3 * seconds).toFixed(1);
/** @param {number} bytes */
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

/**
 * Wasm memory never shrinks, so what it grows by in a new worker is the peak.
 * @param {() => Promise<Ask>} start
 * @param {Job} job
 */
async function peakBytes(start, job) {
  const { isOk, bytes } = await (await start())("once", job);
  if (!isOk) throw new Error(`${job.name} is not solved`);
  return bytes;
}

/** @type {import("./bench.mjs").Section} */
export async function againstDifferences(start, wanted) {
  const [rows, figures, data] = [/** @type {string[][]} */ ([]), /** @type {Figure[]} */ ([]), /** @type {object[]} */ ([])];
  for (const [name, most] of Object.entries(RACES).filter(([name]) => wanted.test(name))) {
    const ask = await start();
    const jobs = ["text", "tuned", "crank-nicolson"].map((solver) => ({ name, model: modelOf("pde1d", name), solver, tol: TOL }));
    const findings = await ask("race", jobs[0]);
    const seconds = await ask("time", { jobs, rounds: ROUNDS });
    const { cells, steps } = findings.crankNicolson;
    const labels = ["GWRM, checked, from the text", `GWRM, one pass of ${findings.pass.steps} intervals`, `Crank-Nicolson, ${cells} cells, ${steps} steps`];
    [findings.text, findings.pass, findings.crankNicolson].forEach(({ error }, k) => rows.push([name, labels[k], error.toExponential(1), milliseconds(seconds[k])]));
    figures.push(
      { name: `${name}: checked solve, ms`, value: 1e3 * seconds[0], goal: { most } },
      { name: `${name}: Crank-Nicolson over one pass`, value: seconds[2] / seconds[1], goal: { least: 10 }, limit: { least: 10 } },
      { name: `${name}: Crank-Nicolson over the checked solve`, value: seconds[2] / seconds[0], limit: { least: 2 } },
    );
    data.push({ name, findings, seconds });
  }
  return { text: rows.length ? table(`1D PDEs to an error of ${TOL}`, [["case", "method", "true error", "ms"], ...rows]) : "", figures, data };
}

/** @type {import("./bench.mjs").Section} */
export async function subdomains(start, wanted) {
  if (!wanted.test("subdomains")) return { text: "", figures: [], data: [] };
  const jobs = SUBDOMAINS.map((count) => ({ name: "burgers", model: modelOf("pde1d", "burgers"), solver: "subdomains", tol: TOL, count }));
  const bytes = [await peakBytes(start, jobs[0]), await peakBytes(start, jobs[1])];
  const seconds = await (await start())("time", { jobs, rounds: 3 * ROUNDS, isEven: true });
  const rows = SUBDOMAINS.map((count, k) => [String(count), milliseconds(seconds[k]), megabytes(bytes[k])]);
  const figures = Object.entries({ time: seconds, memory: bytes }).map(([name, [few, many]]) => ({ name: `ten times the subdomains: ${name}`, value: many / few, goal: { most: 12 }, limit: { most: 18 } }));
  return { text: table("Burgers on equal subdomains", [["subdomains", "ms", "MB"], ...rows]), figures, data: { seconds, bytes } };
}

/**
 * The paper has memory grow as K to the power 1.
 * @type {import("./bench.mjs").Section}
 */
export async function orders(start, wanted) {
  if (!wanted.test("orders")) return { text: "", figures: [], data: [] };
  /** @type {number[]} */
  const bytes = [];
  for (const order of ORDERS) {
    // So loose a bound takes few intervals at any order, so that the solution itself hardly counts.
    bytes.push(await peakBytes(start, { name: "burgers", model: modelOf("pde1d", "burgers"), solver: "subdomains", tol: 1e-2, count: SUBDOMAINS[1], order }));
  }
  const last = ORDERS.length - 1;
  const power = Math.log(bytes[last] / bytes[0]) / Math.log(ORDERS[last] / ORDERS[0]);
  const rows = ORDERS.map((order, k) => [String(order), megabytes(bytes[k])]);
  return { text: table("Burgers at higher orders", [["K", "MB"], ...rows]), figures: [{ name: "memory, as a power of K", value: power, limit: { most: 1.2 } }], data: bytes };
}

/** @type {import("./bench.mjs").Section} */
export async function planes(start, wanted) {
  const data = [];
  for (const name of readdirSync("tests/cases/pde2d").map((file) => file.replace(".json", "")).filter((name) => wanted.test(name))) {
    const job = { name, model: modelOf("pde2d", name), solver: "text", tol: TOL };
    const bytes = await peakBytes(start, job);
    data.push({ name, bytes, seconds: (await (await start())("time", { jobs: [job], rounds: ROUNDS }))[0] });
  }
  const rows = data.map(({ name, seconds, bytes }) => [name, milliseconds(seconds), megabytes(bytes)]);
  const figures = data.flatMap(({ name, seconds, bytes }) => [
    { name: `${name}: seconds`, value: seconds, goal: { most: 3 } },
    { name: `${name}: MB`, value: bytes / 1e6, limit: { most: 200 } },
  ]);
  return { text: rows.length ? table(`2D PDEs at a tolerance of ${TOL}, checked`, [["case", "ms", "MB"], ...rows]) : "", figures, data };
}
