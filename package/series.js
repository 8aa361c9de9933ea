// Values from the Chebyshev series of a solution.

/**
 * One interval of time. In a PDE, `shape` counts the subdomains, and then the degrees in x, y and t.
 * @typedef {{span: number[], coefficients: Record<string, number[]>, shape?: number[], x?: number[], y?: number[]}} Piece
 */

/**
 * Clenshaw's sum of `count` terms at the place of `value` between `ends`.
 * @param {number} count
 * @param {(degree: number) => number} term
 * @param {number} value
 * @param {number[]} ends
 */
function sum(count, term, value, [start, end]) {
  if (count === 1) return term(0);
  const unit = (2 * value - start - end) / (end - start);
  let next = 0;
  let afterNext = 0;
  for (let degree = count - 1; degree > 0; degree--) [next, afterNext] = [term(degree) + 2 * unit * next - afterNext, next];
  return term(0) + unit * next - afterNext;
}

/**
 * The pieces follow each other, forwards or backwards. At an event, the value is the one after it.
 * @param {Piece[]} pieces
 * @param {number} t
 */
function pieceAt(pieces, t) {
  const direction = Math.sign(pieces[pieces.length - 1].span[1] - pieces[0].span[0]);
  let low = 0;
  let high = pieces.length - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (direction * (t - pieces[middle].span[0]) >= 0) low = middle;
    else high = middle - 1;
  }
  return pieces[low];
}

/**
 * @param {string} what
 * @param {number | undefined} value
 * @param {number[]} ends
 */
function within(what, value, ends) {
  const [first, last] = [ends[0], ends[ends.length - 1]];
  if (value !== undefined && value >= Math.min(first, last) && value <= Math.max(first, last)) return value;
  throw new RangeError(`${what} is ${value}, and the solution covers ${first}..${last}.`);
}

/**
 * @param {Piece[]} pieces
 * @param {string} name
 * @param {number} t
 * @param {number} [x]
 * @param {number} [y]
 */
export function valueIn(pieces, name, t, x, y) {
  if (!pieces.length) throw new RangeError("Nothing was solved.");
  within("The time", t, [pieces[0].span[0], pieces[pieces.length - 1].span[1]]);
  const { span, coefficients, shape, x: breaks = [], y: height = [] } = pieceAt(pieces, t);
  if (!Object.hasOwn(coefficients, name)) throw new RangeError(`${name} is not an unknown. Sample a named expression with the option \`at\`.`);
  const all = coefficients[name];
  if (!shape) return sum(all.length, (k) => all[k], t, span);

  const [subdomains, inX, inY, inT] = shape;
  const across = within("x", x, breaks);
  const up = inY > 1 ? within("y", y, height) : 0;
  const part = Math.min(breaks.filter((place) => place <= across).length, subdomains) - 1;
  const inTime = (/** @type {number} */ row) => sum(inT, (k) => all[row * inT + k], t, span);
  const inHeight = (/** @type {number} */ i) => sum(inY, (j) => inTime((part * inX + i) * inY + j), up, height);
  return sum(inX, inHeight, across, breaks.slice(part));
}
