// Finds, in hindsight, the fastest way in which some solvers reach each true error.

/** @typedef {import("./bench.mjs").Job} Job */
/**
 * Where solvers run: a browser's worker, or native processes.
 * @typedef {object} Arena
 * @property {(job: Job) => Promise<{isOk: boolean, values: number[], seconds: number}>} once
 * @property {(jobs: Job[], rounds: number) => Promise<number[]>} time
 */
/**
 * A point's `assured` error is the worst of its own and the next two, so that a lucky cancellation does not count.
 * @typedef {{job: Job, error: number, assured: number, seconds: number}} Point
 */

export const ERRORS = [1e-3, 1e-6, 1e-10];
/** A peer's absolute tolerance over its relative one, in units of each unknown's true scale. It gets the best. */
const SHARES = [1, 1e-2, 1e-4, 1e-8];
const PLOTTED_SHARE = 1e-4;
const PER_DECADE = 4;
const LAST_DECADE = 15;
const ASSURING_POINTS = 3;
const ROUGH_ROUNDS = 3;
/** The fastest few ways to each error are timed again, more carefully. */
const FINALISTS = 3;

/**
 * One solver's true errors as its tolerance falls.
 * @param {Arena} arena
 * @param {Job} job
 * @param {(values: number[]) => number} errorOf
 * @param {number} hopeless Seconds. A solver that takes this long has lost already.
 * @returns {Promise<Point[]>}
 */
async function sweep(arena, job, errorOf, hopeless) {
  const points = [];
  for (let step = PER_DECADE, endings = 0; step < LAST_DECADE * PER_DECADE && endings < ASSURING_POINTS; step++) {
    const tried = { ...job, tol: 10 ** (-step / PER_DECADE) };
    const { isOk, values, seconds } = await arena.once(tried);
    const error = isOk ? errorOf(values) : Infinity;
    points.push({ job: tried, error, seconds: Infinity });
    endings = error <= Math.min(...ERRORS) || (isOk && seconds > hopeless) ? endings + 1 : 0;
  }
  return points.map((point, k, all) => ({ ...point, assured: Math.max(...all.slice(k, k + ASSURING_POINTS).map(({ error }) => error)) }));
}

/**
 * Sweeps the solvers, and times roughly the first point at which each reaches an error, and one a decade to plot.
 * @param {Arena} arena
 * @param {import("./cases.mjs").Course} course
 * @param {string[]} solvers
 * @param {number} hopeless
 */
export async function qualify(arena, { job, errorOf }, solvers, hopeless) {
  /** @type {Point[]} */
  const timed = [];
  for (const solver of solvers) {
    for (const share of solver === "pass" ? [PLOTTED_SHARE] : SHARES) {
      const points = await sweep(arena, { ...job, solver, share }, errorOf, hopeless);
      const firsts = ERRORS.map((error) => points.find(({ assured }) => assured <= error));
      const isPlotted = (/** @type {Point} */ point, /** @type {number} */ k) => share === PLOTTED_SHARE && k % PER_DECADE === 0 && point.error < 1;
      timed.push(...points.filter((point, k) => firsts.includes(point) || isPlotted(point, k)));
    }
  }
  const seconds = await arena.time(timed.map((point) => point.job), ROUGH_ROUNDS);
  timed.forEach((point, k) => (point.seconds = seconds[k]));
  return timed;
}

/**
 * The points that reach an error, from the fastest.
 * @param {Point[]} points
 * @param {number} error
 */
export const ranking = (points, error) => points.filter(({ assured }) => assured <= error).sort((a, b) => a.seconds - b.seconds);

/** @param {Point[]} points */
export const finalists = (points) => [...new Set(ERRORS.flatMap((error) => ranking(points, error).slice(0, FINALISTS)))];

/**
 * Times entries again, in turns, since only times from the same rounds may be compared.
 * @param {Arena} arena
 * @param {{job: Job, seconds: number}[]} entries Each keeps the least of its times.
 * @param {number} rounds
 */
export async function heat(arena, entries, rounds) {
  const seconds = await arena.time(entries.map(({ job }) => job), rounds);
  entries.forEach((entry, k) => (entry.seconds = Math.min(entry.seconds, seconds[k])));
}
