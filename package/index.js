// The commands of gwrm. index.d.ts describes them.
import { valueIn } from "./series.js";
import { ask } from "./workers.js";

/** @type {typeof import("./index.d.ts").solve} */
export async function solve(text, { signal, at, ...options } = {}) {
  const { pieces = [], ...result } = await ask({ type: "solve", model: text, options, at }, signal);
  return Object.defineProperty(result, "value", { value: valueIn.bind(null, pieces) });
}

/** @type {typeof import("./index.d.ts").branches} */
export function branches(text, { signal, vary, ...options }) {
  return ask({ type: "branches", model: text, vary, options }, signal);
}

/** @type {typeof import("./index.d.ts").fit} */
export function fit(text, { signal, vary, data, ...options } = {}) {
  return ask({ type: "fit", model: text, vary, data, options }, signal);
}

/** @type {typeof import("./index.d.ts").section} */
export function section(text, options = {}) {
  return pointsOf("section", text, options);
}

/** @type {typeof import("./index.d.ts").orbits} */
export function orbits(text, options) {
  return pointsOf("orbits", text, options);
}

/**
 * @param {string} type
 * @param {string} text
 * @param {import("./index.d.ts").SectionOptions & {of?: string}} options
 */
function pointsOf(type, text, { signal, plane, direction, period, of, during, vary, range, count, ...options }) {
  return ask({ type, model: text, plane, direction, period, of, during, vary, range, count, options }, signal);
}

/** @type {typeof import("./index.d.ts").convert} */
export function convert(text, { signal, name = "The file" } = {}) {
  return textOf({ type: "convert", model: text, name }, signal);
}

/** @type {typeof import("./index.d.ts").link} */
export function link(text, { signal, base }) {
  return textOf({ type: "link", model: text, base }, signal);
}

/**
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<string>}
 */
async function textOf(request, signal) {
  const { text, message } = await ask(request, signal);
  if (text === undefined) throw new Error(message);
  return text;
}
