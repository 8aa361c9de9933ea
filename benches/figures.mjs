// The verdict of a benchmark. A figure past its limit is a regression, and fails the run. One that only misses its goal
// is listed. A limit lies far enough from today's figure that a healthy build keeps it on a busy machine, so a figure
// that is a time, and no ratio of two times, has a goal alone.
import { table } from "./bench.mjs";

/** @typedef {{least?: number, most?: number}} Bound */
/** @typedef {{name: string, value: number, goal?: Bound, limit?: Bound}} Figure */

/**
 * A value that could not be measured keeps no bound.
 * @param {number} value
 * @param {Bound | undefined} bound
 */
const keeps = (value, bound) => !bound || (value >= (bound.least ?? -Infinity) && value <= (bound.most ?? Infinity));

/** @param {Bound | undefined} bound */
function spell(bound) {
  if (!bound) return "";
  return bound.least === undefined ? `≤ ${bound.most}` : `≥ ${bound.least}`;
}

/** @param {Figure} figure */
function verdict({ value, goal, limit }) {
  if (!keeps(value, limit)) return "REGRESSION";
  return keeps(value, goal) ? "" : "goal not met";
}

/**
 * The figures as Markdown, with the goals that are not met and the regressions. One of those sets the exit code.
 * @param {Figure[]} figures
 */
export function judge(figures) {
  const rows = figures.map((figure) => [figure.name, figure.value.toFixed(2), spell(figure.goal), spell(figure.limit), verdict(figure)]);
  const unmet = figures.filter(({ value, goal }) => !keeps(value, goal));
  const regressions = figures.filter(({ value, limit }) => !keeps(value, limit));
  if (regressions.length > 0) process.exitCode = 1;
  /** @type {(title: string, listed: Figure[]) => string} */
  const list = (title, listed) => `${title}:${listed.map(({ name }) => `\n- ${name}`).join("") || " none"}\n\n`;
  return table("Figures", [["figure", "measured", "goal", "limit", ""], ...rows]) + list("Goals not yet met", unmet) + list("Regressions", regressions);
}
