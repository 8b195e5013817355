// The games' two pictures: the course of the score, and a context tree. Each is drawn at the size of its box.

import { set, shape } from "../../../components/elements.js";
import { sideName } from "./habits.js";
import { SIDES } from "./online_tree.js";
import { chanceLead } from "./rules.js";

/** @import { Course, Leaf } from "./types.js" */

const BAR = 92; // widths in pixels
const COUNT = 30;
const LETTER = 9;
const ANY_PAST = 55;
const TWIG = 26;
const LEAST_TWIG = 0.25; // a shorter one looks like dirt

/** @param {SVGSVGElement} svg @param {string} description */
function cleared(svg, description) {
  svg.replaceChildren();
  set(svg, { "aria-label": description });
  return svg.getBoundingClientRect();
}

/** @param {number} lead */
export const leadInWords = (lead) =>
  lead ? `${lead > 0 ? "You lead" : "The tree leads"} by ${Math.abs(lead)}` : "The score is level";

/** @param {SVGSVGElement} svg @param {Course[]} courses @param {number} goal */
export function drawScore(svg, courses, goal) {
  const [{ leads }] = courses;
  const [played, lead] = [leads.length - 1, leads.at(-1)];
  const place = Math.abs(lead) > chanceLead(played) ? "outside" : "inside";
  const { width, height } = cleared(svg, `${leadInWords(lead)} after ${played} rounds, ${place} the band of chance.`);
  const all = courses.flatMap((course) => course.leads);
  const room = Math.max(chanceLead(goal), ...all.map(Math.abs)) / 3;
  const [low, high] = [Math.min(-chanceLead(goal), ...all) - room, Math.max(chanceLead(goal), ...all) + room];
  /** @param {number} round */
  const x = (round) => 6 + (round / goal) * (width - 14);
  /** @param {number} value */
  const y = (value) => ((high - value) / (high - low)) * (height - 18);
  /** @param {number[]} values */
  const points = (values) => values.map((value, round) => `${x(round).toFixed(1)},${y(value).toFixed(1)}`);

  const band = Array.from({ length: goal + 1 }, (_, round) => chanceLead(round));
  const outline = [...points(band), ...points(band.map((value) => -value)).reverse()];
  shape("polygon", svg, { class: "band", points: outline.join(" ") });
  shape("path", svg, { class: "zero", d: `M${x(0)} ${y(0)}H${x(goal)}` });
  shape("text", svg, { class: "quiet", x: x(0), y: 10 }, "↑ You lead");
  shape("text", svg, { class: "quiet", x: x(0), y: height - 8 }, "↓ The tree leads");
  shape("text", svg, { class: "quiet end", x: x(goal), y: height - 8 }, `Round ${goal}`);
  for (const [index, course] of [...courses.entries()].reverse())
    shape("polyline", svg, { class: index ? "other" : "own", points: points(course.leads).join(" ") });
  shape("circle", svg, { class: "now", cx: x(played), cy: y(lead), r: 4.5 });
}

/** @param {Leaf} leaf */
function commoner({ right }) {
  return { side: SIDES[Number(right >= 0.5)], percent: Math.round(100 * Math.max(right, 1 - right)) };
}

/** @param {Leaf} leaf */
function leafInWords(leaf) {
  const past = [...leaf.context].map(sideName).join(", ") || "any past";
  const { side, percent } = commoner(leaf);
  return `After ${past}: ${leaf.count === 0 ? "not seen yet" : `${sideName(side)} ${percent}%`}.`;
}

// A box that ends at (0, 0), with the context, a bar for what comes next, and the count.
/** @param {SVGGElement} group @param {Leaf} leaf @param {number} height */
function drawLeaf(group, leaf, height) {
  const barLeft = -BAR - (leaf.count === undefined ? 6 : COUNT + 4);
  const left = barLeft - 13 - (leaf.context.length * LETTER || ANY_PAST);
  const bar = Math.min(height - 3, 19);
  shape("rect", group, { class: "box", x: left, y: -height / 2, width: -left, height, rx: 6 });
  shape("text", group, { class: "context", x: left + 7 }, leaf.context || "any past");
  if (leaf.count === 0) return shape("text", group, { class: "quiet", x: barLeft }, "not seen yet");
  const { side, percent } = commoner(leaf);
  const widths = [BAR * (1 - leaf.right), BAR * leaf.right];
  shape("rect", group, { class: "L", x: barLeft, y: -bar / 2, width: widths[0], height: bar });
  shape("rect", group, { class: "R", x: barLeft + widths[0], y: -bar / 2, width: widths[1], height: bar });
  const middle = side === "L" ? barLeft + widths[0] / 2 : barLeft + BAR - widths[1] / 2;
  shape("text", group, { class: `on-${side} middle`, x: middle }, `${side} ${percent}%`);
  if (leaf.count) shape("text", group, { class: "quiet end", x: -6 }, String(leaf.count));
  if (!(leaf.split >= LEAST_TWIG)) return;
  const [across, up] = [leaf.split * TWIG, (leaf.split * height) / 2];
  shape("path", group, { class: "twig", d: `M${left - across} ${-up}L${left} 0l${-across} ${up}` });
}

// As everywhere in the app, the root is on the right, and each step to the left reads one older symbol.
/** @param {SVGSVGElement} svg @param {Leaf[]} leaves */
export function drawTree(svg, leaves) {
  const before = new Set(Array.from(svg.querySelectorAll("g"), (group) => group.dataset.context));
  const { width, height } = cleared(svg, leaves.map(leafInWords).join(" "));
  const depth = Math.max(...leaves.map(({ context }) => context.length));
  const box = BAR + COUNT + 17 + (depth * LETTER || ANY_PAST) + TWIG;
  const step = Math.min(52, (width - box - 8) / Math.max(depth, 1));
  const right = (width + box + depth * step) / 2 - (depth ? 2 : TWIG / 2);
  const row = Math.min(42, height / leaves.length);
  const edges = shape("path", svg, { class: "edge" });
  let rows = 0;
  let path = "";
  /** @param {string} context @returns {number} */
  const place = (context) => {
    const x = right - context.length * step;
    const leaf = leaves.find((each) => each.context === context);
    if (leaf) {
      const y = height / 2 + (rows++ + 0.5 - leaves.length / 2) * row;
      const group = shape("g", svg, { transform: `translate(${x} ${y})`, "data-context": context });
      group.classList.toggle("new", before.size > 0 && !before.has(context));
      drawLeaf(group, leaf, Math.min(row - 2, 29));
      return y;
    }
    const ends = SIDES.map((side) => place(side + context));
    const y = (ends[0] + ends[1]) / 2;
    for (const end of ends) path += `M${x} ${y}C${x - step / 2} ${y} ${x - step / 3} ${end} ${x - step} ${end}`;
    shape("circle", svg, { class: "fork", cx: x, cy: y, r: context ? 3.5 : 5.5 });
    return y;
  };
  place("");
  set(edges, { d: path });
}

/** @param {SVGSVGElement} svg */
export function drawSecret(svg) {
  const { width, height } = cleared(svg, "It stays hidden until the game ends.");
  shape("text", svg, { class: "secret middle", x: width / 2, y: height / 2 }, "?");
}
