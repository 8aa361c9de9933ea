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
/** @typedef {Record<string, {goal?: number, limit?: number}[]>} Bounds For each kind, at each error. */

/**
 * For the fastest peer's time over ours, as a mean.
 * @type {Bounds}
 */
const CHECKED_BOUNDS = {
  stiff: [{ goal: 2, limit: 0.15 }, { goal: 5, limit: 0.4 }],
  "non-stiff": [{ goal: 0.8, limit: 0.1 }, { goal: 1.2, limit: 0.2 }],
};
/** @type {Bounds} */
const PASS_BOUNDS = {
  stiff: [{ limit: 0.6 }, { goal: 2, limit: 1.3 }, { goal: 3, limit: 3 }],
  "non-stiff": [{ limit: 0.4 }, { goal: 1, limit: 0.6 }, { goal: 1.5, limit: 0.9 }],
};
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
 * The mean ratio at each error, for each kind, of the held-out cases and of the others.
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
    const ratios = group.flatMap((result) => ratiosOf(result)[column] ?? []);
    const name = `${solve}, ${kind}, ${isHeldOut ? "held out" : "tuned"}, error ${label(error)}: mean of ${ratios.length}`;
    const { goal, limit } = bounds[kind]?.[column] ?? {};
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
  return [
    ...means("checked solve", results, CHECKED_TOLS, (result) => result.checks.map(({ hardest }) => hardest?.ratio), isWhole ? CHECKED_BOUNDS : {}),
    ...means("against CVODE", results, CHECKED_TOLS, (result) => result.checks.map(({ overCvode }) => overCvode), {}),
    ...means("one pass", results, ERRORS, (result) => result.onePass.map((duel) => duel?.ratio), isWhole ? PASS_BOUNDS : {}),
    { name: "checked solve over its first pass: mean", value: geometricMean(checks.map((check) => check.overFirstPass)), ...(isWhole && CHECKING) },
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
