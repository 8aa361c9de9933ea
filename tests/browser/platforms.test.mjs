// The recipes of docs/embedding.md, each built by its own tool, and what course platforms do to an embed.
import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { DECAY, fragment, lab, python, settled, showsDecay } from "./harness.mjs";

const the = lab();
const RECIPES = readFileSync("docs/embedding.md", "utf8");
/** The first fenced block after `heading`, for the site under test. */
const recipe = (heading, language) =>
  RECIPES.split(heading)[1].match(new RegExp(`(\`{3,})${language}\\n(.*?)\\n\\1\\n`, "s"))[2].replaceAll("https://example.org/lab/", the.site.url);
const script = () => `<script src="${the.site.url}gwrm-lab.js"></script>`;

/** Writes files into a folder of the course's server, and returns the folder. */
function project(name, files) {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(the.scratch, name, file)), { recursive: true });
    writeFileSync(join(the.scratch, name, file), `${text}\n`);
  }
  return join(the.scratch, name);
}

async function visit(path) {
  const page = await the.blank();
  await page.goto(the.host.url + path);
  return page;
}

async function solvedIn(page, index = 0) {
  const embed = page.locator("iframe").nth(index).contentFrame();
  await embed.locator('#status[data-status="ok"]').waitFor({ state: "attached" });
  return embed;
}

function mkdocs(name, markdown) {
  // The usual theme would fetch its highlighter from another host.
  const settings = `${recipe("### MkDocs", "yaml")}\ntheme: {name: mkdocs, highlightjs: false}`;
  python(["-m", "mkdocs", "-q", "build"], { cwd: project(name, { "mkdocs.yml": settings, "docs/index.md": markdown }) });
  return visit(`${name}/site/`);
}

test("the plain HTML recipe works", async () => {
  project("plain", { "index.html": `<!doctype html>${recipe("### Plain HTML", "html")}` });
  await showsDecay(await solvedIn(await visit("plain/")), 0.5);
});

test("the MyST recipe works in Sphinx", async () => {
  const heading = "### Jupyter Book and Sphinx";
  const book = project("sphinx", { "conf.py": recipe(heading, "python"), "index.md": `# Decay\n\n${recipe(heading, "markdown")}` });
  python(["-m", "sphinx", "-q", "-W", book, join(book, "html")]);
  await showsDecay(await solvedIn(await visit("sphinx/html/")), 0.5);
});

test("a fenced block keeps its stars, blank line and options in MkDocs and pandoc", async () => {
  const block = recipe("### MkDocs", "markdown");
  execFileSync("sh", ["-c", recipe("### Pandoc", "sh")], { cwd: project("pandoc", { "page.md": block }) });
  for (const open of [() => mkdocs("fenced", block), () => visit("pandoc/page.html")]) {
    const embed = await solvedIn(await open());
    await showsDecay(embed, 0.5);
    assert.ok(await embed.locator("#equations").isVisible());
  }
});

test("an element that Markdown has changed says so, and solves nothing", async () => {
  const starred = DECAY.replace("-k x", "-2*0.25*x");
  const cut = DECAY.replace("\nx(0)", "\n\nx(0)");
  for (const [name, model, reason] of [["starred", starred, /turned into <em>/], ["cut", cut, /cut at a blank line/]]) {
    const page = await mkdocs(name, `<gwrm-lab>\n${model}\n</gwrm-lab>`);
    assert.match(await page.locator("gwrm-lab").getByRole("alert").textContent(), reason);
    assert.equal(await page.locator("iframe").count(), 0);
  }
});

test("the address that mystmd makes keeps its options, and fits a low frame", async () => {
  // An empty theme, since the usual one would be downloaded.
  const files = { "myst.yml": "version: 1\nproject: {}\nsite: {template: ./theme}", "theme/template.yml": "jtex: v1\nkind: site" };
  const book = project("myst", { ...files, "index.md": `# Decay\n\n${recipe("### Jupyter Book 2", "markdown")}` });
  // It would ask npm's registry for a newer version of itself.
  const env = { ...process.env, npm_config_registry: the.host.url };
  await promisify(execFile)(join(process.env.GWRM_TOOLS, "python/bin/myst"), ["build", "--site", "--ci"], { cwd: book, env });
  const [, source] = readFileSync(join(book, "_build/site/content/index.json"), "utf8").match(/"type":"iframe","src":"(.*?)"/);
  project("myst", { "index.html": `<!doctype html><iframe width="350" height="210" src="${source.replaceAll("&", "&amp;")}"></iframe>` });
  const embed = await solvedIn(await visit("myst/"));
  await settled(embed);
  assert.equal(await embed.locator("html").getAttribute("data-theme"), "dark");
  assert.ok(await embed.locator("#sliders").isHidden());
  const { top, bottom } = await embed.locator(".plot").first().evaluate((plot) => plot.getBoundingClientRect().toJSON());
  assert.ok(bottom <= 210 && bottom - top > 120, `the plot runs from ${top} to ${bottom}`);
});

test("Moodle's ?embed=1 leaves the single file its editor", async () => {
  assert.ok(await (await openFile("?embed=1")).getByLabel("Model text").isVisible());
  assert.ok(await (await openFile("?embed")).getByLabel("Model text").isHidden());

  async function openFile(query) {
    const page = await the.blank();
    await page.goto(`${the.site.url}gwrm-lab.html${query}#${fragment(DECAY)}`);
    await settled(page);
    return page;
  }
});

test("the elements of one page share one download, and report answers to it", async (t) => {
  const asked = { questions: [{ prompt: "When is half left?", answer: "when x = 0.5" }] };
  const elements = `<gwrm-lab>${DECAY}\n#: ${JSON.stringify(asked)}</gwrm-lab><gwrm-lab>${DECAY}</gwrm-lab>`;
  project("two", { "index.html": `<!doctype html>${script()}<body onload="addEventListener('answer', (event) => heard = event.detail)">${elements}` });
  the.site.requests.length = 0;
  the.site.headers = { "cache-control": "no-store" };
  t.after(() => (the.site.headers = {}));
  const page = await visit("two/");
  const [embed] = [await solvedIn(page), await solvedIn(page, 1)];
  assert.equal(the.site.requests.filter((name) => name.endsWith(".wasm")).length, 1);

  await embed.getByLabel("Answer 1").fill("1.39");
  await embed.getByRole("button", { name: "Check" }).click();
  const { question, given, correct, score, questions } = await (await page.waitForFunction(() => window.heard)).jsonValue();
  assert.deepEqual([question, given, correct, score, questions], [1, 1.39, true, 1, 1]);
});
