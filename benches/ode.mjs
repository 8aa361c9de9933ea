// The ODE cases: the time that each solver takes to reach a true error.
import { readdirSync, readFileSync } from "node:fs";
import { geometricMean, microseconds, table } from "./bench.mjs";
import { workPrecision } from "./plot.mjs";

/** @typedef {import("./bench.mjs").Ask} Ask */
/** @typedef {import("./bench.mjs").Job} Job */
/** @typedef {{job: Job, error: number, assured: number, counts: Record<string, number>, seconds: number}} Point */

const CASES = "tests/cases/ode";
const ERRORS = [1e-3, 1e-6, 1e-10];
/** For the fastest peer's time over ours, as a mean: the goal and the limit at each error. */
const BOUNDS = {
  "checked solve": { stiff: [[], [1, 0.7], [2, 1.6]], "non-stiff": [[], [1, 0.27], [1, 0.4]] },
  "one pass": { stiff: [[undefined, 0.95], [2, 2], [3, 6]], "non-stiff": [[undefined, 0.48], [1, 0.7], [1.5, 1.05]] },
};
/** The same for one pass in the worst case, and for the checked solve's time over that of one pass. */
const WORST_PASS = { goal: { least: 0.5 }, limit: { least: 0.25 } };
const MEAN_CHECKING = { goal: { most: 2.5 }, limit: { most: 3.5 } };
const WORST_CHECKING = { goal: { most: 2.5 }, limit: { most: 10 } };
const PEERS = { stiff: ["Radau5", "BDF", "ESDIRK34", "LSODA"], "non-stiff": ["DOP853", "Tsit45", "LSODA"] };
/** A peer's absolute tolerance over its relative one, in units of each unknown's true scale. It gets the best. */
const SHARES = [1, 1e-2, 1e-4, 1e-8];
const PER_DECADE = 4;
const CHECKED_TOLS = [1e-6, 1e-10];
const ROUNDS = 60;
/** Seconds. A solver that takes this long has lost already. */
const HOPELESS = 0.02;

/**
 * One solver's true errors as its tolerance falls. A point's `assured` error is the worst of its own and the next
 * two, so that a lucky cancellation does not count.
 * @param {Ask} ask
 * @param {Job} job
 * @param {(values: number[]) => number} errorOf
 * @returns {Promise<Point[]>}
 */
async function sweep(ask, job, errorOf) {
  const points = [];
  for (let decade = 1, endings = 0; decade < 15 && endings < 3; decade++) {
    const jobs = Array.from({ length: PER_DECADE }, (_, step) => ({ ...job, tol: 10 ** -(decade + step / PER_DECADE) }));
    for (const [k, { isOk, values, seconds, counts }] of (await ask("each", jobs)).entries()) {
      const error = isOk ? errorOf(values) : Infinity;
      points.push({ job: jobs[k], error, counts, seconds: Infinity });
      endings = error <= Math.min(...ERRORS) || (seconds > HOPELESS && decade > 6) ? endings + 1 : 0;
    }
  }
  return points.map((point, k, all) => ({ ...point, assured: Math.max(...all.slice(k, k + 3).map(({ error }) => error)) }));
}

/**
 * @param {Ask} ask
 * @param {string} name
 */
