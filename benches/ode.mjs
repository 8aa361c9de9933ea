// The ODE cases: our time to a true error, against the fastest peer's.
import { geometricMean, microseconds, table } from "./bench.mjs";
import { readCases } from "./cases.mjs";
import { CHECKED_TOLS, measure } from "./measure.mjs";
import { openNative } from "./native.mjs";
import { workPrecision } from "./plot.mjs";
import { ERRORS } from "./race.mjs";

/** @typedef {Awaited<ReturnType<typeof measure>>} Result */
/** @typedef {import("./bench.mjs").Figure} Figure */
/** @typedef {import("./measure.mjs").Duel} Duel */
/** @typedef {Record<string, {goals: number[], heldOut: number[], tuned: number[]}>} Bounds For each kind: the goals and the two groups' limits, at each error. 0 is none. */

/**
 * For the fastest peer's time over ours, as a mean.
 * @type {Bounds}
 */
const CHECKED_BOUNDS = {
  stiff: { goals: [2, 5], heldOut: [0.12, 0.23], tuned: [0.3, 1.4] },
  "non-stiff": { goals: [0.8, 1.2], heldOut: [0.09, 0.15], tuned: [0.13, 0.27] },
};
/** @type {Bounds} */
const PASS_BOUNDS = {
  stiff: { goals: [0, 2, 3], heldOut: [0.23, 0.47, 1.15], tuned: [0.95, 2, 6] },
  "non-stiff": { goals: [0, 1, 1.5], heldOut: [0.22, 0.4, 0.7], tuned: [0.48, 0.7, 1.05] },
};
/** The same for one pass in the worst of the tuned cases. */
const WORST_PASS = { goal: { least: 0.5 }, limit: { least: 0.25 } };
/** Checked solves that miss an error which a peer reaches. Stiff van der Pol does at 1e-10, for its rounding. */
const UNSOLVED = { goal: { most: 0 }, limit: { most: 1 } };
const WORST_CHECKING = { goal: { most: 2.5 }, limit: { most: 10 } };
const CHECKING = { goal: { most: 2.5 }, limit: { most: 3.5 } };
const PAGE_OVER_NATIVE = { goal: { most: 1.2 }, limit: { most: 2 } };
const WARM_UP = ["x'' = (1 - x^2) x' - x", "x'' = 300 (1 - x^2) x' - 2 x"].map((equation) => `${equation}\nx(0) = 1; x'(0) = 0\nt = 0..500`);
const WARM_UP_ROUNDS = 200;

const label = (/** @type {number} */ error) => error.toExponential(0);
const caseLabel = (/** @type {Result} */ { name, isHeldOut }) => (isHeldOut ? name : `${name} (tuned)`);

/**
 * @param {string} title
 * @param {Result[]} results
 * @param {number[]} errors
 * @param {(result: Result) => (Duel | undefined)[]} duelsOf
 */
function duelTable(title, results, errors, duelsOf) {
  /** @type {(duel: Duel | undefined) => string[]} */
  const cells = (duel) => (duel ? [microseconds(duel.ours), `${microseconds(duel.theirs)} ${duel.peer}`, duel.ratio.toFixed(2)] : ["–", "–", "–"]);
  const head = ["case", ...errors.flatMap((error) => [`ours, ${label(error)}`, "fastest peer", "ratio"])];
  return table(title, [head, ...results.map((result) => [caseLabel(result), ...duelsOf(result).flatMap(cells)])]);
}

/** @param {Result[]} results */
function costTable(results) {
  const head = ["case", "checked ÷ first pass", "from the text ÷ checked", "page ÷ native", "first solve ÷ warm", "true error"];
  const rows = results.map((result) => {
    const [{ overFirstPass, overChecked, overNative, seconds, error }] = result.checks;
    const ratios = [overFirstPass, overChecked, overNative, result.firstSeconds / seconds];
    return [caseLabel(result), ...ratios.map((ratio) => ratio.toFixed(2)), label(error)];
  });
  return table(`Where the time goes, at ${label(CHECKED_TOLS[0])}`, [head, ...rows]);
}

