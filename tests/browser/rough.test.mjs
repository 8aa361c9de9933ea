import assert from "node:assert/strict";
import { test } from "node:test";
import { DECAY, lab, modelText, picture, settled, status, type } from "./harness.mjs";

const the = lab();

test("a button draws a random start anew, and undo brings the last one back", async () => {
  const page = await the.open({ model: "u_t = 0.001 u_xx\nu(0, x) = randn() + J0(30 sin(pi x))\nx = 0..1 periodic\nt = 0..1" });
  const button = page.getByRole("button", { name: "Another seed" });
  const pictures = [await picture(page)];
  for (const seed of [2, 3]) {
    await button.click();
    await settled(page);
    assert.ok((await modelText(page)).endsWith(`t = 0..1\nseed = ${seed}`));
    assert.equal(await status(page), "ok");
    pictures.push(await picture(page));
  }
  assert.equal(new Set(pictures).size, 3);
  await page.getByRole("button", { name: "Undo" }).click();
  await settled(page);
  assert.doesNotMatch(await modelText(page), /seed = 3/);
  await type(page, DECAY);
  assert.ok(await button.isHidden());
});

test("a kink names the tolerance that can be had, and a button takes it", async () => {
  const model = "u_tt = u_xx\nu(0, x) = min(x, 1 - x)\nu_t(0, x) = 0\nu(t, 0) = 0; u(t, 1) = 0\nx = 0..1\nt = 0..0.2";
  const page = await the.open({ model, options: { budget: 0.05 } });
  assert.equal(await status(page), "inaccurate");
  assert.match(await page.locator("#message").textContent(), /kink.*A tolerance of [\d.]+ can be had/);
  const button = page.getByRole("button", { name: "Use that tolerance" });
  await button.click();
  await settled(page);
  assert.equal(await status(page), "ok");
  assert.ok(await button.isHidden());
});
