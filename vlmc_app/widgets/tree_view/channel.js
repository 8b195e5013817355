// How a slider, the tree views that follow it and their frame sets meet. Each is a component with a script of its own.

/** @import { Channels } from "./types.js" */

const page = /** @type {Window & { vlmcTrees?: Channels }} */ (window);
page.vlmcTrees ??= { frameSets: new Map(), thumbs: new Map(), events: new EventTarget() };

export const channels = page.vlmcTrees;

export function announce() {
  channels.events.dispatchEvent(new Event("change"));
}
