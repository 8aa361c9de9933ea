import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DECAY, download, frame, isDrawn, lab, near, number, picture, python, settled, setView, status, studyIn, summary, type, view } from "./harness.mjs";

const the = lab();
const { PI, cos, exp, sin } = Math;
const ROD = "k = 0.1 in 0..0.4\nu_t = k u_xx\nu(0, x) = sin(pi x)\nu(t, 0) = 0; u(t, 1) = 0\nx = 0..1\nt = 0..1";
const rod = (t, x, k = 0.1) => exp(-k * PI * PI * t) * sin(PI * x);
const PLATE = "u_t = u_xx + u_yy\nu(0, x, y) = sin(x) cos(y/2)\nu(t, 0, y) = 0; u(t, pi, y) = 0\nu_y(t, x, 0) = 0; u(t, x, pi) = 0\nx = 0..pi; y = 0..pi; t = 0..1";
const plate = (t, x, y) => exp(-1.25 * t) * sin(x) * cos(y / 2);
/** The published colours of viridis at 0, a half and 1. */
const VIRIDIS = [[68, 1, 84], [33, 145, 140], [253, 231, 37]];

const kinds = (page) => page.getByLabel("Kind of view").evaluateAll((selects) => selects.map((select) => select.value));
const readings = async (page, index = 0) => (await view(page, index).locator(".readout b").allTextContents()).map(number);
const fileMenu = (page) => page.locator("#file-menu");

async function moveCursor(page, share) {
  await page.getByLabel("Time cursor").fill(String(1000 * share));
  await settled(page);
}

async function point(page, index, x, y, action = "move") {
  await page.mouse[action](...(await frame(page, index)).screen(x, y));
  await settled(page);
}

function assertColour(actual, expected) {
  assert.ok(expected.every((channel, k) => Math.abs(actual[k] - channel) <= 8), `${actual} is not ${expected}`);
}

async function colourAt(page, index, x, y) {
  const at = (await frame(page, index)).pixel(x, y);
  return view(page, index).locator(".base").evaluate((canvas, [x, y]) => [...canvas.getContext("2d").getImageData(x, y, 1, 1).data], at);
}

test("a typed PDE gets its views, and they follow the cursor, a slider and a ghost", async () => {
  const page = await the.open({ model: DECAY, views: [{ kind: "time" }] });
  await type(page, ROD);
  assert.deepEqual(await kinds(page), ["profile", "space-time"]);
  assert.match(await page.locator("#figures").textContent(), /\d+ modes/);
  assert.match(await page.locator("#equations").textContent(), /u\(t,1\)=0/);
  await setView(page, 0, (view) => view.getByLabel("Other times").uncheck());
  await moveCursor(page, 0.5);
  assert.ok((await isDrawn(page, 0.5, rod(0.5, 0.5))) && !(await isDrawn(page, 0.5, rod(0.2, 0.5))));
  assert.match(await summary(page), /at t = 0.5\. u lies between .* and 0.61\./);

  await page.getByRole("button", { name: "Pin", exact: true }).click();
  await page.locator(".slider .number").first().fill("0.3");
  await page.keyboard.press("Enter");
  await settled(page);
  assert.ok(await isDrawn(page, 0.5, rod(0.5, 0.5, 0.3)));
  const withGhost = await picture(page);
  await page.getByRole("button", { name: "Unpin" }).click();
  await settled(page);
  assert.notEqual(await picture(page), withGhost);
});

test("the map of space and time has the right colours, and the pointer reads and drives the profile", async () => {
  const page = await the.open(ROD);
  assertColour(await colourAt(page, 1, 0.5, Math.LN2 / (0.1 * PI * PI)), VIRIDIS[1]);
  assertColour(await colourAt(page, 1, 0.006, 0.994), VIRIDIS[0]);
  await point(page, 1, 0.6, 0.25);
  const [t, x, u] = await readings(page, 1);
  near(t, 0.25, 0.01);
  near(x, 0.6, 0.01);
  near(u, rod(t, x));
  assert.ok(await isDrawn(page, 0.5, rod(t, 0.5)));

  await view(page, 1).locator(".plot").press("+");
  await settled(page);
  const zoomed = await frame(page, 1);
  [zoomed.x, zoomed.y].forEach(([low, high]) => near(high - low, 1 / 1.4));
});

