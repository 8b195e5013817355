// The regeneration blocks, which the closing frames lay under the time axis.

import { box, entering, group, label, stroke, tag } from "./shapes.js";

/** @import { BlockKind, Story, View } from "./types.js" */

export const CLOSING = ["done", "hidden", "visible", "end"];

/** @param {Story} story @param {number} index @param {BlockKind} kind */
export function shownBlocks(story, index, kind) {
  const stage = CLOSING.indexOf(story.frames[index].kind);
  return stage < CLOSING.indexOf(kind)
    ? null
    : story.blocks?.[kind].map((from, number, all) => [from, (all[number + 1] ?? story.last + 1) - 1, number]);
}

/**
 * @param {Story} story @param {Record<"top" | "tiles" | BlockKind, number>} rows
 * @param {View} view @param {number} index @param {BlockKind} kind
 */
export function drawBlocks(story, rows, view, index, kind) {
  const { colors } = story;
  const y = rows[kind];
  const blocks = shownBlocks(story, index, kind);
  if (!blocks) return "";
  const now = story.frames[index].kind === kind;
  if (!blocks.length)
    return label("none in this window", (view.left + view.right) / 2, y, 12, colors.muted, {
      "font-style": "italic",
    });
  return blocks
    .filter(([from, to]) => to >= view.times[0] && from <= view.times.at(-1))
    .map(([from, to, number]) => {
      const left = view.x(from - 0.5) + 2;
      const right = view.x(to + 0.5) - 2;
      const fill = colors.blocks[number % colors.blocks.length];
      // The last block is open: the window ends before it does.
      const end = to === story.last ? `H${right - 7}l7 7l-7 7` : `H${right}v14`;
      return group(
        { class: entering(now, "fade"), [`data-${kind}`]: String(from) },
        now &&
          box(left - 2, rows.tiles - view.tile / 2 - 4, right - left + 4, view.tile + 8, {
            fill,
            "fill-opacity": 0.3,
          }),
        now &&
          stroke(
            `M${left - 2} ${kind === "hidden" ? rows.top + 22 : rows.tiles - view.tile / 2 - 4}V${y + 7}`,
            fill,
            2,
          ),
        tag("path", { d: `M${left} ${y - 7}${end}H${left}z`, fill, "fill-opacity": 0.8 }),
      );
    });
}
