// SVG as text, one element to a string, and the shapes that both kinds of run share. A class name asks for an entrance, which only the
// player's style sheet gives: a saved frame is still.

/** @import { Attributes, Bar, Shapes, Story } from "./types.js" */

/** @param {unknown} text */
const escaped = (text) => String(text).replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** @param {number} time */
export const signed = (time) => String(time).replace("-", "−");

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @param {number} value */
export const tenths = (value) => Math.round(value * 10) / 10;

/** @param {number} from @param {number} to */
export const range = (from, to) => Array.from({ length: Math.max(0, to - from + 1) }, (_, index) => from + index);
const STAR = range(0, 9).map((point) => {
  const radius = point % 2 ? 0.42 : 1;
  const angle = (Math.PI * point) / 5;
  return [radius * Math.sin(angle), 0.08 - radius * Math.cos(angle)];
});

/** @param {Shapes[]} shapes @returns {string[]} */
export const flattened = (shapes) => shapes.flatMap((item) => (Array.isArray(item) ? flattened(item) : item || []));

/** @param {string} name @param {Attributes} attributes @param {Shapes} inside */
export function tag(name, attributes, inside = "") {
  let text = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value === undefined || value === null || value === false) continue;
    text += ` ${key}="${typeof value === "number" ? Math.round(value * 100) / 100 : escaped(value)}"`;
  }
  return `${text}>${Array.isArray(inside) ? flattened(inside).join("") : inside}</${name}>`;
}

/** @param {Attributes} attributes @param {...Shapes} inside */
export const group = (attributes, ...inside) => tag("g", attributes, inside);

/** @param {number} x @param {number} y @param {number} width @param {number} height @param {Attributes} [more] */
export const box = (x, y, width, height, more) =>
  tag("rect", { x, y, width: Math.max(width, 0), height: Math.max(height, 0), ...more });

/** @param {string} d @param {string} color @param {number} width @param {Attributes} [more] */
export const stroke = (d, color, width, more) =>
  tag("path", { d, fill: "none", stroke: color, "stroke-width": width, ...more });

/** @param {boolean} now @param {string} name */
export const entering = (now, name) => (now ? name : undefined);

// `y` is the middle of the text.
/**
 * @param {string | number} text @param {number} x @param {number} y @param {number} size @param {string} fill
 * @param {Attributes} [more]
 */
export function label(text, x, y, size, fill, more) {
  return tag(
    "text",
    { x, y: y + 0.35 * size, "font-size": size, fill, "text-anchor": "middle", ...more },
    escaped(text),
  );
}

/** @param {number} x @param {number} y @param {number} radius @param {string} fill */
function star(x, y, radius, fill) {
  return tag("polygon", {
    points: STAR.map(([dx, dy]) => `${tenths(x + radius * dx)},${tenths(y + radius * dy)}`).join(" "),
    fill,
  });
}

// A symbol, or a ★ for one that is unknown.
/**
 * @param {Story} story @param {number} code @param {number} x @param {number} y @param {number} size
 * @param {{ round?: boolean, width?: number, faint?: boolean } & Attributes} options
 */
export function tile(story, code, x, y, size, { round = false, width = size, faint = false, ...more } = {}) {
  /** @param {Attributes} look */
  const shape = (look) => box(x - width / 2, y - size / 2, width, size, { rx: round ? size / 2 : size / 7, ...look });
  if (code === null) {
    const outline = shape({ fill: story.colors.paper, stroke: story.colors.line, "stroke-dasharray": "3 2.5" });
    return group(more, outline, star(x, y, size * 0.3, story.colors.muted));
  }
  const { label: whole, fill, ink } = story.symbols[code];
  const letters = [...whole];
  const room = Math.max(1, Math.floor(width / 5.6));
  const text = letters.slice(0, room);
  const font = Math.min(size * 0.6 + 1, (1.55 * width) / text.length, text.length > 3 ? 13 : 99);
  return group(
    more,
    shape({ fill, "fill-opacity": faint && 0.28 }),
    label(text.join(""), x, y, font, faint ? story.colors.muted : ink, { "font-weight": 700 }),
  );
}

