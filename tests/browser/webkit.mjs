// WebKitGTK on a screen of its own, through the few WebDriver commands that the tests need.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { findProgram } from "../../scripts/browser.mjs";

/** In milliseconds. */
const PATIENCE = 60_000;
const PAUSE = 50;
const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** The first truthy value of `attempt`. */
async function until(attempt) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(PAUSE)) {
    const value = await attempt();
    if (value) return value;
  }
  throw new Error(`WebKit never got to ${attempt}`);
}

/** The browser ends with the test `t`. */
export async function launchWebKit(t) {
  // Xvfb picks a free display, and writes its number when it is ready.
  const screen = spawn(findProgram("Xvfb"), ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x900x24"], { stdio: ["ignore", "pipe", "ignore"] });
  let driver, session;
  t.after(async () => {
    if (session) await command("DELETE", session).catch(() => {});
    driver?.kill();
    screen.kill();
  });
  const env = { ...process.env, DISPLAY: `:${parseInt(await once(screen.stdout, "data"))}`, no_proxy: "127.0.0.1" };
  const port = await freePort();
  driver = spawn(findProgram("WebKitWebDriver"), [`--port=${port}`], { env, stdio: "ignore" });

  async function command(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body), signal: AbortSignal.timeout(PATIENCE) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  }
  await until(() => command("GET", "/status").catch(() => false));
  session = `/session/${(await command("POST", "/session", { capabilities: {} })).sessionId}`;

  const evaluate = (action, argument = null) => command("POST", `${session}/execute/sync`, { script: `return (${action})(arguments[0])`, args: [argument] });
  return {
    goto: (url) => command("POST", `${session}/url`, { url }),
    evaluate,
    waitFor: (action, argument) => until(() => evaluate(action, argument)),
    async press(selector, text) {
      const element = await command("POST", `${session}/element`, { using: "css selector", value: selector });
      await command("POST", `${session}/element/${element[ELEMENT]}/value`, { text });
    },
  };
}
