// The ODE cases, and the true error of a solve.
import { readdirSync, readFileSync } from "node:fs";
import { parse } from "node:path";

/** @typedef {import("./bench.mjs").Job} Job */
/** @typedef {import("./race.mjs").Arena} Arena */
/** @typedef {"stiff" | "non-stiff"} Kind */
/** @typedef {{scale: Record<string, number>, samples: {t: number, values: Record<string, number>}[]}} Truth */
/** @typedef {{name: string, kind: Kind, model: string, truth?: Truth}} Case One that has no `truth` is held out. */
/**
 * What every job on a case holds, the true error of a job's values, and the least error that can be told.
 * @typedef {{job: Job, errorOf: (values: number[]) => number, resolution: number}} Course
 */

/** The solver's constants were chosen on these. */
const TUNED = "tests/cases/ode";
/** Nothing may be tuned on these. */
const HELD_OUT = "benches/cases";
/** A held-out case is judged at this many times, and its unknowns' sizes are taken from many more. */
const SAMPLES = 10;
const SIZING_SAMPLES = 400;
const SIZING_TOL = 1e-6;
const REFERENCE = { tol: 1e-14, share: 1e-2 };
/** Our solve at this tolerance confirms the reference. */
const CONFIRMING_TOL = 1e-12;
/** An error can be told if it is this many times their difference. */
const CLEAR_OF_DOUBT = 2;

/** @type {(folder: string) => {name: string, text: string}[]} */
const readFolder = (folder) => readdirSync(folder).map((file) => ({ name: parse(file).name, text: readFileSync(`${folder}/${file}`, "utf8") }));

/** @returns {Case[]} */
export function readCases() {
  const tuned = readFolder(TUNED).map(({ name, text }) => {
    const { model, stiff, ...truth } = JSON.parse(text);
    return { name, kind: stiff ? "stiff" : "non-stiff", model, truth };
  });
  return /** @type {Kind[]} */ (["stiff", "non-stiff"]).flatMap((kind) => [
    ...readFolder(`${HELD_OUT}/${kind}`).map(({ name, text }) => ({ name, kind, model: text })),
    ...tuned.filter((one) => one.kind === kind).map((one) => ({ ...one, kind })),
  ]);
}

/** @type {(wanted: number[], scales: number[]) => Course["errorOf"]} */
const missOf = (wanted, scales) => (values) => Math.max(...wanted.map((value, k) => Math.abs(values[k] - value) / scales[k % scales.length]));

/**
 * @param {Case} one
 * @param {import("./bench.mjs").Ask} ask
 * @param {{browser: Arena, native: Arena}} arenas
 * @returns {Promise<Course>}
 */
export async function layCourse({ name, kind, model, truth }, ask, { browser, native }) {
  const unknowns = await ask("unknowns", model);
  const checked = { name, model, solver: "checked", tol: SIZING_TOL };
  if (truth) {
    const scales = unknowns.map((unknown) => truth.scale[unknown]);
    const wanted = truth.samples.flatMap(({ values }) => unknowns.map((unknown) => values[unknown]));
    return { job: { ...checked, scales, times: truth.samples.map(({ t }) => t) }, errorOf: missOf(wanted, scales), resolution: 0 };
  }

  const [start, end] = await ask("span", model);
  const evenTimes = (/** @type {number} */ count) => Array.from({ length: count }, (_, k) => start + ((end - start) * (k + 1)) / count);
  const { values } = await browser.once({ ...checked, times: [start, ...evenTimes(SIZING_SAMPLES)] });
  const scales = unknowns.map(() => 0);
  values.forEach((value, k) => (scales[k % scales.length] = Math.max(scales[k % scales.length], Math.abs(value))));
  const job = { ...checked, scales, times: evenTimes(SAMPLES) };
  const reference = await (kind === "stiff" ? native.once({ ...job, ...REFERENCE, solver: "CVODE sparse" }) : browser.once({ ...job, ...REFERENCE, solver: "DOP853" }));
  if (!reference.isOk) throw new Error(`${name} has no reference solution`);
  const errorOf = missOf(reference.values, scales);
  const doubt = errorOf((await browser.once({ ...job, tol: CONFIRMING_TOL })).values);
  return { job, errorOf, resolution: CLEAR_OF_DOUBT * doubt };
}
