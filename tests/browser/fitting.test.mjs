// Fitting, Poincaré sections and orbit diagrams in the page.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DECAY, download, enter, findings, fragment, gwrm, isDrawn, lab, modelText, near, settled, studyIn, view } from "./harness.mjs";

const the = lab();
const ROWS = [1, 2, 3].map((t) => `${t} ${3 * Math.exp(-1.25 * t)}`).join("\n");
const MEASURED = `${DECAY}\ntable data\nt x\n${ROWS}\nend`;
const HOPF = "x' = m x - y - x (x^2 + y^2)\ny' = x + m y - y (x^2 + y^2)\nm = 1 in 0.5..4\nx(0) = 1; y(0) = 0; t = 0..10";

test("what is ticked settles on the data by steps, which one undo takes back", async () => {
  assert.ok(await (await the.open(DECAY)).locator("#fitting").isHidden());
  const page = await the.open({ model: MEASURED, views: [{ kind: "time" }, { kind: "residuals" }] });
  const button = page.getByRole("button", { name: "Fit", exact: true });
  assert.ok(await button.isDisabled());
  await page.getByLabel("Vary k").check();
  await page.getByLabel("Vary x(0)").press("Space");
  await page.evaluate(() => {
    window.seen = new Set();
    document.getElementById("views").addEventListener("composed", () => window.seen.add(document.getElementById("text").value));
  });
  await button.press("Enter");
  await page.locator("#fit-result").waitFor();
  await settled(page);
  assert.match(await modelText(page), /^k = 1.25 in 0..2\n.*\nx\(0\) = 3\n/);
  assert.ok((await page.evaluate(() => window.seen.size)) > 2);
  assert.ok(await isDrawn(page, 0.5, 3 * Math.exp(-0.625)));
  assert.match(await findings(page, 1), /×10⁻\S+, from 3 observations/);
  await page.waitForURL((url) => url.hash && studyIn(url.href).vary?.length === 2);

  await page.getByRole("button", { name: "Undo" }).click();
  assert.equal(await modelText(page), MEASURED);
  assert.ok(await page.locator("#fit-result").isHidden());
});

test("messages fit and cut the open study, with the command's numbers", async () => {
  const study = { model: MEASURED.replace("1 0.8", "1 0.9"), vary: ["k", "x(0)"] };
  writeFileSync(join(the.scratch, "host.html"), `<iframe src="${the.site.url}?embed&show=plot,fit#${fragment(study)}"></iframe>`);
  const page = await the.blank();
  await page.goto(`${the.host.url}host.html`);
  await page.frameLocator("iframe").locator("#fit-button").waitFor();
  const ask = (message) => page.evaluate((message) => new Promise((resolve) => {
    addEventListener("message", ({ data }) => data.type === "result" && resolve(data.result));
    frames[0].postMessage({ gwrm: 1, ...message }, "*");
  }), message);

  assert.match((await ask({ type: "fit", vary: "k" })).message, /`vary` must be a list/);
  assert.deepEqual(await ask({ type: "fit" }), JSON.parse(gwrm("fit", `${the.site.url}#${fragment(study)}`, "--json")));
  await ask({ type: "solve", model: HOPF });
  const { orbits } = await ask({ type: "orbits", vary: "m", count: 2 });
  near(orbits[1].points[0].values.x, 2);
});

test("an orbit diagram is drawn and exported whole", async () => {
  const page = await the.open({ model: HOPF, views: [{ kind: "orbit-diagram" }] });
  assert.ok(await isDrawn(page, 2.25, 1.5));
  assert.match(await findings(page), /at the maxima of x. All are within the tolerance/);
  const [heading, ...rows] = (await download(page, view(page), "Export points (CSV)")).text.trim().split("\n");
  const points = rows.map((row) => row.split(",").map(Number));
  assert.deepEqual([heading, new Set(points.map(([m]) => m)).size], ["m,t,x,trusted", 240]);
  for (const [m, , x] of points) near(x, Math.sqrt(m));
});

test("a section takes a typed plane, and tells where its trust ends", async () => {
  const model = "x' = 10 (y - x)\ny' = x (28 - z) - y\nz' = x y - 8z/3\nx(0) = -5; y(0) = -7; z(0) = 20; t = 0..2";
  const page = await the.open({ model, views: [{ kind: "section" }] });
  await enter(page, "Plane", "z = 27");
  assert.match(await findings(page), /where z = 27, rising\. They are within the tolerance up to t = .* past that horizon/);
  await enter(page, "Plane", "z");
  assert.match(await findings(page), /as an equation/);
});
