// How the page starts, and what it says when it cannot. The limit on the size needs a release build.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DECAY, fragment, lab, modelText, serve, settled, showsDecay, SITE, status, type } from "./harness.mjs";

const the = lab();
const NO_BLOBS = "default-src 'self' 'unsafe-inline' 'wasm-unsafe-eval' data:; worker-src 'self'";

/** A server of its own, which lets the browser cache nothing, so that every request reaches it. */
async function prepare(t) {
  const [site, page] = await Promise.all([serve(SITE), the.blank()]);
  t.after(site.close);
  site.headers = { "cache-control": "no-store" };
  return { site, page };
}

/** What the browser logs of a failure that the test caused is no fault. */
async function forgive(page, expected) {
  await page.context().close();
  the.faults = the.faults.filter((fault) => !expected.test(fault));
}

test("a first visit fetches each file once, and at most 1.3 MB gzipped", async (t) => {
  const { site, page } = await prepare(t);
  await page.goto(site.url);
  await page.waitForURL(/#v1\./);
  await settled(page);
  assert.equal(await status(page), "ok");
  assert.deepEqual(site.requests, [...new Set(site.requests)]);
  assert.equal(site.requests.filter((name) => name.endsWith(".wasm")).length, 1);
  const bytes = site.requests.reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes <= 1_300_000, `${bytes} bytes`);
});

test("nothing in the page leads the linker to a solver that is fetched on demand", () => {
  // A module names the source file of each panic that it holds.
  const sourcesIn = (module) => readFileSync(join(SITE, readdirSync(SITE).find((name) => module.test(name))), "latin1");
  const [app, solvers] = [/^app-.*\.wasm$/, /^solvers-/].map(sourcesIn);
  for (const folder of ["gwrm/systems/field", "gwrm/parameters", "global", "classic/line", "classic/ode", "sgwrm", "techniques", "gwrm/waves", "branches"]) {
    assert.deepEqual([app, solvers].map((module) => module.includes(`src/${folder}/`)), [false, true], folder);
  }
});

test("a page that has started needs its server no more for ODEs and their usual views", async (t) => {
  const { site, page } = await prepare(t);
  await page.goto(`${site.url}#${fragment(DECAY)}`);
  await settled(page);
  site.requests.length = 0;
  await page.getByRole("button", { name: "Pin", exact: true }).click();
  for (const model of ["x' = y; y' = (1 - x^2) y - x; x(0) = 1; y(0) = 0; t = 0..9", "x' = -x(t - 1); x(0) = 1; t = 0..4"]) {
    await type(page, model);
    assert.deepEqual([await status(page), site.requests], ["ok", []]);
  }
});

test("the module of notes comes with the first markup, and without it a note stays as it is written", async (t) => {
  const { site, page } = await prepare(t);
  const study = { model: DECAY, note: "It *decays*.", questions: [{ prompt: "Find $x(1)$.", answer: "x(1)" }] };
  const fetched = () => site.requests.filter((name) => name.startsWith("notes")).length;
  site.intercept = (file, response) => /notes.*\.wasm$/.test(file) && Boolean(response.writeHead(404).end());
  await page.goto(`${site.url}#${fragment(study)}`);
  await showsDecay(page, 0.5);
  assert.equal(await page.locator("#note").textContent(), study.note);

  site.intercept = () => false;
  for (const [file, count] of [["index.html", 1], ["gwrm-lab.html", 0]]) {
    site.requests.length = 0;
    await page.goto(`${site.url}${file}#${fragment(study)}`);
    await settled(page);
    assert.deepEqual([await page.locator("#note em, .prompt math").count(), fetched()], [2, count]);
  }
  await forgive(page, /Failed to load resource/);
});

test("the importer comes with the first such file, and without it the file is refused by name", async (t) => {
  const { site, page } = await prepare(t);
  const file = { name: "decay.ode", mimeType: "text/plain", buffer: Buffer.from("par k=1\nx'=-k*x\ninit x=1\n@ total=4\ndone") };
  const fetched = () => site.requests.filter((name) => name.startsWith("importer")).length;
  for (const [address, count] of [["index.html", 1], ["gwrm-lab.html", 0]]) {
    await page.goto(`${site.url}${address}#${fragment(DECAY)}`);
    await showsDecay(page, 0.5);
    if (count) {
      site.intercept = (file, response) => /importer.*\.wasm$/.test(file) && Boolean(response.writeHead(404).end());
      await page.locator("#file-input").setInputFiles(file);
      await page.getByText(/decay.ode, the converter could not be downloaded/).waitFor();
      assert.equal(await modelText(page), DECAY);
      site.intercept = () => false;
    }
    site.requests.length = 0;
    await page.locator("#file-input").setInputFiles(file);
    await page.getByText("Converted from XPPAUT").waitFor();
    await showsDecay(page, 1);
    assert.equal(fetched(), count);
  }
  await forgive(page, /Failed to load resource/);
});

test("a bar shows the download, and a broken one is named and can be tried again", async (t) => {
  const { site, page } = await prepare(t);
  let held;
  site.intercept = (file, response) => {
    if (held || !file.endsWith(".wasm")) return false;
    const bytes = readFileSync(file);
    held = response.writeHead(200, { "content-length": bytes.length });
    held.write(bytes.subarray(0, bytes.length / 2));
    return true;
  };
  await page.goto(`${site.url}#${fragment(DECAY)}`);
  await page.waitForFunction(() => Math.abs(document.getElementById("download").value - 0.5) < 0.01);
  assert.ok(await page.getByRole("progressbar", { name: "Loading GWRM Lab" }).isVisible());
  assert.ok(await page.getByText("could not start").isHidden());
  assert.ok(!(await page.getByLabel("Model text").isEditable()), "what is typed now would be lost");

  held.destroy();
  await page.getByRole("alert").getByText(/could not be downloaded: /).waitFor();
  await page.reload();
  await showsDecay(page, 0.5);
  assert.ok(await page.locator("#startup").isHidden());
  await forgive(page, /Failed to load resource/);
});

test("whichever script or module is missing, the page says so", async (t) => {
  for (const missing of [/loader.*\.js$/, /app.*\.js$/, /\.wasm$/]) {
    const { site, page } = await prepare(t);
    site.intercept = (file, response) => missing.test(file) && Boolean(response.writeHead(404).end());
    await page.goto(site.url);
    await page.getByRole("alert").getByText(/could not be downloaded/).waitFor();
    assert.ok(await page.getByRole("progressbar").isHidden());
    await forgive(page, /Failed to load resource/);
  }
});

test("where a policy forbids blob: workers, the site uses its own script", async (t) => {
  const { site, page } = await prepare(t);
  site.headers = { "content-security-policy": NO_BLOBS };
  await page.goto(`${site.url}#${fragment({ model: DECAY, ghosts: [DECAY] })}`);
  await showsDecay(page, 0.5);
  await forgive(page, /Content Security Policy/);
});

test("the single file falls back to data: workers, and otherwise names what is forbidden", async (t) => {
  const { site, page } = await prepare(t);
  site.headers = { "content-security-policy": `${NO_BLOBS} data:` };
  await page.goto(`${site.url}gwrm-lab.html#${fragment(DECAY)}`);
  await showsDecay(page, 0.5);

  site.headers = { "content-security-policy": NO_BLOBS };
  await page.reload();
  await page.getByText(/security policy forbids web workers.*worker-src blob:/).waitFor();
  assert.equal(await modelText(page), DECAY);
  await forgive(page, /Content Security Policy/);
});
