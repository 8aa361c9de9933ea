// Schnakenberg's patterns: the checked solve beside a plain ETDRK4 that is tuned in hindsight, both as wasm in Node.
import { readFileSync } from "node:fs";
import { table } from "./bench.mjs";
import { judge } from "./figures.mjs";

const SIDES = [20, 40];
/** Each error, with the most that the checked solve may take over the baseline. */
const GOALS = [[1e-3, 4], [1e-7, 2]];
/** The sides on which the wider pattern is repeated to give four times the modes, and what that may cost. */
const TILED = { sides: [80, 160], tol: 1e-3, most: 5.5 };
/** A limit is this many times its goal. */
const SLACK = 3;
/** The error is taken at the end of each equal part of the span, at this many places along each axis. */
const TIMES = [5, 10, 15, 20];
const PLACES = 17;
/** The baseline's choices. It tries this many of the grids that are fine enough. */
const GRIDS = [16, 18, 20, 24, 30, 32, 36, 40, 48, 54, 60, 64, 72, 80, 90, 96, 108, 120, 128, 144];
const GRIDS_TRIED = 3;
/** The truth's modes for each unit of the side, and its steps in each part of the span. */
const TRUTH = { density: 4, steps: 1000 };
/** Each is timed over this many milliseconds, and at least the second number of times. */
const PATIENCE = 1500;
const FEWEST_ROUNDS = 3;

/** @param {string} name */
async function load(name) {
  const module = await import(`./target/site/${name}.js`);
  module.initSync({ module: readFileSync(`benches/target/site/${name}_bg.wasm`) });
  return module;
}

const [{ Pattern }, { Run }] = await Promise.all(["ours", "etdrk4"].map(load));

/** @type {(side: number, period?: number) => string} */
const modelOf = (side, period = side) => `
u_t = u_xx + u_yy + 0.1 - u + u^2 v
v_t = 20 (v_xx + v_yy) + 0.9 - u^2 v
u(0, x, y) = 1 + 0.1 cos(2pi x/10) cos(2pi y/${period}) + 0.1 sin(2pi (x/${period} + y/10))
v(0, x, y) = 0.9
x = 0..${side} periodic; y = 0..${side} periodic; t = 0..${TIMES.at(-1)}`;

/** @type {(side: number, size: number, steps: number) => () => any} */
function baseline(side, size, steps) {
  const start = new Float64Array(2 * size * size).fill(0.9);
  for (let k = 0; k < size * size; k++) {
    const [x, y] = [Math.floor(k / size), k % size].map((index) => (2 * Math.PI * side * index) / size);
    start[k] = 1 + 0.1 * Math.cos(x / 10) * Math.cos(y / side) + 0.1 * Math.sin(x / side + y / 10);
  }
  return () => new Run(side, start, TIMES[0] / steps, steps, TIMES.length);
}

/**
 * The largest miss of either field, relative to that field's largest size. NaN if the run blew up.
 * @type {(values: Float64Array, truth: Float64Array) => number}
 */
function errorOf(values, truth) {
  /** @type {(numbers: Float64Array, field: number) => number} */
  const largest = (numbers, field) => Math.max(...numbers.filter((_, k) => Math.floor(k / PLACES ** 2) % 2 === field).map(Math.abs));
  const misses = values.map((value, k) => value - truth[k]);
  return Math.max(...[0, 1].map((field) => largest(misses, field) / largest(truth, field)));
}

/**
 * The least milliseconds of each, in rounds in which each takes its turn.
 * @param {(() => {free(): void})[]} runs
 */
function time(runs) {
  const best = runs.map(() => Infinity);
  const end = performance.now() + PATIENCE * runs.length;
  for (let round = 0; round < FEWEST_ROUNDS || performance.now() < end; round++) {
    runs.forEach((run, k) => {
      const start = performance.now();
      run().free();
      best[k] = Math.min(best[k], performance.now() - start);
    });
  }
  return best;
}

/**
 * The first grids that can meet an error, each with its fewest steps in a part of the span, to within 3%.
 * @param {number} wanted
 * @param {(size: number, steps: number) => number} error
 */
function tunings(wanted, error) {
  // Of fourth order, so that this many steps leave little error in time.
  const ample = Math.ceil(8 * wanted ** -0.25);
  const found = [];
  for (const size of GRIDS) {
    if (found.length === GRIDS_TRIED || !(error(size, ample) <= wanted)) continue;
    let [few, steps] = [0, ample];
    while (steps - few > Math.max(1, 0.03 * steps)) {
      const middle = Math.round((few + steps) / 2);
      if (error(size, middle) <= wanted) steps = middle;
      else few = middle;
    }
    found.push({ size, steps });
  }
  return found;
}

/** @type {(name: string, value: number, most: number) => import("./figures.mjs").Figure} */
const figure = (name, value, most) => ({ name, value, goal: { most }, limit: { most: SLACK * most } });

const figures = [];
const rows = [["side", "error", "checked: true error", "ms", "ETDRK4: grid, steps", "ms"]];
for (const side of SIDES) {
  const places = Float64Array.from({ length: PLACES }, (_, k) => (side * (k + 0.37)) / PLACES);
  const truth = baseline(side, TRUTH.density * side, TRUTH.steps)().sample(places);
  for (const [tol, most] of GOALS) {
    const ours = () => new Pattern(modelOf(side), tol);
    const error = errorOf(ours().sample(Float64Array.from(TIMES), places), truth);
    const tuned = tunings(tol, (size, steps) => errorOf(baseline(side, size, steps)().sample(places), truth));
    const [checked, ...theirs] = time([ours, ...tuned.map(({ size, steps }) => baseline(side, size, steps))]);
    const fastest = Math.min(...theirs);
    const { size, steps } = tuned[theirs.indexOf(fastest)];
    rows.push([String(side), tol.toExponential(0), error.toExponential(1), checked.toFixed(1), `${size}², ${steps * TIMES.length}`, fastest.toFixed(1)]);
    figures.push(figure(`side ${side} at ${tol.toExponential(0)}: the checked solve over ETDRK4`, checked / fastest, most));
    figures.push({ name: `side ${side} at ${tol.toExponential(0)}: the true error over tol`, value: error / tol, limit: { most: 1 } });
  }
}

const tiled = TILED.sides.map((side) => modelOf(side, SIDES.at(-1)));
const [few, many] = time(tiled.map((text) => () => new Pattern(text, TILED.tol))).map((took, k) => took / Pattern.intervals(tiled[k], TILED.tol));
figures.push(figure("four times the modes: time for an interval", many / few, TILED.most));
console.log(table("Schnakenberg's patterns", rows) + judge(figures));
