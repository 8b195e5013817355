// The time axis of an unbounded tree: arcs, symbols, uniforms, arrows and blocks, from top to bottom.

import { drawBlocks, shownBlocks } from "./blocks.js";
import { MARGIN } from "./layout.js";
import {
  arrow,
  box,
  clamp,
  cross,
  entering,
  group,
  intervals,
  label,
  range,
  rowName,
  stroke,
  tag,
  tenths,
  tile,
  uniformMark,
  uniformValue,
} from "./shapes.js";

/** @import { Attributes, Legend, Reading, Run, UnboundedStory, View } from "./types.js" */

export class ArcsStage {
  /** @param {UnboundedStory} story */
  constructor(story) {
    this.story = story;
  }

  /** @param {number} time */
  site(time) {
    return this.story.sites[time - this.story.earliest];
  }

  /** @param {number} top @param {number} bottom */
  layout(top, bottom) {
    const spare = bottom - top - (this.story.blocks ? 166 : 128);
    const tiles = top + 0.42 * spare + 17;
    const height = 0.58 * spare;
    const foot = tiles + 25 + height;
    this.rows = {
      top,
      tiles,
      bar: { foot, height },
      values: foot + 11,
      axis: foot + 31,
      back: foot + 52,
      forward: foot + 70,
      hidden: foot + 93,
      visible: foot + 113,
      bottom,
    };
    return this.rows;
  }

  // While it goes back, the algorithm is still held up by its last failure.
  /** @param {number} index */
  attempt(index) {
    const { frames } = this.story;
    while (frames[index].kind === "draw") index--;
    return ["build", "fail"].includes(frames[index].kind) ? frames[index] : null;
  }

  // The first and the last time that a frame is about, and the one that must be in view.
  /** @param {number} index */
  interest(index) {
    const frame = this.story.frames[index];
    if (index < 3) return [frame.time - 4, this.story.last, frame.time];
    return [Math.max(frame.needs ?? frame.earliest, frame.earliest - 2), frame.time, frame.time];
  }

  /** @param {number} time */
  frameOf(time) {
    return this.site(time)?.known;
  }

  // What lights up in the tree: the context as far as it is known, latest symbol first.
  /** @param {number} index @returns {Reading | null} */
  reading(index) {
    const frame = this.attempt(index);
    if (!frame) return null;
    const oldest = Math.max(frame.needs ?? frame.earliest, frame.earliest);
    const failed = frame.kind === "fail";
    const path = range(oldest, frame.time - 1)
      .reverse()
      .map((time) => this.site(time).code);
    const { reference } = this.story;
    const beyond = frame.time - frame.needs - frame.distance - reference;
    /** @type {Reading["parts"]} */
    const parts =
      frame.distance === null
        ? null
        : [
            [frame.distance, `k = ${frame.distance}`],
            [reference, "w"],
            [beyond, `ℓ(k) = ${beyond}`],
          ];
    return {
      time: frame.time,
      paths: [path],
      failed,
      parts,
      law: failed ? null : this.story.laws[this.site(frame.time).case],
    };
  }

  /** @returns {Legend} */
  legend() {
    const { story } = this;
    return [
      [(x, y) => tile(story, story.order[0], x, y, 17, { round: true }), "spontaneous: needs no past"],
      [(x, y) => tile(story, story.order[0], x, y, 17), "built from its context"],
      [(x, y) => tile(story, null, x, y, 17), "unknown"],
      [(x, y) => cross(x, y, 4, story.colors.failed), "an attempt failed here"],
    ];
  }

  margin() {
    const { story, rows } = this;
    const { colors } = story;
    const { foot, height } = rows.bar;
    const level = story.spontaneous.at(-1);
    /** @param {string} text @param {number} y */
    const note = (text, y) => rowName(story, text, y, { "font-size": 11.5, fill: colors.muted });
    /** @param {number} value */
    const tick = (value) =>
      label(
        +value.toFixed(3),
        MARGIN - 6,
        clamp(foot - value * height, foot - height + 4, foot - 3),
        11,
        colors.muted,
        { "text-anchor": "end" },
      );
    return [
      rowName(story, "Contexts", rows.tiles - 36),
      rowName(story, "Symbols", rows.tiles),
      (1 - level) * height > 14 && note("by context", foot - ((1 + level) / 2) * height),
      note("spontaneous", foot - Math.max((level / 2) * height, 7)),
      tick(1),
      tick(0),
      Math.min(level, 1 - level) * height > 13 && tick(level),
      rowName(story, "Uniform U", rows.values),
      rowName(story, "Back", rows.back),
      rowName(story, "Forward", rows.forward),
      story.blocks && [rowName(story, "Hidden blocks", rows.hidden), rowName(story, "Visible blocks", rows.visible)],
    ];
  }

