// The panel beside the time axis: the top of the context tree, with the context in use lit and then spelled out.

import { box, clamp, label, range, signed, stroke, tag, tenths, tile } from "./shapes.js";

/** @import { Area, Legend, PlacedNode, Reading, Shapes, Story, TreeNode } from "./types.js" */

const STRIP = 96;
const CHIP = 19;

/** @param {Story} story */
export const wordy = (story) => story.symbols.some((symbol) => symbol.label.length > 2);

// Gives each node a depth and a row. A root that has more children than are shown gets a last row for them.
/** @param {TreeNode} root */
export function placeTree(root) {
  let rows = 0;
  /** @param {TreeNode} node @param {number} depth @returns {PlacedNode} */
  const place = (node, depth) => {
    const children = node.children.map((child) => place(child, depth + 1));
    if (!depth && node.more) children.push({ code: null, children: [], depth: 1, row: rows++ });
    return { ...node, children, depth, row: children.length ? (children[0].row + children.at(-1).row) / 2 : rows++ };
  };
  return { root: place(root, 0), rows };
}

/**
 * @param {Story} story @param {{ root: PlacedNode, rows: number }} tree @param {Reading} reading
 * @param {Legend} legend @param {Area} area
 */
export function treePanel(story, tree, reading, legend, area) {
  const { colors } = story;
  const top = area.top + 26;
  const height = area.bottom - STRIP - top;
  const gap = Math.min(height / tree.rows, 46);
  const size = clamp(gap - 2.5, 11, 24);
  /** @param {PlacedNode} node @returns {number} */
  const reach = (node) =>
    Math.max(node.depth + (node.more ? 2 : 0), node.code === null && node.depth ? 3 : 1, ...node.children.map(reach));
  const columns = reach(tree.root);
  const step = Math.min((area.right - area.left - 44) / (columns + (wordy(story) ? 0.25 : 0)), 96);
  const root = (area.left + area.right + columns * step) / 2 + 3;
  const wide = Math.min(
    Math.max(step * 0.7, size),
    size + 7 * (Math.max(...story.symbols.map((symbol) => symbol.label.length)) - 1),
  );
  /** @param {number} depth */
  const x = (depth) => tenths(root - depth * step);
  /** @param {PlacedNode} node */
  const y = (node) => tenths(top + height / 2 + (node.row - (tree.rows - 1) / 2) * gap);
  /** @param {PlacedNode} node @param {PlacedNode} child */
  const edge = (node, child) => {
    const inset = (wide - size) / 2;
    const from = x(node.depth) - (node.depth ? inset : 0);
    const to = x(child.depth) + inset;
    const middle = tenths((from + to) / 2);
    return `M${from} ${y(node)}C${middle} ${y(node)} ${middle} ${y(child)} ${to} ${y(child)}`;
  };
  const color = reading?.failed ? colors.failed : colors.forward;
  const lit = new Set();
  /** @type {Shapes[][]} */
  const [edges, litEdges, nodes, tails] = [[], [], [], []];

  for (const path of reading?.paths ?? []) {
    let node = tree.root;
    for (const code of path) {
      const child = node.children.find((each) => each.code === code);
      if (!child) break;
      lit.add(child);
      node = child;
    }
    if (reading.paths.length > 1) continue;
    // A context that is longer than the drawn tree goes on along its leaf's row.
    const rest = [...path.slice(node.depth), ...(reading.failed ? [null] : [])];
    if (!rest.length) continue;
    if (node.children.length && node.depth === path.length) {
      litEdges.push(node.children.map((child) => stroke(edge(node, child), color, 2, { "stroke-dasharray": "3 3" })));
      continue;
    }
    const along = node.children.at(-1) ?? node;
    const room = columns - node.depth;
    const shown = Math.min(rest.length, room);
    litEdges.push(
      stroke(
        `${along === node ? `M${x(node.depth)} ${y(node)}` : edge(node, along)}H${x(node.depth + shown)}`,
        color,
        3.5,
      ),
    );
    tails.push(
      rest.slice(0, shown).map((code, offset) => {
        const at = x(node.depth + offset + 1);
        const cut = rest.length > room && offset === shown - 1;
        return cut
          ? [
              box(at - size / 2, y(along) - 6, size, 12, { fill: colors.paper }),
              label("…", at, y(along) - 4, 15, color),
            ]
          : tile(story, code, at, y(along), size, { width: wide });
      }),
    );
  }

  (function visit(/** @type {PlacedNode} */ node) {
    for (const child of node.children) {
      (lit.has(child) ? litEdges : edges).push(
        lit.has(child) ? stroke(edge(node, child), color, reading.paths.length > 1 ? 2.4 : 3.5) : edge(node, child),
      );
      if (child.code === null)
        nodes.push(
          label("others", x(1) - 3, y(child), 11, colors.muted, {
            "text-anchor": "end",
            opacity: tails.length && !lit.size ? 0 : 1,
          }),
        );
      else
        nodes.push(
          box(x(child.depth) - wide / 2, y(child) - size / 2, wide, size, { fill: colors.paper, rx: 3 }),
          tile(story, child.code, x(child.depth), y(child), size, {
            width: wide,
            faint: reading && !lit.has(child),
            "data-lit": lit.has(child) && child.depth,
          }),
        );
      if (child.more)
        nodes.unshift(
          stroke(`M${x(child.depth) - wide / 2 - 4} ${y(child)}h-13`, colors.muted, 2, {
            "stroke-dasharray": "0.1 5",
            "stroke-linecap": "round",
          }),
        );
      visit(child);
    }
  })(tree.root);

  const strip = { ...area, top: area.bottom - STRIP };
  return [
    stroke(`M${area.left} ${area.top + 4}V${area.bottom - 4}`, colors.line, 1, { opacity: 0.4 }),
    label("Context tree", area.left + 14, area.top + 10, 13, colors.ink, { "text-anchor": "start" }),
    label("← older · latest", area.right - 14, area.top + 10, 11.5, colors.muted, { "text-anchor": "end" }),
    stroke(edges.join(""), colors.line, 1.2, { opacity: reading ? 0.5 : 0.9 }),
    litEdges,
    nodes,
    tails,
    tag("circle", { cx: x(0), cy: y(tree.root), r: 5, fill: reading ? color : colors.muted }),
    reading
      ? spelledOut(story, reading, strip, color)
      : legend.map(([sign, text], row) => [
          sign(area.left + 24, strip.top + 17 + 21 * row),
          label(text, area.left + 42, strip.top + 17 + 21 * row, 12.5, colors.muted, { "text-anchor": "start" }),
        ]),
  ];
}

