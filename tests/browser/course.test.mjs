// The errands of a first course, each against a closed form.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DECAY, download, enter, findings, frame, isDrawn, lab, modelText, near, number, PHONE, settled, setView, summary, type, view } from "./harness.mjs";

const { open } = lab();
const SADDLE = "x' = x + 2y\ny' = 3x + 2y\nx(0) = 1; y(0) = 0\nt = 0..10";
const RIVALS = "x' = x (3 - x - 2y)\ny' = y (2 - x - y)\nx(0) = 0.5; y(0) = 0.1\nt = 0..20";
/** x = exp(-t) sin t. */
const DAMPED = "x'' + 2x' + 2x = 0\nx(0) = 0; x'(0) = 1\nt = 0..7";

const portrait = (model) => open({ model, views: [{ kind: "phase" }] });
const kinds = (page) => page.getByLabel("Kind of view").evaluateAll((all) => all.map((select) => select.value));
const numberAfter = (text, words) => number(text.split(words)[1].match(/[−\d.]+\d/)[0]);

test("a click or a typed point on a slope field adds a curve, both ways in time", async () => {
  const views = [{ kind: "slope", y_range: [-6, 12] }];
  const page = await open({ model: "y' = y - t^2\ny(0) = 1\nt = 0..3", views });
  const solution = (c, t) => [t, t ** 2 + 2 * t + 2 + c * Math.exp(t)];
  const hasCurve = async (c) => (await isDrawn(page, ...solution(c, 0.5))) && isDrawn(page, ...solution(c, 1.3));
  assert.deepEqual([await hasCurve(-1), await hasCurve(0), await hasCurve(1)], [true, false, false]);
  await page.mouse.click(...(await frame(page)).screen(...solution(1, 1)));
  await enter(page, "Add a curve through", "1, 5");
  assert.deepEqual([await hasCurve(0), await hasCurve(1)], [true, true]);
  await enter(page, "Add a curve through", "1");
  assert.notEqual(await view(page).locator(".tools small").textContent(), "");
});

test("the window is on what matters at a saddle and at a blow-up, and its limits can be typed", async () => {
  const page = await open(SADDLE);
  const plane = await frame(page, 1);
  assert.ok([...plane.x, ...plane.y].every((limit) => Math.abs(limit) < 10), String([plane.x, plane.y]));
  assert.ok((await frame(page)).y[1] < 100);
  await setView(page, 1, (menu) => enter(page, "Limits across", "-pi..2", menu));
  assert.deepEqual((await frame(page, 1)).x, [-Math.PI, 2]);

  await type(page, "y' = y^2\ny(0) = 1\nt = 0..2");
  assert.ok((await frame(page)).y[1] < 100);
  assert.match(await page.locator("#status p").textContent(), /^Stopped (?!Stopped)/);
});

test("equilibria come with places, eigenvalues and an honest type, and a limit cycle with its period", async () => {
  const rivals = await findings(await portrait(RIVALS));
  for (const words of ["(0, 0): unstable node", "(0, 2): stable node", "(3, 0): stable node", "(1, 1): saddle. λ = −2.414"]) {
    assert.ok(rivals.includes(words), `${words} is not in ${rivals}`);
  }
  const weak = await portrait("x' = -y + x (x^2 + y^2)\ny' = x + y (x^2 + y^2)\nx(0) = 0.2; y(0) = 0\nt = 0..10");
  assert.match(await findings(weak), /unstable weak spiral/);
  const vanDerPol = await portrait("x'' = (1 - x^2) x' - x\nx(0) = 0.5; x'(0) = 0\nt = 0..20");
  near(numberAfter(await findings(vanDerPol), "Stable limit cycle, of period"), 6.6632868593);
});

test("one unknown has a phase line", async () => {
  const page = await open("y' = y (1 - y) (y - 3)\ny(0) = 2\nt = 0..5");
  await view(page).getByLabel("Kind of view").selectOption("phase-line");
  await settled(page);
  assert.match(await findings(page), /y = 0 \(stable\), y = 1 \(unstable\), y = 3 \(stable\)/);
  assert.ok(await isDrawn(page, 2, 2));
});

