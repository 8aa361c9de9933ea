import assert from "node:assert/strict";
import { test } from "node:test";
import { DECAY, fragment, frame, HEAVY, isDrawn, lab, modelText, picture, settled, showsDecay, status, summary, type } from "./harness.mjs";

const the = lab();
const { open, blank } = the;
const slider = (page, name) => page.getByRole("slider", { name, exact: true });

test("the first visit shows Lorenz-84, solved", async () => {
  const page = await open();
  assert.equal(await status(page), "ok");
  assert.match(await page.locator("#figures").textContent(), /error ≈ .* intervals .*s$/);
  // From the reference solution in tests/cases/ode/lorenz84.json.
  assert.ok(await isDrawn(page, 0.7, 1.40644, 1));
  assert.ok(await isDrawn(page, 4.9, 1.82034, 1));
  assert.equal(await page.getByLabel("Tolerance").isVisible(), false);
});

test("a typed model is solved, and its slider moves the text, the numbers and the curve", async () => {
  const page = await open();
  await page.getByLabel("Model text").fill("");
  await page.getByLabel("Model text").pressSequentially(DECAY);
  assert.equal(await page.getByRole("heading", { level: 1 }).textContent(), "Your model");
  await showsDecay(page, 0.5);

  const box = await slider(page, "k").boundingBox();
  await page.mouse.move(box.x + box.width / 4, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 8 });
  await page.mouse.up();
  assert.equal(await modelText(page), DECAY.replace("0.5", "1"));
  await showsDecay(page, 1);
});

test("number boxes, log sliders and the text keep in step", async () => {
  const page = await open(DECAY);
  await page.getByLabel("Value of k").fill("0,25");
  await showsDecay(page, 0.25);
  await page.getByLabel("Value of x(0)").fill("3");
  await page.getByLabel("Value of t end").fill("8");
  await page.getByLabel("Value of t end").fill("8e");
  assert.equal(await modelText(page), "k = 0.25 in 0..2\nx' = -k x\nx(0) = 3\nt = 0..8");

  await type(page, DECAY.replace("0.5 in 0..2", "1 in 0.01..100"));
  assert.equal(await page.getByLabel("Value of k").inputValue(), "1");
  await page.getByLabel("log scale for k").click();
  await slider(page, "k").fill("60");
  await showsDecay(page, 0.1);
});

test("a slider can pass through a value that makes the model invalid", async () => {
  const page = await open(DECAY);
  await slider(page, "t end").press("Home");
  await settled(page);
  assert.equal(await status(page), "invalid");
  await slider(page, "t end").press("End");
  await settled(page);
  assert.deepEqual((await frame(page)).x, [0, 10]);
});

test("a mistake is underlined and explained, and the last good plot stays", async () => {
  const model = DECAY.replaceAll("k", "rate");
  const page = await open(model);
  const before = await picture(page);
  await type(page, model.replace("-rate x", "-rte x"));
  assert.equal(await status(page), "invalid");
  assert.equal(await page.locator("#highlight .mistake").textContent(), "rte");
  assert.equal(await picture(page), before);
  await page.getByRole("button", { name: /^Line 2: .*rte/ }).click();
  await page.keyboard.type("rate");
  await showsDecay(page, 0.5);
});

test("the editor colours and typesets, and undo covers sliders and typing alike", async () => {
  const page = await open(DECAY);
  await slider(page, "k").press("End");
  const typed = `${await modelText(page)}\ny = sin(x)/2 # half`;
  await type(page, typed);
  assert.equal(await page.locator("#highlight .function").textContent(), "sin");
  assert.equal(await page.locator("#highlight .comment").textContent(), "# half");
  assert.equal(await page.locator("#equations mfrac").textContent(), "sin(x)2");

  await page.keyboard.press("Control+z");
  assert.equal(await modelText(page), DECAY.replace("0.5", "2"));
  await page.getByLabel("Undo").click();
  assert.equal(await modelText(page), DECAY);
  await page.keyboard.press("Control+Shift+z");
  await page.getByLabel("Redo").click();
  assert.equal(await modelText(page), typed);

  await page.getByRole("button", { name: "Syntax" }).click();
  assert.ok(await page.locator("#syntax").evaluate((card) => card.open && card.scrollHeight <= card.clientHeight));
});

test("a pinned solution stays as a ghost", async () => {
  const page = await open(DECAY);
  const ghostPoints = async () => (await Promise.all([1, 1.03, 1.06, 1.09].map((t) => isDrawn(page, t, Math.exp(-0.5 * t))))).includes(true);
  await page.getByRole("button", { name: "Pin", exact: true }).click();
  await page.getByLabel("Value of k").fill("2");
  await settled(page);
  assert.ok((await ghostPoints()) && (await isDrawn(page, 1, Math.exp(-2))));
  await page.getByRole("button", { name: "Unpin" }).click();
  await settled(page);
  assert.ok(!(await ghostPoints()));
});

