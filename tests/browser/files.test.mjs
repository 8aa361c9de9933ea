import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { DECAY, download, fragment, gwrm, holds, lab, modelText, near, python, settled, showsDecay, SPRING, studyIn, type, view } from "./harness.mjs";

const the = lab();
const fileMenu = (page) => page.locator("#file-menu");

async function upload(page, buffer, name = "model.txt") {
  const chooser = page.waitForEvent("filechooser");
  await fileMenu(page).locator("summary").click();
  await page.getByRole("button", { name: "Open…" }).click();
  await (await chooser).setFiles({ name, mimeType: "text/plain", buffer });
}

test("a saved model opens again with its views, and the command solves it", async () => {
  const author = await the.open({ model: DECAY, title: "Decay", views: [{ kind: "table" }] });
  const saved = await download(author, fileMenu(author), "Save model");
  near(JSON.parse(gwrm("solve", saved.path, "--at=2", "--json")).samples[0].values.x, Math.exp(-1));
  const page = await the.open();
  await upload(page, Buffer.from(saved.text));
  await page.getByRole("heading", { name: "Decay" }).waitFor();
  await settled(page);
  assert.equal(await page.getByLabel("Kind of view").inputValue(), "table");
});

test("files open in the usual encodings, and one that is not text is refused", async () => {
  const page = await the.open();
  const text = (encoding) => `${DECAY} # größe ${encoding}`;
  for (const [encoding, mark] of [["utf8", "\ufeff"], ["utf16le", "\ufeff"], ["latin1", ""]]) {
    await upload(page, Buffer.from(mark + text(encoding).replaceAll("\n", "\r\n"), encoding));
    await holds(page, text(encoding));
  }
  await upload(page, Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13]));
  await page.getByText("model.txt cannot be read as text.").waitFor();
  assert.equal(await modelText(page), text("latin1"));
});

test("a saved page and an exported series open as their model, and a CSV joins the open one", async () => {
  const author = await the.open({ model: DECAY, title: "Decay" });
  const saved = async (entry) => readFileSync((await download(author, fileMenu(author), entry)).path);
  const page = await the.open(SPRING);
  await upload(page, await saved("CSV"), "decay.csv");
  await page.getByText("The table decay was added").waitFor();
  assert.ok((await modelText(page)).startsWith(`${SPRING}\n\ntable decay\n`));

  await upload(page, await saved("Chebyshev"), "decay.json");
  await holds(page, DECAY);
  await upload(page, await saved("Save as page"), "decay.html");
  await page.getByRole("heading", { name: "Decay" }).waitFor();
  await showsDecay(page, 0.5);
});

test("a dropped file opens", async () => {
  const page = await the.open();
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "decay.gwrm"));
    return transfer;
  }, DECAY);
  await page.locator("#stage").dispatchEvent("drop", { dataTransfer });
  await holds(page, DECAY);
  await showsDecay(page, 0.5);
});

test("the CSV has the right values, and the documented NumPy lines evaluate the series", async () => {
  const page = await the.open(SPRING);
  const [heading, ...rows] = (await download(page, fileMenu(page), "CSV")).text.trim().split("\n");
  assert.equal(heading, "t,x,x'");
  assert.ok(rows.length > 200);
  for (const [t, x] of rows.map((row) => row.split(",").map(Number))) near(x, Math.cos(t));

  const { path } = await download(page, fileMenu(page), "Chebyshev");
  const recipe = readFileSync("docs/page.md", "utf8").match(/```python\n(.*?)```/s)[1].replace("model.json", path);
  const values = JSON.parse(python(["-c", `${recipe}\nprint([float(value("x'", t)) for t in (0, 3.3, 10)])`]).trim().split("\n").at(-1));
  [0, 3.3, 10].forEach((t, index) => near(values[index], -Math.sin(t)));
});

test("PNG and SVG hold the plot, and a title stays text in them", async () => {
  const title = "</title><script>alert(1)</script> & co";
  const page = await the.open({ model: DECAY, title });
  for (const [format, type] of [["PNG", "image/png"], ["SVG", "image/svg+xml"]]) {
    const { path, text } = await download(page, view(page), format);
    const bluePixels = await page.evaluate(async (source) => {
      const image = Object.assign(new Image(), { src: source });
      await image.decode();
      const context = new OffscreenCanvas(800, 600).getContext("2d");
      context.drawImage(image, 0, 0, 800, 600);
      return context.getImageData(0, 0, 800, 600).data.filter((red, index, data) => index % 4 === 0 && data[index + 2] > red + 80).length;
    }, `data:${type};base64,${readFileSync(path, "base64")}`);
    assert.ok(bluePixels > 800 && bluePixels < 5000, `${format}: ${bluePixels}`);
    if (format === "PNG") continue;
    const parsed = await page.evaluate((text) => {
      const svg = new DOMParser().parseFromString(text, "image/svg+xml");
      return [svg.querySelector("title").textContent, svg.querySelectorAll("script, parsererror").length];
    }, text);
    assert.deepEqual(parsed, [title, 0]);
  }
});

test("the draft survives a reload, an example, a link and an embed", async () => {
  const page = await the.open();
  await type(page, DECAY);
  await page.waitForURL((url) => url.hash && studyIn(url.href).model === DECAY);
  await page.reload();
  await holds(page, DECAY);

  await page.getByRole("button", { name: "Examples" }).click();
  await page.getByRole("button", { name: /Chemistry The Brusselator/ }).click();
  await page.getByLabel("Value of B").fill("2");
  await page.goto(`${the.site.url}?embed&show=editor#${fragment(SPRING)}`);
  await settled(page);
  await type(page, `${SPRING} # embedded`);
  await page.goto(the.site.url);
  await holds(page, DECAY);

  await page.goto(`${the.site.url}?study#${fragment(SPRING)}`);
  await settled(page);
  await type(page, `${SPRING} # mine`);
  await page.getByRole("button", { name: "Examples" }).click();
  assert.deepEqual(await page.locator("#draft-list button").allTextContents(), ["x'' = -x", "x' = -k x"]);
  await page.getByRole("button", { name: "x' = -k x" }).click();
  await showsDecay(page, 0.5);
});
