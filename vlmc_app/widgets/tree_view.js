// Zooming and panning stay in the browser. A click or a fold goes to Python as an "action".

import { actAsButton, make, set, shape } from "../components/elements.js";

/** @import { Data, Send, TreeNode } from "./tree_view_types.js" */
/** @import { Mounting } from "../components/mounting.js" */

const LARGEST_FIT = 1.5;
const SMALLEST_FIT = 0.62;
const MARGIN = 8;
const TITLE_HEIGHT = 22;

class TreeView {
  /** @type {Data} */ data;
  /** @type {Send} */ send;
  x = 0;
  y = 0;
  scale = 1;
  moved = false;

  /** @param {HTMLElement} host */
  constructor(host) {
    this.root = make("div", host, { className: "tree-view" });
    this.viewport = make("div", this.root, { className: "viewport" });
    this.canvas = make("div", this.viewport, { className: "canvas" });
    this.title = make("div", this.viewport, { className: "title" });
    this.legend = make("div", this.root, { className: "legend" });
    const tools = make("div", this.viewport, { className: "tools" });
    /** @param {string} textContent @param {string} title @param {() => void} onclick */
    const button = (textContent, title, onclick) =>
      make("button", tools, { textContent, title, ariaLabel: title, onclick });
    this.foldButton = button("Fold", "Fold or unfold the selected node", () => this.toggle(this.data.selected));
    this.allButton = button("Unfold all", "Unfold all", () => this.send({ kind: "all" }));
    button("−", "Zoom out", () => this.zoom(1 / 1.3));
    button("+", "Zoom in", () => this.zoom(1.3));
    button("Fit", "Fit the whole tree", () => this.fit(0));
    this.listen();
    new ResizeObserver(() => this.size && !this.moved && this.fit()).observe(this.viewport);
  }

  listen() {
    this.viewport.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
        event.preventDefault();
        const box = this.viewport.getBoundingClientRect();
        const factor = Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 120);
        this.zoom(factor, event.clientX - box.left, event.clientY - box.top);
      },
      { passive: false },
    );
    this.viewport.addEventListener("pointerdown", (down) => {
      if (down.button !== 0 || /** @type {Element} */ (down.target).closest("button")) return;
      const { x, y } = this;
      const drag = new AbortController();
      const until = { signal: drag.signal };
      this.dragged = false;
      window.addEventListener(
        "pointermove",
        (move) => {
          const dx = move.clientX - down.clientX;
          const dy = move.clientY - down.clientY;
          this.dragged ||= Math.hypot(dx, dy) > 4;
          if (this.dragged) this.place(x + dx, y + dy, this.scale, true);
        },
        until,
      );
      for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, () => drag.abort(), until);
    });
  }

  /** @param {Data} data @param {Send} send */
  update(data, send) {
    const before = this.data;
    Object.assign(this, { data, send });
    this.viewport.style.height = `${data.height}px`;
    this.title.textContent = data.title;
    if (data.svg !== before?.svg) {
      this.draw();
      /** @param {Data | undefined} view */
      const outline = (view) => JSON.stringify(view?.nodes.map((node) => node.context));
      if (!this.moved || (outline(data) !== outline(before) && !this.folding)) this.fit();
      this.folding = false;
    }
    this.mark(data.selected);
    this.allButton.hidden = !data.canUnfoldAll;
    this.drawLegend();
  }

  draw() {
    const svg = new DOMParser().parseFromString(this.data.svg, "image/svg+xml").querySelector("svg");
    const { width, height } = svg.viewBox.baseVal;
    this.size = { width, height };
    set(svg, this.size);
    this.data.nodes.forEach((node, index) => {
      const [box, more] = ["node", "more"].map(
        (kind) => /** @type {SVGElement} */ (svg.querySelector(`#${kind}-${index}`)),
      );
      this.activate(box, `Context ${node.label}`, () => {
        this.mark(index);
        this.send({ kind: "select", context: node.context });
      });
      if (node.words) shape("title", box, {}, node.words);
      box.ondblclick = () => this.toggle(index);
      if (more) this.activate(more, `Unfold ${node.label}`, () => this.refold("unfold", node));
    });
    this.canvas.replaceChildren(svg);
  }

  /** @param {SVGElement} element @param {string} label @param {() => void} action */
  activate(element, label, action) {
    actAsButton(element, label, action, () => this.dragged || action());
  }

  /** @param {number} index */
  mark(index) {
    this.canvas.querySelector(".selected")?.classList.remove("selected");
    this.canvas.querySelector(`#node-${index}`)?.classList.add("selected");
    const node = this.data.nodes[index];
    this.foldButton.hidden = !node || !(node.open || node.hides);
    this.foldButton.textContent = node?.open ? "Fold" : "Unfold";
  }

  /** @param {number} index */
  toggle(index) {
    const node = this.data.nodes[index];
    if (node.open || node.hides) this.refold(node.open ? "fold" : "unfold", node);
  }

  /** @param {string} kind @param {TreeNode} node */
  refold(kind, node) {
    this.folding = true;
    this.send({ kind, context: node.context });
  }

  drawLegend() {
    this.legend.replaceChildren();
    for (const row of this.data.legend) {
      const line = make("div", this.legend, { className: "row" });
      for (const key of row) {
        const item = make("span", line, { className: "key" });
        if (key.fill) {
          const swatch = make("span", item, { className: "swatch", textContent: key.glyph });
          Object.assign(swatch.style, {
            background: key.fill,
            border: key.border && `1.5px ${key.border} ${key.color}`,
          });
        } else if (key.glyph) {
          make("span", item, { textContent: key.glyph }).style.color = key.color;
        }
        item.append(key.text);
      }
    }
    make("div", this.legend, { className: "reading", textContent: this.data.reading });
  }

  // A tree too large to read whole opens at a legible size, on its root.
  fit(smallest = SMALLEST_FIT) {
    const top = this.data.title ? TITLE_HEIGHT : 0;
    const { width, height } = this.size;
    const clientWidth = this.viewport.clientWidth;
    const clientHeight = this.viewport.clientHeight - top;
    if (!clientWidth) return;
    const whole = Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height, LARGEST_FIT);
    const scale = Math.max(whole, smallest);
    let y = (clientHeight - height * scale) / 2;
    if (y < 0) {
      const root = /** @type {SVGGElement} */ (this.canvas.querySelector("#node-0")).getBBox();
      y = Math.min(MARGIN, Math.max(2 * y, clientHeight / 2 - (height + root.y) * scale));
    }
    const spare = clientWidth - width * scale;
    this.place(spare > 0 ? spare / 2 : spare - MARGIN, top + y, scale, scale < SMALLEST_FIT);
  }

  /** @param {number} factor */
  zoom(factor, x = this.viewport.clientWidth / 2, y = this.viewport.clientHeight / 2) {
    const ratio = Math.min(Math.max(this.scale * factor, 0.03), 6) / this.scale;
    this.place(x - (x - this.x) * ratio, y - (y - this.y) * ratio, this.scale * ratio, true);
  }

  /** @param {number} x @param {number} y @param {number} scale @param {boolean} moved */
  place(x, y, scale, moved) {
    Object.assign(this, { x, y, scale, moved });
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }
}

/** @param {Mounting<Data, { treeView: TreeView }>} mounting */
export default function ({ parentElement, data, setTriggerValue }) {
  if (!parentElement.treeView?.root.isConnected) parentElement.treeView = new TreeView(parentElement);
  parentElement.treeView.update(data, (action) => setTriggerValue("action", action));
}