test("solver settings change the solve, and a bad one is named", async () => {
  const page = await open(DECAY);
  const set = async (label, value) => {
    await page.getByLabel(label).fill(value);
    await page.getByLabel(label).press("Enter");
    await settled(page);
  };
  await page.getByText("Solver settings").click();
  await set("Tolerance", "-1");
  assert.match(await page.locator("#message").textContent(), /tol/);
  await set("Tolerance", "");
  await set("Fixed order K", "3");
  await set("Coefficient bound ε", "1e-3");
  assert.ok(parseInt((await page.locator("#figures").textContent()).match(/\d+ intervals/)) > 10);
  await set("Fixed order K", "many");
  assert.match(await page.getByRole("alert").textContent(), /“many” is not a value that order can take/);
});

test("long work shows progress and a partial plot, and Cancel ends it at once", async () => {
  const page = await open({ model: DECAY, options: { budget: 1000 } });
  await page.getByLabel("Model text").fill(HEAVY);
  await page.waitForFunction(() => document.getElementById("progress").value > 0);
  await page.locator('.plot[aria-label*="to 10⁵. x lies between"]').waitFor();
  const ended = page.workers().at(-1).waitForEvent("close");
  const statusOnReturn = await page.getByRole("button", { name: "Cancel" }).evaluate((button) => {
    button.click();
    return document.getElementById("status").dataset.status;
  });
  assert.equal(statusOnReturn, "cancelled");
  await ended;
  assert.match(await summary(page), /x lies between −1 and 1/);
  await type(page, DECAY);
  await showsDecay(page, 0.5);
});

test("the newest request wins over a heavy one", async () => {
  const page = await open({ model: DECAY, options: { budget: 1000 } });
  await page.getByLabel("Model text").fill(HEAVY);
  await page.getByRole("button", { name: "Cancel" }).waitFor();
  await type(page, DECAY.replace("0.5", "1"));
  await showsDecay(page, 1);
});

test("at the budget the page offers to go on", async () => {
  const page = await open({ model: HEAVY, options: { budget: 0.001 }, views: [{ kind: "table" }] });
  const reached = async () => Number(await page.locator(".values tr:last-child td").first().textContent());
  const before = await reached();
  assert.equal(await status(page), "stopped");
  await page.getByRole("button", { name: "Go on" }).click();
  await settled(page);
  assert.ok((await reached()) > 2 * before);
});

test("a worker that dies is replaced, and the text is kept", async () => {
  const page = await open(DECAY);
  await page.workers()[0].evaluate(() => {
    self.onmessage = () => {
      throw new Error("out of memory");
    };
  });
  await type(page, DECAY.replace("0.5", "1"));
  assert.equal(await modelText(page), DECAY.replace("0.5", "1"));
  await showsDecay(page, 1);
});

test("independent solves spread over the spare cores, and draw the same on any number", async () => {
  const run = async (cores, rates) => {
    const page = await blank();
    await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
    await page.goto(`${the.site.url}#${fragment({ model: DECAY, ghosts: rates.map((rate) => DECAY.replace("0.5", rate)), views: [{ kind: "time" }, { kind: "intervals" }] })}`);
    await settled(page);
    return { workers: page.workers().length, pictures: [await picture(page, 0), await picture(page, 1)] };
  };
  const rates = ["0.1", "1", "2"];
  const [narrow, wide, single] = [await run(2, rates), await run(16, rates), await run(16, [])];
  assert.deepEqual([narrow.workers, wide.workers, single.workers], [2, 4, 2]);
  assert.deepEqual(wide.pictures, narrow.pictures);
  assert.notEqual(wide.pictures[0], single.pictures[0]);
});

test("where no worker can run, the page says so", async () => {
  const page = await blank();
  await page.addInitScript(() => (window.Worker = undefined));
  await page.goto((await open(DECAY)).url());
  await page.getByRole("button", { name: "Solve again" }).waitFor();
  assert.equal(await status(page), "failed");
  assert.equal(await modelText(page), DECAY);
});

test("the gallery has a picture for every example, and opens them", async () => {
  const page = await open();
  await page.getByRole("button", { name: "Examples" }).click();
  const widths = await page.locator(".card img").evaluateAll((images) =>
    Promise.all(images.map((image) => Object.assign(image, { loading: "eager" }).decode().then(() => image.naturalWidth))),
  );
  assert.ok(widths.length >= 20 && widths.every((width) => width === 480));
  await page.getByRole("button", { name: /Robertson/ }).click();
  await settled(page);
  assert.deepEqual(await page.locator(".chip").allTextContents(), ["x", "y × 10⁴", "z"]);
});
