// Counts characters, so that none is cut in half.
/** @param {string} text @param {number} maxLength */
export const shorten = (text, maxLength) =>
  [...text].length > maxLength ? `${[...text].slice(0, maxLength - 1).join("")}…` : text;