test("a trajectory runs both ways in the plane, and shows in the time series", async () => {
  const views = [{ kind: "time", show: ["x"], y_range: [-1, 3] }, { kind: "phase", x_range: [-1, 5], y_range: [-1, 5] }];
  const page = await open({ model: "x' = -x\ny' = -2y\nx(0) = 1; y(0) = 4\nt = 0..3", views });
  // The orbit through (2, 1) is y = x^2/4.
  const marks = async () => [await isDrawn(page, 4, 4, 1), await isDrawn(page, 1.5, 0.5625, 1), await isDrawn(page, 0.5, 2 * Math.exp(-0.5))];
  assert.deepEqual(await marks(), [false, false, false]);
  await enter(page, "Add a curve through", "2, 1");
  assert.deepEqual(await marks(), [true, true, true]);
});

test("pins are labelled by what differs, in the read-out, the table, the CSV and the picture", async () => {
  const page = await open({ model: DECAY, views: [{ kind: "time" }, { kind: "table" }] });
  for (const k of ["1", "2"]) {
    await page.getByRole("button", { name: "Pin", exact: true }).click();
    await page.getByLabel("Value of k").fill(k);
    await settled(page);
  }
  await page.getByLabel("Time cursor").fill("250");
  await settled(page);
  const pinned = view(page).locator(".readout .pin");
  assert.deepEqual(await pinned.locator("span").allTextContents(), ["k = 0.5", "k = 1"]);
  near(number(await pinned.locator("b").last().textContent()), Math.exp(-1));
  assert.deepEqual(await view(page, 1).locator("th").allTextContents(), ["t", "x", "x (k = 0.5)", "x (k = 1)"]);
  assert.match((await download(page, page.locator("#file-menu"), /Export values/)).text, /^t,x,x \(k = 0\.5\),x \(k = 1\)\n/);
  assert.match((await download(page, view(page).locator(".menu"), "Export SVG")).text, /k = 2 \(now\).*k = 0\.5.*k = 1/s);
});

test("answers are read from the series", async () => {
  const page = await open({ model: DAMPED, options: { tol: 1e-9 }, views: [{ kind: "time", show: ["x"] }] });
  await enter(page, "Find", "max x; x(2); when x = 0; integral x from 0 to pi");
  const found = await findings(page);
  near(numberAfter(found, "greatest value of x is"), Math.exp(-Math.PI / 4) * Math.SQRT1_2, 1e-7);
  near(numberAfter(found, "\nx = "), Math.exp(-2) * Math.sin(2), 1e-7);
  near(numberAfter(found, "reaches 0 at"), Math.PI, 1e-6);
  near(number(found.match(/is ([\d.]+\d)\.$/)[1]), (1 + Math.exp(-Math.PI)) / 2, 1e-7);
});

test("an exact solution is measured against the solve", async () => {
  const page = await open(`${DECAY}\nexact = exp(-k t)`);
  assert.match(await findings(page), /between x and exact .* within the tolerance/);
  // exp(-t/2) - exp(-t) is greatest at t = ln 4.
  await type(page, `${DECAY}\nexact = exp(-t)`);
  assert.match(await findings(page), /is 0\.25, at t = 1\.39: more than the tolerance/);
});

test("Euler's and Heun's steps are drawn beside the true curve, and a slider sets their number", async () => {
  const page = await open({ model: "y' = y\ny(0) = 1\nt = 0..1", views: [{ kind: "steps" }] });
  await page.getByRole("slider", { name: "Steps" }).fill("2");
  await settled(page);
  assert.ok((await isDrawn(page, 0.5, 1.5)) && (await isDrawn(page, 0.75, 1.875)));
  near(numberAfter(await summary(page), "The error at t = 1 is"), Math.E - 1.5 ** 2, 1e-3);
  await view(page).getByLabel("Method").selectOption("Heun");
  await settled(page);
  near(numberAfter(await summary(page), "The error at t = 1 is"), Math.E - 1.625 ** 2, 1e-4);
});

