// The time axis of a finite tree: a row for each state, and paths that widen as they merge.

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

/** @import { Attempt, Attributes, FiniteStory, Frame, Legend, Move, Reading, Run, View } from "./types.js" */

// In one column; more would only fill it.
const MOST_GHOSTS = 40;
const MOST_CURVES = 250;

/** @template Item @param {Item[]} items @param {number} most */
const thinned = (items, most) => items.filter((_, index) => index % Math.ceil(items.length / most) === 0);

export class PathsStage {
  /** @param {FiniteStory} story */
  constructor(story) {
    this.story = story;
  }

  /** @param {number} top @param {number} bottom */
  layout(top, bottom) {
    const spare = bottom - top - 122;
    const height = clamp(spare * (this.story.lanes.length > 10 ? 0.18 : 0.26), 40, 84);
    const tiles = top + spare - height + 17;
    const foot = tiles + 23 + height;
    const count = this.story.lanes.length;
    const room = tiles - 24 - (top + 22);
    const gap = Math.min(room / count, 56);
    /** @param {number} lane */
    this.lane = (lane) => tenths(top + 22 + room / 2 + (lane - (count - 1) / 2) * gap);
    this.rows = {
      top,
      gap,
      tiles,
      bar: { foot, height },
      values: foot + 11,
      axis: foot + 31,
      back: foot + 52,
      forward: foot + 70,
      bottom,
    };
    return this.rows;
  }

  // The attempt on stage, and the last time whose moves it has made.
  /** @param {number} index */
  progress(index) {
    const { frames, attempts, first, last } = this.story;
    const frame = frames[index];
    const attempt = attempts[frame.attempt];
    const until = { start: frame.time - 1, fail: first - 1, done: first - 1, end: last }[frame.kind] ?? frame.time;
    return {
      frame,
      attempt,
      until,
      moves: (/** @type {number} */ time) =>
        (attempt && time <= until && attempt.columns[time - attempt.start]) || null,
    };
  }

  /** @param {number} index */
  interest(index) {
    const { kind, time } = this.story.frames[index];
    return kind === "goal" ? [time - 4, this.story.last, time] : [time - 1, time + 1, time];
  }

  /** @param {number} time */
  frameOf(time) {
    const index = this.story.frames.findLastIndex(
      (frame) => frame.time === time && ["advance", "build"].includes(frame.kind),
    );
    return index < 0 ? undefined : index;
  }

  /** @param {number} index @returns {Reading | null} */
  reading(index) {
    const { frame, moves } = this.progress(index);
    if (["goal", "end"].includes(frame.kind)) return null;
    const all = this.story.lanes;
    const moving = ["advance", "build"].includes(frame.kind);
    const lanes =
      frame.kind === "start"
        ? all
        : (moving ? moves(frame.time) : (moves(this.story.first - 1) ?? [])).map((move) => all[move[moving ? 0 : 2]]);
    const contexts = [...new Map(lanes.map((lane) => [lane.context.join(), lane])).values()];
    const bounds = contexts.length === 1 ? contexts[0].bounds : null;
    return {
      time: frame.kind === "done" ? this.story.first : frame.time,
      paths: contexts.map((lane) => [...lane.context].reverse()),
      law: bounds?.map((high, code) => high - (bounds[code - 1] ?? 0)),
    };
  }

  /** @returns {Legend} */
  legend() {
    const { story } = this;
    const { colors } = story;
    /** @param {string} color @param {number} width */
    const line = (color, width) => (/** @type {number} */ x, /** @type {number} */ y) =>
      stroke(`M${x - 9} ${y}h18`, color, width);
    return [
      [line(colors.forward, 1.8), "a path from one starting state"],
      [line(colors.forward, 5), "paths that have merged"],
      [line(colors.line, 1.2), "an attempt from another start"],
      [(x, y) => tile(story, null, x, y, 17), "the paths disagree on the symbol"],
    ];
  }

