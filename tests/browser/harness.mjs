// Servers, browsers and the few moves that every browser test makes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before } from "node:test";
import { deflateRawSync, gzipSync, inflateRawSync } from "node:zlib";
import { launchChromium, serve, settled, SITE } from "../../scripts/browser.mjs";

export { serve, settled, SITE };

/** x = exp(-k t). */
export const DECAY = "k = 0.5 in 0..2\nx' = -k x\nx(0) = 1\nt = 0..4";
/** x = cos t. */
export const SPRING = "x'' = -x\nx(0) = 1; x'(0) = 0\nt = 0..10";
/** Runs until it is cancelled or out of budget. */
export const HEAVY = "w = 1000\nx'' = -w^2 sin(x)\nx(0) = 1; x'(0) = 0\nt = 0..1e5";

/** The link format, written again from its description. */
export function fragment(study) {
  const json = Buffer.from(JSON.stringify(typeof study === "string" ? { model: study } : study));
  // A gzip file ends with the CRC-32 and the length, each with its lowest byte first.
  const checksum = gzipSync(json).subarray(-8, -4).reverse();
  return `v1.${Buffer.concat([deflateRawSync(json), checksum]).toString("base64url")}`;
}

export const studyIn = (link) => JSON.parse(inflateRawSync(Buffer.from(link.split("#v1.")[1], "base64url").subarray(0, -4)));

export const gwrm = (...args) => execFileSync(join(process.env.CARGO_TARGET_DIR ?? "target", "debug/gwrm"), args, { encoding: "utf8" });

export const python = (args, options) => execFileSync(join(process.env.GWRM_TOOLS, "python/bin/python"), args, { encoding: "utf8", ...options });

export function near(actual, expected, tolerance = 1e-5) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** Starts the site and Chromium for one test file. Any console error, or request to another origin, fails the test. */
export function lab() {
  const contexts = [];
  const self = { faults: [], scratch: mkdtempSync(join(tmpdir(), "gwrm-")) };
  before(async () => {
    [self.browser, self.site, self.host] = await Promise.all([launchChromium(), serve(SITE), serve(self.scratch)]);
  });
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    assert.deepEqual(self.faults.splice(0), []);
  });
  after(async () => {
    await self.browser.close();
    [self.site, self.host].forEach((server) => server.close());
    rmSync(self.scratch, { recursive: true });
  });

  self.blank = async (options = {}) => {
    const context = await self.browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    contexts.push(context);
    context.setDefaultTimeout(30_000);
    context.on("console", (message) => message.type() === "error" && !message.location().url.endsWith("favicon.ico") && self.faults.push(message.text()));
    context.on("weberror", (error) => self.faults.push(String(error.error())));
    context.on("request", (request) => /^http:\/\/127\.0\.0\.1:|^(blob|data|file):/.test(request.url()) || self.faults.push(request.url()));
    return context.newPage();
  };
  /** Opens a study, or an address that ends as given. */
  self.open = async (what = "", options = {}) => {
    const page = await self.blank(options);
    await page.goto(self.site.url + (typeof what === "string" && /^([#?]|$)/.test(what) ? what : `#${fragment(what)}`));
    await settled(page);
    return page;
  };
  return self;
}

export const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

export const holds = (page, text) => page.waitForFunction((text) => document.getElementById("text").value === text, text);
export const status = (page) => page.locator("#status").getAttribute("data-status");
export const modelText = (page) => page.getByLabel("Model text").inputValue();
export const view = (page, index = 0) => page.locator(".view").nth(index);
export const picture = (page, index = 0) => view(page, index).locator(".base").evaluate((canvas) => canvas.toDataURL());
export const summary = (page, index = 0) => view(page, index).locator(".plot").getAttribute("aria-label");
export const findings = (page, index = 0) => view(page, index).locator(".findings").textContent();
export const number = (text) => Number(text.replace(/−/g, "-").replace(/(^|×)10([⁻⁰¹²³⁴-⁹]+)/, (_, sign, raised) => `${sign ? "" : 1}e${raised.normalize("NFKC").replace("−", "-")}`));

export async function type(page, text) {
  await page.getByLabel("Model text").fill(text);
  await settled(page);
}

/** Types into the box that has this label, and presses Enter. */
export async function enter(page, label, text, within = page) {
  const box = within.getByRole("textbox", { name: label, exact: true });
  await box.fill(text);
  await box.press("Enter");
  await settled(page);
}

/** A frame of a plot: its ranges, and where a point of it is in the canvas and on the screen. */
export async function frame(page, index = 0, which = 0) {
  const plot = view(page, index).locator(".plot");
  const [left, top, right, bottom, x0, y1, x1, y0] = JSON.parse(await plot.getAttribute("data-frames"))[which];
  const box = await plot.boundingBox();
  const pixel = (x, y) => [left + ((x - x0) / (x1 - x0)) * (right - left), bottom - ((y - y0) / (y1 - y0)) * (bottom - top)];
  return { x: [x0, x1], y: [y0, y1], pixel, screen: (x, y) => [box.x + pixel(x, y)[0], box.y + pixel(x, y)[1]] };
}

/** Whether a coloured curve passes through this point of the canvas. Grids and text are grey. */
export async function isDrawn(page, x, y, index = 0) {
  const at = (await frame(page, index)).pixel(x, y);
  return view(page, index).locator(".base").evaluate((canvas, at) => {
    const [left, top] = at.map((coordinate) => Math.round(coordinate * devicePixelRatio) - 1);
    const { data } = canvas.getContext("2d").getImageData(left, top, 3, 3);
    const pixels = Array.from({ length: 9 }, (_, k) => [...data.slice(4 * k, 4 * k + 4)]);
    return pixels.some(([r, g, b, alpha]) => alpha > 60 && Math.max(r, g, b) - Math.min(r, g, b) > 60);
  }, at);
}

/** Asserts that the first view draws exp(-k t), and that the read-out at the span's end agrees. */
export async function showsDecay(page, k) {
  await settled(page);
  for (const t of [0.5, 1.5, 3]) assert.ok(await isDrawn(page, t, Math.exp(-k * t)), `no curve at t = ${t}`);
  assert.ok(!(await isDrawn(page, 1.5, Math.exp(-k * 1.5) + 0.1)), "a curve where there should be none");
  await page.getByLabel("Time cursor").fill("1000");
  await settled(page);
  near(number(await view(page).locator(".readout b").nth(1).textContent()), Math.exp(-4 * k));
}

/** Clicks a menu's entry, and returns the path and the text of the file that it saves. */
export async function download(page, menu, entry) {
  await menu.locator("summary").click();
  const [file] = await Promise.all([page.waitForEvent("download"), menu.getByRole("button", { name: entry }).click()]);
  const path = await file.path();
  return { path, text: readFileSync(path, "utf8") };
}

export async function setView(page, index, change) {
  await view(page, index).getByLabel("View settings").click();
  await change(view(page, index));
  await page.keyboard.press("Escape");
  await settled(page);
}
