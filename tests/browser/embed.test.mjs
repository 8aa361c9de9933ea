import assert from "node:assert/strict";
import { copyFileSync, cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { DECAY, download, fragment, frame, lab, modelText, near, serve, settled, showsDecay, SITE, SPRING, studyIn } from "./harness.mjs";

const the = lab();
const POLICY = readFileSync("docs/embedding.md", "utf8").split("## Content-Security-Policy")[1].match(/```text\n(.*?)\n/)[1];

/** Opens a course page, on another origin than the lab's, that records what it is told. */
async function course(body, options) {
  const listen = "<script>heard = []; addEventListener('message', (event) => heard.push(event.data))</script>";
  writeFileSync(join(the.scratch, "course.html"), `<!doctype html><meta charset="utf-8">${listen}${body}`);
  const page = await the.blank(options);
  await page.addInitScript(() =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("blocked", "SecurityError");
      },
    }),
  );
  await page.goto(`${the.host.url}course.html`);
  return page;
}

const iframe = (source, more = "") => `<iframe src="${source}" width="800" height="600" ${more}></iframe>`;
const hear = async (page, key, value) => (await page.waitForFunction(([key, value]) => window.heard.findLast((data) => data[key] === value), [key, value])).jsonValue();
let lastId = 0;
async function ask(page, message) {
  const id = ++lastId;
  await page.evaluate((message) => frames[0].postMessage(message, "*"), { gwrm: 1, id, ...message });
  return hear(page, "id", id);
}

test("a cross-origin frame without storage is driven by messages", async () => {
  const page = await course(iframe(`${the.site.url}?embed`));
  const embed = page.frameLocator("iframe");
  await hear(page, "type", "ready");
  const { result } = await ask(page, { type: "solve", model: DECAY, options: { tol: 1e-10 }, at: [{ t: 2 }, { t: 9 }, { t: 1 }] });
  assert.deepEqual([result.status, result.samples.map((sample) => sample.t)], ["ok", [2, 1]]);
  near(result.samples[0].values.x, Math.exp(-1), 1e-9);
  await showsDecay(embed, 0.5);

  const { state, link } = await ask(page, { type: "get-state" });
  assert.deepEqual([state.model, studyIn(link).options.tol], [DECAY, 1e-10]);
  const rates = [0.25, 2, 1];
  const replies = await Promise.all(rates.map((k) => ask(page, { type: "set", values: { k }, at: [{ t: 1 }] })));
  replies.forEach(({ result }, index) => near(result.samples[0].values.x, Math.exp(-rates[index]), 1e-9));
  await showsDecay(embed, 1);

  const diagram = await ask(page, { type: "branches", vary: "r=-3..3", model: "x' = r - 2 - x^2; r = 3; x(0) = 0; t = 0..1" });
  near(diagram.result.points[0].at, 2);
  assert.deepEqual((await ask(page, { type: "branches", vary: "k" })).result.range, [0, 2]);
  await showsDecay(embed, 1);
  assert.equal((await ask(page, { type: "set-state", state })).result.status, "ok");
  await showsDecay(embed, 0.5);

  const { height } = await hear(page, "type", "resize");
  assert.equal(height, await embed.locator("body").evaluate((body) => Math.ceil(body.getBoundingClientRect().height)));
  assert.equal((await hear(page, "subject", "lti.frameResize")).height, height);
  const refusal = (await ask(page, { type: "solve", model: DECAY.replace("-k x", "-k y") })).result;
  assert.deepEqual([refusal.status, refusal.line, refusal.column], ["invalid", 2, 9]);
});

test("a message may hold another program's file, and those after it wait their turn", async () => {
  const page = await course(iframe(`${the.site.url}gwrm-lab.html?embed`, 'sandbox="allow-scripts"'));
  await hear(page, "type", "ready");
  const model = "par k=0.5\nx'=-k*x\ninit x=1\n@ total=4\ndone";
  const at = [{ t: 1 }];
  const replies = await Promise.all([ask(page, { type: "solve", model, at }), ask(page, { type: "set", values: { k: 2 }, at })]);
  replies.forEach(({ result }, index) => near(result.samples[0].values.x, Math.exp(-[0.5, 2][index]), 1e-5));
  const { result } = await ask(page, { type: "solve", model: model.replace("par", "wiener") });
  assert.match(result.message, /^line 1: `wiener` is noise/);
});

test("malformed messages, and those from any other window, change nothing", async () => {
  const page = await course(iframe(`${the.site.url}?embed#${fragment(DECAY)}`) + "<iframe srcdoc='sibling'></iframe>");
  await hear(page, "type", "ready");
  const intruder = { gwrm: 1, type: "set", values: { k: 2 } };
  for (const other of page.frames().slice(1)) await other.evaluate((message) => parent.frames[0].postMessage(message, "*"), intruder);
  await page.evaluate((intruder) => {
    const circular = { ...intruder };
    circular.self = circular;
    for (const junk of [null, 7, "text", [], { ...intruder, gwrm: 2 }, circular]) frames[0].postMessage(junk, "*");
  }, intruder);
  const malformed = [{ type: "solve" }, { type: "set", values: { k: "2" } }, { type: "set", values: { k: 2, z: 1 } }, { type: "set-state", state: 5 }, { type: "erase" }];
  for (const message of malformed) assert.equal((await ask(page, message)).result.status, "invalid");
  assert.equal((await ask(page, { type: "get-state" })).state.model, DECAY);
  await showsDecay(page.frameLocator("iframe >> nth=0"), 0.5);
});

