// Counts characters, so that none is cut in half.
/** @param {string} text @param {number} most */
export const shorten = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