test("a click on a plane moves the probe and the cut, and a link keeps them", async () => {
  const page = await the.open(PLATE);
  assert.deepEqual(await kinds(page), ["map", "probe", "cut"]);
  await setView(page, 0, (view) => view.getByLabel("Contours").uncheck());
  await moveCursor(page, 0);
  assertColour(await colourAt(page, 0, PI / 2, 0.03), VIRIDIS[2]);
  assertColour(await colourAt(page, 0, PI / 2, (2 * PI) / 3), VIRIDIS[1]);
  await moveCursor(page, 0.4);
  await point(page, 0, 2, 1, "click");
  const [t, x, y, u] = await readings(page);
  [[t, 0.4], [x, 2], [y, 1]].forEach(([actual, expected]) => near(actual, expected, 0.02));
  near(u, plate(t, x, y));
  assert.ok(await isDrawn(page, 1, plate(t, 1, y), 2));

  await page.getByRole("button", { name: "Share" }).click();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  assert.deepEqual(studyIn(link).views[1].probe, [x, y]);
  const reader = await the.open(link.slice(link.indexOf("#")));
  assert.ok(await isDrawn(reader, 0.7, plate(0.7, x, y), 1));
  assert.ok(await reader.locator("#notice").isHidden());
});

test("frames of a plane appear while its solve goes on", async () => {
  const page = await the.open(DECAY);
  await page.getByLabel("Model text").fill(PLATE.replace("u_yy", "u_yy + sin(x) cos(y/2) cos(200 t)").replace("t = 0..1", "t = 0..1000"));
  const time = async () => number((await summary(page)).match(/t = (\S+)\. /)[1]);
  await page.locator('.plot[aria-label^="Heat map"]').waitFor();
  const first = await time();
  await page.waitForFunction((before) => document.querySelector(".plot").ariaLabel !== before, await summary(page));
  assert.ok((await time()) > first && first > 0);
  assert.equal(await status(page), "solving");
  await page.getByRole("button", { name: "Cancel" }).click();
});

test("the paper's mode, finite differences and an initial layer show in the status line", async () => {
  const page = await the.open(ROD);
  const figures = page.locator("#figures");
  const set = async (label, text) => {
    await page.locator("#options").getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press("Enter");
    await settled(page);
  };
  await page.getByText("Solver settings").click();
  await set("Order in space L", "9");
  await set("Subdomains", "3");
  assert.match(await figures.textContent(), /3 subdomains of 10 modes/);
  await page.getByLabel("Method").selectOption("trapezoid");
  await set("Steppers: cells", "40");
  assert.match(await figures.textContent(), /40 cells/);
  const rough = await the.open(ROD.replace("sin(pi x)", "1"));
  assert.match(await rough.locator("#message").textContent(), /initial layer/);
});

test("the CSV and the documented NumPy lines give the fields", async () => {
  const recipe = readFileSync("docs/page.md", "utf8").split("## PDEs")[1].match(/```python\n(.*?)```/s)[1];
  const split = { model: ROD, options: { subdomains: 3, epsilon: 1e-8 } };
  for (const [study, names, exact] of [[split, "t,x,u", (t, x) => rod(t, x)], [PLATE, "t,x,y,u", plate]]) {
    const page = await the.open(study);
    const [heading, ...rows] = (await download(page, fileMenu(page), "CSV")).text.trim().split("\n");
    assert.equal(heading, names);
    for (const row of rows.map((row) => row.split(",").map(Number))) near(row.at(-1), exact(...row));
    const { path } = await download(page, fileMenu(page), "Chebyshev");
    const places = [[0.3, 0.9, 0.6], [1, 1, 0.2], [0, 0.4, 0]];
    const program = `${recipe.replace("model.json", path)}\nprint([float(field("u", *place)) for place in ${JSON.stringify(places)}])`;
    JSON.parse(python(["-c", program])).forEach((value, k) => near(value, exact(...places[k])));
  }
});

