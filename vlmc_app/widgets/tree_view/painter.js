// Paints one frame over the last. A node keeps its elements, so the style sheet lets it glide, recolour and fade.
// The root's right edge is at x = 0, and the tree grows leftwards.

import { actAsButton, set, shape } from "../../components/elements.js";

/** @import { Column, FrameSet, Frame, Look } from "./types.js" */
/** @typedef {{ x: number, y: number, width: number, height: number }} Box */
/** @typedef {{ group: SVGGElement, edge: SVGPathElement, box: Box, drawn?: string, leaving?: number }} Item */
/** @typedef {Record<"select" | "toggle" | "unfold", (context: string[]) => void>} Handlers */

// As in drawing/node_boxes.py and drawing/palette.py.
const PADDING = 5;
const LINE = 13;
const INK = "#1f2933";
const EDGE = "#94a0ad";
const FADING = 200;
/** @type {Record<string, string>} */
const DASHES = { solid: "none", dashed: "5 3", dotted: "1.5 3" };

/** @param {string[]} context */
export const keyOf = (context) => JSON.stringify(context);

export class Painter {
  /** @type {Map<string, Item>} */ items = new Map();

  /** @param {SVGSVGElement} svg @param {Handlers} handlers */
  constructor(svg, handlers) {
    this.handlers = handlers;
    this.edges = shape("g", svg, { class: "edge" });
    this.nodes = shape("g", svg);
  }

  /** @param {FrameSet} frameSet @param {Frame} frame */
  paint({ parts }, frame) {
    const present = new Set();
    const colors = /** @type {string[]} */ (parts[frame.colors]);
    /** @type {Map<string, string>} */
    const labels = new Map();
    /** @type {Map<string, Box>} */
    const before = new Map([...this.items].map(([key, item]) => [key, item.box]));
    /** @type {(() => void)[]} */
    const moves = [];
    /** @param {string} key @param {string | null} parent @param {Box} box @param {(group: SVGGElement) => void} make */
    const put = (key, parent, box, make) => {
      present.add(key);
      const item = this.items.get(key) ?? this.sprout(key, before.get(parent) ?? box, make);
      if (!before.has(key)) before.set(key, item.box);
      clearTimeout(item.leaving);
      Object.assign(item, { box, leaving: 0 });
      moves.push(() => move(item, box, this.items.get(parent)?.box, true));
      return item;
    };
    for (const [part, right, y] of frame.nodes) {
      const look = /** @type {Look} */ (parts[part]);
      const { context, height } = look;
      const column = /** @type {Column} */ (parts[frame.columns[context.length]]);
      const box = { x: -right - column.width, y, width: column.width, height };
      labels.set(keyOf(context), look.label);
      const item = put(keyOf(context), context.length ? keyOf(context.slice(1)) : null, box, (group) => {
        group.classList.add("node");
        group.ondblclick = () => this.handlers.toggle(context);
        shape("title", shape("rect", group, { class: "box", rx: 5 }));
        shape("g", group, { class: "content" });
      });
      const drawn = JSON.stringify([look, column, colors]);
      if (item.drawn !== drawn) {
        const button = /** @type {SVGRectElement} */ (item.group.firstElementChild);
        actAsButton(button, `Context ${look.label}`, () => this.handlers.select(context));
        fill(item.group, look, column, colors);
      }
      item.drawn = drawn;
      if (context.length) set(item.edge, { stroke: look.lit ? INK : EDGE, "stroke-width": look.lit ? 2.4 : 1 });
    }
    for (const [context, text, right, y] of frame.stubs) {
      const width = 6.5 * text.length;
      const item = put(`+${keyOf(context)}`, keyOf(context), { x: -right - width, y, width, height: 14 }, (group) => {
        group.classList.add("stub");
        shape("text", group, { class: "small muted", "text-anchor": "end" });
      });
      actAsButton(item.group, `Unfold ${labels.get(keyOf(context))}: ${text}`, () => this.handlers.unfold(context));
      set(item.edge, { stroke: EDGE, "stroke-dasharray": DASHES.dotted });
      set(item.group.firstElementChild, { x: width - 2, y: 4 });
      item.group.firstElementChild.textContent = text;
    }
    this.nodes.getBoundingClientRect(); // new nodes must have been somewhere, to grow from there
    for (const run of moves) run();
    for (const [key, item] of this.items) if (!present.has(key) && !item.leaving) this.wither(key, item);
  }

