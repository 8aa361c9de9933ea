// The module with every solver, which is fetched when a job first needs it.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { DECAY, fragment, lab, modelText, picture, serve, settled, showsDecay, SITE, status, summary, type } from "./harness.mjs";

const the = lab();
const HEAT = "u_t = u_xx\nx = 0..1\nu(0, x) = sin(pi x)\nu(t, 0) = 0; u(t, 1) = 0\nt = 0..0.1";
const BOTH_ENDS = "y'' = y\ny(0) = 0; y(1) = 1\nt = 0..1";
const OSCILLATOR = "x' = y; y' = (1 - x^2) y - x\nx(0) = 1; y(0) = 0\nt = 0..20";
const SOLVERS = /solvers.*\.wasm$/;

/** A server of its own, which lets the browser cache nothing, so that every request reaches it. */
async function prepare(t) {
  const [site, page] = await Promise.all([serve(SITE), the.blank()]);
  t.after(site.close);
  site.headers = { "cache-control": "no-store" };
  return { site, page, fetched: () => site.requests.filter((name) => SOLVERS.test(name)).length };
}

/** Ends a test that made downloads fail, of which the browser logs each. */
async function forgiveDownloads(page) {
  await page.context().close();
  the.faults = the.faults.filter((fault) => !fault.includes("Failed to load resource"));
}

const solveAgain = async (page) => {
  await page.getByRole("button", { name: "Solve again" }).click();
  await page.locator("#retry").waitFor({ state: "hidden" });
  await settled(page);
};

test("the solvers come once, with the first model that needs them, and draw an ODE as the app's module does", async (t) => {
  const { site, page, fetched } = await prepare(t);
  await page.goto(`${site.url}#${fragment(OSCILLATOR)}`);
  await settled(page);
  const result = async () => [await picture(page, 0), await picture(page, 1), await summary(page, 1)];
  const first = await result();
  assert.equal(fetched(), 0);
  for (const model of [HEAT, BOTH_ENDS, OSCILLATOR]) {
    await type(page, model);
    assert.deepEqual([await status(page), fetched()], ["ok", 1]);
  }
  assert.deepEqual(await result(), first);
});

test("a failed download is named, loses nothing, and can be tried again", async (t) => {
  const { site, page } = await prepare(t);
  await page.goto(`${site.url}#${fragment(DECAY)}`);
  await settled(page);
  const failures = [
    [(response) => response.writeHead(404).end(), /could not be downloaded \(the server answered 404\).*reload/],
    [(response) => response.writeHead(200).end("<p>Log in to this network"), /another file came in its place/],
    [(response) => response.destroy(), /solver for this could not be downloaded.*Check the network/],
  ];
  for (const [fail, message] of failures) {
    site.intercept = (file, response) => SOLVERS.test(file) && Boolean(fail(response));
    await type(page, DECAY);
    await showsDecay(page, 0.5);
    await type(page, HEAT);
    await page.getByText(message).waitFor();
    assert.deepEqual([await status(page), await modelText(page)], ["failed", HEAT]);
  }
  await page.reload();
  await page.getByText(/solver for this could not be downloaded/).waitFor();
  assert.equal(await modelText(page), HEAT);
  site.intercept = () => false;
  await solveAgain(page);
  assert.equal(await status(page), "ok");
  await forgiveDownloads(page);
});

test("a view whose work cannot be downloaded says so beside the solution", async (t) => {
  const { site, page } = await prepare(t);
  site.intercept = (file, response) => SOLVERS.test(file) && Boolean(response.writeHead(404).end());
  await page.goto(`${site.url}#${fragment({ model: DECAY, views: [{ kind: "time" }, { kind: "coefficients" }] })}`);
  await page.getByText(/Not all is drawn. The solver for this could not be downloaded/).waitFor();
  await showsDecay(page, 0.5);
  assert.equal(await summary(page, 1), "Computing…");
  site.intercept = () => false;
  await solveAgain(page);
  assert.notEqual(await summary(page, 1), "Computing…");
  assert.doesNotMatch(await page.locator("#message").textContent(), /Not all/);
  await forgiveDownloads(page);
});

test("a slow download is shown, can be cancelled, and keeps no ODE waiting", async (t) => {
  const { site, page, fetched } = await prepare(t);
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route(SOLVERS, (route) => held.then(() => route.continue()));
  await page.goto(`${site.url}#${fragment(HEAT)}`);
  await page.getByText("Loading the solver for this.").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await settled(page);
  assert.equal(await status(page), "cancelled");
  await type(page, DECAY);
  await showsDecay(page, 0.5);
  await page.getByLabel("Model text").fill(BOTH_ENDS);
  await page.getByText("Loading the solver for this.").waitFor();
  release();
  await settled(page);
  assert.deepEqual([await status(page), fetched()], ["ok", 1]);
});

test("frames of one course page share the download, and a sandboxed one gets its own", async (t) => {
  const { site, page, fetched } = await prepare(t);
  site.headers["access-control-allow-origin"] = "*";
  const frame = (attributes) => `<iframe ${attributes} width="600" height="400" src="${site.url}?embed#${fragment(HEAT)}"></iframe>`;
  for (const frames of [[frame(""), frame("")], [frame('sandbox="allow-scripts"')]]) {
    site.requests.length = 0;
    site.intercept = (file, response) => file.endsWith("course.html") && Boolean(response.writeHead(200, { "content-type": "text/html" }).end(frames.join("")));
    await page.goto(`${site.url}course.html`);
    for (const child of page.mainFrame().childFrames()) await child.locator('#status[data-status="ok"]').waitFor({ state: "attached" });
    assert.deepEqual([page.mainFrame().childFrames().length, fetched()], [frames.length, 1]);
  }
});

test("the single file holds the solvers, on disk and in a sandbox", async () => {
  const page = await the.blank();
  await page.goto(`${pathToFileURL(join(SITE, "gwrm-lab.html"))}#${fragment(HEAT)}`);
  await settled(page);
  assert.equal(await status(page), "ok");

  const src = `${the.site.url}gwrm-lab.html#${fragment(BOTH_ENDS)}`;
  writeFileSync(join(the.scratch, "sandbox.html"), `<iframe sandbox="allow-scripts" width="900" height="600" src="${src}"></iframe>`);
  the.site.requests.length = 0;
  await page.goto(`${the.host.url}sandbox.html`);
  await page.frameLocator("iframe").locator('#status[data-status="ok"]').waitFor();
  assert.deepEqual(the.site.requests, ["gwrm-lab.html"]);
});

test("where a policy forbids blob: workers, the site's own script runs the solvers too", async (t) => {
  const { site, page } = await prepare(t);
  site.headers = { "content-security-policy": "default-src 'self' 'unsafe-inline' 'wasm-unsafe-eval' data:; worker-src 'self'" };
  await page.goto(`${site.url}#${fragment(HEAT)}`);
  await settled(page);
  assert.equal(await status(page), "ok");
  await page.context().close();
  the.faults = the.faults.filter((fault) => !fault.includes("Content Security Policy"));
});
