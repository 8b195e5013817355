// Plays a story's frames. The server hears only of a wish for a new seed, and of the frame where it pauses.

import { make, saveFile } from "../../../components/elements.js";
import { Display } from "./display.js";
import { HEADER, OVERVIEW } from "./layout.js";
import { Scene } from "./scene.js";
import { clamp, tag } from "./shapes.js";

/** @import { Data } from "./types.js" */
/** @import { Mounting } from "../../../components/mounting.js" */

const SPEEDS = [0.5, 1, 2, 4, 8, 16, 32];
const FRAME_MS = 2000;
const ENTRANCE_MS = 700;
const QUICKEST_MS = 200;
const REST_MS = 400; // on one frame, before the server is told of it
// In pieces, as this script is itself in the page whose slot it fills.
const STORY_SLOT = ["STORY", "GOES", "HERE"].join("_");
const ICONS = {
  start: "M4 4h2v12H4zM16 4v12l-9-6z",
  back: "M13.5 3.5l1.5 1.5-5 5 5 5-1.5 1.5L7 10z",
  play: "M6 3.5v13l11-6.5z",
  pause: "M5 4h3.5v12H5zM11.5 4H15v12h-3.5z",
  next: "M6.5 3.5L5 5l5 5-5 5 1.5 1.5L13 10z",
  end: "M14 4h2v12h-2zM4 4v12l9-6z",
  full: "M3 3h5v2H5v3H3zM12 3h5v5h-2V5h-3zM3 12h2v3h3v2H3zM15 12h2v5h-5v-2h3z",
  save: "M9 3h2v6h3l-4 4.5L6 9h3zM4 15h12v2H4z",
};

/** @param {keyof typeof ICONS} name */
const icon = (name) =>
  tag(
    "svg",
    { viewBox: "0 0 20 20", width: 17, height: 17, "aria-hidden": "true" },
    tag("path", { d: ICONS[name], fill: "currentColor" }),
  );
const calm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

class Player {
  /** @type {Data} */ data;
  /** @type {(name: string, value: unknown) => void} */ send;
  wasPlaying = false;
  request = 0;
  resting = 0;
  index = 0;
  told = 0; // the frame that the server has

  /** @param {HTMLElement} host */
  constructor(host) {
    this.root = make("div", host, {
      className: "player",
      tabIndex: 0,
      role: "group",
      ariaLabel: "Animation of coupling from the past",
    });
    this.screen = make("div", this.root, { className: "screen", role: "img" });
    this.display = new Display(this.screen);
    this.voice = make("div", this.root, { className: "voice", role: "status" });
    this.addControls(make("div", this.root, { className: "controls" }));
    this.root.onkeydown = (event) => this.press(event);
    // Whoever leaves for the Link menu must not get an earlier frame.
    for (const leaving of ["pointerleave", "focusout"]) this.root.addEventListener(leaving, () => this.tellFrame());
    this.screen.onpointerdown = (event) => this.grab(event);
    this.screen.addEventListener(
      "wheel",
      (event) => {
        const sideways = event.shiftKey
          ? event.deltaY || event.deltaX
          : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
        if (!sideways || !this.scene.scrolls) return;
        event.preventDefault();
        this.look(this.scene.camera + sideways / this.scene.column);
      },
      { passive: false },
    );
    new ResizeObserver(() => this.scene && this.resize()).observe(this.screen);
  }

