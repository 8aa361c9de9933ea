// The solver in Chromium. `node benches/solver.mjs [PATTERN]` runs the cases whose names match.
import { mkdirSync, writeFileSync } from "node:fs";
import { openBench } from "./bench.mjs";
import { judge } from "./figures.mjs";
import { odeCases } from "./ode.mjs";
import { againstDifferences, orders, planes, subdomains } from "./pde.mjs";
import { scaling } from "./scaling.mjs";

const SECTIONS = { odeCases, scaling, againstDifferences, subdomains, orders, planes };
const RESULTS = "benches/target/results";

const { machine, start, close } = await openBench();
/** @type {Record<string, import("./bench.mjs").Report>} */
const reports = {};
for (const [name, section] of Object.entries(SECTIONS)) reports[name] = await section(start, new RegExp(process.argv[2] ?? ""));
await close();

const all = Object.values(reports);
const figures = all.flatMap((report) => report.figures);
const text = `${machine}\n\n${all.map((report) => report.text).join("")}${judge(figures)}`;
const data = Object.fromEntries(Object.entries(reports).map(([name, report]) => [name, report.data]));
const files = Object.assign({ "tables.md": text, "results.json": JSON.stringify({ machine, figures, ...data }, null, 1) }, ...all.map((report) => report.files));
mkdirSync(RESULTS, { recursive: true });
for (const [name, content] of Object.entries(files)) writeFileSync(`${RESULTS}/${name}`, content);
console.log(`${text}Written to ${RESULTS}: ${Object.keys(files).join(", ")}`);
