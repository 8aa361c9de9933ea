// Races one ODE case, in the browser and natively.
import { layCourse } from "./cases.mjs";
import { ERRORS, finalists, heat, qualify, ranking } from "./race.mjs";

/** @typedef {import("./race.mjs").Arena} Arena */
/** @typedef {import("./race.mjs").Point} Point */
/**
 * `ratio` is the peer's time over ours. It is 0 if only the peer reaches the error.
 * @typedef {{ours: number, peer: string, theirs: number, ratio: number}} Duel
 */

export const CHECKED_TOLS = [1e-6, 1e-10];
const PEERS = { stiff: ["Radau5", "Radau5 patient", "BDF", "ESDIRK34", "LSODA"], "non-stiff": ["DOP853", "Tsit45", "LSODA"] };
const MOST_DENSE_UNKNOWNS = 100;
/** A peer has lost once it takes this many times as long as our tightest solve. */
const HOPELESS = 25;
/** The arenas take turns too, so that the page can be set against the native solver. */
const HEATS = 4;
const SECONDS_PER_HEAT = 0.02;
const ROUNDS_PER_HEAT = { least: 2, most: 15 };

/** @type {(job: import("./bench.mjs").Job) => {job: import("./bench.mjs").Job, seconds: number}} */
const entry = (job) => ({ job, seconds: Infinity });

/**
 * @param {number} ours
 * @param {Point[]} points
 * @param {number} error
 * @returns {Duel[]} None if no peer reaches the error.
 */
const duel = (ours, points, error) => ranking(points, error).slice(0, 1).map(({ job, seconds }) => ({ ours, peer: job.solver, theirs: seconds, ratio: seconds / ours }));

/**
 * @param {import("./cases.mjs").Case} one
 * @param {import("./bench.mjs").Ask} ask
 * @param {Arena} native
 */
export async function measure(one, ask, native) {
  const { name, kind, model } = one;
  /** @type {Arena} */
  const browser = { once: (job) => ask("once", job), time: (jobs, rounds) => ask("time", { jobs, rounds }) };
  const firstSeconds = (await browser.once({ name, model, solver: "text", tol: CHECKED_TOLS[0] })).seconds;
  const course = await layCourse(one, ask, { browser, native });
  const solves = [];
  for (const tol of CHECKED_TOLS) {
    const job = { ...course.job, tol };
    const { values, seconds } = await browser.once(job);
    const text = { ...job, solver: "text" };
    const isRight = (await browser.once(text)).isOk && course.errorOf(values) <= tol;
    const error = course.errorOf(values);
    solves.push({ tol, error, isRight, roughly: seconds, page: entry(text), command: entry(text), checked: entry(job), firstPass: entry({ ...job, solver: "pass" }) });
  }

  const longest = Math.max(...solves.map(({ roughly }) => roughly));
  const isDense = (course.job.scales ?? []).length <= MOST_DENSE_UNKNOWNS;
  const cvodes = kind === "stiff" ? ["CVODE sparse", ...(isDense ? ["CVODE dense"] : [])] : [];
  const passes = await qualify(browser, course, ["pass"], Infinity);
  const peers = await qualify(browser, course, (await ask("hasPeers", name)) ? PEERS[kind] : [], HOPELESS * longest);
  const natives = await qualify(native, course, cvodes, HOPELESS * longest);
  const points = [...passes, ...peers].map(({ job: { solver, tol, share }, error, seconds }) => ({ solver, tol, share, error, seconds }));

  const [bestPasses, bestPeers, bestNatives] = [passes, peers, natives].map((all) => finalists(all).map((point) => ({ ...point, seconds: Infinity })));
  const rounds = Math.min(Math.max(Math.round(SECONDS_PER_HEAT / longest), ROUNDS_PER_HEAT.least), ROUNDS_PER_HEAT.most);
  for (let k = 0; k < HEATS; k++) {
    await heat(browser, [...solves.flatMap(({ page, checked, firstPass }) => [page, checked, firstPass]), ...bestPasses, ...bestPeers], rounds);
    await heat(native, [...solves.map(({ command }) => command), ...bestNatives], rounds);
  }

  const canTell = (/** @type {number} */ error) => course.resolution <= error;
  const checks = solves.map(({ tol, error, isRight, page, command, checked, firstPass }) => {
    const inBrowser = duel(isRight ? page.seconds : Infinity, bestPeers, tol);
    const natively = duel(isRight ? command.seconds : Infinity, bestNatives, tol);
    /** @type {Duel | undefined} */
    const hardest = canTell(tol) ? [...inBrowser, ...natively].sort((a, b) => a.ratio - b.ratio)[0] : undefined;
    const overCvode = canTell(tol) ? natively[0]?.ratio : undefined;
    const shares = { overFirstPass: checked.seconds / firstPass.seconds, overChecked: page.seconds / checked.seconds, overNative: page.seconds / command.seconds };
    return { tol, error, hardest, overCvode, seconds: page.seconds, ...shares };
  });
  /** @type {(Duel | undefined)[]} */
  const onePass = ERRORS.map((error) => (canTell(error) ? duel(ranking(bestPasses, error)[0]?.seconds ?? Infinity, bestPeers, error)[0] : undefined));
  return { name, kind, isHeldOut: !one.truth, resolution: course.resolution, checks, onePass, firstSeconds, points };
}