  /** @param {HTMLElement} bar */
  addControls(bar) {
    /** @param {string} ariaLabel @param {string} key @param {string} innerHTML @param {() => void} onclick */
    const button = (ariaLabel, key, innerHTML, onclick, className = "") =>
      make("button", bar, {
        ariaLabel,
        title: key ? `${ariaLabel} (${key})` : ariaLabel,
        innerHTML,
        onclick,
        className,
      });
    button("First frame", "Home", icon("start"), () => this.jump(0));
    button("Step back", "←", icon("back"), () => this.jump(this.index - 1));
    this.playButton = button("Play", "Space", "", () => this.toggle(), "play");
    button("Step forward", "→", icon("next"), () => this.jump(this.index + 1));
    button("Last frame", "End", icon("end"), () => this.jump(Infinity));
    this.scrubber = make("input", bar, {
      type: "range",
      min: "0",
      ariaLabel: "Frame",
      oninput: () => this.jump(+this.scrubber.value),
    });
    this.counter = make("span", bar, { className: "counter" });
    this.speed = make("select", bar, { ariaLabel: "Speed", title: "Speed (− and +)" });
    for (const value of SPEEDS) make("option", this.speed, { value: String(value), textContent: `${value}×` });
    this.seedButton = button("New seed", "N", "New seed", () => this.reseed());
    button("Download this frame as SVG", "", `${icon("save")}Frame`, () =>
      saveFile(
        `perfect-simulation-${this.index + 1}.svg`,
        "image/svg+xml",
        this.scene.picture(this.scene.layers(this.index)),
      ),
    );
    this.pageButton = button("Download the animation as one HTML file", "", `${icon("save")}Animation`, () => {
      const story = JSON.stringify(this.data.story).replaceAll("<", "\\u003c");
      saveFile(
        "perfect-simulation.html",
        "text/html",
        this.data.page.replace(STORY_SLOT, () => story),
      );
    });
    button("Full screen", "F", icon("full"), () => this.fill());
  }

  /** @param {Data} data @param {Player["send"]} send */
  update(data, send) {
    const same = this.data?.id === data.id;
    Object.assign(this, { data, send });
    this.root.style.setProperty("--height", data.height);
    this.seedButton.hidden = !data.reseeds;
    this.pageButton.hidden = !data.page;
    if (same && this.scene) return;
    const count = data.story.frames.length;
    const replay = this.awaitsSeed && this.wasPlaying;
    this.scene = new Scene(data.story);
    this.scrubber.max = String(count - 1);
    if (!this.awaitsSeed) this.speed.value = String(SPEEDS.find((speed) => speed >= 1 && count / speed <= 50) ?? 32);
    this.told = Math.min(data.frame ?? count, count) - 1;
    this.index = replay ? 0 : this.told;
    this.awaitsSeed = false;
    this.resize();
    this.run(Boolean(replay));
  }

  // The picture keeps about the same proportions, and grows with the screen. A narrow box crowds it before it shrinks it.
  resize() {
    const { clientWidth: width, clientHeight: height } = this.screen;
    const across = Math.max(width / 1000, Math.min(1, width / 820));
    const scale = Math.min(across, height / (this.scene.story.blocks ? 410 : 380));
    this.scene.resize(
      scale ? Math.round(width / scale) : 1000,
      scale ? Math.min(Math.round(height / scale), 620) : 410,
    );
    this.show(this.index, false);
  }

  /** @param {number} index @param {boolean} moving */
  show(index, moving) {
    const { scene } = this;
    const { frames } = scene.story;
    const before = scene.camera;
    this.index = clamp(index, 0, frames.length - 1);
    scene.follow(this.index);
    // At the highest speeds a step is over before an entrance could be seen.
    this.paint(moving && !calm() && !(this.playing && this.interval < QUICKEST_MS), before);
    this.screen.ariaLabel = frames[this.index].text;
    this.scrubber.value = String(this.index);
    this.scrubber.ariaValueText = this.counter.textContent = `${this.index + 1} / ${frames.length}`;
    if (!this.playing) this.voice.textContent = frames[this.index].text;
  }

  tellFrame() {
    if (this.playing || this.awaitsSeed || this.index === this.told || !this.root.isConnected) return;
    this.told = this.index;
    this.send("paused", { id: this.data.id, frame: this.index + 1 });
  }

  /** @param {boolean} moving @param {number} [before] */
  paint(moving, before) {
    const { scene } = this;
    const from = moving ? clamp(before, scene.camera - scene.seen, scene.camera + scene.seen) : scene.camera;
    const duration = this.playing ? Math.min(ENTRANCE_MS, 0.55 * this.interval) : 0.7 * ENTRANCE_MS;
    this.screen.classList.toggle("moving", moving);
    this.screen.classList.toggle("scrolls", scene.scrolls);
    this.screen.style.setProperty("--entrance", `${duration}ms`);
    this.display.show(scene, scene.layers(this.index, from), scene.shiftOf(from), duration);
  }

  /** @param {number} time */
  look(time) {
    this.scene.moveTo(time);
    this.paint(false);
  }

  get interval() {
    return FRAME_MS / Number(this.speed.value);
  }

