// The cut moves and recolours in the browser. Its release, a click or an unfolding goes to Python as an "action".

import { make, set, shape } from "../../components/elements.js";
import { shorten } from "../../components/words.js";
import { distanceOf, shareOf } from "./axis.js";
import { Cut } from "./cut.js";
import { button, ending, number, plural } from "./shapes.js";

/** @import { Data, Join, Row, Send } from "./types.js" */
/** @import { Mounting } from "../../components/mounting.js" */

const HEAD = 44;
const THINNEST_ROW = 13;
const THICKEST_ROW = 26;
const CAPITAL_WIDTH = 8.5;

class Dendrogram {
  /** @type {Data} */ data;
  /** @type {Send} */ send;
  /** @type {Map<number, { x: number, y: number, elements: SVGElement[] }>} */ parts;

  /** @param {HTMLElement} host */
  constructor(host) {
    this.cut = new Cut(this);
    this.root = make("div", host, { className: "dendrogram" });
    const tools = make("div", this.root, { className: "tools" });
    this.readout = make("span", tools, { className: "readout" });
    /** @param {string} textContent @param {() => void} onclick */
    const tool = (textContent, onclick) => make("button", tools, { textContent, onclick });
    this.foldButton = tool("Fold again", () => this.send({ kind: "fold" }));
    this.moreButton = tool("More rows", () => this.send({ kind: "more" }));
    this.bicButton = tool("", () => this.cut.report(this.data.bic));
    this.scroller = make("div", this.root, { className: "scroller" });
    this.head = shape("svg", this.scroller, { class: "head", height: HEAD });
    this.body = shape("svg", this.scroller, { class: "body" });
    this.legend = make("div", this.root, { className: "legend" });
    // The handle outlasts every redrawing, and so keeps the keyboard's focus.
    this.headings = shape("g", this.head);
    this.handle = shape("g", this.head, { class: "handle", role: "slider", tabindex: 0, "aria-label": "Cut" });
    shape("line", this.handle, { y1: 20, y2: HEAD });
    shape("rect", this.handle, { x: -42, y: 2, width: 84, height: 19, rx: 9.5 });
    this.handleText = shape("text", this.handle, { y: 12 });
    this.handle.onpointerdown = (event) => this.cut.drag(event);
    this.handle.onkeydown = (event) => this.cut.press(event);
    new ResizeObserver(() => this.scroller.clientWidth !== this.width && this.draw()).observe(this.scroller);
  }

  /** @param {Data} data @param {Send} send */
  update(data, send) {
    Object.assign(this, { data, send });
    this.cut.follow(data);
    this.scroller.style.height = `${data.height}px`;
    this.bicButton.textContent = `Back to the ${data.words.usual} cut`;
    this.foldButton.hidden = !data.canFold;
    this.moreButton.hidden = !data.canUnfold;
    const overflows = data.rows.length * THINNEST_ROW > data.height - HEAD;
    const lines = overflows ? [...data.legend, `Scroll to see all ${data.rows.length} rows.`] : data.legend;
    this.legend.replaceChildren();
    for (const [glyph, color, label] of data.marks ?? []) {
      const entry = make("span", this.legend, {});
      make("span", entry, { textContent: glyph }).style.color = color;
      entry.append(` ${label}`);
    }
    for (const textContent of lines) make("span", this.legend, { textContent });
    this.draw();
  }

  /** @param {number} distance */
  x(distance) {
    return this.left + this.span * shareOf(this.data.axis, distance);
  }

  /** @param {number} x */
  distanceAt(x) {
    return distanceOf(this.data.axis, (x - this.left) / this.span);
  }

  draw() {
    this.width = this.scroller.clientWidth;
    if (!this.data || !this.width) return;
    const { rows, columns, height } = this.data;
    const focused = /** @type {ShadowRoot} */ (this.body.getRootNode()).activeElement?.ariaLabel;
    this.step = Math.max(Math.min((height - HEAD - 6) / rows.length, THICKEST_ROW), THINNEST_ROW);
    /** @param {number} row */
    this.y = (row) => 2 + (row + 0.5) * this.step;
    const longest = Math.max(4, ...rows.map((row) => [...row.label].length + row.more.length));
    const laws = Math.min(18 + 7.4 * longest, 0.24 * this.width);
    const widest = Math.max(28, ...columns.map((name) => 7 * name.length));
    const cell = Math.min(widest, ((this.data.lawSize ? 0.27 : 0.19) * this.width) / columns.length);
    const seen = laws + cell * columns.length + Math.max(44, 7.5 * this.data.words.size.length);
    this.at = { laws, cell, seen, band: seen + (rows.some((row) => row.mark) ? 50 : 8) };
    this.left = this.at.band + 62;
    this.span = Math.max(this.width - this.left - 44, 60);
    this.body.replaceChildren();
    set(this.body, { height: rows.length * this.step + 4 });
    this.parts = new Map();
    this.drawHeadings();
    for (const [index, row] of rows.entries()) this.drawRow(row, this.y(index));
    this.bands = shape("g", this.body);
    shape("line", this.body, { class: "bic", x1: this.x(this.data.bic), x2: this.x(this.data.bic), y2: "100%" });
    const branches = shape("g", this.body);
    this.line = shape("g", this.body, { class: "cut" });
    for (const name of ["grip", "seen"]) shape("line", this.line, { class: name, y2: "100%" });
    this.line.onpointerdown = (event) => this.cut.drag(event);
    for (const join of this.data.joins) this.drawJoin(join, branches);
    this.paint();
    const buttons = /** @type {SVGElement[]} */ ([...this.body.querySelectorAll("[role=button]")]);
    buttons.find((item) => item.ariaLabel === focused)?.focus({ preventScroll: true });
  }

