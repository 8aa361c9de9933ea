// The gallery's PDEs in the built page: the first frames, the whole solve, and the frames of play.
import { readdirSync, readFileSync } from "node:fs";
import { launchChromium, serve, settled, SITE } from "../scripts/browser.mjs";
import { table } from "./bench.mjs";

/** Milliseconds from the click on a 2D example to its first frame. */
const FIRST_FRAME = 1000;
const PLAYED_FRAMES = 40;

/**
 * Runs in the browser. Opens an example, and gives the milliseconds to its first picture and to its verdict.
 * @param {Element} card
 */
async function open(card) {
  const [start, status] = [performance.now(), /** @type {HTMLElement} */ (document.getElementById("status"))];
  let first = 0;
  /** @type {HTMLElement} */ (card).click();
  addEventListener("painted", () => (first ||= document.querySelector(".view") ? performance.now() - start : 0), true);
  while (!first || status.dataset.status === "solving") await new Promise(requestAnimationFrame);
  return [first, performance.now() - start];
}

/**
 * Runs in the browser. The median milliseconds between frames while the cursor plays.
 * @param {number} count
 */
async function play(count) {
  document.getElementById("play")?.click();
  const times = /** @type {number[]} */ ([]);
  while (times.length <= count) times.push(await new Promise(requestAnimationFrame));
  return times.slice(1).map((time, k) => time - times[k]).sort((a, b) => a - b)[count / 2];
}

const [browser, site] = await Promise.all([launchChromium(), serve(SITE)]);
const rows = [["example", "first frames, ms", "solved, ms", "a frame of play, ms", ""]];
for (const file of readdirSync("www/examples")) {
  const [name, topic] = [file.replace(/^\d+-|\.gwrm$/g, ""), readFileSync(`www/examples/${file}`, "utf8").match(/"topic": "(?:PDEs|Patterns) in (one|two|the plane)/)];
  if (!topic) continue;
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(site.url);
  await settled(page);
  await page.getByRole("button", { name: "Examples" }).click();
  const [first, solved] = await page.locator(`.card[value="${name}"]`).evaluate(open);
  await settled(page);
  const isLate = topic[1] !== "one" && first > FIRST_FRAME;
  rows.push([name, ...[first, solved, await page.evaluate(play, PLAYED_FRAMES)].map((time) => time.toFixed(0)), isLate ? `goal of ${FIRST_FRAME} not met` : ""]);
  await page.close();
}
console.log(table("The gallery's PDEs", rows));
await browser.close();
site.close();
