// Bifurcation diagrams in the page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { download, findings, fragment, frame, isDrawn, lab, modelText, near, settled, status, studyIn, view } from "./harness.mjs";

const the = lab();
/** The equilibria are 0 and ±√r, whatever k is. */
const PITCHFORK = { model: "x' = k (r x - x^3)\nr = -0.5 in -1..1\nk = 2\nx(0) = 0.1\nt = 0..20", views: [{ kind: "branches" }] };
const valueOf = (text, name) => Number(text.split(`${name} = `)[1].split(/\s/)[0]);

test("the view needs no set-up, and a click on a branch sets the parameter and the start in one step", async () => {
  const page = await the.open(PITCHFORK);
  assert.equal(await findings(page), "B: branch point at r = 0");
  assert.ok((await isDrawn(page, 0.64, -0.8)) && !(await isDrawn(page, -0.64, -0.8)));
  await page.mouse.click(...(await frame(page)).screen(0.64, -0.8));
  await settled(page);
  const text = await modelText(page);
  near(valueOf(text, "\nr"), 0.64, 0.05);
  near(valueOf(text, "x(0)"), -Math.sqrt(valueOf(text, "\nr")));
  await page.keyboard.press("Control+z");
  await settled(page);
  assert.equal(await modelText(page), PITCHFORK.model);
});

test("the chosen parameter is in the link, and the diagram is exported", async () => {
  const page = await the.open(PITCHFORK);
  const menu = view(page).locator(".menu");
  assert.match((await download(page, menu, "Export branches as CSV")).text, /^branch,r,stability,point,period,min x,max x\n1,/);
  assert.match((await download(page, menu, "Export SVG")).text, /branch point at r = 0/);
  await view(page).getByLabel("Vary").selectOption("k");
  await page.waitForURL((url) => url.hash && studyIn(url.href).views[0].parameter === "k");
  assert.deepEqual((await frame(await the.open(new URL(page.url()).hash))).x, [0, 5]);
});

test("a model that has no diagram says why", async () => {
  const page = await the.open({ ...PITCHFORK, model: PITCHFORK.model.replace("x^3", "x abs(x)") });
  assert.match(await findings(page), /needs smooth rates/);
});

test("branches appear as they are found, and stay when the search is cancelled", async () => {
  const bursting = "x' = y - x^3 + 3x^2 - z + I; y' = 1 - 5x^2 - y; z' = 0.006 (4 (x + 1.6) - z)";
  const model = `${bursting}\nI = 2 in 0..6; x(0) = -1; y(0) = 0; z(0) = 2; t = 0..100`;
  const page = await the.blank();
  await page.goto(`${the.site.url}#${fragment({ model, options: { budget: 100 }, views: [{ kind: "branches" }] })}`);
  await view(page).locator(".findings").getByText("Hopf point").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await settled(page);
  assert.equal(await status(page), "cancelled");
  assert.match(await findings(page), /^Not all branches have been followed.*Hopf point/s);
  await page.getByRole("button", { name: "Solve again" }).click();
  await page.getByText("Following branches…").waitFor();
});
