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