/**
 * The mean ratio at each error, for each kind, of the held-out cases and of the others. Those that we do not solve are
 * counted apart.
 * @param {string} solve
 * @param {Result[]} results
 * @param {number[]} errors
 * @param {(result: Result) => (number | undefined)[]} ratiosOf
 * @param {Bounds} bounds
 * @returns {Figure[]}
 */
function means(solve, results, errors, ratiosOf, bounds) {
  const atLeast = (/** @type {number | undefined} */ least) => (least ? { least } : undefined);
  const groups = Object.keys(CHECKED_BOUNDS).flatMap((kind) => [true, false].map((isHeldOut) => ({ kind, isHeldOut })));
  return groups.flatMap(({ kind, isHeldOut }) => errors.flatMap((error, column) => {
    const group = results.filter((result) => result.kind === kind && result.isHeldOut === isHeldOut);
    const ratios = group.flatMap((result) => ratiosOf(result)[column] || []);
    const name = `${solve}, ${kind}, ${isHeldOut ? "held out" : "tuned"}, error ${label(error)}: mean of ${ratios.length}`;
    const goal = bounds[kind]?.goals[column];
    const limit = bounds[kind]?.[isHeldOut ? "heldOut" : "tuned"][column];
    return ratios.length > 0 ? [{ name, value: geometricMean(ratios), goal: atLeast(goal), limit: atLeast(limit) }] : [];
  }));
}

/**
 * @param {Result[]} results
 * @param {boolean} isWhole The bounds on means are for all of the cases together.
 * @returns {Figure[]}
 */
function figuresOf(results, isWhole) {
  const checks = results.flatMap((result) => result.checks);
  const tunedPasses = results.filter(({ isHeldOut }) => !isHeldOut).flatMap(({ onePass }) => onePass.flatMap((duel) => duel?.ratio ?? []));
  return [
    ...means("checked solve", results, CHECKED_TOLS, (result) => result.checks.map(({ hardest }) => hardest?.ratio), isWhole ? CHECKED_BOUNDS : {}),
    ...means("against CVODE", results, CHECKED_TOLS, (result) => result.checks.map(({ overCvode }) => overCvode), {}),
    ...means("one pass", results, ERRORS, (result) => result.onePass.map((duel) => duel?.ratio), isWhole ? PASS_BOUNDS : {}),
    { name: "checked solve over its first pass: mean", value: geometricMean(checks.map((check) => check.overFirstPass)), ...(isWhole && CHECKING) },
    { name: "checked solve over its first pass: worst", value: Math.max(...checks.map((check) => check.overFirstPass)), ...WORST_CHECKING },
    { name: "checked solves that miss what a peer reaches", value: checks.filter(({ hardest }) => hardest?.ratio === 0).length, ...UNSOLVED },
    { name: "one pass, tuned: worst ratio", value: Math.min(...tunedPasses), ...WORST_PASS },
    { name: "the page, warm, over the native solver: mean", value: geometricMean(checks.map((check) => check.overNative)), ...(isWhole && PAGE_OVER_NATIVE) },
  ];
}

/** @type {import("./bench.mjs").Section} */
export async function odeCases(start, wanted) {
  const all = readCases();
  const cases = all.filter(({ name }) => wanted.test(name));
  if (cases.length === 0) return { text: "", figures: [], data: [] };
  const ask = await start(["ours", "peers"]);
  const native = openNative();
  // The engine optimizes the solver once it has run for a while, which is no part of any model's compile time.
  await ask("time", { jobs: WARM_UP.map((model) => ({ name: "", model, solver: "text", tol: CHECKED_TOLS[0] })), rounds: WARM_UP_ROUNDS });
  /** @type {Result[]} */
  const results = [];
  for (const one of cases) results.push(await measure(one, ask, native));
  native.close();

  const text = [
    duelTable("The checked solve from the text, in µs, and the fastest peer's time over ours", results, CHECKED_TOLS, ({ checks }) => checks.map(({ hardest }) => hardest)),
    duelTable("One pass in the browser, in µs, and the fastest peer's time over ours", results, ERRORS, ({ onePass }) => onePass),
    costTable(results),
  ].join("");
  const raced = results.filter(({ onePass }) => onePass.some(Boolean));
  return { text, figures: figuresOf(results, cases.length === all.length), data: results, files: { "work-precision.svg": workPrecision(raced) } };
}
