// <gwrm-lab>: an element whose text is a model. See docs/embedding.md.
(() => {
  "use strict";
  if (customElements.get("gwrm-lab")) return;
  const home = new URL("./", /** @type {HTMLScriptElement} */ (document.currentScript).src);

  /**
   * Site generators each mark their dark theme differently, but all of them then use light text.
   * @param {Element} element
   */
  function themeAround(element) {
    const probe = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
    probe.fillStyle = getComputedStyle(element).color;
    probe.fillRect(0, 0, 1, 1);
    const [red, green, blue] = probe.getImageData(0, 0, 1, 1).data;
    return red + green + blue > 384 ? "dark" : "light";
  }

  /**
   * Removes the indentation that the text has from the page around it.
   * @param {string} text
   */
  function dedent(text) {
    const lines = text.split("\n");
    const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
    return lines.map((line) => line.slice(indent)).join("\n").trim();
  }

  class GwrmLab extends HTMLElement {
    #frame = document.createElement("iframe");
    /** Ends the listeners when the element leaves the page. */
    #connection = new AbortController();

    connectedCallback() {
      this.#connection = new AbortController();
      this.#frame.title = this.getAttribute("label") ?? "Interactive differential equation";
      this.#frame.style.cssText = "display: block; width: 100%; height: 480px; border: 0; border-radius: 8px";
      if (!this.shadowRoot) this.attachShadow({ mode: "open" }).append(this.#frame);
      this.style.display ||= "block";

      const sight = new IntersectionObserver(
        (entries) => {
          if (!entries.some((entry) => entry.isIntersecting)) return;
          sight.disconnect();
          this.#start();
        },
        { rootMargin: "200px" },
      );
      sight.observe(this);
      this.#connection.signal.addEventListener("abort", () => sight.disconnect());
    }

    disconnectedCallback() {
      this.#connection.abort();
    }

    #start() {
      const { signal } = this.#connection;
      addEventListener("message", (event) => this.#receive(event), { signal });

      const theme = this.getAttribute("theme") ?? "host";
      const query = new URLSearchParams({ theme: theme === "host" ? themeAround(this) : theme });
      for (const name of ["show", "sliders"]) {
        const value = this.getAttribute(name);
        if (value !== null) query.set(name, value);
      }
      const link = this.getAttribute("link");
      this.#frame.src = `${home}?embed&${query}#${link ? link.slice(link.indexOf("#") + 1) : "blank"}`;

      if (theme !== "host") return;
      const follow = () => this.#send({ type: "theme", theme: themeAround(this) });
      const changes = new MutationObserver(follow);
      for (const element of [document.documentElement, document.body]) changes.observe(element, { attributes: true });
      signal.addEventListener("abort", () => changes.disconnect());
      matchMedia("(prefers-color-scheme: dark)").addEventListener("change", follow, { signal });
    }

    /** @param {MessageEvent} event */
    #receive({ source, data }) {
      if (source !== this.#frame.contentWindow || data?.gwrm !== 1) return;
      if (data.type === "ready" && !this.hasAttribute("link")) {
        this.#send({ type: "solve", model: dedent(this.textContent ?? "") });
      } else if (data.type === "resize") {
        this.#frame.style.height = `${Number(data.height)}px`;
      } else if (data.type === "result") {
        this.dispatchEvent(new CustomEvent("result", { detail: data.result }));
      }
    }

    /** @param {object} message */
    #send(message) {
      // Inside a sandbox the frame's origin has no name to address.
      this.#frame.contentWindow?.postMessage({ gwrm: 1, ...message }, "*");
    }
  }

  customElements.define("gwrm-lab", GwrmLab);
})();