  get lastIndex() {
    return this.scene.story.frames.length - 1;
  }

  /** @param {number} index */
  jump(index) {
    this.run(false);
    this.show(index, index === this.index + 1 && index <= this.lastIndex);
  }

  toggle() {
    if (!this.playing && this.index === this.lastIndex) this.show(0, false);
    else if (!this.playing) this.show(this.index + 1, true);
    this.run(!this.playing && this.index < this.lastIndex);
  }

  /** @param {boolean} playing */
  run(playing) {
    this.playing = playing;
    this.playButton.ariaLabel = playing ? "Pause" : "Play";
    this.playButton.innerHTML = `${icon(playing ? "pause" : "play")}${this.playButton.ariaLabel}`;
    cancelAnimationFrame(this.request);
    clearTimeout(this.resting);
    this.resting = window.setTimeout(() => this.tellFrame(), REST_MS);
    let shownAt = performance.now();
    /** @param {number} now */
    const tick = (now) => {
      if (!this.root.isConnected) return;
      // The frames that open and close the story have more to read.
      const routine = ["draw", "build", "advance"].includes(this.scene.story.frames[this.index].kind);
      if (now - shownAt >= this.interval * (routine ? 1 : 1.8)) {
        shownAt = now;
        this.show(this.index + 1, true);
        if (this.index === this.lastIndex) return this.run(false);
      }
      this.request = requestAnimationFrame(tick);
    };
    if (playing) this.request = requestAnimationFrame(tick);
  }

  reseed() {
    if (!this.data.reseeds) return;
    Object.assign(this, { awaitsSeed: true, wasPlaying: this.playing });
    this.send("seed", true);
  }

  fill() {
    if (document.fullscreenElement) document.exitFullscreen();
    else this.root.requestFullscreen?.().catch(() => {});
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target === this.speed) return;
    if (event.key === " " && event.target instanceof HTMLButtonElement) return;
    /** @param {number} by */
    const step = (by) => () => this.jump(this.index + by);
    /** @param {number} by */
    const faster = (by) => () => {
      this.speed.selectedIndex = clamp(this.speed.selectedIndex + by, 0, SPEEDS.length - 1);
    };
    const action = {
      " ": () => this.toggle(),
      ArrowRight: step(1),
      ArrowLeft: step(-1),
      PageDown: step(1),
      PageUp: step(-1),
      Home: step(-Infinity),
      End: step(Infinity),
      "+": faster(1),
      "=": faster(1),
      "-": faster(-1),
      n: () => this.reseed(),
      f: () => this.fill(),
    }[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  // A drag moves the camera. A click on a time goes to the frame that settled it.
  /** @param {PointerEvent} down */
  grab(down) {
    if (down.button !== 0) return;
    const { scene } = this;
    const from = scene.camera;
    const toPicture = this.screen.querySelector("svg").getScreenCTM().inverse();
    /** @param {PointerEvent} event */
    const at = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(toPicture);
    const start = at(down);
    if (scene.timeAt(start.x) === undefined || start.y < HEADER) return;
    const inOverview = scene.scrolls && start.y > scene.height - OVERVIEW;
    const drag = new AbortController();
    const until = { signal: drag.signal };
    let dragged = inOverview;
    /** @param {PointerEvent} event */
    const move = (event) => {
      const { x } = at(event);
      dragged ||= Math.abs(x - start.x) > 4;
      if (dragged)
        this.look(inOverview ? scene.overviewTimeAt(x) - scene.seen / 2 : from - (x - start.x) / scene.column);
    };
    move(down);
    this.root.focus({ preventScroll: true });
    addEventListener("pointermove", move, until);
    addEventListener("pointercancel", () => drag.abort(), until);
    addEventListener(
      "pointerup",
      () => {
        drag.abort();
        const index = scene.stage.frameOf(Math.round(scene.timeAt(start.x)));
        if (!dragged && index !== undefined) this.jump(index);
      },
      until,
    );
  }
}

/** @param {Mounting<Data, { player: Player }>} mounting */
export default function mount({ parentElement, data, setTriggerValue }) {
  if (!parentElement.player?.root.isConnected) parentElement.player = new Player(parentElement);
  parentElement.player.update(data, setTriggerValue);
}
