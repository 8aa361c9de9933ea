import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import jsQR from "jsqr";
import { DECAY, fragment, gwrm, HEAVY, lab, modelText, near, picture, settled, showsDecay, status, studyIn, view } from "./harness.mjs";

const the = lab();
const notice = (page) => page.locator("#notice-text").textContent();
const addressHolds = (page, part) => page.waitForURL((url) => url.hash.startsWith("#v1.") && JSON.stringify(studyIn(url.href)).includes(part));

test("the address holds the whole study", async () => {
  const page = await the.open(DECAY);
  await page.getByRole("button", { name: "Pin", exact: true }).click();
  await page.getByLabel("Value of k").fill("1.25");
  await page.getByText("Solver settings").click();
  await page.getByLabel("Tolerance").fill("1e-9");
  await view(page).locator(".plot").press("+");
  await addressHolds(page, "x_range");
  await settled(page);

  const copy = await the.open(new URL(page.url()).hash);
  assert.equal(await modelText(copy), DECAY.replace("0.5", "1.25"));
  assert.equal(await copy.getByLabel("Tolerance").inputValue(), "1e-9");
  assert.equal(await picture(copy), await picture(page));
  assert.equal(await copy.locator("#notice").isVisible(), false);
});

test("a drag is one entry in the history, and Back and Forward work", async () => {
  const page = await the.open(DECAY);
  const entries = await page.evaluate(() => history.length);
  const { x, y, width } = await page.getByRole("slider", { name: "k", exact: true }).boundingBox();
  await page.mouse.move(x + width / 4, y + 14);
  await page.mouse.down();
  await page.mouse.move(x + width, y + 14, { steps: 20 });
  await addressHolds(page, "k = 2 ");
  await page.mouse.move(x + width / 2, y + 14, { steps: 20 });
  await page.mouse.up();
  await addressHolds(page, "k = 1 ");
  assert.equal(await page.evaluate(() => history.length), entries + 1);
  await page.goBack();
  await showsDecay(page, 0.5);
  await page.goForward();
  await showsDecay(page, 1);
});

test("Share gives a link, a QR code that scans, and a snippet with its preview", async () => {
  const page = await the.open(`${DECAY}\nunused = 3`, { permissions: ["clipboard-read"] });
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByLabel("Title").fill('Decay "1"');
  await addressHolds(page, "Decay");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  assert.equal(studyIn(link).title, 'Decay "1"');

  // As in a frame that is denied the clipboard.
  await page.evaluate(() => (navigator.clipboard.writeText = () => Promise.reject(new Error("blocked"))));
  await page.getByRole("button", { name: "Copy link" }).click();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), link);
  await page.evaluate(() => (document.execCommand = () => false));
  await page.getByRole("button", { name: "Copy link" }).click();
  assert.match(await page.locator("#copied").textContent(), /selected/);

  await page.getByLabel("QR code").click();
  const pixels = await page.evaluate(async (png) => {
    const context = new OffscreenCanvas(640, 400).getContext("2d");
    context.drawImage(await createImageBitmap(new Blob([new Uint8Array(png)])), 0, 0, 640, 400);
    return btoa(Array.from(context.getImageData(0, 0, 640, 400).data, (byte) => String.fromCharCode(byte)).join(""));
  }, [...(await page.screenshot())]);
  assert.equal(jsQR(new Uint8ClampedArray(Buffer.from(pixels, "base64")), 640, 400)?.data, link);
  await page.getByLabel("QR code").click();

  await page.locator("#embed-sliders").getByLabel("unused").uncheck();
  await page.locator("#embed-sliders").getByLabel("x(0)").check();
  await page.frameLocator("#preview iframe").getByLabel("Value of x(0)").waitFor();
  writeFileSync(join(the.scratch, "snippet.html"), await page.getByLabel("Iframe snippet").inputValue());
  await page.goto(`${the.host.url}snippet.html`);
  const embed = page.frameLocator("iframe");
  await showsDecay(embed, 0.5);
  assert.deepEqual(await embed.locator(".slider .name").allTextContents(), ["k", "x(0)"]);
  assert.ok(await embed.locator("html").evaluate((root) => root.scrollHeight <= innerHeight));
});

test("a cut link, or one from a newer format, says so and opens nothing", async () => {
  for (const [hash, reason] of [[`#${fragment(DECAY).slice(0, -9)}`, /cut short or damaged/], ["#v7.abcd", /format 7, from a newer version/]]) {
    const page = await the.open(hash);
    assert.match(await notice(page), reason);
    assert.equal(await modelText(page), "");
    assert.ok(page.url().endsWith(hash));
  }
});

test("%23 and trailing punctuation are mended", async () => {
  await showsDecay(await the.open(`?study%23${fragment(DECAY)}).`), 0.5);
  const page = await the.blank();
  await page.goto(`${the.site.url}%23${fragment(DECAY)}`, { waitUntil: "commit" });
  await showsDecay(page, 0.5);
  assert.match(the.faults.shift(), /404/);
});

test("the page says when it no longer computes what a link recorded", async () => {
  const study = studyIn(gwrm("link", writeModel(DECAY)).trim());
  const [t, , value] = study.fingerprint[0];
  near(value, Math.exp(-0.5 * t));
  assert.equal(await (await the.open(study)).locator("#notice").isVisible(), false);
  study.fingerprint[0][2] *= 1.001;
  assert.match(await notice(await the.open(study)), /The result has changed: x\(1.484\) was/);
});

function writeModel(text) {
  const path = join(the.scratch, "model.gwrm");
  writeFileSync(path, text);
  return path;
}

test("the command and the page read each other's links, and the kept sample", async () => {
  const page = await the.blank();
  await page.goto(gwrm("link", writeModel(DECAY), "--base", the.site.url).trim());
  await showsDecay(page, 0.5);
  await page.getByLabel("Value of k").fill("1.5");
  await addressHolds(page, "k = 1.5");
  near(JSON.parse(gwrm("solve", page.url(), "--at=1", "--json")).samples[0].values.x, Math.exp(-1.5));
  await showsDecay(await the.open(`#${readFileSync("tests/links/v1.txt", "utf8").trim().split("#")[1]}`), 0.5);
});

test("a link to a heavy model leaves the page usable", async () => {
  const page = await the.blank();
  await page.goto(`${the.site.url}#${fragment({ model: HEAVY, ghosts: [HEAVY], options: { budget: 1000 } })}`);
  await page.getByRole("button", { name: "Cancel" }).click();
  await settled(page);
  assert.equal(await status(page), "cancelled");
});
