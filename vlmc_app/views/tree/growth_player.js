// The tree of each snapshot on the left, root on the right, and its size against the symbols read beside it.
const WIDTH = 1180, HEIGHT = 400, TREE_WIDTH = 700, FRAME_MS = 170, BOX_HEIGHT = 15;
const CHART = { left: 790, right: 1150, top: 46, bottom: 350 };

function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const number = (value) => value.toLocaleString("en-US");

// Paths come in depth-first order, so a leaf takes the next row and an inner node the middle of its leaves' rows.
function layOut(paths) {
  const nodes = new Map(), step = Math.min(34, (HEIGHT - 10) / paths.length);
  paths.forEach((path, row) => {
    const y = HEIGHT / 2 + (row - (paths.length - 1) / 2) * step;
    ["(any past)", ...path].forEach((label, depth) => {
      const id = JSON.stringify(path.slice(0, depth)), parent = depth ? JSON.stringify(path.slice(0, depth - 1)) : null;
      const first = nodes.get(id)?.first ?? y;
      nodes.set(id, { label, depth, parent, first, y: (first + y) / 2, leaf: depth === path.length });
    });
  });
  return nodes;
}

class GrowthPlayer {
  constructor(host, { frames, stableAt }) {
    Object.assign(this, { frames, stableAt, drawn: new Map() });
    this.column = TREE_WIDTH / (Math.max(3, ...frames.flatMap((frame) => frame.paths.map((path) => path.length))) + 1);
    this.root = add(host, "div", { class: "player" });
    const bar = add(this.root, "div", { class: "bar" });
    this.button = add(bar, "button", {}, "Play");
    this.range = add(bar, "input", { type: "range", min: 0, max: frames.length - 1, "aria-label": "Symbols read" });
    this.status = add(bar, "span", { class: "status" });
    this.svg = add(this.root, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The on-line tree" });
    this.edges = add(this.svg, "g");
    this.boxes = add(this.svg, "g");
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
    this.timer = clearInterval(this.timer);
    this.button.textContent = "Play";
  }

  drawChart() {
    const { left, right, top, bottom } = CHART, first = this.frames[0].length, last = this.frames.at(-1).length;
    const most = Math.max(...this.frames.map((frame) => frame.size));
    this.x = (length) => left + ((right - left) * Math.log(length / first)) / (Math.log(last / first) || 1);
    this.y = (size) => bottom - ((bottom - top) * size) / most;
    const label = (x, y, text, anchor) => add(this.svg, "text", { x, y, "text-anchor": anchor, class: "faint" }, text);
    add(this.svg, "path", { class: "axis", d: `M${left},${top}V${bottom}H${right}` });
    const compact = new Intl.NumberFormat("en-US", { notation: "compact" });
    for (let tick = 1; tick <= last; tick *= 10) if (tick >= first) label(this.x(tick), bottom + 16, compact.format(tick), "middle");
    for (const size of new Set([0, Math.round(most / 2), most])) label(left - 6, this.y(size) + 4, number(size), "end");
    label((left + right) / 2, bottom + 36, "Symbols read", "middle");
    label(left - 30, top - 26, "Contexts", "start");
    if (this.stableAt) {
      const x = this.x(Math.max(this.stableAt, first));
      add(this.svg, "path", { class: "stop", d: `M${x},${top - 4}V${bottom}` });
      label(Math.min(Math.max(x, left + 40), right - 40), top - 9, "The rule stops here", "middle");
    }
    add(this.svg, "path", { class: "curve ahead", d: this.curveTo(this.frames.length - 1) });
    this.curve = add(this.svg, "path", { class: "curve" });
    this.now = add(this.svg, "circle", { class: "now", r: 5 });
  }

  curveTo(index) {
    const steps = this.frames.slice(0, index + 1).map(({ length, size }) => `H${this.x(length)}V${this.y(size)}`);
    return `M${CHART.left},${this.y(this.frames[0].size)}${steps.join("")}`;
  }

  show(index) {
    const frame = this.frames[index], hidden = frame.size - frame.paths.length;
    this.range.value = this.index = index;
    this.status.textContent =
      `${number(frame.length)} symbols, depth up to ${frame.depth}: ${number(frame.size)} context${frame.size > 1 ? "s" : ""}` +
      (hidden ? ` (${number(hidden)} rarer ones not drawn)` : `, unchanged since ${number(frame.last_change)}`);
    this.curve.setAttribute("d", this.curveTo(index));
    this.now.setAttribute("cx", this.x(frame.length));
    this.now.setAttribute("cy", this.y(frame.size));
    this.drawTree(layOut(frame.paths), index ? layOut(this.frames[index - 1].paths) : null);
  }

  drawTree(nodes, before) {
    const width = Math.min(this.column - 22, 110), middle = (node) => TREE_WIDTH - (node.depth + 0.5) * this.column;
    for (const [id, { box, edge }] of this.drawn) {
      if (nodes.has(id)) continue;
      box.remove();
      edge.remove();
      this.drawn.delete(id);
    }
    for (const [id, node] of nodes) {
      if (!this.drawn.has(id)) {
        const box = add(this.boxes, "g"), room = Math.max(Math.floor(width / 7), 2);
        add(box, "rect", { x: -width / 2, y: -BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 4 });
        add(box, "text", { y: 4, "text-anchor": "middle" }, node.label.length > room ? `${node.label.slice(0, room - 1)}…` : node.label);
        add(box, "title", {}, node.label);
        this.drawn.set(id, { box, edge: add(this.edges, "path", { class: "edge" }) });
      }
      const { box, edge } = this.drawn.get(id), parent = nodes.get(node.parent);
      box.setAttribute("class", `node${node.leaf ? " leaf" : ""}${before && !before.has(id) ? " new" : ""}`);
      box.style.transform = `translate(${middle(node)}px, ${node.y}px)`;
      if (parent) edge.setAttribute("d", `M${middle(node) + width / 2},${node.y}L${middle(parent) - width / 2},${parent.y}`);
    }
  }
}

export default function ({ parentElement, data }) {
  const shown = JSON.stringify(data), old = parentElement.growthPlayer;
  if (old?.root.isConnected && old.shown === shown) return;
  old?.root.remove();
  parentElement.growthPlayer = Object.assign(new GrowthPlayer(parentElement, data), { shown });
}
