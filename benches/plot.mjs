// Work-precision diagrams as one SVG: time against true error, a panel for each case.

/** @typedef {{solver: string, error: number, seconds: number}} Point */

/** @type {Record<string, string>} */
const COLOURS = { pass: "#000000", DOP853: "#0072b2", Tsit45: "#56b4e9", Radau5: "#d55e00", BDF: "#009e73", ESDIRK34: "#e69f00", LSODA: "#cc79a7" };
const [COLUMNS, WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [4, 250, 200, 52, 26, 26];
const DIGITS = [0, 12];
const TIMES = ["1 µs", "10 µs", "100 µs", "1 ms", "10 ms"];

/** @param {number} digits */
const across = (digits) => LEFT + ((WIDTH - LEFT - 14) * (digits - DIGITS[0])) / (DIGITS[1] - DIGITS[0]);
/** @param {number} decades above a microsecond */
const down = (decades) => HEIGHT - BOTTOM - ((HEIGHT - BOTTOM - TOP) * decades) / (TIMES.length - 1);

/**
 * The points that no other is both faster and more accurate than, within the axes.
 * @param {Point[]} points
 */
const frontier = (points) => points
  .filter((point) => !points.some((other) => other.seconds < point.seconds && other.error < point.error))
  .filter(({ error, seconds }) => error < 1 && error >= 10 ** -DIGITS[1] && seconds <= 0.01)
  .sort((a, b) => b.error - a.error);

/** @param {{name: string, points: Point[]}} one */
function panel({ name, points }) {
  const rows = TIMES.map((label, k) => `<path d="M${LEFT} ${down(k)}H${across(DIGITS[1])}" stroke="#ddd"/><text x="${LEFT - 4}" y="${down(k) + 4}" text-anchor="end">${label}</text>`);
  const columns = [3, 6, 9, 12].map((digits) => `<path d="M${across(digits)} ${TOP}V${down(0)}" stroke="#ddd"/><text x="${across(digits)}" y="${down(0) + 14}" text-anchor="middle">1e-${digits}</text>`);
  const curves = Object.entries(COLOURS).map(([solver, colour]) => {
    const corners = frontier(points.filter((point) => point.solver.startsWith(solver))).map(({ error, seconds }) => `${across(-Math.log10(error)).toFixed(1)},${down(Math.log10(seconds) + 6).toFixed(1)}`);
    return corners.length ? `<polyline points="${corners.join(" ")}" fill="none" stroke="${colour}" stroke-width="${solver === "pass" ? 2.5 : 1.5}"/>` : "";
  });
  return [...rows, ...columns, ...curves, `<text x="${LEFT}" y="${TOP - 8}" font-weight="bold">${name}</text>`].join("");
}

/** @param {{name: string, points: Point[]}[]} cases */
export function workPrecision(cases) {
  const legend = Object.entries(COLOURS).map(([solver, colour], k) => `<path d="M${LEFT} ${TOP + 18 * k}h24" stroke="${colour}" stroke-width="2.5"/><text x="${LEFT + 30}" y="${TOP + 18 * k + 4}">${solver === "pass" ? "GWRM, one pass" : solver}</text>`);
  const panels = [...cases.map(panel), legend.join("")].map((body, k) => `<g transform="translate(${(k % COLUMNS) * WIDTH} ${Math.floor(k / COLUMNS) * HEIGHT})">${body}</g>\n`);
  const size = `0 0 ${COLUMNS * WIDTH} ${Math.ceil(panels.length / COLUMNS) * HEIGHT}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${size}" font-family="sans-serif" font-size="11"><title>Time against true error</title><rect width="100%" height="100%" fill="#fff"/>\n${panels.join("")}</svg>\n`;
}
