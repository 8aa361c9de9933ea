// The npm package, installed from its tarball outside the checkout.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { DECAY, HEAVY, lab, near, showsDecay, studyIn } from "./harness.mjs";

const the = lab();

before(() => {
  const tarball = execFileSync("node", ["scripts/package.mjs", the.scratch], { encoding: "utf8" }).trim();
  writeFileSync(join(the.scratch, "package.json"), "{}");
  execFileSync("npm", ["install", "--offline", "--no-audit", "--no-fund", tarball], { cwd: the.scratch });
});

/** Runs in Node and in the browser. */
async function use({ name, decay, heavy }) {
  const { solve, branches, link, fit, orbits } = await import(name);
  const cancelled = await solve(heavy, { budget: 1000, signal: AbortSignal.timeout(200) }).catch((error) => error.name);
  const result = await solve(decay, { tol: 1e-10, set: { k: 2 }, at: [{ t: 1 }] });
  return {
    cancelled,
    fold: (await branches("x' = r - 2 - x^2; r = 3; x(0) = 0; t = 0..1", { vary: "r=0..3" })).points[0].at,
    values: [result.samples[0].values.x, result.value("x", 0.5)],
    fitted: (await fit(decay, { vary: ["k"], data: "t,x\n1,0.25\n2,0.0625" })).found.k,
    rest: (await orbits("x' = k - x; k = 1; x(0) = 0; t = 0..9", { vary: "k", range: [1, 3], count: 2 })).orbits[1].points[0].values.x,
    statuses: [result.status, (await solve("x' = -x")).status],
    field: (await solve("u_t = u_xx; u(0, x) = sin(x); x = 0..2pi periodic; t = 0..1", { at: [{ t: 1, x: 1 }] })).samples[0].values.u,
    link: await link(decay, { base: "https://example.org/lab/" }),
  };
}

function check({ cancelled, fold, values, fitted, rest, statuses, field, link }) {
  near(field, Math.exp(-1) * Math.sin(1));
  assert.deepEqual([cancelled, statuses, studyIn(link).model], ["TimeoutError", ["ok", "invalid"], DECAY]);
  near(fold, 2);
  near(values[0], Math.exp(-2), 1e-10);
  near(values[1], Math.exp(-1), 1e-10);
  near(fitted, Math.log(4));
  near(rest, 3);
}

test("in Node it solves, refuses, links, can be cancelled, and lets the program end", () => {
  const job = JSON.stringify({ name: "gwrm", decay: DECAY, heavy: HEAVY });
  writeFileSync(join(the.scratch, "use.mjs"), `console.log(JSON.stringify(await (${use})(${job})))`);
  check(JSON.parse(execFileSync("node", ["use.mjs"], { cwd: the.scratch, timeout: 60_000 })));
});

test("in a browser it does the same, and its site serves the element", async () => {
  writeFileSync(join(the.scratch, "index.html"), `<!doctype html><script src="node_modules/gwrm/site/gwrm-lab.js"></script><gwrm-lab>${DECAY}</gwrm-lab>`);
  const page = await the.blank();
  await page.goto(the.host.url);
  check(await page.evaluate(use, { name: `${the.host.url}node_modules/gwrm/index.js`, decay: DECAY, heavy: HEAVY }));
  await page.frameLocator("iframe").locator('#status[data-status="ok"]').waitFor();
  await showsDecay(page.frameLocator("iframe"), 0.5);
});
