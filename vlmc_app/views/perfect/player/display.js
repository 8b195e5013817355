// Puts a scene's layers on screen. A step changes few shapes, and only those are replaced: laying out every text
// again would take several screen frames.

import { flattened } from "./shapes.js";

/** @import { Layers, Shapes } from "./types.js" */
/** @import { Scene } from "./scene.js" */

export class Display {
  shell = "";
  /** @type {Animation | undefined} */ glide;

  /** @param {HTMLElement} host */
  constructor(host) {
    this.host = host;
    this.sources = new WeakMap(); // each shape's own text
    this.parser = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  }

  /** @param {Scene} scene @param {Layers} layers @param {number} glideFrom @param {number} duration */
  show(scene, layers, glideFrom, duration) {
    const shell = scene.picture({ shift: 0, world: [], still: [] });
    if (shell !== this.shell) this.host.innerHTML = this.shell = shell;
    const svg = this.host.firstElementChild;
    const world = /** @type {SVGElement} */ (svg.querySelector(".world"));
    /** @param {number} shift */
    const at = (shift) => `translateX(${shift}px)`;
    this.update(world, layers.world);
    this.update(svg.querySelector(".still"), layers.still);
    world.style.transform = at(layers.shift);
    this.glide?.cancel();
    if (glideFrom !== layers.shift)
      this.glide = world.animate({ transform: [at(glideFrom), at(layers.shift)] }, { duration, easing: "ease-out" });
  }

  /** @param {Element} parent @param {Shapes[]} shapes */
  update(parent, shapes) {
    const spare = new Map();
    for (const element of parent.children) {
      const text = this.sources.get(element);
      spare.set(text, [...(spare.get(text) ?? []), element]);
    }
    const texts = flattened(shapes);
    const kept = texts.map((text) => spare.get(text)?.shift());
    for (const element of [...spare.values()].flat()) element.remove();
    this.parser.innerHTML = texts.filter((_, index) => !kept[index]).join("");
    let next = parent.firstChild;
    texts.forEach((text, index) => {
      const element = kept[index] ?? this.parser.firstChild;
      this.sources.set(element, text);
      if (element === next) next = next.nextSibling;
      else parent.insertBefore(element, next);
    });
  }
}
