// The tree of each snapshot on the left, root on the right, and its size against the symbols read beside it.

import { make, set, shape } from "../../components/elements.js";
import { shorten } from "../../components/words.js";
import { HEIGHT, layOut } from "./growth_layout.js";

/** @import { Growth, PlacedNode } from "./growth_types.js" */
/** @import { Mounting } from "../../components/mounting.js" */

const WIDTH = 1180;
const TREE_WIDTH = 700;
const FRAME_MS = 170;
const BOX_HEIGHT = 15;
const CHART = { left: 790, right: 1150, top: 46, bottom: 350 };

/** @param {number} value */
const number = (value) => value.toLocaleString("en-US");

class GrowthPlayer {
  /** @param {HTMLElement} host @param {Growth} growth */
  constructor(host, { frames, stableAt }) {
    this.frames = frames;
    this.stableAt = stableAt;
    /** @type {Map<string, { box: SVGElement, edge: SVGElement }>} */
    this.drawn = new Map();
    this.column = TREE_WIDTH / (Math.max(3, ...frames.flatMap((frame) => frame.paths.map((path) => path.length))) + 1);
    this.root = make("div", host, { className: "player" });
    const bar = make("div", this.root, { className: "bar" });
    this.button = make("button", bar, { textContent: "Play" });
    this.range = make("input", bar, {
      type: "range",
      min: "0",
      max: String(frames.length - 1),
      ariaLabel: "Symbols read",
    });
    this.status = make("span", bar, { className: "status" });
    this.svg = shape("svg", this.root, {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": "The on-line tree",
    });
    this.edges = shape("g", this.svg);
    this.boxes = shape("g", this.svg);
    this.drawChart();
    this.button.onclick = () => (this.timer ? this.pause() : this.play());
    this.range.oninput = () => {
      this.pause();
      this.show(Number(this.range.value));
    };
    this.show(frames.length - 1);
  }

  play() {
    if (this.index === this.frames.length - 1) this.show(0);
    this.button.textContent = "Pause";
    this.timer = setInterval(() => {
      if (this.index === this.frames.length - 1 || !this.root.isConnected) this.pause();
      else this.show(this.index + 1);
    }, FRAME_MS);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    this.button.textContent = "Play";
  }

  drawChart() {
    const { left, right, top, bottom } = CHART;
    const first = this.frames[0].length;
    const last = this.frames.at(-1).length;
    const most = Math.max(...this.frames.map((frame) => frame.size));
    /** @param {number} length */
    this.x = (length) => left + ((right - left) * Math.log(length / first)) / (Math.log(last / first) || 1);
    /** @param {number} size */
    this.y = (size) => bottom - ((bottom - top) * size) / most;
    /** @param {number} x @param {number} y @param {string} text @param {string} anchor */
    const label = (x, y, text, anchor) =>
      shape("text", this.svg, { x, y, "text-anchor": anchor, class: "faint" }, text);
    shape("path", this.svg, { class: "axis", d: `M${left},${top}V${bottom}H${right}` });
    const compact = new Intl.NumberFormat("en-US", { notation: "compact" });
    for (let tick = 1; tick <= last; tick *= 10)
      if (tick >= first) label(this.x(tick), bottom + 16, compact.format(tick), "middle");
    for (const size of new Set([0, Math.round(most / 2), most])) label(left - 6, this.y(size) + 4, number(size), "end");
    label((left + right) / 2, bottom + 36, "Symbols read", "middle");
    label(left - 30, top - 26, "Contexts", "start");
    if (this.stableAt) {
      const x = this.x(Math.max(this.stableAt, first));
      shape("path", this.svg, { class: "stop", d: `M${x},${top - 4}V${bottom}` });
      label(Math.min(Math.max(x, left + 40), right - 40), top - 9, "The rule stops here", "middle");
    }
    shape("path", this.svg, { class: "curve ahead", d: this.curveTo(this.frames.length - 1) });
    this.curve = shape("path", this.svg, { class: "curve" });
    this.now = shape("circle", this.svg, { class: "now", r: 5 });
  }

  /** @param {number} index */
  curveTo(index) {
    const steps = this.frames.slice(0, index + 1).map(({ length, size }) => `H${this.x(length)}V${this.y(size)}`);
    return `M${CHART.left},${this.y(this.frames[0].size)}${steps.join("")}`;
  }

  /** @param {number} index */
  show(index) {
    const frame = this.frames[index];
    const hidden = frame.size - frame.paths.length;
    this.index = index;
    this.range.value = String(index);
    this.status.textContent =
      `${number(frame.length)} symbols, depth up to ${frame.depth}: ${number(frame.size)} context${frame.size > 1 ? "s" : ""}` +
      (hidden ? ` (${number(hidden)} rarer ones not drawn)` : `, unchanged since ${number(frame.last_change)}`);
    this.curve.setAttribute("d", this.curveTo(index));
    set(this.now, { cx: this.x(frame.length), cy: this.y(frame.size) });
    this.drawTree(layOut(frame.paths), index ? layOut(this.frames[index - 1].paths) : null);
  }

  /** @param {Map<string, PlacedNode>} nodes @param {Map<string, PlacedNode> | null} before */
  drawTree(nodes, before) {
    const width = Math.min(this.column - 22, 110);
    /** @param {PlacedNode} node */
    const middle = (node) => TREE_WIDTH - (node.depth + 0.5) * this.column;
    for (const [id, { box, edge }] of this.drawn) {
      if (nodes.has(id)) continue;
      box.remove();
      edge.remove();
      this.drawn.delete(id);
    }
    for (const [id, node] of nodes) {
      if (!this.drawn.has(id)) {
        const box = shape("g", this.boxes);
        const room = Math.max(Math.floor(width / 7), 2);
        shape("rect", box, { x: -width / 2, y: -BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 4 });
        shape("text", box, { y: 4, "text-anchor": "middle" }, shorten(node.label, room));
        shape("title", box, {}, node.label);
        this.drawn.set(id, { box, edge: shape("path", this.edges, { class: "edge" }) });
      }
      const { box, edge } = this.drawn.get(id);
      const parent = nodes.get(node.parent);
      box.setAttribute("class", `node${node.leaf ? " leaf" : ""}${before && !before.has(id) ? " new" : ""}`);
      box.style.transform = `translate(${middle(node)}px, ${node.y}px)`;
      if (parent)
        edge.setAttribute("d", `M${middle(node) + width / 2},${node.y}L${middle(parent) - width / 2},${parent.y}`);
    }
  }
}

/** @param {Mounting<Growth, { growthPlayer: GrowthPlayer & { shown: string } }>} mounting */
export default function ({ parentElement, data }) {
  const shown = JSON.stringify(data);
  const old = parentElement.growthPlayer;
  if (old?.root.isConnected && old.shown === shown) return;
  old?.root.remove();
  parentElement.growthPlayer = Object.assign(new GrowthPlayer(parentElement, data), { shown });
}
