// Slices on the command's threads: the ordinary solve, and slices on one core and on all of them, taking turns.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { table } from "./bench.mjs";

const COMMAND = "target/debug/gwrm";
const ROUNDS = 15;
const SLICES = 8;
const TOLS = { lorenz84: 1e-6, pleiades: 1e-10, oregonator: 1e-10 };

/**
 * The seconds of one solve, without those of starting the process.
 * @param {string} model
 * @param {string[]} flags
 * @param {number} cores
 * @returns {number}
 */
function seconds(model, flags, cores) {
  const output = execFileSync("taskset", ["-c", `0-${cores - 1}`, COMMAND, "solve", "-", "--json", ...flags], { input: model });
  return JSON.parse(output.toString()).stats.seconds;
}

const cores = Math.min(cpus().length, SLICES);
const rows = [["case", "ordinary, ms", "one core, ms", `${cores} cores, ms`, "speed-up over one core", "over the ordinary solve"]];
for (const [name, tol] of Object.entries(TOLS)) {
  const { model } = JSON.parse(readFileSync(`tests/cases/ode/${name}.json`, "utf8"));
  const plain = [`--tol=${tol}`];
  const sliced = [...plain, `--slices=${SLICES}`];
  const rounds = Array.from({ length: ROUNDS }, () => [seconds(model, plain, cores), seconds(model, sliced, 1), seconds(model, sliced, cores)]);
  const [ordinary, alone, shared] = [0, 1, 2].map((column) => Math.min(...rounds.map((round) => round[column])));
  rows.push([name, ...[1e3 * ordinary, 1e3 * alone, 1e3 * shared, alone / shared, ordinary / shared].map((value) => value.toFixed(2))]);
}
console.log(table(`${SLICES} slices, the best of ${ROUNDS} rounds`, rows));
