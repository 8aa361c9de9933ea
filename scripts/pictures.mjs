// Draws the gallery's pictures, the README's screenshot and the tutorial's with the built page.
// `node scripts/pictures.mjs NAME...` draws those examples alone, and `docs` stands for the screenshots.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { launchChromium, serve, settled, SITE } from "./browser.mjs";
import { followTutorial } from "./tutorial.mjs";

const [WIDTH, HEIGHT] = [480, 300];
const PICTURES = "www/pictures";

/**
 * Runs in the browser: the first plot's data, without its axes.
 * @param {Element} plot
 * @param {number[]} size
 */
function crop(plot, [width, height]) {
  const source = /** @type {HTMLCanvasElement} */ (plot.querySelector(".base"));
  const frames = JSON.parse(plot.getAttribute("data-frames") ?? "[]");
  const whole = [0, 0, source.clientWidth, source.clientHeight];
  const [left, top, right] = frames[0] ?? whole;
  const bottom = (frames.at(-1) ?? whole)[3];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = "#151a24";
  context.fillRect(0, 0, width, height);
  context.imageSmoothingQuality = "high";
  const [x, y, across, down] = [left + 2, top + 1, right - left - 3, bottom - top - 3].map((length) => length * devicePixelRatio);
  // A heat map is narrower than the picture's shape, and loses its top and bottom.
  const kept = Math.min(down, (across * height) / width);
  context.drawImage(source, x, y + (down - kept) / 2, across, kept, 0, 0, width, height);
  return canvas.toDataURL("image/webp", 0.7).split(",")[1];
}

const [browser, site] = await Promise.all([launchChromium(), serve(SITE)]);
const page = await browser.newPage({ viewport: { width: 480, height: 600 }, deviceScaleFactor: 2 });
const named = process.argv.slice(2);
if (!named.length) rmSync(PICTURES, { recursive: true, force: true });
mkdirSync(PICTURES, { recursive: true });
for (const name of named.length ? named.filter((name) => name !== "docs") : readdirSync("www/examples").map((file) => file.replace(/^\d+-|\.gwrm$/g, ""))) {
  await page.goto("about:blank");
  await page.goto(`${site.url}?embed&theme=dark&show=plot#example=${name}`);
  await settled(page);
  // Sized so that what is cropped has the picture's shape.
  const hasAxes = (await page.locator(".plot").first().getAttribute("data-frames")) !== "[]";
  await page.addStyleTag({ content: `.surface { flex: none; width: ${hasAxes ? 460 : 448}px; height: ${hasAxes ? 310 : 280}px }` });
  await page.addStyleTag({ content: `[data-kind="space-time"] .surface { height: 276px }` });
  await page.evaluate(() => dispatchEvent(new Event("resize")));
  await settled(page);
  writeFileSync(`${PICTURES}/${name}.webp`, await page.locator(".plot").first().evaluate(crop, [WIDTH, HEIGHT]), "base64");
}

if (!named.length || named.includes("docs")) {
  const wide = await browser.newPage({ viewport: { width: 1440, height: 800 }, deviceScaleFactor: 1.25 });
  await wide.goto(site.url);
  await settled(wide);
  await wide.screenshot({ path: "docs/images/workbench.png" });

  const small = await browser.newPage({ viewport: { width: 1040, height: 620 } });
  await small.goto(site.url);
  await settled(small);
  await followTutorial(small, (name, shown) => shown.screenshot({ path: `docs/images/tutorial-${name}.png` }));
}
await browser.close();
site.close();
