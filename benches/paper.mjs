// The paper's claims about speed, read from the page's own comparison table.
import { cpus } from "node:os";
import { launchChromium, serve, settled, SITE } from "../scripts/browser.mjs";

const ROUNDS = 10;
const STEPPERS = ["rk4", "trapezoid", "backward-euler", "gauss-legendre", "lobatto"];
const ROBERTSON = "x' = -0.04x + 1e4 y z; y' = 0.04x - 1e4 y z - 3e7 y^2; z' = 3e7 y^2; x(0) = 1; y(0) = 0; z(0) = 0; t = 0..1e6";
const LORENZ_84 = "X' = -Y^2 - Z^2 - X/4 + 2; Y' = X Y - 4 X Z - Y + 1; Z' = 4 X Y + X Z - Z; X(0) = 0.96; Y(0) = -1.1; Z(0) = 0.5; t = 0..30";

const [browser, site] = await Promise.all([launchChromium(), serve(SITE)]);
const page = await browser.newPage();
await page.goto(site.url);
await settled(page);

/**
 * One method's row, with its best time.
 * @param {string} model
 * @param {string} method
 * @param {object} options
 */
async function row(model, method, options) {
  const shown = Object.fromEntries(["gwrm", ...STEPPERS].map((name) => [name, name === method]));
  let best = { steps: 0, ms: Infinity, text: "" };
  for (let round = 0; round < ROUNDS; round++) {
    const settings = JSON.stringify({ options, views: [{ kind: "methods", table: true, ...shown }] });
    const buffer = Buffer.from(`${model} # ${round}\n#: ${settings}`);
    await page.locator("#file-input").setInputFiles({ name: "model.gwrm", mimeType: "text/plain", buffer });
    await page.waitForFunction((end) => document.querySelector("#highlight")?.textContent?.trim().endsWith(end), `# ${round}`);
    await settled(page);
    const [name, steps, evaluations, ms, error] = await page.locator(".values td").allTextContents();
    const text = `${name} ${JSON.stringify(options)}: ${steps} steps, ${evaluations} evaluations, ${ms} ms, error ${error}`;
    if (Number(ms) < best.ms) best = { steps: Number(steps), ms: Number(ms), text };
  }
  console.log(`  ${best.text}`);
  return best;
}

console.log(`Chromium ${browser.version()} on ${cpus().length} × ${cpus()[0].model}\nRobertson`);
await row(ROBERTSON, "gwrm", { order: 6, epsilon: 1e-3 });
await row(ROBERTSON, "gwrm", { tol: 1e-3 });
for (const tol of [1e-3, 1e-7, 1e-9]) await row(ROBERTSON, "trapezoid", { tol });

console.log("Lorenz-84");
await row(LORENZ_84, "gwrm", { order: 8, epsilon: 1e-3 });
for (const tol of [1e-4, 1e-7, 1e-11]) await row(LORENZ_84, "gwrm", { tol });
for (const steps of [1000, 3000, 10_000, 60_000]) await row(LORENZ_84, "rk4", { steps });

console.log("The cost of one interval of Lorenz-84, against K");
/** @type {number[][]} */
const points = [];
for (const order of [6, 8, 10, 12, 15]) {
  const { steps, ms } = await row(LORENZ_84, "gwrm", { order, epsilon: 1e-10 });
  points.push([Math.log(order), Math.log(ms / steps)]);
}
const [x, y] = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
const slope = points.reduce((sum, [a, b]) => sum + (a - x) * (b - y), 0) / points.reduce((sum, [a]) => sum + (a - x) ** 2, 0);
console.log(`  grows as K^${slope.toFixed(2)}`);

await browser.close();
site.close();
