// What the editor does at the caret.
import assert from "node:assert/strict";
import { test } from "node:test";
import { lab, modelText } from "./harness.mjs";

const { open } = lab();

async function typing(text) {
  const page = await open("#blank");
  await page.getByLabel("Model text").pressSequentially(text);
  return page;
}

const offered = (page) => page.getByRole("listbox", { name: "Completions" }).locator("code").allTextContents();

test("names and functions are completed by Tab, by the arrows and Enter, or by a click", async () => {
  const page = await typing("signal = 2\nx' = si");
  assert.deepEqual((await offered(page)).slice(0, 2), ["signal", "sin()"]);
  await page.keyboard.press("Tab");
  await page.keyboard.type(" sq");
  await page.getByRole("option", { name: "sqrt" }).click();
  await page.keyboard.type("co");
  await page.keyboard.press("ArrowDown");
  const active = await page.getByLabel("Model text").getAttribute("aria-activedescendant");
  assert.equal(await page.locator(`#${active} code`).textContent(), "cos()");
  await page.keyboard.press("Enter");
  await page.keyboard.type("t");
  assert.deepEqual([await modelText(page), await offered(page)], ["signal = 2\nx' = signal sqrt(cos(t))", []]);
});

test("the list takes no key that was meant for the text or the page", async () => {
  const page = await typing("x' = ta\nta");
  assert.equal(await modelText(page), "x' = ta\nta");
  await page.keyboard.type("\nsq");
  assert.deepEqual(await offered(page), ["sqrt()"]);
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  assert.equal(await modelText(page), "x' = ta\nta\nsq");
  assert.equal(await page.locator("#text:focus").count(), 0);
});

test("an input method composes undisturbed", async () => {
  const page = await typing("速度計 = 1\nx' = ");
  const session = await page.context().newCDPSession(page);
  for (const text of ["そく", "速度"]) await session.send("Input.imeSetComposition", { text, selectionStart: 2, selectionEnd: 2 });
  assert.deepEqual(await offered(page), []);
  await session.send("Input.insertText", { text: "速度計" });
  assert.equal(await modelText(page), "速度計 = 1\nx' = 速度計");
});

test("the bracket at the caret is marked with its partner", async () => {
  const page = await typing("x' = (1 + sin(t))");
  const marks = page.locator("#caret-marks mark");
  const before = (mark) => mark.previousSibling.textContent;
  assert.equal(await marks.first().evaluate(before), "x' = ");
  await page.keyboard.press("ArrowLeft");
  await page.waitForFunction(() => document.getElementById("caret-marks").firstChild.textContent === "x' = (1 + sin");
  await page.keyboard.press("Home");
  await marks.first().waitFor({ state: "detached" });
});
