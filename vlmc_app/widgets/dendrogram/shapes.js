// Buttons and words for the dendrogram.

import { actAsButton, shape } from "../../components/elements.js";

/** @param {SVGElement} element @param {string} label @param {() => void} action */
export function button(element, label, action) {
  actAsButton(element, label, action);
  shape("title", element, {}, label);
  return element;
}

/** @param {number} value */
export const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

/** @param {number} count @param {string} one @param {string} many */
export const plural = (count, one, many) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

// A long past keeps its latest symbols, which matter most.
/** @param {string} text @param {number} maxLength */
export const ending = (text, maxLength) =>
  [...text].length > maxLength ? `…${[...text].slice(1 - maxLength).join("")}` : text;
