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

  /**
   * The parts of the app, from the single file or from the server.
   * @returns {Promise<{glue: string, wasm: BufferSource, pictures: Record<string, string>, page: () => Promise<string>}>}
   */
  async function gather() {
    const script = /** @type {HTMLScriptElement} */ (document.getElementById("glue"));
    const packed = document.getElementById("packed")?.textContent;
    if (packed) {
      const untouched = `<!doctype html>\n${root.outerHTML}`;
      const { wasm, pictures } = JSON.parse(packed);
      const text = atob(wasm);
      const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
      return { glue: script.text, wasm: bytes, pictures, page: async () => untouched };
    }
    // Bytes and not a stream, because some hosts serve wasm under the wrong type.
    const [glue, wasm] = await Promise.all([
      download(script.src).then((response) => response.text()),
      download(script.dataset.wasm ?? "").then((response) => response.arrayBuffer()),
    ]);
    return { glue, wasm, pictures: {}, page: async () => (await download("gwrm-lab.html")).text() };
  }

  async function start() {
    const { glue, wasm, pictures, page } = await gather();
    const module = await WebAssembly.compile(wasm);
    // A classic worker from a blob is the one kind that a sandboxed frame may start. It is handed
    // the page's own code, so the two cannot come from different deploys.
    const boot = "\nonmessage = (event) => wasm_bindgen.initSync({ module: event.data });";
    const workerUrl = URL.createObjectURL(new Blob([glue, boot], { type: "text/javascript" }));
    const sharesModules = origin !== "null" && location.protocol !== "file:";
    const gwrmHost = {
      spawn() {
        const worker = new Worker(workerUrl);
        worker.postMessage(sharesModules ? module : wasm);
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

  addEventListener("DOMContentLoaded", () =>
    start().catch((error) => {
      const status = document.querySelector("#status p");
      if (status) status.textContent = `GWRM Lab could not start (${error}). Reload the page, or try a newer browser.`;
    }),
  );
})();