/**
 * @param {number} from @param {number} to @param {number} y @param {string} color
 * @param {{ now?: boolean, dashed?: boolean } & Attributes} options
 */
export function arrow(from, to, y, color, { now = false, dashed = false, ...more } = {}) {
  const way = Math.sign(to - from);
  const head = now ? 9 : 7;
  const neck = tenths(to - way * head);
  return group(
    { class: entering(now, way < 0 ? "leftward" : "rightward"), ...more },
    stroke(`M${tenths(from)} ${y}H${neck}`, color, now ? 3.2 : 2, { "stroke-dasharray": dashed && "5 4" }),
    tag("path", { d: `M${tenths(to)} ${y}L${neck} ${y - head * 0.6}v${head * 1.2}z`, fill: color }),
  );
}

/** @param {number} x @param {number} y @param {number} reach @param {string} color @param {Attributes} [more] */
export function cross(x, y, reach, color, more) {
  const d = `M${tenths(x - reach)} ${y - reach}l${2 * reach} ${2 * reach}m0 ${-2 * reach}l${-2 * reach} ${2 * reach}`;
  return stroke(d, color, reach / 2, { "stroke-linecap": "round", ...more });
}

// Intervals of [0, 1) from `low` up, on a bar with 0 at its foot. The one that holds `uniform` is lit.
/**
 * @param {Story} story @param {Bar} bar @param {number} x @param {number} width @param {number} low
 * @param {number[]} bounds @param {number[]} codes @param {number} uniform
 */
export function intervals(story, bar, x, width, low, bounds, codes, uniform) {
  return bounds.map((high, index) => {
    const from = index ? bounds[index - 1] : low;
    const height = (high - from) * bar.height;
    if (height < 0.3) return "";
    const { label: text, fill, ink } = story.symbols[codes ? codes[index] : index];
    const hit = from <= uniform && uniform < high;
    const top = bar.foot - high * bar.height;
    const named = height >= 11 && width >= 12 && [...text].length <= 2;
    // The name moves aside when the uniform's mark would strike it through.
    const middle = top + height / 2;
    const mark = bar.foot - uniform * bar.height;
    const gap = middle - mark;
    const y = hit && Math.abs(gap) < 8 ? mark + (gap < 0 ? -8 : 8) : middle;
    const fits = y - 4 >= top && y + 4 <= top + height;
    return [
      box(x - width / 2, top + 0.4, width, height - 0.8, { fill, "fill-opacity": hit ? 1 : 0.38 }),
      named && fits && label(text, x, y, 10.5, hit ? ink : story.colors.muted),
    ];
  });
}

/**
 * @param {Story} story @param {Bar} bar @param {number} x @param {number} width @param {number} uniform
 * @param {Attributes} [more]
 */
export function uniformMark(story, bar, x, width, uniform, more) {
  const y = tenths(bar.foot - uniform * bar.height);
  const left = tenths(x - width / 2 - 2);
  const { ink, paper } = story.colors;
  return group(
    more,
    stroke(`M${left} ${y}h${width + 4}`, paper, 4),
    stroke(`M${left} ${y}h${width + 4}`, ink, 2),
    tag("path", { d: `M${left + 1} ${y}l-6 -4v8z`, fill: ink }),
  );
}

/** @param {Story} story @param {number} x @param {number} y @param {number} uniform @param {boolean} now */
export function uniformValue(story, x, y, uniform, now) {
  const text = (Math.floor(100 * uniform + 1e-9) / 100).toFixed(2);
  return label(text, x, y, 12, now ? story.colors.ink : story.colors.muted, { "font-weight": now && 700 });
}

// The name of a row, in the margin.
/** @param {Story} story @param {string} text @param {number} y @param {Attributes} [more] */
export function rowName(story, text, y, more) {
  return label(text, 12, y, 13, story.colors.ink, { "text-anchor": "start", ...more });
}