async function measure(ask, name) {
  /** @type {{model: string, stiff: boolean, scale: Record<string, number>, samples: {t: number, values: Record<string, number>}[]}} */
  const { model, stiff, scale, samples } = JSON.parse(readFileSync(`${CASES}/${name}.json`, "utf8"));
  const kind = /** @type {keyof typeof PEERS} */ (stiff ? "stiff" : "non-stiff");
  const first = (await ask("once", { name, model, solver: "text", tol: CHECKED_TOLS[0] })).seconds;
  const unknowns = await ask("unknowns", model);
  const [scales, wanted] = [unknowns.map((unknown) => scale[unknown]), samples.flatMap(({ values }) => unknowns.map((unknown) => values[unknown]))];
  const errorOf = (/** @type {number[]} */ values) => Math.max(...wanted.map((value, k) => Math.abs(values[k] - value) / scales[k % scales.length]));
  const base = { name, model, scales, times: samples.map(({ t }) => t), tol: CHECKED_TOLS[0] };

  /** @type {Point[][]} */
  const sweeps = [];
  for (const choice of [{ solver: "pass" }, ...PEERS[kind].flatMap((solver) => SHARES.map((share) => ({ solver, share })))]) {
    sweeps.push(await sweep(ask, { ...base, ...choice }, errorOf));
  }
  const contenders = [...new Set(sweeps.flatMap((points) => ERRORS.flatMap((error) => points.find((point) => point.assured <= error) ?? [])))];
  const plotted = sweeps.flatMap((points) => points.filter((point, k) => k % PER_DECADE === 0 && point.error < 1 && (point.job.share ?? 1e-4) === 1e-4));
  const rough = await ask("time", { jobs: [...contenders, ...plotted].map(({ job }) => job), rounds: 4 });
  [...contenders, ...plotted].forEach((point, k) => (point.seconds = rough[k]));

  /** @type {(error: number, isOurs: boolean) => Point[]} */
  const ranking = (error, isOurs) => sweeps.flat().filter((point) => point.assured <= error && point.seconds < Infinity && (point.job.solver === "pass") === isOurs).sort((a, b) => a.seconds - b.seconds);
  const finalists = [...new Set(ERRORS.flatMap((error) => [...ranking(error, true).slice(0, 2), ...ranking(error, false).slice(0, 3)]))];
  const checked = [];
  for (const tol of CHECKED_TOLS) checked.push({ tol, ...(await ask("once", { ...base, solver: "checked", tol })) });
  const whole = [
    { ...base, solver: "text" },
    ...checked.flatMap(({ tol, counts }) => [{ ...base, solver: "checked", tol }, ...[tol, counts.returnedTol].map((tol) => ({ ...base, solver: "pass", tol }))]),
  ];
  // Only times from these same rounds are compared, since the machine's speed drifts.
  const seconds = await ask("time", { jobs: [...whole, ...finalists.map(({ job }) => job)], rounds: ROUNDS });
  finalists.forEach((point, k) => (point.seconds = seconds[whole.length + k]));

  const results = ERRORS.map((error) => {
    const [ours, peer] = [true, false].map((isOurs) => ranking(error, isOurs).find((point) => finalists.includes(point)));
    return { error, ours: ours?.seconds ?? Infinity, counts: ours?.counts, peer: peer?.job.solver, theirs: peer?.seconds ?? Infinity };
  });
  const checks = checked.map(({ tol, values, counts }, k) => {
    const [all, firstPass, returnedPass] = seconds.slice(1 + 3 * k);
    return { tol, seconds: all, overFirst: all / firstPass, overReturned: all / returnedPass, passes: counts.passes, error: errorOf(values) };
  });
  const points = sweeps.flat().filter((point) => point.seconds < Infinity).map(({ job: { solver, tol, share }, error, seconds }) => ({ solver, tol, share, error, seconds }));
  return { name, kind, results, checks, first, again: seconds[0], points };
}

