// Runs in a browser's worker: solves, and times solves against each other.
import { takeTurns } from "./turns.mjs";

/**
 * One way to solve one model. `solver` is a peer's name, or one of ours: `pass`, `checked`, or `text` for all that
 * follows an edit. A PDE also has `tuned`, `crank-nicolson`, and `subdomains` with their `count` and `order`. A peer's absolute tolerances are `tol * share * scales`.
 * `build` is a commit whose solver stands in for ours.
 * @typedef {{name: string, model: string, solver: string, tol: number, share?: number, scales?: number[], times?: number[], count?: number, order?: number, build?: string}} Job
 */

/** @param {string} build `ours`, `peers`, or a commit. */
async function load(build) {
  const path = build === "ours" || build === "peers" ? build : `${build}/ours`;
  const module = await import(`./target/site/${path}.js`);
  const bytes = await (await fetch(`./target/site/${path}_bg.wasm`)).arrayBuffer();
  return [build, { ...module, memory: module.initSync({ module: bytes }).memory, models: new Map() }];
}

const builds = Object.fromEntries(await Promise.all(location.search.slice(1).split(",").map(load)));
const { ours, peers } = builds;
const races = new Map();

/** @param {string} model */
function compiled(model, build = "ours") {
  const { models, Compiled } = builds[build];
  return models.get(model) ?? models.set(model, new Compiled(model)).get(model);
}

/**
 * @param {Job} job
 * @returns {(repeats: number) => any}
 */
function prepare({ name, model, solver, tol, share = 1, scales = [], times = [], count, order = 8, build = "ours" }) {
  const [at, atol] = [Float64Array.from(times), Float64Array.from(scales, (scale) => tol * share * scale)];
  if (solver === "text") return (repeats) => builds[build].run(model, tol, repeats);
  if (solver === "subdomains") return (repeats) => ours.on_subdomains(model, count, order, tol, repeats);
  if (solver === "tuned" || solver === "crank-nicolson") return (repeats) => races.get(model).pass(Number(solver !== "tuned"), repeats);
  if (solver !== "pass" && solver !== "checked") return (repeats) => peers.solve(name, solver, tol, atol, at, repeats);
  const ready = compiled(model, build);
  return (repeats) => ready[solver](tol, at, repeats);
}

/** @param {() => void} action */
function clock(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/**
 * One solve: the unknowns at the job's times, or whether it was `ok`; and by how many bytes our memory grew.
 * @param {Job} job
 */
function once(job) {
  const [run, before] = [prepare(job), ours.memory.buffer.byteLength];
  let result = /** @type {any} */ (null);
  const seconds = clock(() => (result = run(1))) / 1000;
  const values = result instanceof Float64Array ? [...result] : [];
  return { isOk: Boolean(result), values, seconds, bytes: ours.memory.buffer.byteLength - before };
}

export const commands = {
  /** @param {string} model */
  unknowns: (model) => /** @type {string[]} */ (compiled(model).unknowns()),

  /** @param {string} model */
  span: (model) => /** @type {number[]} */ ([...compiled(model).span()]),

  /** @param {string} name */
  hasPeers: (name) => /** @type {boolean} */ (peers.has(name)),

  /**
   * Tunes GWRM and Crank-Nicolson to a true error of the job's `tol`, for the jobs that time them.
   * @param {Job} job
   * @returns {Record<string, {error: number, steps: number, cells: number}>}
   */
  race: ({ model, tol }) => JSON.parse(races.set(model, new ours.Race(model, tol)).get(model).findings()),

  once,

  /** @param {{jobs: Job[], rounds: number, isEven?: boolean}} request */
  time: ({ jobs, rounds, isEven }) => takeTurns(jobs.map(prepare).map((run) => (repeats) => clock(() => run(repeats))), rounds, isEven),
};

// A promise that fails would not reach the page as an error.
onunhandledrejection = ({ reason }) => reportError(reason);
onmessage = async ({ data: [command, request] }) => postMessage(await /** @type {any} */ (commands)[command](request));
postMessage("ready");
