// Reads and writes as much of the WebAssembly binary format as it takes to move functions between modules.

/** @typedef {number | Uint8Array | Parts} Part */
/** @typedef {Part[]} Parts */

export const SECTION = { custom: 0, type: 1, import: 2, function: 3, table: 4, memory: 5, global: 6, export: 7, start: 8, element: 9, code: 10 };
export const KIND = { function: 0, table: 1, memory: 2, global: 3 };
const [END, CALL, RETURN_CALL, I32_CONST, REF_FUNC] = [0x0b, 0x10, 0x12, 0x41, 0xd2];

class Reader {
  at = 0;
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }
  isDone = () => this.at >= this.bytes.length;
  byte = () => this.bytes[this.at++];
  take = (/** @type {number} */ count) => this.bytes.subarray(this.at, (this.at += count));
  sized = () => this.take(this.number());
  text = () => new TextDecoder().decode(this.sized());
  limits = () => (this.byte() & 1 ? [this.number(), this.number()] : [this.number()]);
  number() {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }
  /**
   * @template T
   * @param {(reader: Reader) => T} item
   */
  list(item) {
    return Array.from({ length: this.number() }, () => item(this));
  }
  /** @param {() => unknown} skip */
  passed(skip) {
    const from = this.at;
    skip();
    return this.bytes.subarray(from, this.at);
  }
  /** Passes one instruction, and returns the function that it names, if any. */
  instruction() {
    let code = this.byte();
    const among = (/** @type {number} */ low, high = low) => low <= code && code <= high;
    const numbers = (/** @type {number} */ count) => Array.from({ length: count }, () => this.number());
    if (among(CALL) || among(RETURN_CALL) || among(REF_FUNC)) return this.number();
    if (among(0x02, 0x04) || among(0x0c, 0x0d) || among(0x20, 0x26) || among(0x3f, 0x42) || among(0xd0)) numbers(1);
    else if (among(0x11) || among(0x13) || among(0x28, 0x3e)) numbers(2);
    else if (among(0x0e)) numbers(this.number() + 1);
    else if (among(0x1c)) this.sized();
    else if (among(0x43, 0x44)) this.take(among(0x43) ? 4 : 8);
    else if (among(0xfc)) {
      code = this.number();
      if (among(8, 9) || among(12, 13)) throw new Error("code that names a segment cannot be moved");
      numbers(among(0, 7) ? 0 : among(10) || among(14) ? 2 : 1);
    } else if (among(0xfd)) {
      code = this.number();
      if (among(0, 11) || among(84, 93)) numbers(2);
      this.take(among(12, 13) ? 16 : among(21, 34) || among(84, 91) ? 1 : 0);
    } else if (![0x00, 0x01, 0x05, END, 0x0f, 0x1a, 0x1b, 0xd1].includes(code) && !among(0x45, 0xc4)) {
      throw new Error(`unknown instruction 0x${code.toString(16)}`);
    }
    return undefined;
  }
  constant() {
    if (this.byte() !== I32_CONST) throw new Error("expected a constant");
    return [this.number(), this.byte()][0];
  }
}

/**
 * A function's bytes, with a number wherever they name a function.
 * @param {Uint8Array} bytes
 */
function readBody(bytes) {
  const [reader, parts] = [new Reader(bytes), /** @type {(Uint8Array | number)[]} */ ([])];
  reader.list(() => [reader.number(), reader.byte()]);
  let from = 0;
  while (!reader.isDone()) {
    const [at, callee] = [reader.at, reader.instruction()];
    if (callee === undefined) continue;
    parts.push(bytes.subarray(from, at + 1), callee);
    from = reader.at;
  }
  return [...parts, bytes.subarray(from)];
}

/** @param {Uint8Array} bytes */
export function readModule(bytes) {
  const file = new Reader(bytes.subarray(8));
  const [sections, names] = [/** @type {Map<number, Part>} */ (new Map()), /** @type {Map<number, string>} */ (new Map())];
  while (!file.isDone()) {
    const [id, reader] = [file.byte(), new Reader(file.sized())];
    if (id !== SECTION.custom) sections.set(id, reader.bytes);
    else if (reader.text() === "name") {
      while (!reader.isDone()) {
        const [subsection, part] = [reader.byte(), new Reader(reader.sized())];
        if (subsection === 1) part.list(() => names.set(part.number(), part.text()));
      }
    }
  }
  const section = (/** @type {number} */ id) => new Reader(/** @type {Uint8Array} */ (sections.get(id)));
  const expectZero = (/** @type {number} */ value, what = "") => {
    if (value !== 0) throw new Error(`unsupported ${what}`);
  };
  const imports = section(SECTION.import).list((reader) => {
    const from = reader.passed(() => [reader.sized(), reader.sized()]);
    expectZero(reader.byte(), "import");
    return { from, type: reader.number(), body: /** @type {(Uint8Array | number)[]} */ ([]) };
  });
  const types = section(SECTION.function).list((reader) => reader.number());
  const defined = section(SECTION.code).list((reader) => readBody(reader.sized())).map((body, index) => ({ from: undefined, type: types[index], body }));
  return {
    sections,
    /** The value types that each function type takes or gives. */
    types: section(SECTION.type).list((reader) => [reader.byte(), ...reader.sized(), ...reader.sized()].slice(1)),
    functions: [...imports, ...defined].map((item, index) => ({ ...item, name: names.get(index) ?? "" })),
    /** The types of the tables, memories and globals, under their kinds. */
    state: new Map([
      [KIND.table, section(SECTION.table).list((reader) => reader.passed(() => [reader.byte(), reader.limits()]))],
      [KIND.memory, section(SECTION.memory).list((reader) => reader.passed(reader.limits))],
      [KIND.global, section(SECTION.global).list((reader) => [reader.take(2), reader.instruction(), reader.byte()]).map(([type]) => /** @type {Uint8Array} */ (type))],
    ]),
    exports: section(SECTION.export).list((reader) => ({ name: reader.text(), kind: reader.byte(), index: reader.number() })),
    /** The runs of functions in the first table. */
    elements: section(SECTION.element).list((reader) => {
      expectZero(reader.number(), "element segment");
      return { offset: reader.constant(), functions: reader.list(() => reader.number()) };
    }),
  };
}

/** @type {(part: Part) => Uint8Array} */
const joined = (part) => (Array.isArray(part) ? Buffer.concat(part.map(joined)) : typeof part === "number" ? Uint8Array.of(part) : part);

/** @type {(value: number, limit?: number) => number[]} */
export const number = (value, limit = 128) => (value < limit ? [value] : [(value & 127) | 128, ...number(value >>> 7, limit)]);

/** @param {Part} part */
export function sized(part) {
  const bytes = joined(part);
  return [number(bytes.length), bytes];
}

export const text = (/** @type {string} */ string) => sized(Buffer.from(string));
export const list = (/** @type {Part[]} */ items) => [number(items.length), items];

/** @type {(offset: number, functions: number[]) => Part} */
export const element = (offset, functions) => [0, I32_CONST, number(offset, 64), END, list(functions.map((index) => number(index)))];

/** @param {Map<number, Part>} sections in the order of the format */
export const writeModule = (sections) => joined([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, [...sections].map(([id, part]) => [id, sized(part)])]);
