import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { findProgram } from "../../scripts/browser.mjs";
import { fragment, lab, near } from "./harness.mjs";

const the = lab();
const CASES = ["ode/robertson", "ode/lorenz84", "hard/bouncing-ball"].map((name) => JSON.parse(readFileSync(`tests/cases/${name}.json`)));

/** Runs in the browser: opens a link in a frame of this width, and returns its result at these points. */
function solveInFrame({ source, width, at }) {
  const frame = Object.assign(document.createElement("iframe"), { src: source, width, height: 500 });
  document.body.replaceChildren(frame);
  return new Promise((resolve) => {
    onmessage = ({ data }) => {
      if (data.type === "ready") frame.contentWindow.postMessage({ gwrm: 1, type: "set", values: {}, at }, "*");
      if (data.type !== "result") return;
      delete data.result.stats.seconds;
      frame.contentDocument.getElementById("views").addEventListener("painted", () => {
        const canvas = frame.contentDocument.querySelector(".base");
        const inked = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.filter((part) => part > 0).length;
        // As text, which spells every double exactly.
        resolve({ result: JSON.stringify(data.result), inked });
      });
      frame.width = width + 1;
    };
  });
}

test("Firefox gives the same bits as Chromium for a stiff, a chaotic and an event model", async (t) => {
  const firefox = await puppeteer.launch({ browser: "firefox", protocolTimeout: 60_000, executablePath: process.env.FIREFOX ?? findProgram("firefox-esr", "firefox") });
  t.after(() => firefox.close());
  const [inFirefox, inChromium] = [await firefox.newPage(), await the.blank()];
  inFirefox.on("pageerror", (error) => the.faults.push(String(error)));
  await (await inChromium.context().newCDPSession(inChromium)).send("Emulation.setCPUThrottlingRate", { rate: 3 });
  for (const page of [inFirefox, inChromium]) await page.goto(`${the.site.url}404.html`);

  for (const { model, samples = [], events = [], scale } of CASES) {
    const job = { source: `${the.site.url}?embed#${fragment(model)}`, at: [...samples.map(({ t }) => ({ t })), { t: 6.5 }] };
    const [first, second] = [await inFirefox.evaluate(solveInFrame, { ...job, width: 700 }), await inChromium.evaluate(solveInFrame, { ...job, width: 340 })];
    assert.equal(first.result, second.result);
    assert.ok(first.inked > 5000);
    events.forEach((t, index) => near(JSON.parse(first.result).events[index].t, t));
    const computed = JSON.parse(first.result).samples;
    samples.forEach(({ values }, index) => Object.keys(values).forEach((name) => near(computed[index].values[name], values[name], 1e-5 * scale[name])));
  }
});