  /** @param {string} key @param {Box} from @param {(group: SVGGElement) => void} make */
  sprout(key, from, make) {
    /** @type {Item} */
    const item = { group: shape("g", this.nodes), edge: shape("path", this.edges), box: from };
    make(item.group);
    move(item, from, from, false);
    this.items.set(key, item);
    return item;
  }

  /** @param {string} key @param {Item} item */
  wither(key, item) {
    for (const element of [item.group, item.group.firstElementChild]) {
      for (const name of ["role", "aria-label", "tabindex"]) element.removeAttribute(name);
    }
    item.drawn = "";
    for (const element of [item.group, item.edge]) element.classList.add("absent");
    item.leaving = window.setTimeout(() => {
      item.group.remove();
      item.edge.remove();
      this.items.delete(key);
    }, FADING);
  }

  /** @param {string} key */
  shown(key) {
    const item = this.items.get(key);
    return item?.leaving ? undefined : item;
  }
}

/** @param {Item} item @param {Box} box @param {Box | undefined} parent @param {boolean} visible */
function move({ group, edge }, box, parent, visible) {
  group.style.transform = `translate(${box.x}px, ${box.y}px)`;
  for (const element of [group, edge]) element.classList.toggle("absent", !visible);
  if (!parent) return edge.removeAttribute("d");
  const [from, to] = [parent.x, visible ? box.x + box.width : parent.x];
  const bend = (from + to) / 2;
  set(edge, { d: `M${from} ${parent.y}C${bend} ${parent.y} ${bend} ${box.y} ${to} ${box.y}` });
}

/** @param {SVGGElement} group @param {Look} look @param {Column} column @param {string[]} colors */
function fill(group, look, column, colors) {
  const [box, content] = group.children;
  const top = -look.height / 2;
  set(box, { y: top, width: column.width, height: look.height, fill: look.fill, stroke: look.stroke });
  set(box, { "stroke-width": look.weight, "stroke-dasharray": DASHES[look.border] });
  const segments = [...content.querySelectorAll("rect")];
  for (const old of content.querySelectorAll("text")) old.remove();
  box.firstElementChild.textContent = look.words || look.label;
  /** @param {string} words @param {number} x @param {number} middle @param {string} anchor */
  const write = (words, x, middle, anchor, kind = "small") =>
    shape("text", content, { x, y: middle + 4, "text-anchor": anchor, class: kind }, words);

  const middle = look.name ? -LINE / 2 : 0;
  const used = column.heading + column.owners + column.bar + column.tally + column.note;
  const headingEnd = Math.max((column.width - used) / 2, PADDING) + column.heading;
  const barStart = headingEnd + column.owners;
  if (look.bars.length || look.note) write(look.heading, headingEnd, middle, "end", "");
  else write(look.heading, column.width / 2, middle, "middle", "");
  if (look.note) write(look.note, barStart + column.bar + column.tally + column.note, middle, "end", "small note");
  if (look.name) write(look.name, column.width / 2, -top - 2 - LINE / 2, "middle", "small muted");
  look.bars.forEach((bar, row) => {
    const y = top + 2 + LINE * (row + 0.5);
    bar.owners.forEach(([color, glyph], place) => {
      write(glyph, barStart - 10 * (bar.owners.length - place) + 4, y, "middle").style.fill = color;
    });
    let x = barStart;
    bar.widths.forEach((width, symbol) => {
      const segment = segments.shift() ?? shape("rect", content, { class: "segment", height: 10 });
      set(segment, { x, y: y - 5, width, fill: colors[symbol] });
      x += width;
    });
    if (bar.count) write(bar.count, barStart + column.bar + column.tally, y, "end", "small muted");
  });
  for (const spare of segments) spare.remove();
}
