// Splits a wasm module in two, so that the code that most visits never run is downloaded only when it is needed.
import { element, KIND, list, number, readModule, SECTION, sized, text, writeModule } from "./wasm-file.mjs";

/** A small function may stand for identical ones elsewhere, and is not worth a download. */
const LEAST_BYTES = 400;
const V128 = 0x7b;

/**
 * `later` gets the functions whose names match, and all that only they call. `first` imports those that it calls from
 * "later", and exports what `later` imports from "first". The two share memory, tables and globals.
 * @param {Uint8Array} bytes a module with function names
 * @param {RegExp} deferred
 */
export function split(bytes, deferred) {
  const { sections, types, functions, state, exports, elements } = readModule(bytes);
  if (sections.has(SECTION.start)) throw new Error("unsupported start section");
  const all = functions.map((_, index) => index);
  const callees = (/** @type {number} */ index) => functions[index].body.filter((part) => typeof part === "number");
  /** @param {number} index */
  function isCut(index) {
    const { name, type, body } = functions[index];
    const size = body.reduce((/** @type {number} */ sum, part) => sum + (typeof part === "number" ? 1 : part.length), 0);
    // A call into `later` passes through JavaScript, which has no vectors.
    return size >= LEAST_BYTES && !types[type].includes(V128) && deferred.test(name);
  }

  const imported = all.filter((index) => functions[index].from);
  const exported = exports.filter(({ kind }) => kind === KIND.function).map(({ index }) => index);
  const reached = new Set([...imported, ...exported, ...elements.flatMap((run) => run.functions)]);
  for (const index of reached) if (!isCut(index)) callees(index).forEach((callee) => reached.add(callee));
  const entries = all.filter((index) => reached.has(index) && isCut(index));
  const kept = all.filter((index) => reached.has(index) && !isCut(index) && !functions[index].from);
  const moved = all.filter((index) => !reached.has(index) || isCut(index));
  const borrowed = [...new Set(moved.flatMap(callees))].filter((index) => reached.has(index) && !isCut(index));

  /** @type {(module: string, index: number) => import("./wasm-file.mjs").Part} */
  const importOf = (module, index) => [functions[index].from && module === "later" ? functions[index].from : [text(module), text(`${index}`)], KIND.function, number(functions[index].type)];
  /** @type {(imports: number[], own: number[]) => (index: number) => number} */
  function numbering(imports, own) {
    const places = new Map([...imports, ...own].map((index, place) => [index, place]));
    return (index) => /** @type {number} */ (places.get(index));
  }
  const declared = (/** @type {number[]} */ own) => list(own.map((index) => number(functions[index].type)));
  /** @type {(own: number[], place: (index: number) => number) => import("./wasm-file.mjs").Part} */
  const code = (own, place) => list(own.map((index) => sized(functions[index].body.map((part) => (typeof part === "number" ? number(place(part)) : part)))));
  const shared = [...state].flatMap(([kind, items]) => items.map((type, index) => ({ name: `${kind}.${index}`, kind, index, type })));
  const named = (/** @type {number} */ index) => ({ name: `${index}`, kind: KIND.function, index });
  /** @type {(items: typeof exports, place: (index: number) => number) => import("./wasm-file.mjs").Part} */
  const offered = (items, place) => list(items.map(({ name, kind, index }) => [text(name), kind, number(kind === KIND.function ? place(index) : index)]));

  const [inFirst, inLater] = [numbering([...imported, ...entries], kept), numbering(borrowed, moved)];
  const first = new Map(sections)
    .set(SECTION.import, list([...imported, ...entries].map((index) => importOf("later", index))))
    .set(SECTION.function, declared(kept))
    .set(SECTION.export, offered([...exports, ...shared, ...borrowed.map(named)], inFirst))
    .set(SECTION.element, list(elements.map((run) => element(run.offset, run.functions.map(inFirst)))))
    .set(SECTION.code, code(kept, inFirst));
  // `later` puts its own functions in the table, so that indirect calls go straight to them.
  const slots = elements.flatMap((run) => run.functions.flatMap((index, place) => (isCut(index) ? [element(run.offset + place, [inLater(index)])] : [])));
  const later = new Map([...sections].filter(([id]) => id === SECTION.type))
    .set(SECTION.import, list([...borrowed.map((index) => importOf("first", index)), ...shared.map(({ name, kind, type }) => [text("first"), text(name), kind, type])]))
    .set(SECTION.function, declared(moved))
    .set(SECTION.export, offered(entries.map(named), inLater))
    .set(SECTION.element, list(slots))
    .set(SECTION.code, code(moved, inLater));
  return { first: writeModule(first), later: writeModule(later) };
}
