// Where each node of a snapshot's tree goes.

/** @import { PlacedNode } from "./growth_types.js" */

export const HEIGHT = 400;

// Paths come in depth-first order, so a leaf takes the next row and an inner node the middle of its leaves' rows.
/** @param {string[][]} paths @returns {Map<string, PlacedNode>} */
export function layOut(paths) {
  const nodes = new Map();
  const step = Math.min(34, (HEIGHT - 10) / paths.length);
  paths.forEach((path, row) => {
    const y = HEIGHT / 2 + (row - (paths.length - 1) / 2) * step;
    ["(any past)", ...path].forEach((label, depth) => {
      const id = JSON.stringify(path.slice(0, depth));
      const parent = depth ? JSON.stringify(path.slice(0, depth - 1)) : null;
      const first = nodes.get(id)?.first ?? y;
      nodes.set(id, { label, depth, parent, first, y: (first + y) / 2, leaf: depth === path.length });
    });
  });
  return nodes;
}
