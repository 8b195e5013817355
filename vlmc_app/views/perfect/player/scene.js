// One frame as a whole SVG picture: the sentence, the time axis as the camera sees it, and the tree.

import { ArcsStage } from "./arcs.js";
import { CLOSING } from "./blocks.js";
import { HEADER, MARGIN, OVERVIEW } from "./layout.js";
import { PathsStage } from "./paths.js";
import { box, clamp, entering, group, label, range, rowName, signed, stroke, tag, tenths } from "./shapes.js";
import { placeTree, treePanel, wordy } from "./tree.js";

/** @import { Attributes, Frame, Layers, Story, View } from "./types.js" */

const NARROWEST = 31;
const WIDEST = 62;

export class Scene {
  width = 0;
  height = 0;
  right = 0;
  column = 0;
  seen = 0;
  scrolls = false;

  /** @param {Story} story */
  constructor(story) {
    this.story = story;
    this.stage = story.kind === "finite" ? new PathsStage(story) : new ArcsStage(story);
    this.tree = placeTree(story.tree);
    this.ruler = document.createElement("canvas").getContext("2d");
    this.span = [story.earliest - 1.7, story.last + 0.6];
    this.camera = this.span[0]; // the time at the axis's left end
  }

  /** @param {number} width @param {number} height */
  resize(width, height) {
    const right = width - clamp(width * 0.235, 240, 320);
    const times = this.span[1] - this.span[0];
    const column = clamp((right - 8 - MARGIN) / times, NARROWEST, WIDEST);
    const seen = (right - 8 - MARGIN) / column;
    Object.assign(this, { width, height, right, column, seen, scrolls: seen < times - 0.01 });
    this.rows = this.stage.layout(HEADER, height - 4 - (this.scrolls ? OVERVIEW : 0));
    this.moveTo(this.camera);
  }

  /** @param {number} time */
  moveTo(time) {
    const [from, to] = this.span;
    this.camera = this.scrolls ? clamp(time, from, to - this.seen) : (from + to - this.seen) / 2;
  }

  // Show what the frame is about, or at least its own time. A move makes room for the next steps too, as a picture
  // that slides at every step is hard to read.
  /** @param {number} index */
  follow(index) {
    const { first, last, theta, frames } = this.story;
    const { kind } = frames[index];
    // A finite tree's last frame is about the paths that leave θ.
    const atTheta = kind === "done" || this.story.kind === "finite";
    const [from, to, own] = CLOSING.includes(kind)
      ? [theta, last, atTheta ? theta : Math.min(first + 7, last)]
      : this.stage.interest(index);
    /** @param {number} time @param {number} room */
    const show = (time, room) => this.moveTo(clamp(this.camera, time + room - this.seen, time - room));
    const showAll = () => {
      for (const time of [to, from, own]) show(time, 2);
    };
    const before = this.camera;
    showAll();
    if (CLOSING.includes(kind) || index < 3) return;
    this.moveTo(this.camera + (Math.sign(tenths(this.camera - before)) * this.seen) / 3);
    showAll();
  }

  /** @param {number} x */
  timeAt(x) {
    return x > MARGIN && x < this.right ? this.camera + (x - MARGIN) / this.column : undefined;
  }

  /** @param {number} x */
  overviewTimeAt(x) {
    return this.span[0] + ((x - MARGIN) / (this.right - 8 - MARGIN)) * (this.span[1] - this.span[0]);
  }

  /** @param {number} camera */
  shiftOf(camera) {
    return tenths((this.span[0] - camera) * this.column);
  }

  // The shapes that move with the camera, and those that do not. With `before`, where the camera is to glide from,
  // the world reaches that far too.
  /** @param {number} index @returns {Layers} */
  layers(index, before = this.camera) {
    const { story, stage, column, camera, width, height } = this;
    const frame = story.frames[index];
    const shift = this.shiftOf(camera);
    const tile = Math.min(34, column - 6);
    const left = MARGIN - shift;
    const right = this.right - shift;
    /** @type {View} */
    const view = {
      x: (time) => tenths(MARGIN + (time - this.span[0]) * column),
      times: range(
        Math.floor(Math.min(camera, before)),
        Math.min(story.last, Math.ceil(Math.max(camera, before) + this.seen)),
      ),
      focus:
        ["draw", "build", "fail", "advance"].includes(frame.kind) && !(story.kind === "finite" && frame.kind === "fail")
          ? frame.time
          : null,
      wide: wordy(story) ? column - 3 : tile - 4,
      left,
      right,
      column,
      tile,
    };
    return {
      shift,
      world: [this.backdrop(view, frame), stage.draw(view, index), this.theta(view, index)],
      still: [
        stage.margin(),
        rowName(story, "Time", this.rows.axis),
        this.scrolls && this.overview(index),
        treePanel(story, this.tree, stage.reading(index), stage.legend(), {
          left: this.right,
          right: width,
          top: HEADER,
          bottom: height,
        }),
        this.header(frame),
      ],
    };
  }

  /** @param {Layers} layers */
  picture({ shift, world, still }) {
    const { story, width, height } = this;
    const look = {
      xmlns: "http://www.w3.org/2000/svg",
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      "font-family": story.font,
    };
    return tag("svg", look, [
      box(0, 0, width, height, { fill: story.colors.paper }),
      tag("clipPath", { id: "axis" }, box(MARGIN, HEADER - 2, this.right - 6 - MARGIN, height)),
      group({ "clip-path": "url(#axis)" }, group({ class: "world", transform: `translate(${shift})` }, world)),
      group({ class: "still" }, still),
    ]);
  }