test("an embed shows the chosen parts, resets, links to the lab, and leaves the wheel to its host", async () => {
  const page = await course(`${iframe(`${the.site.url}?embed&show=plot,sliders,equations#${fragment(DECAY)}`)}<div style="height: 3000px"></div>`);
  const embed = page.frameLocator("iframe");
  await settled(embed);
  assert.deepEqual(await Promise.all(["#equations", "#editor", "#top"].map((part) => embed.locator(part).isVisible())), [true, false, false]);
  await embed.getByLabel("Value of k").fill("1");
  await showsDecay(embed, 1);
  const href = () => embed.getByRole("link", { name: "Open in the full lab" }).getAttribute("href");
  while (!studyIn(await href()).model.startsWith("k = 1 ")) await page.waitForTimeout(50);
  await embed.getByRole("button", { name: "Reset", exact: true }).click();
  await showsDecay(embed, 0.5);

  await page.mouse.move(400, 200);
  await page.mouse.wheel(0, 100);
  await page.waitForFunction(() => scrollY > 0);
  assert.deepEqual((await frame(embed)).x, [0, 4]);
  assert.equal(await page.evaluate(() => history.length), 2);
});

test("the single file runs from file:// and in a bare sandbox", async () => {
  const page = await the.blank({ offline: true });
  await page.goto(`${pathToFileURL(resolve(SITE, "gwrm-lab.html"))}#${fragment(DECAY)}`);
  await showsDecay(page, 0.5);
  await page.getByRole("button", { name: "Examples" }).click();
  await page.locator(".card img").first().evaluate((image) => image.decode());

  const host = await course(iframe(`${the.site.url}gwrm-lab.html?embed#${fragment(DECAY)}`, 'sandbox="allow-scripts"'));
  await showsDecay(host.frameLocator("iframe"), 0.5);
  near((await ask(host, { type: "set", values: { k: 1 }, at: [{ t: 1 }] })).result.samples[0].values.x, Math.exp(-1));
  const full = await course(iframe(`${the.site.url}gwrm-lab.html#${fragment(DECAY)}`, 'sandbox="allow-scripts"'));
  await full.frameLocator("iframe").getByLabel("Value of k").fill("1");
  await showsDecay(full.frameLocator("iframe"), 1);
});

test("markup in comments and titles stays text, in the page and in pages saved from it", async () => {
  const markup = `</script></textarea><!-- "><img src=x onerror="console.error('ran')"> $& <b>bold</b>`;
  const study = { model: `${DECAY} # ${markup}`, title: markup, note: markup };
  let page = await the.open(study);
  for (const [generation, k] of [0.5, 1, 2].entries()) {
    assert.deepEqual(await Promise.all(["#title", "#note"].map((part) => page.locator(part).textContent())), [markup, markup]);
    assert.equal(await modelText(page), study.model.replace("0.5", k));
    await showsDecay(page, k);
    await page.getByRole("button", { name: "Share" }).click();
    await page.frameLocator("#preview iframe").getByRole("heading", { name: markup }).waitFor();
    await page.keyboard.press("Escape");
    assert.equal(await page.locator("img[src=x], b:text-is('bold')").count(), 0);

    await page.getByLabel("Value of k").fill(String(2 * k));
    const saved = join(the.scratch, `saved-${generation}.html`);
    copyFileSync((await download(page, page.locator("#file-menu"), "Save as page")).path, saved);
    page = await the.blank({ offline: true });
    await page.goto(pathToFileURL(saved).href);
    await settled(page);
  }
});

test("ten elements on one page start when scrolled to, size themselves and follow its theme", async () => {
  const rates = Array.from({ length: 10 }, (_, index) => (index + 3) / 10);
  const elements = rates.map((k) => `<gwrm-lab>\n  ${DECAY.replace("0.5", k).replaceAll("\n", "\n  ")}\n</gwrm-lab>`);
  const page = await course(`<script src="${the.site.url}gwrm-lab.js"></script>${elements.join("")}`);
  assert.equal(await page.locator("gwrm-lab").last().locator("iframe").count(), 0);
  for (const [index, k] of rates.entries()) {
    const element = page.locator("gwrm-lab").nth(index);
    await element.scrollIntoViewIfNeeded();
    const embed = element.frameLocator("iframe");
    await embed.locator('#status[data-status="ok"]').waitFor();
    await showsDecay(embed, k);
    near((await element.boundingBox()).height, (await embed.locator("body").boundingBox()).height, 1);
  }
  await page.evaluate(() => (document.body.style.cssText = "background: black; color: white"));
  await page.frameLocator("iframe >> nth=9").locator('html[data-theme="dark"]').waitFor();
});

test("the documented Content-Security-Policy is enough", async (t) => {
  const site = await serve(SITE);
  t.after(site.close);
  site.headers = { "content-security-policy": POLICY };
  const page = await the.blank();
  await page.goto(`${site.url}#${fragment(DECAY)}`);
  await showsDecay(page, 0.5);
  await download(page, page.locator("#file-menu"), "Save as page");
  await page.getByRole("button", { name: "Share" }).click();
  await showsDecay(page.frameLocator("#preview iframe"), 0.5);
});

test("across a deploy, each page keeps to workers of its own version", async (t) => {
  // The next version differs in a message that is worded in the worker, and so in its files' names.
  const next = join(the.scratch, "next");
  cpSync(SITE, next, { recursive: true });
  const wasm = readdirSync(next).find((name) => name.endsWith("_bg.wasm"));
  writeFileSync(join(next, wasm), readFileSync(join(next, wasm), "latin1").replaceAll("must lie", "MUST LIE"), "latin1");
  const hash = wasm.match(/-([0-9a-f]+)_bg/)[1];
  for (const name of readdirSync(next).filter((name) => name.includes(hash))) renameSync(join(next, name), join(next, name.replace(hash, "next")));
  writeFileSync(join(next, "index.html"), readFileSync(join(next, "index.html"), "utf8").replaceAll(hash, "next"));

  const site = await serve(SITE);
  t.after(site.close);
  site.headers = { "cache-control": "max-age=3600" };
  const old = await the.blank();
  await old.goto(`${site.url}#${fragment({ model: SPRING, options: { tol: -1 } })}`);
  await old.getByText(/must lie/).waitFor();

  site.folder = next;
  const fresh = await old.context().newPage();
  await fresh.goto(old.url());
  await fresh.reload();
  await fresh.getByText(/MUST LIE/).waitFor();

  // A ghost needs a second worker, which the old page starts although its files are gone.
  site.requests.length = 0;
  await old.goto(`${site.url}#${fragment({ model: DECAY, ghosts: [SPRING] })}`);
  await showsDecay(old, 0.5);
  assert.deepEqual([old.workers().length, site.requests], [2, []]);
});
