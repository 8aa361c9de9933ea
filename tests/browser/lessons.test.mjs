import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { DECAY, frame, lab, near, number, settled, setView, status, summary, type, view } from "./harness.mjs";

const the = lab();

const cells = (page, index) => view(page, index).locator("tr").evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
/** Pixels of a plot that are in colour, under its legend. Grids and text are grey. */
const coloured = (canvas) => {
  const { data } = canvas.getContext("2d").getImageData(0, 60, canvas.width, canvas.height - 60);
  return data.filter((alpha, k) => k % 4 === 3 && alpha > 60 && Math.max(...data.slice(k - 3, k)) - Math.min(...data.slice(k - 3, k)) > 60).length;
};

for (const file of readdirSync("www/lessons")) {
  const name = file.replace(/^\d+-|\.md$/g, "");
  test(`the lesson ${name} computes the figures of each step`, async () => {
    const page = await the.open(`#lesson=${name}`);
    for (const [, title] of readFileSync(`www/lessons/${file}`, "utf8").matchAll(/^## (.*)/gm)) {
      await settled(page);
      assert.equal(await page.locator("#title").textContent(), title);
      // A step may set out to show where accuracy ends.
      assert.match(await status(page), /^(ok|inaccurate)$/);
      for (const panel of await page.locator(".view").all()) {
        const isTable = (await panel.locator("td").count()) >= 10;
        assert.ok(isTable || (await panel.locator(".base").evaluate(coloured)) > 300, `${title}: an empty figure`);
      }
      await page.locator("#lesson-next").click();
    }
    assert.ok(await page.getByRole("dialog", { name: "Lessons" }).isVisible());
  });
}

test("a lesson opens from the list on a phone, and survives an edit and a reload", async () => {
  const page = await the.open("", { viewport: { width: 360, height: 740 } });
  await page.getByRole("button", { name: "Lessons" }).click();
  await page.getByRole("button", { name: /SIR against Newton/ }).click();
  await settled(page);
  await type(page, "x' = 1 - x; y' = x - y; x(0) = 0; y(0) = 0; t = 0..1");
  assert.match(await summary(page), /Newton zeroes both rates from 100% of starts, typically in 2 /);
  await page.waitForURL(/#v1/);
  await page.reload();
  await page.getByRole("button", { name: "Next" }).click();
  await settled(page);
  assert.match(await summary(page), /Line search zeroes both rates from 6\d/);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("the local exponents are those of the moment that is tapped", async () => {
  // y = 1/(1 + t), so the exponent is -2/(1 + t).
  const page = await the.open({ model: "y' = -y^2; y(0) = 1; t = 0..4", views: [{ kind: "exponents" }] });
  assert.match(await summary(page), /At t = 0: γ = −2\./);
  await page.mouse.click(...(await frame(page)).screen(3, -1));
  await settled(page);
  near(number((await summary(page)).match(/γ = (\S+)\. /)[1]), -0.5, 0.01);
});

test("the steppers are compared, and one can be the study's method", async () => {
  const page = await the.open({ model: DECAY, options: { steps: 8 }, views: [{ kind: "methods", table: true }] });
  await setView(page, 0, (panel) => panel.getByLabel("Lobatto IIIC").uncheck());
  const rows = await cells(page, 0);
  assert.deepEqual(rows.map((row) => row[0]), ["Method", "GWRM", "RK4", "Trapezoid", "Backward Euler", "Gauss-Legendre"]);
  // Backward Euler is furthest from exp(-t/2) in the middle of its fourth step.
  near(number(rows[4][4]), (1.25 ** -3 + 1.25 ** -4) / 2 - Math.exp(-0.875), 1e-3);
  await page.getByText("Solver settings").click();
  await page.locator("#options [name=method]").selectOption("backward-euler");
  await settled(page);
  const [, estimate] = (await page.locator("#figures").textContent()).match(/error ≈ (\S+) · 8 intervals/);
  assert.ok(number(estimate) >= number(rows[4][4]) && number(estimate) < 2 * number(rows[4][4]), estimate);
});
