import assert from "node:assert/strict";
import { test } from "node:test";
import { isDrawn, lab, settled, status, summary } from "./harness.mjs";

const the = lab();

const model = "k = 0.5 in 0.25..1 spectral\nx' = -k x\nx(0) = 1\nt = 0..4";

test("a spectral slider moves the curve without a message to any worker", async () => {
  const page = await the.open({ model, views: [{ kind: "time" }, { kind: "response" }] });
  await page.evaluate(() => {
    window.posted = 0;
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (...message) {
      window.posted += 1;
      post.apply(this, message);
    };
  });
  await page.getByRole("slider", { name: /^k/ }).press("End");
  await settled(page);
  assert.equal(await status(page), "ok");
  assert.ok((await isDrawn(page, 1, Math.exp(-1))) && !(await isDrawn(page, 1, Math.exp(-0.5))));
  assert.ok(await isDrawn(page, 0.6, Math.exp(-2.4), 1));
  assert.equal(await page.evaluate(() => window.posted), 0);
});

test("the band spans the range, and the sensitivity is the derivative", async () => {
  const page = await the.open({ model, views: [{ kind: "band" }, { kind: "sensitivity" }] });
  assert.match(await summary(page), /x lies between 0\.0183 and 1\./);
  assert.ok(await isDrawn(page, 3, -3 * Math.exp(-1.5), 1));
});
