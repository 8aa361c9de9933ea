// <gwrm-lab>, an element whose text is a model, and fenced `gwrm` blocks, which become one. See docs/embedding.md.
(() => {
  "use strict";
  if (customElements.get("gwrm-lab")) return;
  const home = new URL("./", /** @type {HTMLScriptElement} */ (document.currentScript).src);
  /** What site generators make of a fenced block. */
  const FENCED = "pre.gwrm, div.language-gwrm, div.highlight-gwrm, pre:has(> code.language-gwrm)";
  const OPTIONS = ["show", "sliders", "theme", "label"];
  const USUAL_HEIGHT = "480px";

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

  /**
   * What Markdown or HTML has done to the element's text, if anything. Solving the rest would solve another model.
   * @param {Element} element
   */
  function damageTo(element) {
    const markup = element.querySelector(":not(p, br, pre, code, pre *, [slot=frame])");
    if (markup) return `a part of it was turned into <${markup.localName}>`;
    // A blank line ends Markdown's paragraph, and with it the element. The rest of the model then follows outside.
    const paragraph = element.parentElement;
    const text = element.textContent ?? "";
    const endsParagraph = paragraph?.localName === "p" && !element.nextSibling && !/\n\s*$/.test(text);
    const goesOn = /^\s*[^\s=]+ ?=/.test(paragraph?.nextElementSibling?.textContent ?? "");
    return endsParagraph && (/^ *\n/.test(text) || goesOn) ? "it was cut at a blank line" : undefined;
  }

  /** @param {Element} element */
  function textOf(element) {
    const copy = document.createElement("div");
    copy.append(...[...element.childNodes].filter((node) => node.nodeName !== "IFRAME").map((node) => node.cloneNode(true)));
    for (const lineEnd of copy.querySelectorAll("br, p")) lineEnd.after("\n");
    return dedent(copy.textContent ?? "");
  }

  /**
   * Puts an element in the place of a fenced block. Lines such as `#| show: plot` become its attributes.
   * @param {Element} block
   */
  function upgrade(block) {
    if (!block.isConnected || block.closest("gwrm-lab")) return;
    const element = document.createElement("gwrm-lab");
    const text = (block.querySelector("code") ?? block).textContent ?? "";
    element.textContent = text.replace(/^ *#\| *(\w+): *(.*)\n/gm, (line, name, value) => {
      if (!OPTIONS.includes(name)) return line;
      element.setAttribute(name, value.trim());
      return "";
    });
    block.replaceWith(element);
  }

  class GwrmLab extends HTMLElement {
    #frame = document.createElement("iframe");
    /** Ends the listeners when the element leaves the page. */
    #connection = new AbortController();

    connectedCallback() {
      this.#connection = new AbortController();
      this.#frame.title = this.getAttribute("label") ?? "Interactive differential equation";
      this.#frame.style.cssText = `display: block; width: 100%; height: ${USUAL_HEIGHT}; border: 0; border-radius: 8px`;
      // In a slot and not in the shadow tree, where the frames of a page could not find each other to share the module.
      this.#frame.slot = "frame";
      const slot = Object.assign(document.createElement("slot"), { name: "frame" });
      // Until the frame comes, this keeps its room.
      slot.append(Object.assign(document.createElement("div"), { style: `height: ${USUAL_HEIGHT}` }));
      (this.shadowRoot ?? this.attachShadow({ mode: "open" })).replaceChildren(slot);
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

    /** @param {string} damage */
    #refuse(damage) {
      const message = `This model is not solved, because its text was changed on the way into the page: ${damage}. Write it in a fenced gwrm block, which Markdown leaves alone. In HTML, put spaces round <.`;
      const warning = Object.assign(document.createElement("p"), { role: "alert", textContent: message });
      warning.style.cssText = "padding: 0.6em 1em; border: 2px solid #c0262d; border-radius: 8px";
      this.shadowRoot?.replaceChildren(warning);
      this.dispatchEvent(new CustomEvent("result", { detail: { status: "invalid", message, samples: [] } }));
    }

    #start() {
      const damage = this.hasAttribute("link") ? undefined : damageTo(this);
      if (damage) return this.#refuse(damage);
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
      this.append(this.#frame);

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
        this.#send({ type: "solve", model: textOf(this) });
      } else if (data.type === "resize") {
        this.#frame.style.height = `${Number(data.height)}px`;
      } else if (data.type === "result") {
        this.dispatchEvent(new CustomEvent("result", { detail: data.result }));
      } else if (data.type === "answer") {
        this.dispatchEvent(new CustomEvent("answer", { detail: data, bubbles: true }));
      }
    }

    /** @param {object} message */
    #send(message) {
      // Inside a sandbox the frame's origin has no name to address.
      this.#frame.contentWindow?.postMessage({ gwrm: 1, ...message }, "*");
    }
  }

  customElements.define("gwrm-lab", GwrmLab);

  // Some sites swap their content without loading a new page. A block that is still being parsed is not whole.
  function watchBlocks() {
    const upgradeAll = () => document.querySelectorAll(FENCED).forEach(upgrade);
    upgradeAll();
    new MutationObserver(upgradeAll).observe(document.documentElement, { childList: true, subtree: true });
  }
  if (document.readyState === "loading") addEventListener("DOMContentLoaded", watchBlocks);
  else watchBlocks();
})();