test("PNG and SVG hold the heat map at the cursor's time", async () => {
  const page = await the.open({ model: PLATE, views: [{ kind: "map", contours: false }] });
  await moveCursor(page, 0.555);
  const [x, y] = (await frame(page)).pixel(PI / 2, 0.05);
  const { width, height } = await view(page).locator(".plot").boundingBox();
  for (const [format, type] of [["PNG", "image/png"], ["SVG", "image/svg+xml"]]) {
    const { path } = await download(page, view(page), format);
    const colour = await page.evaluate(async ([source, x, above, width]) => {
      const image = Object.assign(new Image(), { src: source });
      await image.decode();
      const [context, scale] = [new OffscreenCanvas(image.width, image.height).getContext("2d"), image.width / width];
      context.drawImage(image, 0, 0);
      return [...context.getImageData(x * scale, image.height - above * scale, 1, 1).data];
    }, [`data:${type};base64,${readFileSync(path, "base64")}`, x, height - y, width]);
    assertColour(colour, VIRIDIS[1]);
  }
});

test("an embed answers with samples in x and y", async () => {
  writeFileSync(join(the.scratch, "course.html"), `<iframe src="${the.site.url}?embed" width="360" height="600"></iframe>`);
  const page = await the.blank();
  await page.goto(`${the.host.url}course.html`);
  await settled(page.frameLocator("iframe"));
  const ask = (message) => page.evaluate((message) => new Promise((resolve) => {
    addEventListener("message", ({ data }) => data.type === "result" && resolve(data.result));
    frames[0].postMessage({ gwrm: 1, ...message }, "*");
  }), message);
  const { samples } = await ask({ type: "solve", model: PLATE, at: [{ t: 0.5, x: 1, y: 2 }, { t: 1, x: 2 }] });
  assert.equal(samples.length, 1 + 41);
  for (const { t, x, y, values } of samples) near(values.u, plate(t, x, y));
  await page.frameLocator("iframe").getByRole("img", { name: /^Heat map of u/ }).waitFor();
  assert.match((await ask({ type: "solve", model: ROD, at: [{ t: 1, x: 2 }] })).message, /outside the domain/);
  near((await ask({ type: "set", values: { k: 0.2 }, at: [{ t: 1, x: 0.25 }] })).samples[0].values.u, rod(1, 0.25, 0.2));
});

test("a periodic plane is solved in Fourier modes, and a disc is drawn round", async () => {
  const page = await the.open({ model: DECAY, views: [{ kind: "time" }] });
  await type(page, "u_t = u_xx + u_yy\nu(0, x, y) = sin(x) cos(y)\nx = 0..2pi periodic; y = 0..pi insulated; t = 0..1");
  assert.match(await page.locator("#figures").textContent(), /Fourier modes/);
  await moveCursor(page, 0.5);
  assert.match(await summary(page), /between −0\.368 and 0\.368/);

  await type(page, "w_t = w_rr + w_r/r + w_ss/r^2\nw(0, r, s) = 2 + r sin(s); w(t, 1, s) = 2 + sin(s)\nr = 0..1; s = 0..2pi periodic; t = 0..1");
  assert.equal((await kinds(page))[0], "disc");
  await setView(page, 0, (view) => view.getByLabel("Contours").uncheck());
  assertColour(await colourAt(page, 0, 0.5, 0), VIRIDIS[1]);
  // There w = 2.98, which is 99% of the way up the scale.
  assertColour(await colourAt(page, 0, 0, 0.98), [248, 230, 33]);
  assert.notDeepEqual(await colourAt(page, 0, 0.9, 0.9), await colourAt(page, 0, 0, 0.9));
});