  /** @param {Frame} frame */
  tone({ kind }) {
    const { back, forward, failed, accent } = this.story.colors;
    return { draw: back, start: back, build: forward, advance: forward, fail: failed }[kind] ?? accent;
  }

  /** @param {Frame} frame */
  header(frame) {
    const { colors, font } = this.story;
    const tone = this.tone(frame);
    const room = this.width - MARGIN - 16;
    let size = 17.5;
    /** @type {string[]} */
    let lines;
    do {
      size -= 0.5;
      this.ruler.font = `${size}px ${font}`;
      lines = [""];
      // No break inside an equation, or before the last word.
      for (const word of frame.text.split(/(?<!=) (?!=|\S+$)/)) {
        if (lines.at(-1) && this.ruler.measureText(`${lines.at(-1)} ${word}`).width > room) lines.push(word);
        else lines.push(`${lines.pop()} ${word}`.trim());
      }
    } while (lines.length > 2 && size > 11);
    return [
      box(12, 12, MARGIN - 26, 29, { rx: 14.5, fill: tone, "fill-opacity": 0.2, stroke: tone, "stroke-width": 1.5 }),
      label(frame.heading, MARGIN / 2 - 1, 26.5, frame.heading.length > 9 ? 12.5 : 15, colors.ink, {
        "font-weight": 700,
      }),
      lines.map((line, row) =>
        label(line, MARGIN, 26.5 + 21 * (row - (lines.length - 1) / 2), size, colors.ink, { "text-anchor": "start" }),
      ),
    ];
  }

  /** @param {View} view @param {Frame} frame */
  backdrop(view, frame) {
    const { story, rows } = this;
    const { colors } = story;
    const top = rows.top;
    const tall = rows.bottom - top;
    const y = rows.axis;
    const left = view.x(Math.max(story.first, view.times[0] - 1) - 0.5);
    const right = view.x(Math.min(story.last, view.times.at(-1) + 1) + 0.5);
    const every = String(view.times[0]).length * 8 > view.column ? 5 : 1;
    const unreached = (frame.earliest ?? story.first) - 1;
    // Half of "−10" would read as another time.
    /** @param {number} time */
    const whole = (time) =>
      [view.left, view.right - 6].every((edge) => Math.abs(view.x(time) - edge) > 4 * String(time).length);
    return [
      box(left, top, right - left, tall, { rx: 6, fill: colors.accent, "fill-opacity": 0.12 }),
      Math.min(right, view.right) - Math.max(left, view.left) > (story.theta < story.first - 1 ? 56 : 130) &&
        label("window", Math.min(right, view.right - 8) - 8, top + 10, 12, colors.muted, { "text-anchor": "end" }),
      view.focus !== null &&
        box(view.x(view.focus - 0.5), top, view.column, tall, { rx: 6, fill: this.tone(frame), "fill-opacity": 0.14 }),
      stroke(`M${view.x(view.times[0] - 1)} ${y - 10}H${view.x(story.last + 0.5)}`, colors.line, 1),
      view.times.map((time) => [
        story.kind === "unbounded" &&
          time <= unreached &&
          tag("circle", { cx: view.x(time), cy: rows.tiles, r: 2, fill: colors.line, opacity: 0.6 }),
        time % every === 0 &&
          whole(time) &&
          label(
            signed(time),
            view.x(time),
            y + 1,
            13,
            time === view.focus || time >= story.first ? colors.ink : colors.muted,
            { "font-weight": time === view.focus && 700 },
          ),
      ]),
    ];
  }

  /** @param {View} view @param {number} index */
  theta(view, index) {
    const { story, rows } = this;
    const { colors } = story;
    const found = story.frames.findIndex((frame) => frame.kind === "done");
    if (index < found || story.solved) return "";
    const passed = view.x(story.theta - 0.5) < view.left;
    const x = passed ? view.left + 1 : view.x(story.theta - 0.5);
    const text = `${passed ? "← " : ""}θ = ${signed(story.theta)}`;
    const width = 8 * text.length + 10;
    return group(
      { class: entering(index === found, "fade"), "data-theta": String(story.theta) },
      !passed && stroke(`M${x} ${rows.top + 4}V${rows.bottom}`, colors.ink, 2),
      box(x - 1, rows.top, width, 20, { rx: 3, fill: colors.ink }),
      label(text, x - 1 + width / 2, rows.top + 10, 14, colors.paper, { "font-weight": 700 }),
    );
  }

  // The whole run in a strip, with a frame around the part in view.
  /** @param {number} index */
  overview(index) {
    const { story, span } = this;
    const { colors } = story;
    const y = this.height - OVERVIEW + 4;
    /** @param {number} time */
    const x = (time) => MARGIN + ((time - span[0]) / (span[1] - span[0])) * (this.right - 8 - MARGIN);
    /** @param {number} from @param {number} to @param {Attributes} [more] */
    const strip = (from, to, more) => box(x(from - 0.5), y, x(to + 0.5) - x(from - 0.5), 9, more);
    return [
      rowName(story, "Whole run", y + 4, { fill: colors.muted, "font-size": 11.5 }),
      strip(span[0] + 0.5, span[1] - 0.5, { fill: colors.line, "fill-opacity": 0.2 }),
      strip(story.first, story.last, { fill: colors.accent, "fill-opacity": 0.2 }),
      this.stage.overview(index).map(([from, to, fill]) => strip(from, to, { fill, "fill-opacity": 0.8 })),
      box(x(this.camera), y - 2.5, x(this.camera + this.seen) - x(this.camera), 14, {
        rx: 3,
        fill: "none",
        stroke: colors.ink,
        "stroke-width": 1.5,
      }),
    ];
  }
}
