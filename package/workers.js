// Runs each request in a worker of its own. A solve cannot be interrupted, so cancelling it ends its worker.

/** Workers that are kept for later requests. */
const MOST_IDLE = 2;
const isNode = typeof process === "object" && Boolean(process.versions?.node) && typeof Worker === "undefined";

/**
 * @typedef {object} Thread
 * @property {(message: unknown) => void} post
 * @property {(onMessage: (message: unknown) => void, onError: (error: Error) => void) => void} listen
 * @property {(isBusy: boolean) => void} hold Whether it keeps Node from exiting.
 * @property {() => void} end
 */

/** @type {Thread[]} */
const idle = [];
/** @type {Promise<WebAssembly.Module[]> | undefined} */
let compiled;

/** @param {URL} url */
async function compile(url) {
  if (isNode) return WebAssembly.compile(await (await import("node:fs/promises")).readFile(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} could not be downloaded: the server answered ${response.status}.`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * @param {string} code
 * @returns {Promise<Thread>}
 */
async function nodeThread(code) {
  const { Worker } = await import("node:worker_threads");
  const scope = `const { parentPort } = require("node:worker_threads");
    globalThis.postMessage = (message) => parentPort.postMessage(message);
    globalThis.onmessage = null;
    parentPort.on("message", (data) => globalThis.onmessage({ data }));`;
  // The caller's flags may say that such code is a module.
  const worker = new Worker(scope + code, { eval: true, execArgv: [] });
  return {
    post: (message) => worker.postMessage(message),
    listen: (onMessage, onError) => worker.removeAllListeners("message").removeAllListeners("error").on("message", onMessage).on("error", onError),
    hold: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    end: () => worker.terminate(),
  };
}

/**
 * From a blob, which also works when the package is served by another origin.
 * @param {string} code
 * @returns {Thread}
 */
function browserThread(code) {
  const worker = new Worker(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
  return {
    post: (message) => worker.postMessage(message),
    listen(onMessage, onError) {
      worker.onmessage = ({ data }) => onMessage(data);
      worker.onerror = ({ message }) => onError(new Error(message ?? "The page may not start a `blob:` worker."));
    },
    hold() {},
    end: () => worker.terminate(),
  };
}

async function newThread() {
  // `make package` puts the names of the site's modules here.
  const urls = [new URL("./site/SOLVERS.wasm", import.meta.url), new URL("./site/IMPORTER.wasm", import.meta.url)];
  compiled ??= Promise.all(urls.map(compile)).catch((error) => {
    compiled = undefined;
    throw error;
  });
  const [[solvers, importer], { code }] = await Promise.all([compiled, import("./worker-code.js")]);
  const thread = isNode ? await nodeThread(code) : browserThread(code);
  thread.post({ importer });
  thread.post({ solvers });
  return thread;
}

/**
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function ask(request, signal) {
  signal?.throwIfAborted();
  const json = JSON.stringify(request);
  const thread = idle.pop() ?? (await newThread());
  return new Promise((resolve, reject) => {
    /** @param {unknown} reason */
    function fail(reason) {
      signal?.removeEventListener("abort", cancel);
      thread.end();
      reject(reason);
    }
    const cancel = () => fail(signal?.reason);
    /** @param {unknown} message */
    function hear(message) {
      // What is no text is meant for the page.
      if (typeof message !== "string") return;
      signal?.removeEventListener("abort", cancel);
      thread.hold(false);
      if (idle.length < MOST_IDLE) idle.push(thread);
      else thread.end();
      resolve(JSON.parse(message));
    }
    thread.listen(hear, fail);
    thread.hold(true);
    thread.post(json);
    signal?.addEventListener("abort", cancel);
    if (signal?.aborted) cancel();
  });
}