  margin() {
    const { story, rows } = this;
    const { muted } = story.colors;
    const { foot, height } = rows.bar;
    const right = { "text-anchor": "end" };
    // Close rows take turns in two columns of names.
    const indent = 7.5 * Math.max(...story.lanes.map((lane) => lane.label.length)) + 6;
    const columns = rows.gap < 11.5 && 2 * indent < MARGIN - 8 ? 2 : 1;
    return [
      rowName(story, "Recent past", rows.top + 10),
      rows.gap * columns >= 9.5
        ? story.lanes.map((lane, number) =>
            label(
              lane.label,
              MARGIN - 6 - (number % columns) * indent,
              this.lane(number),
              Math.min(12.5, rows.gap * columns, 190 / lane.label.length),
              muted,
              right,
            ),
          )
        : rowName(story, `${story.lanes.length.toLocaleString("en")} states`, rows.top + 28, {
            fill: muted,
            "font-size": 11.5,
          }),
      rowName(story, "Symbols", rows.tiles),
      rowName(story, "probabilities", foot - height / 2, { fill: muted, "font-size": 11.5 }),
      label(1, MARGIN - 6, foot - height + 4, 11, muted, right),
      label(0, MARGIN - 6, foot - 3, 11, muted, right),
      rowName(story, "Uniform U", rows.values),
      rowName(story, "Back", rows.back),
      rowName(story, "Forward", rows.forward),
    ];
  }

  /** @param {View} view @param {number} time @param {Move[]} moves */
  curves(view, time, moves) {
    const left = view.x(time - 0.5);
    const middle = view.x(time);
    const right = view.x(time + 0.5);
    return moves.map(
      ([from, , to]) =>
        `M${left} ${this.lane(from)}C${middle} ${this.lane(from)} ${middle} ${this.lane(to)} ${right} ${this.lane(to)}`,
    );
  }

  /** @param {number} x @param {number[]} lanes @param {string} fill @param {Attributes} [more] */
  dots(x, lanes, fill, more) {
    const r = clamp(this.rows.gap / 3.4, 0.8, 5);
    const shown = [...new Set(lanes.map((lane) => Math.round(this.lane(lane))))];
    return group(
      { fill, ...more },
      shown.map((cy) => tag("circle", { cx: x, cy, r })),
    );
  }

  /** @param {View} view @param {number} index */
  draw(view, index) {
    const { story, rows } = this;
    const { colors } = story;
    const { frame, attempt, until, moves } = this.progress(index);
    const lanes = range(0, story.lanes.length - 1);
    const others = story.attempts.slice(0, frame.attempt ?? 0);
    const earliest = Math.min(story.first, ...[...others, attempt].map((each) => each?.start ?? story.first));
    const ghosts = view.times.flatMap((time) => {
      const seen = new Map(
        others.flatMap((each) => each.columns[time - each.start] ?? []).map((move) => [move[0], move]),
      );
      return this.curves(view, time, thinned([...seen.values()], MOST_GHOSTS));
    });
    /** @param {number} lane */
    const across = (lane) => `M${view.x(view.times[0] - 1)} ${this.lane(lane)}H${view.x(story.last + 0.5)}`;
    const ends = (moves(until) ?? []).map((move) => move[2]);
    const failed = frame.kind === "fail";
    return [
      rows.gap >= 6 && stroke(lanes.map(across).join(""), colors.line, 1, { opacity: 0.2 }),
      stroke(ghosts.join(""), colors.line, rows.gap < 4 ? 0.5 : 1.2, { opacity: 0.55 }),
      view.times.map((time) => moves(time) && this.rivers(view, time, moves(time), frame)),
      this.dots(
        view.x((attempt?.start ?? story.first) - 0.5),
        attempt && until >= attempt.start
          ? attempt.columns[0].map((move) => move[0])
          : frame.kind === "done"
            ? [attempt.columns[0][0][0]]
            : lanes,
        attempt ? colors.forward : colors.muted,
        { class: entering(frame.kind === "start", "fade") },
      ),
      this.dots(view.x(until + 0.5), ends, failed ? colors.failed : colors.ink, {
        class: "fade",
        style: "--late:0.8",
        "data-alive": new Set(ends).size,
      }),
      view.times
        .filter((time) => time >= earliest && time <= story.last)
        .map((time) => this.column(view, time, moves(time), frame, until)),
      this.arrows(view, frame, attempt, until),
    ];
  }

