// The pointer's passage shows at once, in the browser. A click, or Enter, goes to Python as an "action".

import { make, set, shape } from "../../components/elements.js";

/** @import { Data, Send } from "./types.js" */
/** @import { Mounting } from "../../components/mounting.js" */

const BAND = 30;
const CURVES = 120;
const FOOT = 20;
const LETTER = 7.4;
const DASHES = ["none", "7 3", "2 3"];
const HINT = "Point at the strip to read the passage there. Click to open more of it.";

class Strip {
  /** @type {Data} */ data;
  /** @type {Send} */ send;
  /** @type {number | null} */ pointed = null;

  /** @param {HTMLElement} host */
  constructor(host) {
    this.root = make("div", host, { className: "strip" });
    this.svg = shape("svg", this.root, { role: "slider", tabindex: 0, "aria-label": "Position in the text" });
    this.legend = make("div", this.root, { className: "legend" });
    const reading = make("div", this.root, { className: "reading" });
    this.about = make("strong", reading);
    this.excerpt = make("p", reading);
    this.svg.onpointermove = (event) => this.point(this.cellAt(event));
    this.svg.onpointerleave = () => this.point(this.data.chosen);
    this.svg.onclick = (event) => this.open(this.cellAt(event));
    this.svg.onkeydown = (event) => this.press(event);
    new ResizeObserver(() => this.root.clientWidth !== this.width && this.draw()).observe(this.root);
  }

  /** @param {Data} data @param {Send} send */
  update(data, send) {
    Object.assign(this, { data, send });
    this.legend.replaceChildren();
    if (data.axis) make("span", this.legend, { textContent: data.axis });
    data.curves.forEach((curve, rank) => {
      const entry = make("span", this.legend);
      const key = shape("svg", entry, { width: 26, height: 8 });
      shape("path", key, { class: "curve", d: "M0 4h26", ...this.pen(rank) });
      entry.append(curve.name);
    });
    this.draw();
  }

  /** @param {number} rank */
  pen(rank) {
    return { stroke: this.data.curves[rank].color, "stroke-dasharray": DASHES[rank % DASHES.length] };
  }

  /** @param {number} position */
  x(position) {
    return (this.width * position) / this.data.cells.at(-1).end;
  }

  /** @param {MouseEvent} event */
  cellAt(event) {
    const x = event.clientX - this.svg.getBoundingClientRect().left;
    const found = this.data.cells.findIndex((cell) => x < this.x(cell.end));
    return found < 0 ? this.data.cells.length - 1 : found;
  }

  draw() {
    this.width = this.root.clientWidth;
    if (!this.data || !this.width) return;
    const bottom = BAND + (this.data.curves.length ? CURVES : 0);
    this.svg.replaceChildren();
    set(this.svg, { height: bottom + FOOT, "aria-valuemin": 1, "aria-valuemax": this.data.cells.at(-1).end });
    const tile = { id: "hatch", width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
    shape("path", shape("pattern", this.svg, tile), { class: "hatch", d: "M3 0v6" });
    for (const band of this.data.bands) {
      const [x, width] = [this.x(band.first), this.x(band.end - band.first)];
      const fill = band.color || "url(#hatch)";
      shape("rect", this.svg, { class: band.faint ? "band faint" : "band", x, width, height: BAND, fill });
      const label = width > LETTER * [...band.label].length ? band.label : "";
      shape("text", this.svg, { class: "name", x: x + width / 2, y: BAND / 2 }, label);
    }
    this.drawCurves();
    this.drawAxis(bottom);
    this.marker = shape("rect", this.svg, { class: "marker", y: 1, height: bottom - 1 });
    this.point(this.data.chosen);
  }

  drawCurves() {
    const { cells, curves } = this.data;
    const values = curves.flatMap((curve) => curve.values);
    const low = Math.min(0, ...values);
    const range = Math.max(...values) - low || 1;
    /** @param {number} value */
    const y = (value) => BAND + 6 + (CURVES - 12) * (1 - (value - low) / range);
    if (low < 0) shape("path", this.svg, { class: "axis zero", d: `M0 ${y(0)}h${this.width}` });
    curves.forEach((curve, rank) => {
      const points = cells.map((cell, index) => `${this.x((cell.first + cell.end) / 2)} ${y(curve.values[index])}`);
      shape("path", this.svg, { class: "curve", d: `M${points.join("L")}`, ...this.pen(rank) });
    });
  }

  /** @param {number} y */
  drawAxis(y) {
    const length = this.data.cells.at(-1).end;
    const power = 10 ** Math.max(Math.floor(Math.log10(length / 8)), 0);
    const step = [1, 2, 5, 10, 20].map((each) => each * power).find((each) => this.x(each) > 90) ?? length;
    shape("path", this.svg, { class: "axis", d: `M0 ${y}h${this.width}` });
    for (let at = step; this.x(at) < this.width - 30; at += step) {
      shape("path", this.svg, { class: "axis", d: `M${this.x(at)} ${y}v4` });
      shape("text", this.svg, { class: "tick", x: this.x(at), y: y + 12 }, at.toLocaleString("en"));
    }
  }

  /** @param {number | null} index */
  point(index) {
    const cell = this.data.cells[index];
    this.pointed = index;
    set(this.marker, { x: cell ? this.x(cell.first) : 0, width: cell ? this.x(cell.end - cell.first) : 0 });
    const range = cell ? `${(cell.first + 1).toLocaleString("en")} to ${cell.end.toLocaleString("en")}` : "";
    this.about.textContent = cell ? `${range}: ${cell.about}` : "";
    this.excerpt.textContent = cell ? cell.excerpt : HINT;
    set(this.svg, { "aria-valuenow": (cell?.first ?? 0) + 1, "aria-valuetext": this.about.textContent });
  }

  /** @param {number} index */
  open(index) {
    this.send({ position: this.data.cells[index].first });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const [now, last] = [this.pointed ?? -1, this.data.cells.length - 1];
    const target = { ArrowRight: now + 1, ArrowLeft: now - 1, Home: 0, End: last, Enter: now }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    this.point(Math.min(Math.max(target, 0), last));
    if (event.key === "Enter") this.open(this.pointed);
  }
}

/** @param {Mounting<Data, { strip: Strip }>} mounting */
export default function ({ parentElement, data, setTriggerValue }) {
  if (!parentElement.strip?.root.isConnected) parentElement.strip = new Strip(parentElement);
  parentElement.strip.update(data, (action) => setTriggerValue("action", action));
}
