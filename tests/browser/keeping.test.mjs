// Nothing that was typed is lost.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DECAY, holds, lab, modelText, settled, showsDecay, SPRING, studyIn, type } from "./harness.mjs";

const the = lab();

const draftModels = (page) =>
  page.evaluate(() => Object.entries(localStorage).filter(([key]) => key.startsWith("gwrm-draft-")).map(([, value]) => JSON.parse(value.slice(value.indexOf(" "))).model).sort());

/** Tabs share their storage only after a moment. */
const stores = (page, text) => page.waitForFunction((text) => Object.values(localStorage).some((value) => value.includes(text)), text);

test("two tabs that open the same draft both keep their edits", async () => {
  const first = await the.open();
  await type(first, DECAY);
  const second = await first.context().newPage();
  await second.goto(`${the.site.url}404.html`);
  await stores(second, "k = 0.5");
  await second.goto(the.site.url);
  await holds(second, DECAY);

  for (const round of [1, 2]) {
    await type(first, `${DECAY} # first ${round}`);
    await stores(second, `first ${round}`);
    await type(second, `${DECAY} # second ${round}`);
    await stores(first, `second ${round}`);
  }
  assert.deepEqual(await draftModels(first), [`${DECAY} # first 2`, `${DECAY} # second 2`]);
  for (const [page, name] of [[first, "first"], [second, "second"]]) {
    await page.reload();
    await holds(page, `${DECAY} # ${name} 2`);
  }
});

test("a reload straight after typing shows what was typed", async () => {
  const page = await the.open(SPRING);
  await Promise.all([
    page.waitForEvent("load"),
    page.getByLabel("Model text").evaluate((area, text) => {
      area.value = text;
      area.dispatchEvent(new Event("input"));
      location.reload();
    }, DECAY),
  ]);
  await holds(page, DECAY);
  await page.waitForURL((url) => studyIn(url.href).model === DECAY);
  await showsDecay(page, 0.5);
});

test("after an exception or a panic in a handler, the page says so and goes on", async () => {
  const page = await the.open(DECAY);
  const notice = page.locator("#notice-text");
  await page.evaluate(() => {
    const { createElement } = document;
    document.createElement = () => {
      document.createElement = createElement;
      throw new Error("out of elements");
    };
    // The app expects no failure of this one, so its exception passes through the wasm frames.
    Element.prototype.getBoundingClientRect = new Proxy(Element.prototype.getBoundingClientRect, {
      apply(measure, element) {
        if (window.isBroken && element.matches(".plot")) throw new Error("no layout");
        return measure.call(element);
      },
    });
  });
  await type(page, DECAY.replace("0.5", "2"));
  assert.match(await notice.textContent(), /Something went wrong/);
  assert.deepEqual(await draftModels(page), [DECAY.replace("0.5", "2")]);
  await showsDecay(page, 2);

  await page.evaluate(() => (window.isBroken = true));
  // Many times, since each could leave a little of the stack behind.
  await page.locator(".plot").first().evaluate((plot) => {
    for (let count = 0; count < 300; count++) plot.dispatchEvent(new PointerEvent("pointermove", { bubbles: true }));
    window.isBroken = false;
  });
  assert.match(await notice.textContent(), /no layout/);
  await type(page, DECAY.replace("0.5", "1"));
  await showsDecay(page, 1);
  await page.getByLabel("Undo").click();
  assert.notEqual(await modelText(page), DECAY.replace("0.5", "1"));
  the.faults = the.faults.filter((fault) => !/no layout|out of elements|unreachable/.test(fault));
});

test("the drafts that version 0.1 stored open whole", async () => {
  const stored = JSON.parse(readFileSync("tests/browser/drafts-0.1.json", "utf8"));
  const drafts = Object.entries(stored).filter(([key]) => key.startsWith("gwrm-draft-"));
  const page = await the.blank();
  await page.goto(`${the.site.url}404.html`);
  await page.evaluate((stored) => Object.assign(localStorage, stored) && null, stored);
  await page.goto(the.site.url);
  await settled(page);
  for (const [key, value] of drafts) {
    const study = JSON.parse(value.slice(value.indexOf(" ")));
    await page.getByRole("button", { name: "Examples", exact: true }).click();
    await page.locator(`#draft-list [value="${key}"]`).click();
    await page.waitForURL((url) => url.hash && studyIn(url.href).model === study.model);
    const opened = studyIn(page.url());
    for (const [name, member] of Object.entries(study)) assert.deepEqual(opened[name], member, name);
  }
  assert.equal((await draftModels(page)).length, drafts.length);
});

test("a page that frames the lab is not told of the visitor's drafts", async () => {
  const page = await the.open();
  await type(page, `${DECAY} # private`);
  writeFileSync(join(the.scratch, "curious.html"), `<iframe src="${the.site.url}"></iframe>`);
  await page.goto(`${the.host.url}curious.html`);
  await settled(page.frameLocator("iframe"));
  assert.equal((await draftModels(page.frames()[1])).length, 1, "the frame shares the visitor's storage");
  const { state, link } = await page.evaluate(() => new Promise((resolve) => {
    onmessage = ({ data }) => data.type === "state" && resolve(data);
    frames[0].postMessage({ gwrm: 1, type: "get-state" }, "*");
  }));
  assert.doesNotMatch(state.model + studyIn(link).model, /private/);
});
