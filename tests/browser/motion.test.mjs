// The views of fields that turn or flow, and animations saved from any view.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { DECAY, download, frame, lab, near, picture, settled, setView, studyIn, summary, type, view } from "./harness.mjs";

const the = lab();
const ROD = "u_t = u_xx\nu(0, x) = sin(x)\nu(t, 0) = 0; u(t, pi) = 0\nx = 0..pi\nt = 0..1";
const CELL = "psi_t = -psi\npsi(0, x, y) = sin(x) sin(y)\nx = 0..pi; y = 0..pi\nt = 0..1";
const WAVE = "i z_t = z\nz(0, x) = (1 + x) exp(i x)\nx = 0..3\nt = 0..1";
const SMALL = { viewport: { width: 900, height: 520 } };

/** Opens the page's own link anew, once it holds `key`. */
async function reopened(page, key) {
  await page.waitForURL((url) => url.hash.startsWith("#v1.") && key in (studyIn(url.href).views?.[0] ?? {}));
  return the.open(new URL(page.url()).hash);
}

test("a waterfall and a surface turn by mouse and keys, and their links and exports keep the turn", async () => {
  for (const kind of ["waterfall", "surface"]) {
    const page = await the.open({ model: ROD, views: [{ kind }] });
    assert.match(await summary(page), /of u over x and t\. u lies between .* and 1\./);
    const [before, plot] = [await picture(page), view(page).locator(".plot")];
    await plot.dragTo(plot, { sourcePosition: { x: 200, y: 200 }, targetPosition: { x: 300, y: 200 } });
    const pitchIn = (url) => url.hash.startsWith("#v1.") && studyIn(url.href).views[0].pitch;
    await page.waitForURL((url) => typeof pitchIn(url) === "number");
    const dragged = pitchIn(new URL(page.url()));
    await plot.press("ArrowDown");
    await page.waitForURL((url) => pitchIn(url) !== dragged);
    await settled(page);
    const turned = await picture(page);
    assert.notEqual(turned, before);
    assert.equal(await picture(await reopened(page, "pitch")), turned);
    const { text } = await download(page, view(page), "Export SVG");
    const [element, count] = kind === "surface" ? [/<image /g, 1] : [/stroke-width='1.4'/g, 31];
    assert.equal(text.match(element).length, count);
  }
});

test("a flow follows its settings, and a complex field opens with its size and phase", async () => {
  const page = await the.open({ model: CELL, views: [{ kind: "flow", t: 0 }] });
  assert.match(await summary(page), /\(psi_y, −psi_x\) at t = 0, as streamlines\. The speed lies between .* and 1\./);
  await setView(page, 0, async (view) => {
    await view.getByLabel("Opposite sign").check();
    await view.getByLabel("Draw").selectOption("arrows");
  });
  assert.match(await summary(await reopened(page, "style")), /\(−psi_y, psi_x\) at t = 0, as arrows/);
  await type(page, WAVE);
  assert.match(await summary(page), /Size and phase of z .* \|z\| lies between 1 and 4\./);
});

/** Runs in the browser: the number of frames, and in some of them the topmost row of the curve near the middle. */
async function readPicture({ base64, indices }) {
  const decoder = new ImageDecoder({ data: Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)), type: "image/png" });
  await decoder.tracks.ready;
  await decoder.completed;
  const frames = [];
  for (const frameIndex of indices) {
    const { image } = await decoder.decode({ frameIndex });
    const context = new OffscreenCanvas(image.displayWidth, image.displayHeight).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data, width } = context.getImageData(0, 0, image.displayWidth, image.displayHeight);
    const isCurve = (_, cell) => data[4 * cell + 2] - data[4 * cell] > 100 && Math.abs((cell % width) - width / 2) < width / 20;
    frames.push({ width, row: Math.floor(Array.from({ length: data.length / 4 }).findIndex(isCurve) / width) });
  }
  return { count: decoder.tracks.selectedTrack.frameCount, frames };
}

test("an animated picture has the profile of each time, whatever is typed meanwhile", async () => {
  const page = await the.open({ model: ROD, views: [{ kind: "profile", snapshots: false }] }, SMALL);
  const [axes, box] = [await frame(page), await view(page).locator(".plot").boundingBox()];
  const saved = download(page, view(page), "Export animated picture");
  await page.getByText("is being recorded").waitFor();
  await type(page, DECAY);
  const base64 = readFileSync((await saved).path, "base64");
  assert.ok(await page.locator("#notice").isHidden());
  const { count, frames } = await page.evaluate(readPicture, { base64, indices: [0, 40, 80] });
  assert.equal(count, 81);
  for (const [index, t] of [0, 0.5, 1].entries()) {
    const fall = axes.pixel(0, Math.exp(-t))[1] - axes.pixel(0, 1)[1];
    near(((frames[index].row - frames[0].row) * box.width) / frames[0].width, fall, 2);
  }
});

/** Runs in the browser: a video's longer side, and how much differs between its first and last frames. */
async function readVideo(base64) {
  const video = Object.assign(document.createElement("video"), { muted: true });
  video.src = URL.createObjectURL(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
  const next = (event) => new Promise((resolve, reject) => Object.assign(video, { [event]: resolve, onerror: () => reject(new Error(video.error.message)) }));
  await next("onloadeddata");
  const ends = [];
  for (const time of [0.01, 1e6]) {
    video.currentTime = time;
    await next("onseeked");
    const context = new OffscreenCanvas(video.videoWidth, video.videoHeight).getContext("2d");
    context.drawImage(video, 0, 0);
    ends.push(context.getImageData(0, 0, video.videoWidth, video.videoHeight).data);
  }
  return { side: Math.max(video.videoWidth, video.videoHeight), changed: ends[0].filter((part, index) => Math.abs(part - ends[1][index]) > 100).length };
}

test("a video of an ODE's cursor plays, and a browser without a recorder says what to do", async () => {
  const page = await the.open({ model: DECAY, views: [{ kind: "time" }] }, SMALL);
  page.setDefaultTimeout(120_000);
  const { path } = await download(page, view(page), "Export video");
  const { side, changed } = await page.evaluate(readVideo, readFileSync(path, "base64"));
  assert.ok(side === 1280 && changed > 100, `${side} pixels, of which ${changed} changed`);

  await page.evaluate(() => delete window.MediaRecorder);
  await view(page).getByLabel("View settings").click();
  await page.getByRole("button", { name: "Export video" }).click();
  await page.getByText("This browser cannot record a video. Export an animated picture").waitFor();
});
