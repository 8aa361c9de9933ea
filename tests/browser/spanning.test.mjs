// Boundary-value problems and eigenproblems in the page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { findings, frame, isDrawn, lab, settled, status, studyIn, summary, type, view } from "./harness.mjs";

const the = lab();
const STRING = "y'' + E y = 0\ny(0) = 0; y(pi) = 0\nE = eigenvalue\nx = 0..pi";

test("the span is assumed from the conditions, and a condition has a slider", async () => {
  const page = await the.open();
  await type(page, "y'' = 6x\ny(0) = 0; y(2) = 8");
  assert.equal(await status(page), "ok");
  assert.ok(await isDrawn(page, 1.5, 1.5 ** 3));
  await page.getByLabel("Value of y(2)").fill("0");
  await settled(page);
  assert.ok(await isDrawn(page, 1.5, 1.5 ** 3 - 4 * 1.5));
});

test("a click on a level or its slider picks the mode, for every view and the link", async () => {
  const page = await the.open(STRING);
  assert.match(await summary(page), /eigenvalues of E, with their functions: 1, 4, 9, 16, 25, 36/);
  assert.ok(await isDrawn(page, 1, Math.sin(1), 1));
  await page.mouse.click(...(await frame(page)).screen(1, 9));
  await settled(page);
  assert.equal(await findings(page), "Mode 3: E = 9");
  assert.ok(await isDrawn(page, 0.5, Math.sin(1.5), 1));

  await view(page).getByRole("slider", { name: "Mode" }).press("ArrowRight");
  await page.waitForURL((url) => url.hash && studyIn(url.href).options?.mode === 4);
  const again = await the.open(new URL(page.url()).hash);
  assert.equal(await findings(again), "Mode 4: E = 16");
});

test("no solution is said plainly, and so is a view or a method that needs a start", async () => {
  const model = "y'' + y = 0\ny(0) = 0; y(pi) = 1\nx = 0..pi";
  const page = await the.open({ model, views: [{ kind: "time" }, { kind: "exponents" }] });
  assert.equal(await status(page), "stopped");
  assert.match(await page.locator("#message").textContent(), /^There is no solution/);
  assert.match(await summary(page, 1), /another kind of problem/);
  const stepped = await the.open({ model, options: { method: "euler" } });
  assert.match(await stepped.locator("#message").textContent(), /needs the default method/);
});
