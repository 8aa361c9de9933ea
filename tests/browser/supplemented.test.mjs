import assert from "node:assert/strict";
import { test } from "node:test";
import { holds, isDrawn, lab, settled, status, studyIn, summary, type } from "./harness.mjs";

const the = lab();

test("a delay equation has its slider, its ghost and its link, and is drawn against its own past", async () => {
  const page = await the.open("x' = -k x(t - 1)\nk = 1 in 0..2\nx(t) = 1 for t < 0\nt = 0..3");
  assert.match(await summary(page, 1), /Phase plane of x\(t - 1\) against x/);
  await page.getByRole("button", { name: "Pin", exact: true }).click();
  await page.getByRole("slider", { name: "k", exact: true }).press("End");
  await settled(page);
  await page.waitForURL((url) => /^k = 2\b/m.test(studyIn(url.href).model));

  // Until t = 1 the solution is 1 - k t.
  const again = await the.open(new URL(page.url()).hash);
  assert.equal(await status(again), "ok");
  assert.ok(await isDrawn(again, 0.75, -0.5));
  assert.match(await summary(again), /k = 1/);
});

test("a start that breaks a constraint becomes a guess at a click", async () => {
  const page = await the.open("x' = -x\nx(0) = 1\nt = 0..2");
  const model = "x' = -z\nz + z^3 = x + x^3\nx(0) = 1\nz(0) = 5\nt = 0..2";
  await type(page, model);
  await page.getByRole("button", { name: /Take .?z\(0\).? as a guess/ }).click();
  await holds(page, model.replace("z(0) =", "z(0) ~"));
  await settled(page);
  assert.equal(await status(page), "ok");
  assert.ok(await isDrawn(page, 1, Math.exp(-1)));
});
