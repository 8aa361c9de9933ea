// Fetches and starts the second wasm module when one of its functions is first called. The build puts this file
// into the glue, so it runs in the page and in every worker.
(() => {
  "use strict";
  /** @type {{address?: string, code?: ArrayBuffer}} What page and workers tell each other, so that one download serves all. */
  const known = {};
  const isPage = "document" in globalThis;

  /** The app cannot say this itself, since it is in the middle of a call. */
  function sayMissing() {
    const text = document.getElementById("notice-text");
    if (!text?.parentElement) return;
    text.textContent = "A part of GWRM Lab could not be downloaded. Check the network and reload; your model is kept.";
    text.parentElement.hidden = false;
  }

  /** Blocks, because wasm cannot wait in the middle of a call. */
  function download() {
    const request = new XMLHttpRequest();
    request.open("GET", known.address ?? "", false);
    // A page may only wait for text. This character set keeps each byte.
    request.overrideMimeType("text/plain; charset=x-user-defined");
    try {
      request.send();
      if (request.status !== 200) throw new Error(`${known.address}: ${request.status}`);
    } catch (error) {
      if (isPage) sayMissing();
      else postMessage({ known, isMissing: true });
      throw error;
    }
    const text = request.responseText;
    known.code = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index)).buffer;
    if (!isPage) postMessage({ known });
    return known.code;
  }

  /** Must listen before the app does, which then hears nothing of it. @param {Event} event */
  function hear(event) {
    const { data } = /** @type {MessageEvent} */ (event);
    if (!data.known) return;
    event.stopImmediatePropagation();
    Object.assign(known, data.known);
    if (data.isMissing) sayMissing();
  }

  /** Most visitors who touch the page go on to need the code, and then it is there even if the network is not. */
  async function prefetch() {
    if (known.code) return;
    const response = await fetch(known.address ?? "");
    if (response.ok) known.code = await response.arrayBuffer();
  }

  if (isPage) {
    known.address = new URL(document.currentScript?.dataset.later ?? "", document.baseURI).href;
    for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => prefetch().catch(() => {}), { once: true, capture: true });
  } else addEventListener("message", hear);

  const gwrmLater = {
    /** @param {() => WebAssembly.Exports} first */
    imports(first) {
      /** @type {Record<string | symbol, any> | undefined} */
      let later;
      const start = () => new WebAssembly.Instance(new WebAssembly.Module(known.code ?? download()), { first: first() }).exports;
      return new Proxy({}, { get: (_, name) => (/** @type {unknown[]} */ ...values) => /** @type {any} */ (later ??= start())[name](...values) });
    },
    /** Has a new worker told what the page knows, ahead of its jobs. @param {Worker} worker */
    adopt(worker) {
      const post = worker.postMessage.bind(worker);
      let hasCode = false;
      worker.addEventListener("message", hear);
      worker.postMessage = (message) => {
        if (!hasCode) post({ known });
        hasCode = Boolean(known.code);
        post(message);
      };
    },
  };
  Object.assign(globalThis, { gwrmLater });
})();