  drawHeadings() {
    const { at, data } = this;
    const { words } = data;
    const y = HEAD - 11;
    // Names that are wider than their columns take turns on two lines.
    const staggered = data.columns.some((name) => CAPITAL_WIDTH * [...name].length > at.cell - 2);
    const maxLength = Math.max(2, Math.floor(((staggered ? 2 : 1) * at.cell - 2) / CAPITAL_WIDTH));
    /** @param {number} x @param {string} text */
    const heading = (x, text, kind = "middle", top = y) =>
      shape("text", this.headings, { x, y: top, class: kind }, text);
    this.headings.replaceChildren();
    heading(at.laws - 8, words.leaf, "end");
    heading(at.laws + (at.cell * data.columns.length) / 2, words.cells, "middle", staggered ? 7 : 14);
    data.columns.forEach((name, column) => {
      const top = staggered ? y + 4 - 14 * (column % 2) : y;
      const symbol = heading(at.laws + (column + 0.5) * at.cell, shorten(name, maxLength), "middle strong", top);
      shape("title", symbol, {}, data.columnNames[column]);
    });
    heading(at.seen, words.size, "end");
    if (data.rows.some((row) => row.mark)) heading(at.seen + 26, words.mark);
    heading(at.band + 27, words.group);
    for (const tick of data.ticks) {
      if (Math.abs(this.x(tick) - this.x(data.bic)) > 30) heading(this.x(tick), number(tick));
      shape("path", this.headings, { class: "axis", d: `M${this.x(tick)} ${HEAD - 4}v4` });
    }
    shape("path", this.headings, { class: "axis", d: `M${this.left} ${HEAD - 0.5}h${this.span}` });
    const track = shape("rect", this.headings, { class: "track", x: this.left, width: this.span, height: HEAD });
    track.onpointerdown = (event) => this.cut.drag(event, true);
    const mark = heading(this.x(data.bic), words.usual, "middle bic-mark");
    button(mark, `${words.usual} cut, at ${number(data.bic)}`, () => this.cut.report(data.bic));
  }

  /** @param {Row} row @param {number} y */
  drawRow(row, y) {
    const { at, step } = this;
    const group = shape("g", this.body, { class: "row" });
    shape("rect", group, { class: "behind", y: y - step / 2, width: at.band, height: step });
    const room = Math.floor((at.laws - 14) / 7) - row.more.length;
    const fit = this.data.lawSize ? ending : shorten;
    const label = shape("text", group, { class: "end", x: at.laws - 8, y }, fit(row.label, Math.max(room, 3)));
    shape("tspan", label, { class: "faint" }, row.more).style.fill = row.moreColor ?? "";
    row.law.forEach((share, column) => {
      const x = at.laws + column * at.cell;
      const box = { x, y: y - step / 2 + 0.5, width: at.cell - (at.cell > 12 ? 1 : 0), height: step - 1 };
      shape("rect", group, { class: "cell", ...box, "fill-opacity": 0.03 + 0.72 * share });
      const figure = row.percents[column];
      if (figure) shape("text", group, { class: "middle small", x: x + at.cell / 2, y }, figure);
    });
    shape("text", group, { class: "end small faint", x: at.seen, y }, row.seen);
    shape("text", group, { class: "middle small strong", x: at.seen + 26, y }, row.mark);
    shape("title", group, {}, row.about);
    group.onclick = () => this.choose(row.node);
    const part = { x: this.x(row.level), y, elements: /** @type {SVGElement[]} */ ([]) };
    this.parts.set(row.node, part);
    if (!row.inner.length) return;
    const tip = Math.max(part.x, this.left + 7);
    const half = 0.42 * step;
    const d = `M${this.left} ${y - half}L${tip} ${y}L${this.left} ${y + half}z`;
    const unfold = () => this.send({ kind: "unfold", node: row.node });
    part.elements.push(
      button(shape("path", this.body, { class: "fold", d }), `Unfold ${row.label}${row.more}`, unfold),
    );
  }

