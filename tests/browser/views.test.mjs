import assert from "node:assert/strict";
import { test } from "node:test";
import { DECAY, frame, isDrawn, lab, near, number, picture, settled, setView, SPRING, status, summary, view } from "./harness.mjs";

const { open } = lab();
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };
const readings = async (page, index = 0) => (await view(page, index).locator(".readout b").allTextContents()).map(number);
const length = ([low, high]) => high - low;

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
  await settled(page);
}

test("hovering reads values out, and moves the cursor in every view", async () => {
  const page = await open(SPRING);
  await page.mouse.move(...(await frame(page)).screen(2, 0));
  await settled(page);
  const [t, x, v] = await readings(page);
  near(t, 2, 0.05);
  near(x, Math.cos(t), 1e-4);
  near(v, -Math.sin(t), 1e-4);
  const at = (await frame(page, 1)).pixel(x, v);
  assert.equal(await view(page, 1).locator(".overlay").evaluate((canvas, at) => canvas.getContext("2d").getImageData(...at, 1, 1).data[3], at), 255);
});

test("play moves the cursor, and with reduced motion it moves in stills", async () => {
  for (const reducedMotion of ["no-preference", "reduce"]) {
    const page = await open(SPRING, { reducedMotion });
    await page.getByLabel("Play").click();
    const first = await (await page.waitForFunction(() => Number(document.getElementById("cursor").value))).jsonValue();
    assert.equal(first >= 83, reducedMotion === "reduce");
    await page.getByLabel("Play").click();
    await settled(page);
    const [t, x] = await readings(page);
    near(x, Math.cos(t));
  }
});

test("the mouse zooms, pans and resets, and a deep zoom is still on the curve", async () => {
  const page = await open({ model: SPRING, views: [{ kind: "time", show: ["x"] }] });
  await page.mouse.move(...(await frame(page)).screen(2, 0));
  for (let turn = 0; turn < 10; turn++) await page.mouse.wheel(0, -240);
  await settled(page);
  const zoomed = await frame(page);
  assert.ok(length(zoomed.x) < 0.02);
  const middle = (zoomed.x[0] + zoomed.x[1]) / 2;
  assert.ok(await isDrawn(page, middle, Math.cos(middle)));

  await drag(page, zoomed.screen(middle, Math.cos(middle)), zoomed.screen(zoomed.x[0], Math.cos(middle)));
  near((await frame(page)).x[0], middle, length(zoomed.x) / 100);
  await page.getByLabel("Reset zoom").click();
  await settled(page);
  assert.deepEqual((await frame(page)).x, [0, 10]);
});

test("the keyboard zooms, pans and resets", async () => {
  const page = await open(DECAY);
  const after = async (key) => {
    await view(page).locator(".plot").press(key);
    await settled(page);
    return (await frame(page)).x;
  };
  const zoomed = await after("+");
  near(length(zoomed), 4 / 1.4);
  assert.ok((await after("ArrowRight"))[0] > zoomed[0]);
  assert.deepEqual(await after("0"), [0, 4]);
});