  /** @param {View} view @param {number} index */
  draw(view, index) {
    const { story, rows } = this;
    const { foot, height } = rows.bar;
    const level = tenths(foot - story.spontaneous.at(-1) * height);
    const times = view.times.filter(
      (time) => this.site(time) && (time >= story.first || this.site(time).drawn <= index),
    );
    return [
      stroke(`M${view.x(view.times[0] - 1)} ${level}H${view.x(story.last + 0.5)}`, story.colors.line, 1, {
        "stroke-dasharray": "2 4",
      }),
      drawBlocks(story, rows, view, index, "hidden"),
      drawBlocks(story, rows, view, index, "visible"),
      this.arcs(view, index),
      times.map((time) => this.column(view, index, time)),
      this.arrows(view, index, times),
    ];
  }

  /** @param {View} view @param {number} index @param {number} time */
  column(view, index, time) {
    const { story, rows } = this;
    const site = this.site(time);
    const x = view.x(time);
    const { bar } = rows;
    const uniform = story.uniforms[time - story.earliest];
    const drawn = site.drawn <= index;
    const known = site.known <= index;
    const width = Math.min(24, view.column * 0.5);
    const level = story.spontaneous.at(-1);
    const built = known && !site.spontaneous;
    const late = { style: `--late:${time < story.first || built ? 0.7 : clamp((time - story.first) / 24, 0, 0.6)}` };
    const look = {
      round: site.spontaneous,
      class: entering(site.known === index, "pop"),
      "data-symbol": time,
      ...late,
    };
    return [
      (!known || site.known === index) &&
        tile(story, null, x, rows.tiles, view.tile, {
          class: known && "gone",
          opacity: known && "0",
          "data-unknown": !known && String(time),
          ...late,
        }),
      known && tile(story, site.code, x, rows.tiles, view.tile, look),
      box(x - width / 2, bar.foot - bar.height, width, (1 - level) * bar.height, {
        fill: story.colors.line,
        "fill-opacity": built ? 0 : 0.17,
      }),
      intervals(story, bar, x, width, 0, story.spontaneous, story.order, known ? uniform : -1),
      built &&
        group(
          { class: entering(site.known === index, "fade") },
          intervals(story, bar, x, width, level, story.bounds[site.case], story.order, uniform),
        ),
      drawn && uniformMark(story, bar, x, width, uniform, { class: entering(site.drawn === index, "drop") }),
      drawn && uniformValue(story, x, rows.values, uniform, view.focus === time),
    ];
  }

  /** @param {View} view @param {number} time @param {number} oldest */
  arc(view, time, oldest) {
    const y = this.rows.tiles - view.tile / 2 - 2;
    const room = y - this.rows.top - 6;
    const span = time - oldest;
    const rise = (room * (span + 0.6)) / (span + 4);
    const from = view.x(time);
    const to = view.x(Math.max(oldest, view.times[0] - 40));
    return `M${from} ${y}A${(from - to) / 2} ${tenths(rise)} 0 0 0 ${to} ${y}`;
  }

  // It points at the context's oldest symbol.
  /** @param {View} view @param {number} oldest @param {string} color @param {number} size @param {Attributes} [more] */
  tip(view, oldest, color, size, more) {
    return tag("path", {
      d: `M${view.x(oldest)} ${this.rows.tiles - view.tile / 2}l${-size * 0.55} ${-size}h${size * 1.1}z`,
      fill: color,
      ...more,
    });
  }