/** @type {import("./bench.mjs").Section} */
export async function odeCases(start, wanted) {
  const names = readdirSync(CASES).map((file) => file.replace(".json", "")).filter((name) => wanted.test(name));
  if (names.length === 0) return { text: "", figures: [], data: [] };
  const ask = await start(["ours", "peers"]);
  // The engine optimizes the solver once it has run for a while, which is no part of any model's compile time.
  const warmUp = ["x'' = (1 - x^2) x' - x", "x'' = 300 (1 - x^2) x' - 2 x"].map((equation) => `${equation}\nx(0) = 1; x'(0) = 0\nt = 0..500`);
  await ask("time", { jobs: warmUp.map((model) => ({ name: "", model, solver: "text", tol: 1e-6 })), rounds: 200 });
  /** @type {Awaited<ReturnType<typeof measure>>[]} */
  const cases = [];
  for (const name of names) cases.push(await measure(ask, name));
  cases.sort((a, b) => b.kind.localeCompare(a.kind));

  const label = (/** @type {number} */ error) => error.toExponential(0);
  const speeds = cases.map(({ name, results }) => [name, ...results.flatMap(({ ours, peer, theirs }) => [
    microseconds(ours), peer ? `${microseconds(theirs)} ${peer}` : "–", peer ? (theirs / ours).toFixed(2) : "–",
  ])]);
  /** @type {(one: typeof cases[0], error: number) => number | undefined} */
  const checkedTime = (one, error) => one.checks.find(({ tol }) => tol === error)?.seconds;
  const checkedSpeeds = cases.map((one) => [one.name, ...one.results.flatMap(({ error, peer, theirs }) => {
    const ours = checkedTime(one, error);
    if (!ours) return [];
    return [microseconds(ours), peer ? `${microseconds(theirs)} ${peer}` : "–", peer ? (theirs / ours).toFixed(2) : "–"];
  })]);
  const costs = cases.map(({ name, checks, first, again }) => [
    name, ...checks.flatMap(({ seconds, overFirst, overReturned }) => [microseconds(seconds), overFirst.toFixed(1), overReturned.toFixed(1)]),
    microseconds(Math.max(0, again - checks[0].seconds)), microseconds(Math.max(0, first - again)),
  ]);
  const text =
    table("The checked solve, in µs, and the fastest peer's time to that true error over ours", [["case", ...CHECKED_TOLS.flatMap((tol) => [`ours, ${label(tol)}`, "fastest peer", "ratio"])], ...checkedSpeeds]) +
    table("One pass to a true error, in µs, and the fastest peer's time over ours", [["case", ...ERRORS.flatMap((error) => [`ours, ${label(error)}`, "fastest peer", "ratio"])], ...speeds]) +
    table("The checked solve and compiling, in µs", [["case", ...CHECKED_TOLS.flatMap((tol) => [`checked, ${label(tol)}`, "÷ first pass", "÷ returned pass"]), "text to tapes", "wasm, first time"], ...costs]);

  /**
   * A case that a peer reaches and we do not has a ratio of 0. One that no peer reaches has none.
   * @type {(solve: string, kind: string, column: number) => number[]}
   */
  const ratios = (solve, kind, column) => cases.filter((one) => one.kind === kind).flatMap((one) => {
    const { error, ours, peer, theirs } = one.results[column];
    const seconds = solve === "one pass" ? ours : checkedTime(one, error);
    return peer && seconds ? [theirs / seconds] : [];
  });
  // The bounds on means are for all of the cases together.
  const isWhole = names.length === readdirSync(CASES).length;
  const atLeast = (/** @type {number | undefined} */ least) => (least && isWhole ? { least } : undefined);
  /** @type {import("./bench.mjs").Figure[]} */
  const figures = [];
  for (const [solve, kinds] of Object.entries(BOUNDS)) {
    for (const [kind, bounds] of Object.entries(kinds)) {
      bounds.forEach(([goal, limit], column) => {
        const values = ratios(solve, kind, column);
        const name = `${solve}, ${kind}, error ${label(ERRORS[column])}: mean ratio`;
        if (values.length > 0) figures.push({ name, value: geometricMean(values), goal: atLeast(goal), limit: atLeast(limit) });
      });
    }
  }
  ERRORS.forEach((error, column) => {
    const value = Math.min(...Object.keys(PEERS).flatMap((kind) => ratios("one pass", kind, column)));
    figures.push({ name: `one pass, error ${label(error)}: worst ratio`, value, ...WORST_PASS });
  });
  for (const [which, key] of /** @type {const} */ ([["first", "overFirst"], ["returned", "overReturned"]])) {
    const values = cases.flatMap(({ checks }) => checks.map((check) => check[key]));
    figures.push({ name: `checked solve over its ${which} pass: mean`, value: geometricMean(values), ...(isWhole && MEAN_CHECKING) });
    figures.push({ name: `checked solve over its ${which} pass: worst`, value: Math.max(...values), ...WORST_CHECKING });
  }
  return { text, figures, data: cases, files: { "work-precision.svg": workPrecision(cases) } };
}
