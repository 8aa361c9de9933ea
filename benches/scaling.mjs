// How the cost of a solve grows with the span, the number of unknowns, and the number of switches or events.
import { microseconds, table } from "./bench.mjs";

const TOL = 1e-6;

/** @type {(mu: number, end: number) => string} */
const vanDerPol = (mu, end) => `x'' = ${mu} (1 - x^2) x' - x\nx(0) = 2; x'(0) = 0\nt = 0..${end}`;

/**
 * Cells that react, and exchange with their neighbours ten thousand times as fast.
 * @param {number} size
 */
function chain(size) {
  const cell = (/** @type {number} */ k) => `u${Math.min(Math.max(k, 1), size)}`;
  const lines = Array.from({ length: size }, (_, index) => index + 1).map(
    (k) => `u${k}' = 1e4 (${cell(k - 1)} - 2 u${k} + ${cell(k + 1)}) - u${k}^2\nu${k}(0) = ${1 + (k % 5) / 5}`,
  );
  return `${lines.join("\n")}\nt = 0..10`;
}

/**
 * The same cells, written with an index.
 * @param {number} size
 */
const indexedChain = (size) => `u[k]' = 1e4 (u[max(k - 1, 1)] - 2u[k] + u[min(k + 1, N)]) - u[k]^2 for k = 1..N
u[k](0) = 1 + mod(k, 5)/5 for k = 1..N
N = ${size}; t = 0..10`;

/** The stiff spans are two and twenty periods. */
const SPANS = { "non-stiff": [vanDerPol(1, 60), vanDerPol(1, 600)], stiff: [vanDerPol(1000, 3229), vanDerPol(1000, 32290)] };

/** Mackey and Glass's equation, with a lag at which it has a plain cycle. */
const delayed = (/** @type {number} */ end) => `x' = 0.2 x(t - 8)/(1 + x(t - 8)^10) - 0.1x; x(t) = 1.2 for t < 0; t = 0..${end}`;

/** Robertson's reaction, with a third equation that is differential or algebraic. */
const robertson = (/** @type {string} */ third) => `x' = -0.04x + 1e4 y z; y' = 0.04x - 1e4 y z - 3e7 y^2; ${third}
x(0) = 1; y(0) = 0; z(0) = 0; t = 0..1e5`;

/** Each has one switch or event in each unit of time. */
const JUMPS = {
  "switches in time": "x' = sign(sin(pi t)) - x; x(0) = 0",
  "switches in the state": "x'' = -8 sign(x); x(0) = 1; x'(0) = 0",
  "events in time": "x' = -x; x(0) = 1; when sin(2 pi t) < 0: x = x + 1",
  "events in the state": "h'' = -8; h(0) = 1; h'(0) = 0; when h < 0: h' = -h'",
};
/**
 * These name each one in the text.
 * @type {Record<string, (times: number[]) => string>}
 */
const LISTS = {
  "listed steps": (times) => `x' = -x${times.map((time) => ` + ${(time % 3) - 1} step(t - ${time})`).join("")}; x(0) = 0`,
  "listed doses": (times) => `x' = -x; x(0) = 0\n${times.map((time) => `when t > ${time}: x = x + 1`).join("\n")}`,
};
const JUMP_COUNTS = [1000, 10_000];
const timesTo = (/** @type {number} */ end) => Array.from({ length: end }, (_, index) => index + 1);

/**
 * A small and a large model. `most` is the goal for the ratio of their times, and with `memory` of their memory too.
 * `seconds` is the goal for the large one.
 * @typedef {{name: string, solver: string, models: string[], most: number, memory?: boolean, seconds?: number}} Pair
 * @type {Pair[]}
 */
const PAIRS = [
  ...Object.entries(SPANS).flatMap(([kind, models]) => [
    { name: `ten times the span, ${kind}, one pass`, solver: "pass", models, most: 11 },
    { name: `ten times the span, ${kind}, checked`, solver: "checked", models, most: 11 },
  ]),
  { name: "ten times the chain", solver: "text", models: [chain(100), chain(1000)], most: 15, memory: true },
  { name: "ten times the indexed chain", solver: "text", models: [1000, 10_000].map(indexedChain), most: 13, memory: true },
  { name: "ten times the span, with a delay", solver: "text", models: [500, 5000].map(delayed), most: 11 },
  { name: "Robertson with a constraint", solver: "text", models: ["z' = 3e7 y^2", "x + y + z = 1"].map(robertson), most: 2 },
  ...Object.entries(JUMPS).map(([kind, model]) => (
    { name: `ten times the ${kind}`, solver: "text", models: JUMP_COUNTS.map((end) => `${model}; t = 0..${end}`), most: 12, seconds: 1 }
  )),
  ...Object.entries(LISTS).map(([kind, model]) => (
    { name: `ten times the ${kind}`, solver: "text", models: JUMP_COUNTS.map((end) => `${model(timesTo(end))}; t = 0..${end + 1}`), most: 12, seconds: 1 }
  )),
];
/** A ratio's limit over its goal. A cost that grew as the square would be many times past it. */
const LEEWAY = 1.5;

/** @type {import("./bench.mjs").Section} */
export async function scaling(start, wanted) {
  const data = [];
  /** @type {import("./bench.mjs").Figure[]} */
  const figures = [];
  for (const { name, solver, models, most, memory, seconds: mostSeconds } of PAIRS.filter(({ name }) => wanted.test(name))) {
    const jobs = models.map((model) => ({ name, model, solver, tol: TOL }));
    // Wasm memory never shrinks, so what it grows by in a new worker is the peak.
    const firsts = [];
    for (const job of jobs) firsts.push(await (await start())("once", job));
    const bytes = firsts.map((first) => first.bytes);
    const seconds = await (await start())("time", { jobs, rounds: solver === "text" ? 12 : 150, isEven: true });
    data.push({ name, bytes, seconds });

    const bounds = { goal: { most }, limit: { most: LEEWAY * most } };
    const isSolved = firsts.every(({ isOk }) => isOk);
    figures.push({ name: `${name}: time${isSolved ? "" : " (not solved)"}`, value: isSolved ? seconds[1] / seconds[0] : NaN, ...bounds });
    if (memory) figures.push({ name: `${name}: memory`, value: bytes[1] / bytes[0], ...bounds });
    if (mostSeconds) figures.push({ name: `${name}: seconds`, value: seconds[1], goal: { most: mostSeconds } });
  }
  const rows = data.map(({ name, seconds, bytes }) => [name, ...seconds.map(microseconds), ...bytes.map((size) => (size / 1e6).toFixed(2))]);
  return { text: rows.length ? table("Small and large", [["", "small, µs", "large, µs", "small, MB", "large, MB"], ...rows]) : "", figures, data };
}
