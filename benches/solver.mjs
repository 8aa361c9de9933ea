// The solver in Chromium. `node benches/solver.mjs [PATTERN]` runs the cases whose names match.
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { launchChromium, serve } from "../scripts/browser.mjs";
import { startWorker, table } from "./bench.mjs";
import { odeCases } from "./ode.mjs";
import { againstDifferences, planes, subdomains } from "./pde.mjs";
import { scaling } from "./scaling.mjs";

const SECTIONS = { odeCases, scaling, againstDifferences, subdomains, planes };
const RESULTS = "benches/target/results";

const [browser, site] = await Promise.all([launchChromium(), serve("benches")]);
// An isolated page has a clock of 5 µs, and not of 100.
site.headers = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
const page = await browser.newPage();
await page.goto(`${site.url}worker.mjs`);

const machine = `Chromium ${browser.version()} on ${cpus().length} × ${cpus()[0].model}`;
/** @type {Record<string, import("./bench.mjs").Report>} */
const reports = {};
for (const [name, section] of Object.entries(SECTIONS)) reports[name] = await section(() => startWorker(page), new RegExp(process.argv[2] ?? ""));
await browser.close();
site.close();

const all = Object.values(reports);
const figures = all.flatMap((report) => report.figures).map((figure) => ({ ...figure, isMet: figure.value >= (figure.least ?? 0) && figure.value <= (figure.most ?? Infinity) }));
const rows = figures.map(({ name, value, least, most, isMet }) => [name, value.toFixed(2), least ? `≥ ${least}` : most ? `≤ ${most}` : "", isMet ? "" : "missed"]);
const text = `${machine}\n\n${all.map((report) => report.text).join("")}${table("Figures", [["figure", "measured", "goal", ""], ...rows])}`;
const data = Object.fromEntries(Object.entries(reports).map(([name, report]) => [name, report.data]));
const files = Object.assign({ "tables.md": text, "results.json": JSON.stringify({ machine, figures, ...data }, null, 1) }, ...all.map((report) => report.files));
mkdirSync(RESULTS, { recursive: true });
for (const [name, content] of Object.entries(files)) writeFileSync(`${RESULTS}/${name}`, content);
console.log(`${text}Written to ${RESULTS}: ${Object.keys(files).join(", ")}`);
if (figures.some(({ isMet }) => !isMet)) process.exitCode = 1;
