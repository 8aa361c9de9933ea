// Starts the wasm module, and gives it the few things that depend on how the page was packaged.
(() => {
  "use strict";
  const root = document.documentElement;
  const query = new URLSearchParams(location.search.split("%23")[0]);

  // Set before the first paint, so that neither the layout nor the theme flashes.
  root.classList.toggle("embed", query.has("embed"));
  root.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

  /** @param {string} url */
  async function download(url) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`${url}: ${response.status}`);
    return response;
  }

  const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));

  /**
   * The parts of the app, from the single file or from the server.
   * @returns {{wasm: Promise<BufferSource>, pictures: Record<string, string>, page: () => Promise<string>}}
   */
  function gather() {
    const script = /** @type {HTMLScriptElement} */ (document.getElementById("glue"));
    const packed = document.getElementById("packed")?.textContent;
    if (packed) {
      const untouched = parsed.then(() => `<!doctype html>\n${root.outerHTML}`);
      const { wasm, pictures } = JSON.parse(packed);
      const text = atob(wasm);
      const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
      return { wasm: Promise.resolve(bytes), pictures, page: () => untouched };
    }
    return {
      // Bytes and not a stream, because some hosts serve wasm under the wrong type.
      wasm: download(script.dataset.wasm ?? "").then((response) => response.arrayBuffer()),
      pictures: {},
      page: async () => (await download("gwrm-lab.html")).text(),
    };
  }

  /**
   * A classic worker from a blob is the one kind that a sandboxed frame may start. It is handed the page's own code,
   * so the two cannot come from different deploys. The first one starts ahead, while the page is still being built.
   * @returns {() => Worker}
   */
  function startWorkers() {
    const boot = `const bindgen = (${gwrmGlue})();\nonmessage = (event) => bindgen.initSync({ module: event.data });`;
    const url = URL.createObjectURL(new Blob([boot], { type: "text/javascript" }));
    /** @type {Worker[]} */
    const ahead = [];
    try {
      ahead.push(new Worker(url));
      ahead[0].onerror = () => ahead.pop();
    } catch {
      // The app meets the same refusal when it asks for a worker, and reports it.
    }
    return () => ahead.pop() ?? new Worker(url);
  }

  async function start() {
    const [newWorker, { wasm, pictures, page }] = [startWorkers(), gather()];
    const [module, bytes] = await Promise.all([wasm.then(WebAssembly.compile), wasm, parsed]);
    const sharesModules = origin !== "null" && location.protocol !== "file:";
    const gwrmHost = {
      spawn() {
        const worker = newWorker();
        worker.postMessage(sharesModules ? module : bytes);
        globalThis.gwrmLater?.adopt(worker);
        return worker;
      },
      /** @param {string} name */
      picture: (name) => pictures[name] ?? `pictures/${name}.webp`,
      page,
    };
    Object.assign(globalThis, { gwrmHost });
    await wasm_bindgen({ module_or_path: module });
  }

  start().catch(async (error) => {
    await parsed;
    const status = document.querySelector("#status p");
    if (status) status.textContent = `GWRM Lab could not start (${error}). Reload the page, or try a newer browser.`;
  });
})();
