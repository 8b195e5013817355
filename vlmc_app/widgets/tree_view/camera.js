// Which part of the drawing the viewport shows: fitting, zooming and panning.

/** @import { Box } from "./painter.js" */

export const MARGIN = 6;
const LARGEST_FIT = 1.35;

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  moved = false; // by the user, who then keeps that view
  dragged = false;

  /** @param {HTMLElement} viewport @param {HTMLElement} canvas */
  constructor(viewport, canvas) {
    this.viewport = viewport;
    this.canvas = canvas;
    viewport.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    viewport.addEventListener("pointerdown", (event) => this.drag(event));
  }

  /** @param {WheelEvent} event */
  wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
    event.preventDefault();
    const box = this.viewport.getBoundingClientRect();
    const factor = Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 120);
    this.zoom(factor, event.clientX - box.left, event.clientY - box.top);
  }

  /** @param {PointerEvent} down */
  drag(down) {
    if (down.button !== 0) return;
    const { x, y } = this;
    const drag = new AbortController();
    const until = { signal: drag.signal };
    /** @param {PointerEvent} move */
    const follow = (move) => {
      const dx = move.clientX - down.clientX;
      const dy = move.clientY - down.clientY;
      this.dragged ||= Math.hypot(dx, dy) > 4;
      if (this.dragged) this.place(x + dx, y + dy, this.scale, true);
    };
    const drop = () => {
      drag.abort();
      setTimeout(() => (this.dragged = false)); // after the click that ends a drag
    };
    window.addEventListener("pointermove", follow, until);
    for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, drop, until);
  }

  // At the smallest scale of 1, no text is under 11 px. What is then too large opens on its root.
  /** @param {{ width: number, height: number }} size @param {number} rootY */
  fit({ width, height }, rootY, smallest = 1) {
    const { clientWidth, clientHeight } = this.viewport;
    const whole = Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height, LARGEST_FIT);
    const scale = Math.max(whole, smallest);
    const spare = clientHeight - height * scale;
    const y = spare >= 0 ? spare / 2 : Math.min(MARGIN, Math.max(spare - MARGIN, clientHeight / 2 - rootY * scale));
    this.place(Math.min((clientWidth + width * scale) / 2, clientWidth - MARGIN), y, scale, scale < 1);
  }

  /** Pans no further than it must. @param {Box} box */
  reveal(box) {
    /** @param {number} start @param {number} length @param {number} room */
    const shift = (start, length, room) => (start < 0 ? MARGIN - start : Math.min(room - start - length, 0));
    const { x, y, scale } = this;
    const dx = shift(x + box.x * scale, box.width * scale, this.viewport.clientWidth);
    const dy = shift(y + (box.y - box.height / 2) * scale, box.height * scale, this.viewport.clientHeight);
    if (dx || dy) this.place(x + dx, y + dy, scale, this.moved);
  }

  /** @param {number} factor */
  zoom(factor, x = this.viewport.clientWidth / 2, y = this.viewport.clientHeight / 2) {
    const ratio = Math.min(Math.max(this.scale * factor, 0.03), 6) / this.scale;
    this.place(x - (x - this.x) * ratio, y - (y - this.y) * ratio, this.scale * ratio, true);
  }

  /** @param {number} x @param {number} y @param {number} scale @param {boolean} moved */
  place(x, y, scale, moved) {
    Object.assign(this, { x, y, scale, moved });
    this.canvas.classList.toggle("by-hand", moved);
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }
}
