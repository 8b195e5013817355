// Zooming, panning and following a slider stay in the browser. A click, a fold or a search goes to Python.

import { make, shape } from "../../components/elements.js";
import { Camera, MARGIN } from "./camera.js";
import { channels } from "./channel.js";
import { keyOf, Painter } from "./painter.js";

/** @import { Data, FrameSet, Frame, Key, Send } from "./types.js" */
/** @import { Mounting } from "../../components/mounting.js" */

const WIDTH_STEP = 20;
const WORTH_REFOLDING = 130; // pixels to spare: about one more column

class TreeView {
  /** @type {Data} */ data;
  /** @type {Send} */ send;
  /** @type {FrameSet} */ still;
  /** @type {Frame} */ frame;
  /** @type {string[] | null} */ selected = null;
  /** @type {string[] | null} */ unfolding = null;
  resizing = 0;
  asked = 0; // the width that Python last heard

  /** @param {HTMLElement} host */
  constructor(host) {
    this.root = make("div", host, { className: "tree-view" });
    const tools = make("div", this.root, { className: "tools" });
    this.title = make("div", tools, { className: "title" });
    this.status = make("div", tools, { className: "status", role: "status" });
    this.viewport = make("div", this.root, { className: "viewport" });
    this.canvas = make("div", this.viewport, { className: "canvas" });
    this.legend = make("div", this.root, { className: "legend" });
    this.camera = new Camera(this.viewport, this.canvas);
    this.painter = new Painter(shape("svg", this.canvas, { width: 1, height: 1 }), {
      select: (context) => this.camera.dragged || this.select(context),
      unfold: (context) => this.camera.dragged || this.unfold(context),
      toggle: (context) => this.toggle(context),
    });

    /** @param {string} textContent @param {string} title @param {() => void} onclick */
    const button = (textContent, title, onclick) =>
      make("button", tools, { textContent, title, ariaLabel: title, onclick });
    this.foldButton = button("Fold", "Fold or unfold the selected node", () => this.toggle(this.selected));
    this.allButton = button("Unfold all", "Unfold all", () => this.refoldAll("all"));
    this.backButton = button("Fold to fit", "Fold to fit", () => this.refoldAll("fit"));
    const search = make("input", tools, { type: "search", placeholder: "Find a context", ariaLabel: "Find a context" });
    search.onkeydown = (event) => {
      event.stopPropagation(); // Streamlit has shortcuts on plain letters
      if (event.key === "Enter" && search.value) this.send({ kind: "find", text: search.value });
    };
    button("−", "Zoom out", () => this.camera.zoom(1 / 1.3));
    button("+", "Zoom in", () => this.camera.zoom(1.3));
    button("Fit", "Fit the whole tree", () => this.fit(0));
    this.listen();
  }

  listen() {
    const follow = () => (this.root.isConnected ? this.show() : channels.events.removeEventListener("change", follow));
    channels.events.addEventListener("change", follow);
    new ResizeObserver(() => {
      if (!this.camera.moved) this.fit();
      clearTimeout(this.resizing);
      this.resizing = window.setTimeout(() => this.askForRoom(), 150);
    }).observe(this.viewport);
    this.canvas.addEventListener("focusin", ({ target }) => {
      for (const item of this.painter.items.values()) {
        const focused = /** @type {Element} */ (target);
        if (item.group.contains(focused) && focused.matches(":focus-visible")) this.camera.reveal(item.box);
      }
    });
  }

  /** @param {Data} data @param {Send} send */
  update(data, send) {
    const before = this.data;
    Object.assign(this, { data, send, selected: data.selected });
    this.viewport.style.height = `${data.height}px`;
    this.status.textContent = data.notFound && `No context matches “${data.notFound}”.`;
    if (data.still !== before?.still) this.still = JSON.parse(data.still);
    if (!data.unfolded && data.still !== before?.still && data.frameSet === null) this.camera.moved = false;
    this.show();
    this.mark();
    if (data.selected && keyOf(data.selected) !== keyOf(before?.selected)) this.reveal(data.selected);
    if (this.unfolding && data.still !== before.still) {
      this.reveal(this.unfolding, true);
      this.unfolding = null;
    }
    this.askForRoom();
  }

