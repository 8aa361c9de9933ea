// Downloads and starts the wasm module, and gives it the few things that depend on how the page was packaged.
(() => {
  "use strict";
  /** Milliseconds after which a worker that has neither answered nor failed is taken to be merely slow. */
  const PATIENCE = 5000;
  const root = document.documentElement;
  const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const glue = /** @type {HTMLScriptElement} */ (byId("glue"));
  /** In the single file: the modules and the pictures. */
  const packed = document.getElementById("packed")?.textContent;

  /** Whether the address asks for the compact form. */
  function isCompact() {
    const query = new URLSearchParams(location.search.split("%23")[0]);
    // Moodle adds this to every file that it embeds.
    const isMoodles = packed && query.get("embed") === "1" && !query.has("show") && !query.has("sliders");
    return query.has("embed") && !isMoodles;
  }

  /** @param {string} url */
  async function download(url) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return response;
  }

  /**
   * Bytes and not a stream, because some hosts serve wasm under the wrong type. The size comes from the build, since a
   * server that compresses gives another.
   */
  async function downloadModule() {
    const reader = /** @type {ReadableStream<Uint8Array<ArrayBuffer>>} */ ((await download(glue.dataset.wasm ?? "")).body).getReader();
    const chunks = [];
    let received = 0;
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value);
      received += part.value.length;
      const share = received / Number(glue.dataset.bytes);
      parsed.then(() => byId("download").setAttribute("value", String(share)));
    }
    const bytes = new Uint8Array(received);
    for (const chunk of chunks.reverse()) bytes.set(chunk, (received -= chunk.length));
    return bytes;
  }

  /** @typedef {{bytes: BufferSource, module: WebAssembly.Module}} Wasm */

  /**
   * A module from another frame of the same course page, if one has begun to get it. Otherwise this frame gets it,
   * and offers it to the others.
   * @param {string} name
   * @param {() => Promise<Wasm>} fetchOwn
   * @returns {Promise<Wasm>}
   */
  async function shareModule(name, fetchOwn) {
    const key = `gwrm ${new URL(glue.dataset[name] ?? "", location.href)}`;
    for (let index = 0; index < parent.length; index++) {
      try {
        const offer = Reflect.get(parent[index], key);
        const lent = offer && (await offer);
        if (lent) return lent;
      } catch {
        // That frame is of another origin.
      }
    }
    const own = fetchOwn();
    // A frame that is removed would leave the others waiting for ever.
    const gone = new Promise((resolve) => addEventListener("pagehide", () => resolve(undefined)));
    Reflect.set(window, key, Promise.race([own.catch(() => undefined), gone]));
    return own;
  }

  /**
   * The parts of the app, from the single file or from the server. An extra module is got only when it is needed.
   * @returns {{wasm: Promise<Wasm>, solvers: () => Promise<Wasm>, extra: (name: string) => Promise<BufferSource>, pictures: Record<string, string>, page: () => Promise<string>}}
   */
  function gather() {
    if (!packed) {
      const wasm = shareModule("wasm", () => downloadModule().then(compile, (error) => {
        throw new Error(`It could not be downloaded: ${error.message}. Check the network.`);
      }));
      const extra = async (/** @type {string} */ name) => (await download(glue.dataset[name] ?? "")).arrayBuffer();
      const solvers = () => shareModule("solvers", () => extra("solvers").then(compileSolvers));
      return { wasm, solvers, extra, pictures: {}, page: async () => (await download("gwrm-lab.html")).text() };
    }
    const untouched = parsed.then(() => `<!doctype html>\n<html lang="en">${root.innerHTML}</html>`);
    const { modules, pictures } = JSON.parse(packed);
    const extra = (/** @type {string} */ name) => unpack(modules[name]);
    return { wasm: extra("wasm").then(compile), solvers: () => extra("solvers").then(compileSolvers), extra, pictures, page: () => untouched };
  }

  /** @param {string} base64 Of a gzipped module. */
  async function unpack(base64) {
    const text = atob(base64);
    const gzipped = new Response(new Uint8Array(text.length).map((_, index) => text.charCodeAt(index)));
    return new Response(gzipped.body?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }

  /**
   * Gets the module with every solver when a job first needs it. After a failure, the next such job tries again.
   * @param {() => Promise<Wasm>} getModule
   * @param {(solvers: Wasm) => void} keep
   * @returns {() => Promise<string | void>} It gives the reason for a failure.
   */
  function solversFetcher(getModule, keep) {
    /** @type {Promise<string | void> | undefined} */
    let attempt;
    return () => (attempt ??= getModule().then(keep, (error) => {
      attempt = undefined;
      const advice = "Check the network and solve again. If the site has been updated, reload the page: your work is kept.";
      return `The solver for this could not be downloaded (${error.message}). ${advice}`;
    }));
  }

  /** @typedef {{memory: WebAssembly.Memory, buffer: (length: number) => number, typeset: () => number}} Notes */

  /**
   * Each note gets an instance of its own, so that one that fails spoils no other.
   * @param {WebAssembly.Module} module
   * @param {HTMLElement} element
   */
  function typesetWith(module, element) {
    const { memory, buffer, typeset } = /** @type {Notes} */ (new WebAssembly.Instance(module).exports);
    const view = (/** @type {number} */ length) => {
      // This may grow the memory, and so comes first.
      const start = buffer(length);
      return new Uint8Array(memory.buffer, start, length);
    };
    const markdown = new TextEncoder().encode(element.dataset.source);
    view(markdown.length).set(markdown);
    // The module escapes all of the author's text.
    element.innerHTML = new TextDecoder().decode(view(typeset()));
    for (const link of element.querySelectorAll("a[href]:not([href^='#'])")) {
      Object.assign(link, { target: "_blank", rel: "noopener noreferrer" });
    }
  }

  /**
   * Gets the module of notes when the first one needs it. Without it a note stays as it is written, and the next
   * tries again.
   * @param {() => Promise<BufferSource>} getBytes
   * @returns {(element: HTMLElement) => Promise<void>}
   */
  function typesetter(getBytes) {
    /** @type {Promise<WebAssembly.Module> | undefined} */
    let module;
    return async (element) => {
      element.ariaBusy = "true";
      try {
        typesetWith(await (module ??= getBytes().then((bytes) => WebAssembly.compile(bytes))), element);
      } catch {
        module = undefined;
      }
      element.ariaBusy = null;
    };
  }

  /**
   * Gets the importer when the first file needs it, and converts each file in a worker of its own.
   * @param {() => Promise<BufferSource>} getBytes
   * @param {(importer: BufferSource) => Worker} spawn
   * @returns {(request: string) => Promise<string>} Both are JSON, as in the npm package.
   */
  function converter(getBytes, spawn) {
    /** @type {BufferSource | undefined} */
    let importer;
    return async (request) => {
      /** @type {Worker | undefined} */
      let worker;
      try {
        const busy = (worker = spawn((importer ??= await getBytes())));
        return await new Promise((resolve, reject) => {
          // What is no text is meant for the solver's side of the page.
          busy.onmessage = ({ data }) => typeof data === "string" && resolve(data);
          busy.onerror = (event) => {
            event.preventDefault();
            reject(new Error(event.message));
          };
          busy.postMessage(request);
        });
      } catch (error) {
        const failure = importer ? "failed" : "could not be downloaded";
        return JSON.stringify({ message: `the converter ${failure} (${/** @type {Error} */ (error).message}).` });
      } finally {
        worker?.terminate();
      }
    };
  }

  /**
   * A worker from `url`, once it has answered. A policy refuses one by an exception or by an event.
   * @param {string} url
   * @returns {Promise<Worker | undefined>}
   */
  function tryWorker(url) {
    return new Promise((resolve) => {
      const worker = new Worker(url);
      worker.onerror = () => resolve(undefined);
      worker.addEventListener("message", (event) => {
        // The app, which may be listening by now, must not hear this.
        event.stopImmediatePropagation();
        resolve(worker);
      }, { once: true });
      worker.postMessage(null);
      setTimeout(resolve, PATIENCE, worker);
    }).catch(() => undefined);
  }

  /**
   * Finds a kind of worker that may run here, and starts the first while the module is on its way.
   *
   * A blob of the page's own code is best: a sandboxed frame may start it, and it cannot come from another deploy.
   * Failing that, the script is its own worker, or the single file tries the same code as a `data:` address.
   * @returns {Promise<() => Worker>}
   */
  async function findWorkers() {
    const code = `(${gwrmWorker})(${gwrmGlue}, ${gwrmSolversGlue});`;
    const addresses = [
      () => URL.createObjectURL(new Blob([code], { type: "text/javascript" })),
      () => glue.src || `data:text/javascript,${encodeURIComponent(code)}`,
    ];
    /** @type {string | undefined} */
    let directive;
    addEventListener("securitypolicyviolation", (event) => (directive = event.effectiveDirective));
    for (const address of addresses) {
      const url = address();
      const ahead = [await tryWorker(url)];
      if (ahead[0]) return () => ahead.pop() ?? new Worker(url);
    }
    return () => {
      throw new Error(
        directive
          ? `This site's security policy forbids web workers, which the solver runs in. It must allow \`${directive} blob:\`. A copy of the page on your own computer will work.`
          : "This browser does not let the page start a web worker, which the solver runs in.",
      );
    };
  }

  /**
   * @param {BufferSource} bytes
   * @returns {Promise<Wasm>}
   */
  async function compile(bytes) {
    try {
      return { bytes, module: await WebAssembly.compile(bytes) };
    } catch (error) {
      const needs = "It needs WebAssembly, as in Chrome 120, Firefox 121 or Safari 17.2, and a security policy that allows it";
      throw new Error(`${needs}. The browser says: ${/** @type {Error} */ (error).message}`, { cause: error });
    }
  }

  /**
   * The app has compiled here, so only the file can be at fault, as when a network answers with its own page.
   * @param {BufferSource} bytes
   */
  function compileSolvers(bytes) {
    return compile(bytes).catch((error) => {
      throw new Error("another file came in its place", { cause: error });
    });
  }

  async function start() {
    if (typeof gwrmGlue !== "function") throw new Error("One of its scripts could not be downloaded. Check the network.");
    const { wasm, solvers, extra, pictures, page } = gather();
    const [newWorker, app] = await Promise.all([findWorkers(), wasm, parsed]);
    const sharesModules = origin !== "null" && location.protocol !== "file:";
    const postable = (/** @type {Wasm} */ { module, bytes }) => (sharesModules ? module : bytes);
    /** @type {object} What a new worker is to run. */
    let program = postable(app);
    /** @param {BufferSource} [importer] */
    function spawn(importer) {
      const worker = newWorker();
      if (importer) worker.postMessage({ importer });
      worker.postMessage(program);
      return worker;
    }
    const gwrmHost = {
      spawn,
      fetchSolvers: solversFetcher(solvers, (fetched) => void (program = { solvers: postable(fetched) })),
      /** @param {string} name */
      picture: (name) => pictures[name] ?? `pictures/${name}.webp`,
      page,
      typeset: typesetter(() => extra("notes")),
      convert: converter(() => extra("importer"), spawn),
      isReload: () => performance.getEntriesByType("navigation").some((entry) => "type" in entry && entry.type === "reload"),
      /** @param {() => void} action */
      attempt: (action) => action(),
    };
    Object.assign(globalThis, { gwrmHost });
    byId("startup").hidden = true;
    await gwrmGlue()({ module_or_path: app.module });
  }

  // Set before the first paint, so that neither the layout nor the theme flashes.
  root.classList.toggle("embed", isCompact());
  root.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.classList.add("loading");

  start().catch(async (error) => {
    await parsed;
    byId("startup-cause").textContent = error.message;
    byId("startup").hidden = false;
    root.classList.remove("loading");
  });
})();
