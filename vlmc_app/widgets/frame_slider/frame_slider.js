// Tells tree views where the thumb of the Streamlit slider beside it is, and can move that thumb itself.

import { make } from "../../components/elements.js";
import { announce, channels } from "../tree_view/channel.js";

/** @import { SliderData } from "../tree_view/types.js" */
/** @import { Mounting } from "../../components/mounting.js" */

const WHOLE_PLAY = 9000; // milliseconds
const LONGEST_FRAME = 700;
const KEYS_REST = 350; // without a key, after which the page follows
/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -Infinity, End: Infinity };

class Follower {
  /** @type {SliderData} */ data;
  playing = 0;
  resting = 0;

  /** @param {HTMLElement} host */
  constructor(host) {
    this.button = make("button", host, { textContent: "Play" });
    this.button.onclick = () => (this.playing ? this.rest() : this.play());
    const outside = host instanceof ShadowRoot ? host.host : host;
    this.row = outside.closest('[data-testid="stHorizontalBlock"]');
    const changes = { subtree: true, childList: true, attributeFilter: ["aria-valuetext"] };
    new MutationObserver(() => this.tell()).observe(this.row, changes);
    this.row.addEventListener("pointerdown", ({ target }) => target === outside || this.interrupt(), true);
    this.row.addEventListener("keydown", (event) => this.press(/** @type {KeyboardEvent} */ (event)), true);
  }

  // Streamlit would run the page at every key, and the next key would wait for that to be drawn.
  /** @param {KeyboardEvent} event */
  press(event) {
    const plain = event.isTrusted && !event.altKey && !event.ctrlKey && !event.metaKey;
    if (!plain || event.target !== this.input || !(event.key in STEPS)) return;
    event.preventDefault();
    event.stopPropagation();
    this.pause();
    this.moveTo(this.input.valueAsNumber + STEPS[event.key]);
    this.resting = window.setTimeout(() => this.rest(), KEYS_REST);
  }

  interrupt() {
    if (this.playing || this.resting) this.rest();
  }

  get last() {
    return this.data.stops.length - 1;
  }

  /** @returns {HTMLInputElement | null} */
  get input() {
    return this.row.querySelector('input[type="range"]');
  }

  /** @param {SliderData} data */
  update(data) {
    this.data = data;
    this.button.hidden = !data.play;
    this.tell();
  }

  tell() {
    const { channel, stops } = this.data;
    // While the page changes, the slider can have other stops than these.
    const stop = Number(this.input?.max) === this.last ? stops[this.input.valueAsNumber] : undefined;
    if (channels.thumbs.get(channel) === stop) return;
    channels.thumbs.set(channel, stop);
    announce();
  }

  // Streamlit shows such a move, and does not send it. React would miss a value that was set through the element.
  /** @param {number} index */
  moveTo(index) {
    Reflect.set(HTMLInputElement.prototype, "value", String(Math.max(Math.min(index, this.last), 0)), this.input);
    this.input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  pause() {
    clearInterval(this.playing);
    clearTimeout(this.resting);
    this.playing = this.resting = 0;
    this.button.textContent = "Play";
  }

  // Streamlit sends a move that a key has made, so the last step is made again with one.
  rest() {
    this.pause();
    if (!this.input) return;
    const index = this.input.valueAsNumber;
    if (index > 0) this.moveTo(index - 1);
    this.input.dispatchEvent(new KeyboardEvent("keydown", { key: index > 0 ? "ArrowRight" : "Home", bubbles: true }));
  }

  play() {
    this.pause();
    if (this.input.valueAsNumber === this.last) this.moveTo(0);
    this.button.textContent = "Pause";
    const step = () => {
      if (!this.button.isConnected || !this.input) return this.pause();
      this.moveTo(this.input.valueAsNumber + 1);
      if (this.input.valueAsNumber === this.last) this.rest();
    };
    this.playing = window.setInterval(step, Math.min(WHOLE_PLAY / this.last, LONGEST_FRAME));
  }
}

/** @param {Mounting<SliderData, { follower: Follower }>} mounting */
export default function ({ parentElement, data }) {
  if (!parentElement.follower?.button.isConnected) parentElement.follower = new Follower(parentElement);
  parentElement.follower.update(data);
}
