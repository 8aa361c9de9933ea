// Our solver and CVODE as native processes, which answer as the browser's worker does.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { takeTurns } from "./turns.mjs";

/** @typedef {import("./bench.mjs").Job} Job */

const BUILT = "benches/target/native";

/** @param {string} program One that answers each line with a line of numbers. */
function converse(program) {
  // CVODE reports each tolerance that it cannot meet.
  const child = spawn(`${BUILT}/${program}`, { stdio: ["pipe", "pipe", "ignore"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    /** @param {(string | number)[]} words */
    async ask(words) {
      child.stdin.write(`${words.join(" ")}\n`);
      let line;
      // SUNDIALS prints its warnings among the replies.
      do line = (await lines.next()).value;
      while (line?.startsWith("[WARNING]") || line === "");
      const [seconds, success, ...values] = String(line).split(" ").map(Number);
      if (Number.isNaN(seconds)) throw new Error(`${program} failed on ${words[0]}: ${line}`);
      return { seconds, isOk: success === 1, values };
    },
    close: () => child.stdin.end(),
  };
}

/** @returns {import("./race.mjs").Arena & {close: () => void}} */
export function openNative() {
  const ours = converse("release/native");
  const cvode = converse("cvode");

  /**
   * @param {Job} job Its solver is `text`, `CVODE dense` or `CVODE sparse`.
   * @param {number} repeats
   */
  function run({ name, solver, tol, share = 1, scales = [], times = [] }, repeats) {
    if (solver === "text") return ours.ask([name, tol, repeats]);
    const atol = scales.map((scale) => tol * share * scale);
    return cvode.ask([name, solver.replace("CVODE ", ""), tol, repeats, times.length, ...times, ...atol]);
  }

  return {
    once: (job) => run(job, 1),
    time: (jobs, rounds) => takeTurns(jobs.map((job) => async (repeats) => 1000 * (await run(job, repeats)).seconds), rounds),
    close: () => [ours, cvode].forEach(({ close }) => close()),
  };
}