  /** @param {View} view @param {number} time @param {Move[]} moves @param {Frame} frame */
  rivers(view, time, moves, frame) {
    const now = frame.time === time && ["advance", "build"].includes(frame.kind);
    const count = this.story.lanes.length;
    const thinnest = clamp(this.rows.gap / 5, 0.5, 2);
    const byWidth = new Map();
    for (const move of moves) {
      const width = tenths(thinnest + 4.5 * Math.sqrt((move[3] - 1) / count));
      byWidth
        .set(width, byWidth.get(width) ?? [])
        .get(width)
        .push(move);
    }
    const paths = [...byWidth].map(([width, same]) =>
      stroke(this.curves(view, time, thinned(same, MOST_CURVES)).join(""), this.story.colors.forward, width, {
        "stroke-linecap": "round",
      }),
    );
    return group({ class: entering(now, "wipe"), "data-paths": `${time} ${moves.length}` }, paths);
  }

  /** @param {View} view @param {number} time @param {Move[]} moves @param {Frame} frame @param {number} until */
  column(view, time, moves, frame, until) {
    const { story, rows } = this;
    const { bar } = rows;
    const x = view.x(time);
    const uniform = story.uniforms[time - story.earliest];
    const agreed = moves?.every((move) => move[1] === moves[0][1]);
    const now = frame.time === time && ["advance", "build"].includes(frame.kind);
    const laws =
      moves?.length <= story.mostBars && moves.every((move) => story.lanes[move[0]].bounds)
        ? moves.map((move) => story.lanes[move[0]].bounds)
        : [];
    const width = Math.min(laws.length > 1 ? 34 : 24, view.column * 0.58);
    const each = width / laws.length;
    const drawn = time < story.first || time <= until;
    return [
      tile(story, agreed ? moves[0][1] : null, x, rows.tiles, view.tile - 4, {
        width: view.wide,
        class: entering(now && agreed, "pop"),
        style: "--late:0.6",
        "data-symbol": agreed && String(time),
      }),
      laws.length
        ? laws.map((bounds, number) =>
            intervals(
              story,
              bar,
              x - width / 2 + (number + 0.5) * each,
              each - (laws.length > 1 ? 1 : 0),
              0,
              bounds,
              null,
              uniform,
            ),
          )
        : box(x - width / 2, bar.foot - bar.height, width, bar.height, {
            fill: story.colors.line,
            "fill-opacity": 0.17,
          }),
      drawn && uniformMark(story, bar, x, width, uniform, { class: entering(now && frame.kind === "build", "drop") }),
      drawn && uniformValue(story, x, rows.values, uniform, now),
    ];
  }

  /** @param {View} view @param {Frame} frame @param {Attempt} attempt @param {number} until */
  arrows(view, frame, attempt, until) {
    if (!attempt) return "";
    const { story, rows } = this;
    const { colors, first } = story;
    /** @param {number} time */
    const edge = (time) => view.x(clamp(time, view.times[0] - 2, view.times.at(-1) + 2) - 0.5);
    const tried = story.attempts.slice(0, Math.min(frame.attempt + 1, story.attempts.length - 1));
    const failed = frame.kind === "fail";
    /** @param {number} from @param {number} to @param {number} y @param {string} color @param {Attributes} [more] */
    const hop = (from, to, y, color, more) => edge(from) !== edge(to) && arrow(edge(from), edge(to), y, color, more);
    return [
      tried.map((each, number) =>
        hop(tried[number - 1]?.start ?? first, each.start, rows.back, colors.back, {
          now: frame.kind === "start" && each === attempt,
          "data-back": String(each.start),
        }),
      ),
      view.times
        .filter((time) => time >= attempt.start && time <= until)
        .map((time) =>
          arrow(edge(time) + 2, edge(time + 1), rows.forward, failed ? colors.failed : colors.forward, {
            now: frame.time === time && ["advance", "build"].includes(frame.kind),
          }),
        ),
      failed && cross(edge(first) + 11, rows.forward, 6, colors.failed, { class: "pop" }),
    ];
  }

  /** @param {number} index @returns {Run[]} */
  overview(index) {
    const { attempt, until } = this.progress(index);
    const { colors, first } = this.story;
    return attempt
      ? [
          [attempt.start, first - 1, colors.line],
          [attempt.start, until, colors.forward],
        ]
      : [];
  }
}
