// Where the cut is, and how the mouse and the keyboard move it. `view` gives the data and the axis, and repaints.

/** @import { CutView, Data } from "./types.js" */

const KEY_PAUSE = 300;
const REPLY_WAIT = 4000;
const TIED = 1e-12; // levels this close leave no room for a cut between them

export class Cut {
  height = 0;
  made = 0;
  awaitedUntil = 0;
  timer = 0;

  /** @param {CutView} view */
  constructor(view) {
    this.view = view;
  }

  // A reply to an earlier move must not pull the cut back.
  /** @param {Data} data */
  follow(data) {
    const overtaken = this.dragging || (data.cut !== this.height && Date.now() < this.awaitedUntil);
    if (!overtaken) Object.assign(this, { height: data.cut, made: data.made, awaitedUntil: 0 });
  }

  /** @param {number} height */
  mergesBelow(height) {
    return this.view.data.levels.findLastIndex((level) => level < height) + 1;
  }

  /** @param {number} height */
  move(height) {
    Object.assign(this, { height, made: this.mergesBelow(height) });
    this.view.paint();
  }

  /** @param {number} height */
  report(height, pause = 0) {
    this.move(height);
    this.awaitedUntil = Date.now() + pause + REPLY_WAIT;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.view.send({ kind: "cut", cut: height }), pause);
  }

  /** @param {PointerEvent} down */
  drag(down, jump = false) {
    if (down.button !== 0) return;
    down.preventDefault();
    const { view } = this;
    const before = this.height;
    const ended = new AbortController();
    const until = { signal: ended.signal };
    const offset = jump ? view.head.getBoundingClientRect().left : down.clientX - view.x(before);
    /** @param {PointerEvent} event */
    const follow = (event) => this.move(view.distanceAt(event.clientX - offset));
    const end = () => {
      ended.abort();
      this.dragging = false;
      if (this.height !== before) this.report(this.height);
    };
    view.handle.focus({ preventScroll: true });
    this.dragging = true;
    if (jump) follow(down);
    window.addEventListener("pointermove", follow, until);
    for (const name of ["pointerup", "pointercancel"]) window.addEventListener(name, end, until);
  }

  // An arrow passes one level, to the middle of the next gap, or to the BIC cut if that is in the gap.
  /** @param {KeyboardEvent} event */
  press(event) {
    const { view } = this;
    const { levels, bic, axis } = view.data;
    /** @param {number} made */
    const gap = (made) => {
      if (made === this.mergesBelow(bic)) return bic;
      return made === levels.length ? axis.top : ((levels[made - 1] ?? 0) + levels[made]) / 2;
    };
    const up = () => gap(levels.findLastIndex((level) => level <= (levels[this.made] ?? Infinity) * (1 + TIED)) + 1);
    const down = () => (this.made ? gap(this.mergesBelow(levels[this.made - 1] * (1 - TIED))) : 0);
    /** @param {number} share */
    const leap = (share) => () => view.distanceAt(view.x(this.height) + share * view.span);
    const target = {
      ArrowRight: up,
      ArrowUp: up,
      ArrowLeft: down,
      ArrowDown: down,
      PageUp: leap(0.1),
      PageDown: leap(-0.1),
      Home: () => 0,
      End: () => axis.top,
      Enter: () => bic,
    }[event.key];
    if (!target) return;
    event.preventDefault();
    this.report(target(), KEY_PAUSE);
  }
}
