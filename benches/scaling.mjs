// How the cost of a solve grows with the span and with the number of unknowns.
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

/** The stiff spans are two and twenty periods. */
const SPANS = { "non-stiff": [vanDerPol(1, 60), vanDerPol(1, 600)], stiff: [vanDerPol(1000, 3229), vanDerPol(1000, 32290)] };
const PAIRS = [
  ...Object.entries(SPANS).flatMap(([kind, models]) => [
    { name: `span, ${kind}, one pass`, solver: "pass", models, most: 11 },
    { name: `span, ${kind}, checked`, solver: "checked", models, most: 11 },
  ]),
  { name: "chain", solver: "text", models: [chain(100), chain(1000)], most: 15 },
];

/** @type {import("./bench.mjs").Section} */
export async function scaling(start, wanted) {
  const data = [];
  for (const { name, solver, models, most } of PAIRS.filter(({ name }) => wanted.test(name))) {
    const [jobs, bytes] = [models.map((model) => ({ name, model, solver, tol: TOL })), /** @type {number[]} */ ([])];
    // Wasm memory never shrinks, so what it grows by in a new worker is the peak.
    for (const job of jobs) {
      const result = await (await start())("once", job);
      if (!result.isOk) throw new Error(`${name} is not solved`);
      bytes.push(result.bytes);
    }
    data.push({ name, most, bytes, seconds: await (await start())("time", { jobs, rounds: solver === "text" ? 12 : 150, isEven: true }) });
  }
  const rows = data.map(({ name, seconds, bytes }) => [name, ...seconds.map(microseconds), ...bytes.map((size) => (size / 1e6).toFixed(2))]);
  const figures = data.flatMap(({ name, seconds, bytes, most }) => [
    { name: `ten times the ${name}: time`, value: seconds[1] / seconds[0], most },
    ...(name === "chain" ? [{ name: `ten times the ${name}: memory`, value: bytes[1] / bytes[0], most }] : []),
  ]);
  return { text: rows.length ? table("Ten times the size", [["", "µs", "µs, tenfold", "MB", "MB, tenfold"], ...rows]) : "", figures, data };
}