test("fingers pinch and pan, on a canvas as sharp as the screen", async () => {
  const page = await open(DECAY, PHONE);
  assert.ok(await view(page).locator(".base").evaluate((canvas) => canvas.width === 2 * canvas.clientWidth));
  const [x, y] = (await frame(page)).screen(2, 0.5);
  const session = await page.context().newCDPSession(page);
  const touch = async (...moves) => {
    for (const [index, offsets] of moves.entries()) {
      const touchPoints = offsets.map((offset, id) => ({ x: x + offset, y, id }));
      await session.send("Input.dispatchTouchEvent", { type: index ? "touchMove" : "touchStart", touchPoints });
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await settled(page);
    return (await frame(page)).x;
  };
  const pinched = await touch([-30, 30], [-50, 50], [-60, 60]);
  near(length(pinched), 2, 0.05);
  assert.ok((await touch([0], [-30], [-60]))[0] > pinched[0] + 0.3);
});

test("quantities, log axes, scales and interval boundaries are chosen per view", async () => {
  const page = await open(`${DECAY}\nsmall = 2e-5 x`.replace("0..4", "0..40"));
  await page.getByRole("button", { name: "small" }).click();
  await page.getByRole("button", { name: "small × 10⁴", pressed: true }).waitFor();
  assert.ok(await isDrawn(page, 2, 0.2 * Math.exp(-1)));

  await setView(page, 0, (menu) => menu.getByLabel("Scales").selectOption("stacked"));
  near((await frame(page, 0, 1)).y[1], 2.1e-5, 1e-7);
  await setView(page, 0, (menu) => menu.getByLabel("Logarithmic values").check());
  near(Math.log((await frame(page)).y[0]), -21, 0.01);
  const plain = await picture(page);
  await setView(page, 0, (menu) => menu.getByLabel("Interval boundaries").check());
  assert.notEqual(await picture(page), plain);
  await setView(page, 0, (menu) => menu.getByLabel("Logarithmic time").check());
  assert.ok((await frame(page)).x[0] > 0);
});

test("the phase plane classifies equilibria, draws nullclines, and starts a trajectory at a click", async () => {
  const model = "x' = y\ny' = x - x^3\nx(0) = 1.8; y(0) = 0\nt = 0..10";
  const page = await open({ model, views: [{ kind: "phase" }] });
  assert.match(await summary(page), /\(0, 0\): saddle/);
  assert.match(await summary(page), /\(1, 0\): cent/);
  assert.ok(await isDrawn(page, 1, 0.9), "the nullcline x = 1");

  // The energy y^2/2 - x^2/2 + x^4/4 is kept, so the orbit through (0, 0.5) passes through this point.
  const onOrbit = [-0.6, -Math.sqrt(0.25 + 0.36 - 0.6 ** 4 / 2)];
  assert.ok(!(await isDrawn(page, ...onOrbit)));
  await page.mouse.click(...(await frame(page)).screen(0, 0.5));
  await settled(page);
  assert.ok(await isDrawn(page, ...onOrbit));
  await view(page).getByLabel("View settings").click();
  await page.getByRole("button", { name: "Clear added trajectories" }).click();
  await settled(page);
  assert.ok(!(await isDrawn(page, ...onOrbit)));

  const withField = await picture(page);
  await setView(page, 0, (menu) => menu.getByLabel("Direction field").uncheck());
  assert.notEqual(await picture(page), withField);
});

test("the 3D trajectory turns by dragging, and turns back", async () => {
  const page = await open();
  const before = await picture(page);
  await drag(page, [550, 400], [650, 425]);
  assert.notEqual(await picture(page), before);
  await drag(page, [650, 425], [550, 400]);
  assert.equal(await picture(page), before);
});

test("views are added and closed, and the table has the right values", async () => {
  const page = await open({ model: DECAY, views: [{ kind: "time" }] });
  await page.getByRole("button", { name: "Add view" }).click();
  await view(page, 1).getByLabel("Kind of view").selectOption("table");
  await settled(page);
  const rows = await page.locator(".values tr:has(td)").evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  assert.equal(rows.length, 21);
  for (const [t, x] of rows) near(number(x), Math.exp(-0.5 * number(t)));
  await view(page).getByLabel("View settings").click();
  await view(page).getByRole("button", { name: "Close this view" }).click();
  await settled(page);
  assert.equal(await page.getByLabel("Kind of view").inputValue(), "table");
});

test("the plot shows where trust ends, and what was solved before a blow-up", async () => {
  const isShaded = async (page, index, t) => {
    const { pixel, y } = await frame(page, index);
    const at = pixel(t, y[1] - length(y) / 100);
    return view(page, index).locator(".base").evaluate((canvas, at) => {
      const [red, , blue] = canvas.getContext("2d").getImageData(...at, 1, 1).data;
      return red > blue + 60;
    }, at);
  };
  const chaos = await open("#example=double-pendulum");
  assert.equal(await status(chaos), "inaccurate");
  assert.deepEqual([await isShaded(chaos, 1, 3), await isShaded(chaos, 1, 38)], [false, true]);

  const blowUp = await open("#example=blow-up");
  assert.equal(await status(blowUp), "stopped");
  assert.deepEqual([await isShaded(blowUp, 0, 0.55), await isShaded(blowUp, 0, 1.55)], [false, true]);
});