  /** @param {Join} join @param {SVGElement} branches */
  drawJoin(join, branches) {
    const upper = this.parts.get(join.upper);
    const lower = this.parts.get(join.lower);
    const x = this.x(join.level);
    const y = this.y(join.y);
    const d = `M${upper.x} ${upper.y}H${x}V${lower.y}H${lower.x}`;
    const branch = shape("path", branches, { class: "branch", d });
    const knot = shape("g", this.body, { class: join.node === this.data.merge ? "knot selected" : "knot" });
    if (join.distance < join.level) {
      const own = this.x(join.distance);
      shape("path", knot, { class: "inversion", d: `M${own} ${y}H${x}` });
      shape("path", knot, { class: "diamond", d: `M${own - 4} ${y}l4 -4l4 4l-4 4z` });
    }
    shape("circle", knot, { class: "grip", cx: x, cy: y, r: 6.5 });
    shape("circle", knot, { class: "dot", cx: x, cy: y, r: 3.2 });
    if (join.note) shape("text", knot, { class: "end note", x: x - 7, y }, join.note);
    const label = `Merge ${join.node - this.data.levels.length}, at distance ${number(join.distance)}${join.note ? `, ${join.note}` : ""}`;
    button(knot, label, () => this.send({ kind: "merge", node: join.node }));
    branch.onclick = knot.onclick;
    this.parts.set(join.node, { x, y, elements: [branch, knot] });
  }

  // Everything that follows the cut. The merges before `made` are made, and a class takes its top node's colour.
  paint() {
    const { rows, joins, levels, bic, lawSize, words } = this.data;
    const firstUnmade = levels.length + 1 + this.cut.made;
    const owner = new Map();
    for (const part of [...joins.toReversed(), ...rows]) {
      const top = owner.get(part.node) ?? (part.node < firstUnmade ? part : null);
      for (const node of "upper" in part ? [part.node, part.upper, part.lower] : [part.node]) owner.set(node, top);
      for (const element of this.parts.get(part.node).elements) {
        element.classList.toggle("made", Boolean(top));
        element.style.color = top?.color ?? "";
      }
    }
    const count = this.paintBands(owner);
    const { height } = this.cut;
    const parameters = lawSize ? `, ${plural(count * lawSize, "parameter", "parameters")}` : "";
    const text = plural(count, words.group.toLowerCase(), words.groups) + parameters;
    for (const element of [this.handle, this.line]) set(element, { transform: `translate(${this.x(height)})` });
    set(this.handle, { "aria-valuemin": 0, "aria-valuemax": this.data.axis.top, "aria-valuenow": height });
    set(this.handle, { "aria-valuetext": `${number(height)}: ${text}` });
    this.handleText.textContent = `◂ Cut ${number(height)} ▸`;
    this.readout.textContent = text;
    this.bicButton.disabled = height === bic;
  }

  /** @param {Map<number, Row | Join | null>} owner */
  paintBands(owner) {
    const { rows, words } = this.data;
    const current = this.cut.made === this.data.made;
    this.bands.replaceChildren();
    let count = 0;
    for (let first = 0, end = 1; first < rows.length; first = end++) {
      const top = owner.get(rows[first].node);
      const inside = 1 + rows[first].inner.filter((step) => step >= this.cut.made).length;
      while (top && end < rows.length && owner.get(rows[end].node) === top) end++;
      const name = `${words.group[0]}${count + 1}${top ? "" : `–${count + inside}`}`;
      const lit = current && top?.node === this.data.group;
      const band = shape("g", this.bands, { class: `band ${top ? "" : "split"} ${lit ? "selected" : ""}` });
      const box = { x: this.at.band, y: this.y(first - 0.5) + 1, width: 54, height: (end - first) * this.step - 2 };
      shape("rect", band, { ...box, rx: 3, fill: top?.color ?? "none" });
      shape("text", band, { class: "middle small", x: this.at.band + 27, y: this.y((first + end - 1) / 2) }, name);
      const node = (top ?? rows[first]).node;
      button(band, top ? `${words.group} ${name}` : `Unfold ${words.groups} ${name}`, () => this.choose(node));
      count += inside;
    }
    return count;
  }

  /** @param {number} node */
  choose(node) {
    this.send({ kind: node < this.data.levels.length + 1 + this.cut.made ? "class" : "unfold", node });
  }
}

/** @param {Mounting<Data, { dendrogram: Dendrogram }>} mounting */
export default function ({ parentElement, data, setTriggerValue }) {
  if (!parentElement.dendrogram?.root.isConnected) parentElement.dendrogram = new Dendrogram(parentElement);
  parentElement.dendrogram.update(data, (action) => setTriggerValue("action", action));
}