// The context in reading order, braced into its parts, and its law.
/** @param {Story} story @param {Reading} reading @param {Area} area @param {string} color */
function spelledOut(story, { paths, parts, failed, law, time }, area, color) {
  const { colors } = story;
  const middle = (area.left + area.right) / 2;
  const y = area.top + 37;
  /** @param {string} text @param {number} at */
  const caption = (text, at, fill = colors.ink) => label(text, middle, at, 13, fill);
  if (paths.length !== 1)
    return paths.length
      ? caption(`${paths.length.toLocaleString("en")} contexts are in use at time ${signed(time)}`, y)
      : "";
  const [path] = paths;
  const wide = wordy(story) && !parts ? 52 : CHIP;
  const most = parts || wide > CHIP ? 4 : 12;
  const groups = [];
  let read = 0;
  for (const [count, name] of parts ?? [[path.length + (failed ? 1 : 0), failed ? "no w yet" : ""]]) {
    /** @param {number} offset */
    const at = (offset) => path[read + offset] ?? null;
    const chips = count > most ? [...range(0, most - 3).map(at), "…", at(count - 1)] : range(0, count - 1).map(at);
    if (count)
      groups.unshift({
        chips: chips.reverse(),
        name,
        width: Math.max(chips.length * (wide + 1), name.length * 6.4) + 6,
      });
    read += count;
  }
  let left = middle - groups.reduce((sum, part) => sum + part.width, 0) / 2;
  const chips = groups.map(({ chips, name, width }) => {
    left += width;
    const centre = left - width / 2;
    const half = (chips.length * (wide + 1)) / 2;
    /** @param {number} offset */
    const at = (offset) => centre - half + (offset + 0.5) * (wide + 1);
    return [
      chips.map((code, offset) =>
        typeof code === "string"
          ? label(code, at(offset), y - 3, 14, colors.muted)
          : tile(story, code, at(offset), y, CHIP, { width: wide }),
      ),
      name && stroke(`M${centre - half + 1} ${y + 13}v3H${centre + half - 1}v-3`, color, 1.5),
      name && label(name, centre, y + 26, 12.5, colors.ink),
    ];
  });
  const likeliest = (law || [])
    .map((chance, code) => [chance, code])
    .filter(([chance]) => chance > 0)
    .sort((a, b) => b[0] - a[0]);
  const room = wordy(story) ? 2 : 3;
  const terms = likeliest
    .slice(0, room)
    .sort((a, b) => a[1] - b[1])
    .map(([chance, code]) => `P(${story.symbols[code].label}) = ${+chance.toFixed(2)}`);
  return [
    caption(
      groups.length ? `Context of time ${signed(time)}` : "The same probabilities after any past",
      area.top + 14,
      colors.muted,
    ),
    chips,
    label(
      failed ? "not known in full" : terms.join(",  ") + (likeliest.length > room ? ", …" : ""),
      middle,
      y + (parts || failed ? 46 : 28),
      terms.join().length > 36 ? 11 : 13,
      failed ? color : colors.ink,
    ),
  ];
}
