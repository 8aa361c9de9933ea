// This tree's solver beside another commit's. `node benches/against.mjs COMMIT [PATTERN]` runs the cases that match.
// Both are in one worker and take turns batch by batch, so a busy machine slows them alike.
import { readdirSync, readFileSync } from "node:fs";
import { geometricMean, microseconds, openBench, table } from "./bench.mjs";
import { judge } from "./figures.mjs";

/** @typedef {import("./bench.mjs").Job} Job */

const [commit, pattern = ""] = process.argv.slice(2);
/** This tree's time over the other's, as a mean over a group. The same build beside itself stays within 3% of 1. */
const GOAL = { most: 1.03 };
const LIMIT = { most: 1.15 };
const SOLVERS = { pass: "one pass", checked: "checked", text: "checked, from the text" };
const GROUPS = [
  { folder: "ode", names: /./, solvers: SOLVERS, tols: [1e-6, 1e-10], rounds: 80 },
  { folder: "pde1d", names: /^burgers/, solvers: { text: SOLVERS.text }, tols: [1e-6], rounds: 15 },
  { folder: "pde2d", names: /-2d$/, solvers: { text: SOLVERS.text }, tols: [1e-6], rounds: 15 },
];

const bench = await openBench();
const ask = await bench.start(["ours", commit]);

/**
 * The seconds of each job by this tree, and by the other.
 * @param {Job[]} jobs
 * @param {number} rounds
 */
async function race(jobs, rounds) {
  const seconds = await ask("time", { jobs: jobs.flatMap((job) => [job, { ...job, build: commit }]), rounds });
  return jobs.map((job, k) => ({ ...job, ours: seconds[2 * k], theirs: seconds[2 * k + 1] }));
}

const results = [];
for (const { folder, names, solvers, tols, rounds } of GROUPS) {
  const cases = readdirSync(`tests/cases/${folder}`).map((file) => file.replace(".json", ""));
  const jobsOf = (/** @type {string} */ name) => {
    const { model } = JSON.parse(readFileSync(`tests/cases/${folder}/${name}.json`, "utf8"));
    return Object.keys(solvers).flatMap((solver) => tols.map((tol) => ({ name, model, solver, tol })));
  };
  const chosen = cases.filter((name) => names.test(name) && new RegExp(pattern).test(name)).map(jobsOf);
  // The engine optimizes a function only once it has run for a while.
  await race(chosen.flat(), Math.ceil(rounds / 4));
  for (const jobs of chosen) {
    const kind = folder === "ode" ? "ODEs" : "PDEs";
    results.push(...(await race(jobs, rounds)).map((result) => ({ ...result, group: `${kind}, ${SOLVERS[/** @type {keyof SOLVERS} */ (result.solver)]}` })));
  }
}
await bench.close();

const rows = results.map(({ name, group, tol, ours, theirs }) => [name, group, tol.toExponential(0), microseconds(ours), microseconds(theirs), (ours / theirs).toFixed(2)]);
const figures = [];
for (const name of new Set(results.map(({ group }) => group))) {
  const ratios = results.filter(({ group }) => group === name).map(({ ours, theirs }) => ours / theirs);
  figures.push({ name: `${name}: mean time over that of ${commit}`, value: geometricMean(ratios), goal: GOAL, limit: LIMIT });
}
console.log(`${bench.machine}\n\n${table("Side by side, in µs", [["case", "solve", "tol", "this tree", commit, "ratio"], ...rows])}${judge(figures)}`);
