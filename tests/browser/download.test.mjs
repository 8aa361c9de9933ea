// These need the two modules of a release build.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DECAY, fragment, lab, serve, settled, SITE, SPRING, status, summary, type } from "./harness.mjs";

const the = lab();
const HEAT = "u_t = u_xx\nx = 0..1\nu(0, x) = sin(pi x)\nu(t, 0) = 0; u(t, 1) = 0\nt = 0..0.1";
const laterOnes = (site) => site.requests.filter((name) => name.endsWith("_later.wasm"));

async function visit(t, ending) {
  const [site, page] = await Promise.all([serve(SITE), the.blank()]);
  t.after(site.close);
  await page.goto(site.url + ending);
  await settled(page);
  // The last thing that a visit does is to write its address, with the result's fingerprint.
  if (!ending) await page.waitForURL(/#v1\./);
  assert.equal(await status(page), "ok");
  return { site, page };
}

test("a first visit downloads at most 600 KB gzipped", async (t) => {
  const { site } = await visit(t, "");
  const bytes = [...new Set(site.requests)].reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes <= 600_000, `${bytes} bytes`);
});

test("links to ODEs, and their embeds, need only the first module", async (t) => {
  const study = { model: SPRING, ghosts: [SPRING.replace("-x", "-2 x")], views: [{ kind: "time" }, { kind: "phase" }, { kind: "table" }] };
  for (const ending of [`#${fragment(study)}`, `?embed#${fragment(DECAY)}`]) assert.deepEqual(laterOnes((await visit(t, ending)).site), []);
});

test("a link to a PDE downloads the second module once, for the worker and the page", async (t) => {
  const { site, page } = await visit(t, `#${fragment(HEAT)}`);
  assert.match(await summary(page), /\bu\b/);
  assert.equal(laterOnes(site).length, 1);
});

test("the page can be the first to need the second module", async (t) => {
  const { site, page } = await visit(t, "");
  // With no pointer event, which would fetch it ahead.
  await page.getByRole("button", { name: "Examples" }).dispatchEvent("click");
  await page.locator("#cards .card").first().waitFor();
  assert.equal(laterOnes(site).length, 1);
});

test("a page that has been touched needs its server no more", async (t) => {
  const { site, page } = await visit(t, `#${fragment(DECAY)}`);
  await Promise.all([page.waitForEvent("requestfinished", (request) => request.url().endsWith("_later.wasm")), page.getByLabel("Model text").click()]);
  site.close();
  await type(page, HEAT);
  assert.equal(await status(page), "ok");
});

test("a second module that cannot be had is named as the cause", async (t) => {
  const { site, page } = await visit(t, `#${fragment(DECAY)}`);
  site.close();
  await page.getByLabel("Model text").fill(HEAT);
  await page.getByRole("alert").getByText(/could not be downloaded/).waitFor();
  assert.equal(await page.getByLabel("Model text").inputValue(), HEAT);
  await page.context().close();
  // The failed requests are logged as errors.
  the.faults.length = 0;
});