  /** @param {View} view @param {number} index */
  arcs(view, index) {
    const { story, rows } = this;
    const { colors } = story;
    const frame = story.frames[index];
    const attempt = this.attempt(index);
    const earlier = range(Math.max(view.times[0], story.earliest), story.last).map((time) => {
      const site = this.site(time);
      if (site.needs > view.times.at(-1)) return "";
      if (site.spontaneous) {
        const seen = frame.kind === "visible" && site.needs >= story.earliest - 30;
        return (
          seen &&
          stroke(this.arc(view, time, site.needs), colors.muted, 1.5, { class: "fade", "stroke-dasharray": "1.5 3.5" })
        );
      }
      return (
        site.known < index && [
          stroke(this.arc(view, time, site.needs), colors.forward, 1.7, {
            "stroke-opacity": attempt ? 0.45 : 0.9,
            "data-arc": `${time} ${site.needs}`,
          }),
          !attempt && this.tip(view, site.needs, colors.forward, 7),
        ]
      );
    });
    if (!attempt) return earlier;
    const failed = attempt.kind === "fail";
    const now = attempt === frame;
    const color = failed ? colors.failed : colors.forward;
    const oldest = attempt.needs ?? attempt.earliest - 1;
    const dashes = failed && "6 4";
    const pad = Math.min(4, (view.column - view.tile) / 2);
    const left = view.x(Math.max(oldest, view.times[0] - 1)) - view.tile / 2 - pad;
    const right = view.x(attempt.time - 1) + view.tile / 2 + pad;
    const missing = range(Math.max(oldest, view.times[0]), Math.min(frame.earliest - 1, view.times.at(-1)));
    return [
      earlier,
      group(
        {
          opacity: now ? 1 : 0.4,
          "data-failed-arc": failed && `${attempt.time} ${attempt.needs ?? "?"}`,
          "data-arc": !failed && `${attempt.time} ${oldest}`,
        },
        stroke(this.arc(view, attempt.time, oldest), color, 3, {
          class: entering(now, failed ? "fade" : "trace"),
          pathLength: !failed && 1,
          "stroke-dasharray": dashes,
        }),
        box(left, rows.tiles - view.tile / 2 - 3, right - left, view.tile + 6, {
          rx: 8,
          class: entering(now, "fade"),
          fill: color,
          "fill-opacity": 0.16,
          stroke: color,
          "stroke-width": 2,
          "stroke-dasharray": dashes,
        }),
        this.tip(view, oldest, color, 11, { class: entering(now, "fade"), style: "--late:0.7" }),
        missing.map((time) => label("?", view.x(time), rows.tiles, 19, color, { "font-weight": 700 })),
      ),
    ];
  }

  /** @param {View} view @param {number} index @param {number[]} times */
  arrows(view, index, times) {
    const { story, rows } = this;
    const { colors } = story;
    const frame = story.frames[index];
    /** @param {number} from @param {number} time */
    const start = (from, time) => (from < time ? view.x(Math.max(from, view.times[0] - 1)) + 2 : view.x(time - 0.7));
    const beyond = range(view.times.at(-1) + 1, story.last).find((time) => !this.site(time).spontaneous);
    return [...times, ...(beyond === undefined || !this.site(beyond) ? [] : [beyond])].map((time) => {
      const site = this.site(time);
      const x = view.x(time);
      const fails = site.fails.filter((number) => number <= index).length;
      const stuck = frame.kind === "fail" && frame.time === time;
      const built = !site.spontaneous && site.known <= index;
      const from = built && story.frames[site.known].from;
      const y = rows.forward + (built ? 10 : 0);
      return [
        time < story.first &&
          site.drawn <= index &&
          arrow(view.x(time + 1) - 2, x, rows.back, colors.back, {
            now: site.drawn === index,
            "data-back": `${time + 1} ${time}`,
          }),
        built &&
          arrow(start(from, time), x, rows.forward, colors.forward, {
            now: site.known === index,
            "data-forward": `${from} ${time}`,
          }),
        stuck && arrow(start(frame.from, time), x - 9, rows.forward, colors.failed, { now: true, dashed: true }),
        fails > 0 &&
          cross(x + (built ? 6 : 0), y - (built ? 1 : 0), stuck ? 6 : built ? 3 : 4.5, colors.failed, {
            class: entering(stuck, "pop"),
            "data-failures": `${time} ${fails}`,
          }),
      ];
    });
  }

  // For the overview: what each time holds, as a colour.
  /** @param {number} index @returns {Run[]} */
  overview(index) {
    const { story } = this;
    const blocks = shownBlocks(story, index, "hidden");
    const { colors } = story;
    if (blocks) return blocks.map(([from, to, number]) => [from, to, colors.blocks[number % colors.blocks.length]]);
    /** @type {Run[]} */
    const runs = [];
    story.sites.forEach((site, offset) => {
      if (site.drawn > index) return;
      const time = story.earliest + offset;
      const color = site.known <= index ? colors.forward : colors.line;
      if (runs.at(-1)?.[2] === color) runs.at(-1)[1] = time;
      else runs.push([time, time, color]);
    });
    return runs;
  }
}
