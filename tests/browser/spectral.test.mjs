import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DECAY, fragment, gwrm, isDrawn, lab, picture, settled, status, summary, type } from "./harness.mjs";

const the = lab();

const model = "k = 0.5 in 0.25..1 spectral\nx' = -k x\nx(0) = 1\nt = 0..4";

test("a spectral slider moves the curve without a message to any worker", async () => {
  const page = await the.open({ model, views: [{ kind: "time" }, { kind: "response" }] });
  await page.evaluate(() => {
    window.posted = 0;
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (...message) {
      window.posted += 1;
      post.apply(this, message);
    };
  });
  await page.getByRole("slider", { name: /^k/ }).press("End");
  await settled(page);
  assert.equal(await status(page), "ok");
  assert.ok((await isDrawn(page, 1, Math.exp(-1))) && !(await isDrawn(page, 1, Math.exp(-0.5))));
  assert.ok(await isDrawn(page, 0.6, Math.exp(-2.4), 1));
  assert.equal(await page.evaluate(() => window.posted), 0);
});

test("the band spans the range, and the sensitivity is the derivative", async () => {
  const page = await the.open({ model, views: [{ kind: "band" }, { kind: "sensitivity" }] });
  assert.match(await summary(page), /x lies between 0\.0183 and 1\./);
  assert.ok(await isDrawn(page, 3, -3 * Math.exp(-1.5), 1));
});

/** Takes seconds, which is many times what it takes for a sweep to be shared. */
const SLOW = `u_t = -u u_x - u_xx - nu u_xxxx
nu = 1 in 0.9..1.1 spectral
x = 0..50 periodic
u(0, x) = cos(2 pi x/50) (1 + sin(2 pi x/50))
t = 0..30`;

/** Runs in the browser. Notes the worker of each batch of nodes, and withholds those after the first `delivered`. */
function watchBatches({ cores, delivered = Infinity }) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value: cores });
  const post = Worker.prototype.postMessage;
  window.batches = [];
  Worker.prototype.postMessage = function (message) {
    const isBatch = Array.isArray(message) && "Nodes" in JSON.parse(message[0]);
    if (!isBatch || window.batches.push(this) <= delivered) post.call(this, message);
  };
}

async function watched(cores, delivered) {
  const page = await the.blank();
  await page.addInitScript(watchBatches, { cores, delivered });
  return page;
}

const sharers = (page) => page.evaluate(() => new Set(window.batches).size);

/** Opens the lab in a frame, with a main worker and a side worker that both have every solver. */
async function framed(cores) {
  const page = await watched(cores);
  await page.goto(`${the.site.url}404.html`);
  const model = "y'' = y; y(0) = 0; y(1) = 1; t = 0..1";
  const src = `${the.site.url}?embed#${fragment({ model, ghosts: [model.replace("= y", "= 2 y")] })}`;
  await page.evaluate((src) => new Promise((resolve) => {
    onmessage = ({ data }) => data.type === "ready" && resolve();
    document.body.replaceChildren(Object.assign(document.createElement("iframe"), { src }));
  }), src);
  await settled(page.frames()[1]);
  return page;
}

let native;
async function assertSlowAgrees(page) {
  const at = [{ t: 7, x: 11 }, { t: 30, x: 33 }];
  const path = join(the.scratch, "slow.gwrm");
  writeFileSync(path, SLOW);
  native ??= JSON.parse(gwrm("solve", path, "--json", ...at.map(({ t, x }) => `--at=${t},${x}`)));
  const result = await page.evaluate((message) => new Promise((resolve, reject) => {
    setTimeout(reject, 120_000, new Error("the sweep hangs"));
    onmessage = ({ data }) => data.type === "result" && resolve(data.result);
    frames[0].postMessage(message, "*");
  }), { gwrm: 1, type: "solve", model: SLOW, at });
  assert.deepEqual([result.status, result.samples.length], ["ok", 2]);
  assert.deepEqual({ ...result, stats: { ...result.stats, seconds: native.stats.seconds } }, native);
}

test("a slow sweep is shared among the cores, and has the command's bits on any number", async () => {
  for (const [cores, expected] of [[1, 0], [2, 2], [16, 4]]) {
    const page = await framed(cores);
    await assertSlowAgrees(page);
    assert.equal(await sharers(page.frames()[1]), expected, `on ${cores} cores`);
    await page.close();
  }
});

test("a sweep loses nothing with a worker that dies on a batch", async () => {
  for (const victim of ["main", "side"]) {
    const page = await framed(2);
    const worker = page.workers()[victim === "main" ? 0 : 1];
    await worker.evaluate(() => {
      const receive = self.onmessage;
      self.onmessage = (event) => {
        if ("Nodes" in JSON.parse(event.data[0])) throw new Error("out of memory");
        receive(event);
      };
    });
    await Promise.all([worker.waitForEvent("close"), assertSlowAgrees(page)]);
    await page.close();
  }
});

/** Opens a shared sweep that stands still, with each of two workers waiting for a batch. */
async function stalled(study) {
  const page = await watched(2, 1);
  await page.goto(`${the.site.url}#${fragment({ model: SLOW, ...study })}`);
  await page.waitForFunction(() => window.batches.length >= 3);
  return page;
}

test("a shared sweep shows its progress, and Cancel ends all its workers", async () => {
  const page = await stalled();
  assert.equal(await status(page), "solving");
  const done = await page.locator("#progress").evaluate((bar) => bar.value);
  // The first of the five nodes is solved before any batch.
  assert.ok(done > 0.3 && done < 1, `${done} is done`);
  const ended = page.workers().map((worker) => worker.waitForEvent("close"));
  await page.getByRole("button", { name: "Cancel" }).click();
  await Promise.all([settled(page), ...ended]);
  assert.deepEqual([await status(page), ended.length], ["cancelled", 2]);
});

test("an edit ends a shared sweep, and gives the side worker back to the ghosts", async () => {
  const ghosts = [DECAY.replace("0.5", "2")];
  const page = await stalled({ ghosts });
  await type(page, DECAY);
  assert.equal(await picture(page), await picture(await the.open({ model: DECAY, ghosts })));
});