test("an exercise is set in Share, and its answers are checked against the model as it is", async () => {
  const page = await open(DECAY);
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByLabel("What to look for").fill("**Decay**, $x' = -kx$ <img src=x> ![far](https://example.org/a.png) [run](javascript:void(0))");
  await page.getByRole("button", { name: "Add a question" }).click();
  await page.keyboard.type("When is half left?");
  await page.locator("#askings").getByLabel("Answer").fill("when x = 0.5");
  await page.locator("#askings").getByText(/t = 1\.386/).waitFor();
  await page.keyboard.press("Escape");
  await settled(page);
  assert.deepEqual(await page.locator("#note :is(strong, math, img, a)").evaluateAll((all) => all.map((one) => one.localName)), ["strong", "math"]);

  const verdict = async (answer) => {
    await enter(page, "Answer 1", answer);
    return page.locator(".question").getAttribute("data-verdict");
  };
  assert.deepEqual([await verdict("1.5"), await verdict("soon"), await verdict("1.39")], ["wrong", "unchecked", "correct"]);
  await page.getByLabel("Value of k").fill("1");
  await settled(page);
  assert.deepEqual([await verdict("1.39"), await verdict("ln(2)")], ["wrong", "correct"]);
});

test("the first screen has three ways in, and the gallery a search and a first-course shelf", async () => {
  const page = await open();
  const ways = page.getByRole("navigation", { name: "Ways to start" }).getByRole("button");
  assert.deepEqual(await ways.allTextContents(), ["Type your own equation", "A slope field", "A model with sliders", "The paper"]);
  await ways.nth(1).click();
  await settled(page);
  assert.deepEqual(await kinds(page), ["slope"]);

  await page.getByRole("button", { name: "Examples" }).click();
  assert.ok((await page.locator("#first-shelf .card").count()) >= 10);
  await page.keyboard.type("law of cooling");
  await page.locator("#gallery .card").click();
  assert.match(await page.getByRole("heading", { level: 1 }).textContent(), /cool/i);
});

test("on a phone the model is on the first screen, with keys for what the keyboard hides", async () => {
  const page = await open("#example=sir", PHONE);
  const text = page.getByLabel("Model text");
  assert.ok((await text.boundingBox()).y < PHONE.viewport.height);
  assert.equal(await page.locator(".slider .number[inputmode]").count(), 0, "a number pad has no minus key");
  await text.fill("y");
  for (const name of ["Prime", "Equals", "Minus", "Open bracket"]) await page.getByRole("button", { name, exact: true }).tap();
  await page.keyboard.type("y");
  for (const name of ["Close bracket", "Power"]) await page.getByRole("button", { name, exact: true }).tap();
  assert.equal(await modelText(page), "y'=-(y)^");
  await settled(page);
  const { y, height } = await page.locator(".remark").first().boundingBox();
  assert.ok(y >= 0 && y + height <= PHONE.viewport.height, `the mistake is out of sight, at ${y}`);
});

test("on a phone, findings and boxes take nothing from a portrait's height", async () => {
  const { pixel, x, y } = await frame(await open("#example=competition", PHONE));
  assert.ok(pixel(x[0], y[0])[1] - pixel(x[0], y[1])[1] > 150);
});

test("after a wheel zoom, 0 resets the plot and does not type into the model", async () => {
  const page = await open(DECAY);
  await page.getByLabel("Model text").click();
  await page.mouse.move(...(await frame(page)).screen(2, 0.5));
  await page.mouse.wheel(0, -300);
  await view(page).getByLabel("Reset zoom").waitFor();
  await page.keyboard.press("0");
  await settled(page);
  assert.deepEqual([await modelText(page), (await frame(page)).x], [DECAY, [0, 4]]);
});

test("three unknowns open in space only if they wind through it", async () => {
  const page = await open("S' = -0.3 S I; I' = 0.3 S I - 0.1 I; R' = 0.1 I; S(0) = 0.99; I(0) = 0.01; R(0) = 0; t = 0..160");
  assert.deepEqual(await kinds(page), ["time", "phase"]);
  await type(page, "x' = 10(y - x); y' = x (28 - z) - y; z' = x y - 8z/3; x(0) = y(0) = z(0) = 1; t = 0..25");
  assert.deepEqual(await kinds(page), ["time", "orbit"]);
});
