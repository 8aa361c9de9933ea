// Follows docs/tutorial.md in the built page. `pictures.mjs` keeps what it sees, and a test checks it.
import { readFileSync } from "node:fs";
import { settled } from "./browser.mjs";

const TUTORIAL = readFileSync("docs/tutorial.md", "utf8");
const [EQUATION, MODEL] = [...TUTORIAL.matchAll(/```text\n(.*?)\n```/gs)].map((match) => match[1]);
/** The rows of the table that sets the exercise. */
const BOXES = [...TUTORIAL.matchAll(/^\| ([\w ]+) \| `(.*)` \|$/gm)].map(([, label, text]) => ({ label, text }));
const ANSWER = /The answer, ([\d.]+),/.exec(TUTORIAL)?.[1] ?? "";
/** Heights in the slope field, as shares of the plot. */
const CLICKS = [0.2, 0.6];

/**
 * @param {import("playwright-core").Page} page A first visit.
 * @param {(name: string, shown: import("playwright-core").Locator) => Promise<unknown>} look Called at each picture.
 */
export async function followTutorial(page, look) {
  /** @param {string} name */
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  /** @param {string} text */
  async function find(text) {
    await page.getByRole("textbox", { name: "Find" }).fill(text);
    await page.keyboard.press("Enter");
    await settled(page);
  }
  const view = page.locator(".view").first();

  await press("Type your own equation");
  await page.keyboard.type(EQUATION);
  await settled(page);
  for (const share of CLICKS) {
    const { width, height } = await view.locator(".plot").evaluate((plot) => plot.getBoundingClientRect().toJSON());
    await view.locator(".plot").click({ position: { x: width / 5, y: height * share } });
    await settled(page);
  }
  await page.mouse.move(0, 0);
  await look("field", page.locator("main"));

  await page.getByLabel("Model text").fill(MODEL);
  await settled(page);
  await press("Pin");
  await page.getByLabel("Value of k").fill("0.2");
  await find("when T = 50");
  await look("answer", page.locator("main"));

  await find("");
  await press("Unpin");
  await press("Share");
  await press("Add a question");
  for (const { label, text } of BOXES) await page.locator("#share").getByRole("textbox", { name: label }).fill(text);
  // Opening it anew writes the snippet at once.
  await page.keyboard.press("Escape");
  await press("Share");
  const snippet = await page.getByLabel("Iframe snippet").inputValue();

  await page.goto(new URL("404.html", page.url()).href);
  await page.setContent(`<!doctype html><body style="width: 640px">${snippet}`);
  const embed = page.frameLocator("iframe");
  await embed.locator('#status[data-status="ok"]').waitFor();
  await embed.getByLabel("Answer 1").fill(ANSWER);
  await embed.getByRole("button", { name: "Check" }).click();
  await embed.locator("#note math").waitFor();
  await look("exercise", page.locator("iframe"));
}
