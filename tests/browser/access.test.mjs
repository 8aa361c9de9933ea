import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { DECAY, lab, modelText, PHONE, picture, settled, SPRING, summary, type, view } from "./harness.mjs";

const { open } = lab();
const EVERY_VIEW = { model: `${SPRING}\nE = x^2 + x'^2 # energy`, views: ["time", "phase", "orbit", "table"].map((kind) => ({ kind })) };
const EXAMPLES_OF_OTHER_VIEWS = ["fit-a-bounce", "duffing-section", "slope-field", "steps-of-euler", "forecast", "beads", "double-well", "heat", "heat-plate",
  "firing-threshold", "wave-packet", "poisson", "ring", "random-start"];
const DIALOGS = ["Examples", "Share", "Syntax"];

async function violations(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }));
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  return serious.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target).join(", ")}`);
}

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async () => {
    const page = await open(EVERY_VIEW, { colorScheme, reducedMotion: "reduce" });
    assert.equal(await page.locator("html").getAttribute("data-theme"), colorScheme);
    await page.getByText("Solver settings").click();
    await page.getByLabel("log scale for t end").click();
    await view(page).getByLabel("View settings").click();
    assert.deepEqual(await violations(page), []);
    for (const name of DIALOGS) {
      await page.getByRole("button", { name }).click();
      assert.deepEqual(await violations(page), [], name);
      await page.keyboard.press("Escape");
    }
    // A mistake and a note with their fixes and the list of completions, and then what is assumed.
    for (const text of ["rate = 1; x' = rte x^1/2 + si", "x' = k x"]) {
      await type(page, text);
      assert.deepEqual(await violations(page), [], text);
    }
    assert.deepEqual(await violations(await open(`?embed&theme=${colorScheme}&show=plot,sliders,equations,editor#example=sir`, PHONE)), []);
    for (const example of EXAMPLES_OF_OTHER_VIEWS) {
      const page = await open(`#example=${example}`, { colorScheme });
      assert.deepEqual(await violations(page), [], example);
      await page.close();
    }
  });
}

test("the chosen theme repaints the plots and is remembered", async () => {
  const page = await open(DECAY);
  const light = await picture(page);
  await page.getByLabel("Switch between light and dark").click();
  await settled(page);
  assert.notEqual(await picture(page), light);
  await page.reload();
  await settled(page);
  assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
});

test("at 360 px nothing overflows, and the plot stays on screen with any slider", async () => {
  const page = await open("", PHONE);
  const sticksOut = () =>
    page.locator("html, dialog[open], #top button, .menu[open] .sheet, .slider, .view.current").evaluateAll((elements) =>
      elements.filter((element) => {
        const { left, right } = element.getBoundingClientRect();
        return left < 0 || right > 360 || element.scrollWidth > element.clientWidth + 1;
      }).map((element) => element.outerHTML.slice(0, 80)),
    );
  const isOnScreen = async (locator) => {
    const { y, height } = await locator.boundingBox();
    return y >= 0 && y + height <= 640;
  };
  assert.deepEqual(await sticksOut(), []);
  assert.ok(await isOnScreen(view(page).locator(".plot")));
  await page.locator(".slider").last().scrollIntoViewIfNeeded();
  assert.ok((await isOnScreen(view(page).locator(".plot"))) && (await isOnScreen(page.locator(".slider").last())));

  await page.getByRole("button", { name: "Time series" }).tap();
  await settled(page);
  assert.match(await summary(page, 1), /^Time series/);
  await page.locator("#file-menu summary").tap();
  assert.deepEqual(await sticksOut(), []);
  for (const name of DIALOGS) {
    await page.keyboard.press("Escape");
    await page.getByRole("button", { name }).press("Enter");
    assert.deepEqual(await sticksOut(), [], name);
  }
});

test("Tab reaches every control, and each plot has a summary", async () => {
  const page = await open(DECAY);
  assert.equal(await summary(page), "Time series for t from 0 to 4. x lies between 0.135 and 1.");
  const controls = page.locator(":is(button, input, select, textarea, summary, .plot):not(:disabled):visible");
  await page.evaluate(() => addEventListener("focusin", ({ target }) => (target.dataset.reached = "")));
  for (let presses = (await controls.count()) + 2; presses > 0; presses--) await page.keyboard.press("Tab");
  assert.deepEqual(await controls.evaluateAll((all) => all.filter((one) => !("reached" in one.dataset)).map((one) => one.outerHTML)), []);
  await page.getByRole("slider", { name: "k", exact: true }).press("ArrowRight");
  assert.match(await modelText(page), /^k = 0.51 /);
});