  // The frame under the slider's thumb if the frame set has come, and otherwise the one that the page is about.
  show() {
    const thumb = channels.thumbs.get(this.data.slider);
    const frameSet = channels.frameSets.get(this.data.view);
    const ready = frameSet?.name === this.data.frameSet;
    this.root.dataset.frames = String(ready ? frameSet.frames.length : 1);
    const ahead = ready && thumb !== this.data.stop ? frameSet.frames.find((frame) => frame.stop === thumb) : undefined;
    const [from, frame] = ahead ? [frameSet, ahead] : [this.still, this.still.frames[0]];
    if (frame === this.frame) return;
    const first = !this.frame;
    this.frame = frame;
    this.canvas.classList.toggle("opening", first);
    this.painter.paint(from, frame);
    this.root.dataset.stop = String(ahead ? thumb : this.data.stop);
    this.title.textContent = this.title.title = frame.title;
    this.drawLegend(/** @type {Key[][]} */ (from.parts[frame.legend]));
    this.mark();
    if (!this.camera.moved) this.fit();
  }

  fit(smallest = 1) {
    if (this.frame && this.viewport.clientWidth) this.camera.fit(this.frame, this.frame.nodes[0][2], smallest);
  }

  // Python folds the tree for a width that it has guessed. It hears the true one only where that would matter.
  askForRoom() {
    const width = Math.floor((this.viewport.clientWidth - 2 * MARGIN) / WIDTH_STEP) * WIDTH_STEP;
    if (width <= 0 || width === this.asked) return;
    const cut = width < this.data.width && (this.data.frameSet !== null || this.frame.width > width);
    if (!cut && !(this.frame.stubs.length && width >= this.data.width + WORTH_REFOLDING)) return;
    this.asked = width;
    this.send({ kind: "room", width });
  }

  /** @param {string[]} context */
  reveal(context, children = false) {
    const boxes = [...this.painter.items]
      .filter(([key]) => children && !key.startsWith("+") && keyOf(JSON.parse(key).slice(1)) === keyOf(context))
      .map(([, item]) => item.box);
    for (const box of [...boxes, this.painter.shown(keyOf(context))?.box]) if (box) this.camera.reveal(box);
  }

  /** @param {string[]} context */
  select(context) {
    this.selected = context;
    this.mark();
    this.send({ kind: "select", context });
  }

  mark() {
    const key = keyOf(this.selected);
    for (const [own, item] of this.painter.items) item.group.classList.toggle("selected", own === key);
    const open = this.isOpen(this.selected);
    this.foldButton.hidden = !open && !this.painter.shown(`+${key}`);
    this.foldButton.textContent = open ? "Fold" : "Unfold";
    this.allButton.hidden = this.data.unfolded || !this.frame.stubs.length;
    this.backButton.hidden = !this.data.unfolded;
  }

  /** @param {string[] | null} context */
  isOpen(context) {
    const ending = context?.length ? `,${keyOf(context).slice(1)}` : '"]';
    const under = (/** @type {string} */ key) => key[0] !== "+" && key.endsWith(ending) && this.painter.shown(key);
    return context !== null && [...this.painter.items.keys()].some(under);
  }

  /** @param {string[]} context */
  toggle(context) {
    if (this.isOpen(context)) this.send({ kind: "fold", context });
    else if (this.painter.shown(`+${keyOf(context)}`)) this.unfold(context);
  }

  /** @param {string[]} context */
  unfold(context) {
    this.unfolding = context;
    this.send({ kind: "unfold", context });
  }

  /** @param {string} kind */
  refoldAll(kind) {
    this.camera.moved = false;
    this.send({ kind });
  }

  /** @param {Key[][]} rows */
  drawLegend(rows) {
    if (this.legendDrawn === JSON.stringify(rows)) return;
    this.legendDrawn = JSON.stringify(rows);
    this.legend.replaceChildren();
    for (const row of rows) {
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
          make("span", item, { textContent: key.glyph, ariaHidden: "true" }).style.color = key.color;
        }
        item.append(key.text);
      }
    }
    make("div", this.legend, { className: "reading", textContent: this.data.reading });
  }
}

/** @param {Mounting<Data, { treeView: TreeView }>} mounting */
export default function ({ parentElement, data, setTriggerValue }) {
  if (!parentElement.treeView?.root.isConnected) parentElement.treeView = new TreeView(parentElement);
  parentElement.treeView.update(data, (action) => setTriggerValue("action", action));
}
