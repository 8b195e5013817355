// Tells tree views where the thumb of the Streamlit slider beside it is, and can move that thumb itself.

import { make } from "../components/elements.js";
import { announce, channels } from "./tree_channel.js";

/** @import { SliderData } from "./tree_view_types.js" */
/** @import { Mounting } from "../components/mounting.js" */

const WHOLE_PLAY = 9000; // milliseconds
const LONGEST_FRAME = 700;

class Follower {
  /** @type {SliderData} */ data;
  /** @type {(stop: number) => void} */ send;
  playing = 0;

  /** @param {HTMLElement} host */
  constructor(host) {
    this.button = make("button", host, { textContent: "Play" });
    this.button.onclick = () => (this.playing ? this.rest() : this.play());
    const outside = host instanceof ShadowRoot ? host.host : host;
    this.row = outside.closest('[data-testid="stHorizontalBlock"]');
    const changes = { subtree: true, childList: true, attributeFilter: ["aria-valuetext"] };
    new MutationObserver(() => this.tell()).observe(this.row, changes);
    for (const touch of ["pointerdown", "keydown"]) {
      this.row.addEventListener(touch, ({ target }) => target === outside || this.pause(), true);
    }
  }

  /** @returns {HTMLInputElement | null} */
  get input() {
    return this.row.querySelector('input[type="range"]');
  }

  /** @param {SliderData} data @param {(stop: number) => void} send */
  update(data, send) {
    Object.assign(this, { data, send });
    this.button.hidden = !data.play;
    this.tell();
  }

  tell() {
    const { channel, stops } = this.data;
    // While the page changes, the slider can have other stops than these.
    const stop = Number(this.input?.max) === stops.length - 1 ? stops[this.input.valueAsNumber] : undefined;
    if (channels.thumbs.get(channel) === stop) return;
    channels.thumbs.set(channel, stop);
    announce();
  }

  // Streamlit shows such a move, and does not send it. React would miss a value that was set through the element.
  /** @param {number} index */
  moveTo(index) {
    Reflect.set(HTMLInputElement.prototype, "value", String(index), this.input);
    this.input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  pause() {
    clearInterval(this.playing);
    this.playing = 0;
    this.button.textContent = "Play";
  }

  rest(index = this.input.valueAsNumber) {
    this.pause();
    this.send(this.data.stops[index]);
  }

  play() {
    const last = this.data.stops.length - 1;
    if (this.input.valueAsNumber === last) this.moveTo(0);
    this.button.textContent = "Pause";
    const step = () => {
      if (!this.button.isConnected || !this.input) return this.pause();
      const next = Math.min(this.input.valueAsNumber + 1, last);
      this.moveTo(next);
      if (next === last) this.rest(next);
    };
    this.playing = window.setInterval(step, Math.min(WHOLE_PLAY / last, LONGEST_FRAME));
  }
}

/** @param {Mounting<SliderData, { follower: Follower }>} mounting */
export default function ({ parentElement, data, setTriggerValue }) {
  if (!parentElement.follower?.button.isConnected) parentElement.follower = new Follower(parentElement);
  parentElement.follower.update(data, (stop) => setTriggerValue("rest", stop));
}
