// The page's workers run generated wasm, and the command line runs the interpreter. They must agree to the last bit.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DECAY, fragment, lab } from "./harness.mjs";

const the = lab();
const TOL = 1e-8;
const COMMAND = join(process.env.CARGO_TARGET_DIR ?? "target", "debug/gwrm");

/** Every operation, in the rates and in the Jacobian; with arguments past where sin, cos and exp hand over to libm. */
const EVERY_OPERATION = [1, 1e5].map((stiffness) => ({
  model: `k = ${stiffness}
    x' = -k (x - 0.5 sin(3 t)) + 0.1 (tan(y/2) + asin(y/2) + acos(y/3) + atan(y) + atan2(y, 2 + x))/(2 + cos(y))
    y' = -y + 0.1 (sinh(x) - cosh(x) + tanh(x) + sech(x) + erf(x) + (2 + x)^(0.3 + y) + ln(2 + x) + sqrt(3 + y))
    z' = -z + exp(x) + exp(-700 - 10 x) + 1e-3 sin(1e6 + x) cos(1e6 - y) + max(x, y) + abs(z - 1) + if(x > 0, sqrt(1 + x), y)/9
    x(0) = 0.1; y(0) = 0.2; z(0) = 0.3
    t = 0..100`,
  samples: [{ t: 1 }, { t: 100 }],
}));

/** Opens the lab in a frame whose workers count, or refuse, what they compile after their own module. */
async function open({ refuses = false } = {}) {
  const page = await the.blank();
  await page.addInitScript((refuses) => {
    const spy = `WebAssembly.Module = new Proxy(WebAssembly.Module, { construct(Module, [bytes]) {
      new BroadcastChannel("compiled").postMessage(0);
      if (${refuses}) throw new WebAssembly.CompileError("refused");
      return new Module(bytes);
    } });`;
    window.Blob = class extends Blob {
      constructor(parts, options) {
        super(options?.type === "text/javascript" ? [spy, ...parts] : parts, options);
      }
    };
  }, refuses);
  await page.goto(`${the.site.url}404.html`);
  await page.evaluate((src) => new Promise((resolve) => {
    window.compiled = 0;
    window.channel = Object.assign(new BroadcastChannel("compiled"), { onmessage: () => window.compiled++ });
    onmessage = ({ data }) => data.type === "ready" && resolve();
    document.body.replaceChildren(Object.assign(document.createElement("iframe"), { src }));
  }), `${the.site.url}?embed#${fragment(DECAY)}`);
  return page;
}

const compiled = (page) => page.evaluate(() => new Promise((resolve) => setTimeout(() => resolve(window.compiled), 200)));

/** The result travels as text, which spells every double exactly. */
const ask = async (page, message) => JSON.parse(await page.evaluate((message) => new Promise((resolve) => {
  onmessage = ({ data }) => data.type === "result" && resolve(JSON.stringify(data.result));
  frames[0].postMessage({ gwrm: 1, ...message }, "*");
}), message));

async function assertSameBits(page, name, { model, samples = [] }, tol = TOL) {
  const at = samples.map(({ t }) => ({ t }));
  const inBrowser = await ask(page, { type: "solve", model, options: { tol }, at });
  const flags = ["solve", "-", "--json", "--tol", String(tol), ...at.map(({ t }) => `--at=${t}`)];
  const native = JSON.parse(JSON.stringify(JSON.parse(spawnSync(COMMAND, flags, { input: model, encoding: "utf8" }).stdout)));
  for (const result of [inBrowser, native]) delete result.stats?.seconds;
  assert.deepEqual(inBrowser, native, name);
  return native;
}

test("every ODE case has the same bits in the browser as natively, where the cases are checked", async () => {
  const page = await open();
  for (const folder of ["tests/cases/ode", "tests/cases/hard", "tests/cases/boundary"]) {
    for (const file of readdirSync(folder)) await assertSameBits(page, file, JSON.parse(readFileSync(join(folder, file))));
  }
  assert.ok((await compiled(page)) >= 10, "the workers generated no code");
});

test("constraints and delays have the same bits in the browser as natively", async () => {
  const page = await open();
  for (const folder of ["tests/cases/algebraic", "tests/cases/delay"]) {
    for (const file of readdirSync(folder)) await assertSameBits(page, file, JSON.parse(readFileSync(join(folder, file))));
  }
});

test("every operation has the same bits in generated code, and where compiling is refused", async () => {
  for (const refuses of [false, true]) {
    const page = await open({ refuses });
    for (const study of EVERY_OPERATION) assert.equal((await assertSameBits(page, study.model, study)).status, "ok");
    assert.ok((await compiled(page)) >= 2, "the workers generated no code");
  }
});

test("a new value of a parameter compiles nothing", async () => {
  const page = await open();
  await ask(page, { type: "solve", model: "k = 1\nx'' = -k sin(x)\nx(0) = 1; x'(0) = 0\nt = 0..3000" });
  const before = await compiled(page);
  for (const k of [1.1, 1.2, 1.3]) assert.equal((await ask(page, { type: "set", values: { k } })).status, "ok");
  assert.ok(before > 0);
  assert.equal(await compiled(page), before);
});

test("many short solves of one model add up to code of its own", async () => {
  const page = await open();
  await ask(page, { type: "solve", model: "k = 1\nx'' = -k x^3\nx(0) = 1; x'(0) = 0\nt = 0..10" });
  assert.equal(await compiled(page), 0);
  for (let move = 1; move <= 40; move++) await ask(page, { type: "set", values: { k: 1 + move / 100 } });
  assert.ok((await compiled(page)) > 0);
});

test("a sweep has the same bits in generated code at every order, short or long, in one stage or several", async () => {
  const page = await open();
  const models = [
    "x' = x; x(0) = 1; when x > 2: x = 1; t = 0..2000",
    "x' = y; y' = z; z' = x; x(0) = 1; y(0) = z(0) = 0; when x > 1e9: x = 1, y = 0, z = 0; t = 0..2000",
    "B = 1 + exp(-(x^2 + y^2)/50)/sqrt(1 + x^2); x'' = B y'; y'' = -B x'; x(0) = y(0) = x'(0) = 0; y'(0) = 1; t = 0..900",
    "B = cos(x/9) cos(y/9) exp(sin(t)/9); x'' = B y'; y'' = -B x'; x(0) = y(0) = x'(0) = 0; y'(0) = 1; t = 0..900",
  ];
  for (const model of models) {
    const before = await compiled(page);
    for (const tol of [1e-2, 1e-6, 1e-11]) await assertSameBits(page, `${model} at ${tol}`, { model, samples: [{ t: 600 }] }, tol);
    assert.ok((await compiled(page)) >= before + 2, model);
  }
});
