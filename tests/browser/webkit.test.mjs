import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DECAY, fragment, gwrm, lab, near, number, studyIn } from "./harness.mjs";
import { launchWebKit } from "./webkit.mjs";

const the = lab();
const CASES = ["ode/robertson", "ode/lorenz84", "hard/bouncing-ball"].map((name) => JSON.parse(readFileSync(`tests/cases/${name}.json`)));
/** WebDriver's name for the key. */
const END = "\uE010";

/** Runs in the browser: the first plot's summary, once that is painted. */
function painted() {
  const canvas = document.querySelector('#views[aria-busy="false"] .base');
  const pixels = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  return pixels?.filter((part) => part > 0).length > 5000 && canvas.parentElement.ariaLabel;
}

/** Runs in the browser: asks the first frame to solve. The samples come as text, which spells every double exactly. */
function solveInFrame(request) {
  frames[0].postMessage({ gwrm: 1, type: "solve", id: "test", ...request }, "*");
  return new Promise((resolve) => (onmessage = ({ data }) => data.id === "test" && resolve(JSON.stringify(data.result.samples))));
}

test("WebKit draws the first plot from one download, and follows a slider into the link", async (t) => {
  const webkit = await launchWebKit(t);
  await webkit.goto(`${the.site.url}#${fragment(DECAY)}`);
  assert.match(await webkit.waitFor(painted), /x lies between 0\.135 and 1/);
  assert.equal(the.site.requests.filter((name) => name.endsWith(".wasm")).length, 1);

  const before = await webkit.evaluate(() => location.href);
  await webkit.press('[type="range"][aria-label="k"]', END);
  const link = await webkit.waitFor((before) => location.href !== before && location.href, before);
  assert.equal(studyIn(link).model, DECAY.replace("0.5", "2"));
  near(number((await webkit.waitFor(painted)).match(/between (\S+) and/)[1]), Math.exp(-8), 1e-6);
});

test("in WebKit the element solves, with the command's bits for a stiff, a chaotic and an event model", async (t) => {
  const listen = `<script>document.querySelector("gwrm-lab").addEventListener("result", ({ detail }) => (window.verdict = detail.status))</script>`;
  writeFileSync(join(the.scratch, "index.html"), `<!doctype html><script src="${the.site.url}gwrm-lab.js"></script><gwrm-lab>${DECAY}</gwrm-lab>${listen}`);
  const webkit = await launchWebKit(t);
  await webkit.goto(the.host.url);
  assert.equal(await webkit.waitFor(() => window.verdict), "ok");
  for (const { model } of CASES) {
    const { samples } = JSON.parse(gwrm("solve", `${the.site.url}#${fragment(model)}`, "--at=6.5", "--json"));
    assert.equal(samples.length, 1);
    assert.deepEqual(JSON.parse(await webkit.evaluate(solveInFrame, { model, at: [{ t: 6.5 }] })), samples);
  }
});
