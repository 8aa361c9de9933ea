// What the page does with a text that is not whole, or may not mean what was intended.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DECAY, frame, isDrawn, lab, modelText, settled, status, studyIn, summary, type } from "./harness.mjs";

const { open } = lab();
const assumed = (page) => page.locator("#assumptions code").allTextContents();

test("a bare equation draws its slope field at once, and what is assumed can be written in", async () => {
  const page = await open();
  await page.getByLabel("Model text").selectText();
  await page.keyboard.type("y' = y - t^2");
  await settled(page);
  assert.deepEqual([await status(page), await page.locator(".remark").count()], ["ok", 0]);
  assert.match(await summary(page), /^Slope field of y against t/);
  const { y } = await frame(page);
  assert.ok(y[0] > -10 && y[1] > 2.8 && y[1] < 10, `the window ${y} hides the solution's hump`);
  const statements = await assumed(page);
  assert.deepEqual(statements.map((statement) => statement.split(" =")[0]).sort(), ["t", "y(0)"]);

  await page.getByRole("button", { name: `Write in ${statements[0]}` }).click();
  assert.deepEqual([await modelText(page), await assumed(page)], [`y' = y - t^2\n${statements[0]}`, [statements[1]]]);
  await page.getByRole("button", { name: "Write all in" }).click();
  await settled(page);
  assert.equal(await modelText(page), ["y' = y - t^2", ...statements].join("\n"));
  assert.ok(await page.locator("#assumed").isHidden());
  assert.match(await summary(page), /^Slope field/);
});

test("an undefined name gets a slider, whose value outlasts typing and travels in the link", async () => {
  const page = await open("#blank");
  await type(page, "y' = -k y\ny(0) = 1\nt = 0..4");
  assert.deepEqual(await assumed(page), ["k = 1"]);
  await page.getByLabel("Value of k").fill("0.25");
  for (const end of ["0", "4"]) await page.getByLabel("Value of t end").fill(end);
  await type(page, "y' = -k y +\ny(0) = 1\nt = 0..4");
  assert.equal(await status(page), "invalid");
  await type(page, "y' = -k y + 0\ny(0) = 1\nt = 0..4");
  assert.deepEqual(await assumed(page), ["k = 0.25"]);

  await page.getByRole("button", { name: "Share" }).click();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  assert.deepEqual(studyIn(link).assumed, ["k = 0.25"]);
  assert.ok(await isDrawn(await open(link.slice(link.indexOf("#"))), 2, Math.exp(-0.5)));

  await page.keyboard.press("Escape");
  await type(page, "y' = -k y + 0\ny(0) = 1\nt = 0..4\nk = 2");
  assert.deepEqual([await assumed(page), await status(page)], [[], "ok"]);
});

test("moving the start of the span grows it backwards", async () => {
  const page = await open(DECAY);
  await page.getByRole("slider", { name: "t start" }).press("Home");
  await settled(page);
  assert.deepEqual([await status(page), (await frame(page)).x], ["ok", [-1, 4]]);
  assert.ok(await isDrawn(page, -0.5, Math.exp(0.25)));
});

test("a mistake's fix is one click, and one step to undo", async () => {
  const page = await open("#blank");
  const misspelt = "rate = 0.5\nx' = -rte x\nx(0) = 1\nt = 0..4";
  await type(page, misspelt);
  assert.deepEqual([await status(page), await assumed(page)], ["invalid", []]);
  await page.locator(".fixes").getByRole("button", { name: /rate/ }).click();
  await settled(page);
  assert.deepEqual([await modelText(page), await status(page)], [misspelt.replace("rte", "rate"), "ok"]);
  await page.getByLabel("Undo").click();
  assert.equal(await modelText(page), misspelt);
});

test("a note is marked in a text that is solved all the same, and its fix ends it", async () => {
  const page = await open("y' = y^1/2\ny(0) = 1\nt = 0..2");
  assert.equal(await status(page), "ok");
  assert.ok((await page.locator("#highlight .noted").count()) > 0);
  await page.locator(".remark.note .fixes").getByRole("button", { name: /\(1\/2\)/ }).click();
  await settled(page);
  assert.ok(await isDrawn(page, 1.5, 1.75 ** 2));
  assert.equal(await page.locator(".remark").count(), 0);
});

test("Greek names are typeset as letters", async () => {
  const page = await open("theta' = -theta\ntheta(0) = 1\nt = 0..1");
  assert.equal(await page.locator("#equations").textContent(), "θ′=−θ");
});
