// Names a player's habit, but only one that is beyond chance.
//
// Each possible habit has a Bayes factor against a fair coin. For a coin this is a martingale of mean 1, so the chance
// that it ever reaches 1/a is at most a (Ville's inequality). The habits share a total of 5%. So a coin is told of a
// habit in at most 5% of games, however long it plays and whenever it stops.

import { DEPTH, SIDES } from "./online_tree.js";

/** @import { OnlineTree } from "./online_tree.js" */
/** @import { Habit } from "./types.js" */

export const LEVEL = 0.05;
const PRIOR = 4; // a habit's strength has a Beta(4, 4) prior, as people seldom stray very far from a half
// The shares of the level, by the context's length. People's best-known habits are the same on both sides.
const SHARES = { mirrored: [0, 0.3, 0.2, 0.15, 0.1], oneSided: [0.05, 0.05, 0.05, 0.05, 0.05] };
const NUMBERS = ["no", "one", "two", "three", "four"];

/** @param {string} sides */
export const mirror = (sides) => sides.replace(/[LR]/g, (side) => (side === "L" ? "R" : "L"));

/** @param {string} side */
export const sideName = (side) => (side === "L" ? "left" : "right");

/** @param {number} length @returns {string[]} */
const contextsOf = (length) =>
  length ? contextsOf(length - 1).flatMap((context) => SIDES.map((side) => side + context)) : [""];

export const CANDIDATES = Array.from({ length: DEPTH + 1 }, (_, length) => length).flatMap((length) => {
  const all = contextsOf(length);
  const pairs = all.filter((context) => context.endsWith("L"));
  return [
    ...pairs.map((context) => ({ context, mirrored: true, share: SHARES.mirrored[length] / pairs.length })),
    ...all.map((context) => ({ context, mirrored: false, share: SHARES.oneSided[length] / all.length })),
  ];
});

/** @param {number} left @param {number} right */
export function logBayesFactor(left, right) {
  let sum = 0;
  for (let seen = 0; seen < left + right; seen++) {
    const alike = seen < left ? seen : seen - left;
    sum += Math.log((2 * (alike + PRIOR)) / (seen + 2 * PRIOR));
  }
  return sum;
}

// The habit that passes its threshold by most, if any passes.
/** @param {OnlineTree} tree @returns {Habit | undefined} */
export function habitOf(tree) {
  let best;
  let bestMargin = 0;
  for (const { context, mirrored, share } of CANDIDATES) {
    const [own, other] = [tree.at(context), tree.at(mirror(context))];
    const left = own.left + (mirrored ? other.right : 0);
    const right = own.right + (mirrored ? other.left : 0);
    const margin = logBayesFactor(left, right) + Math.log(LEVEL * share);
    if (margin <= bestMargin) continue;
    bestMargin = margin;
    best = { context, mirrored, side: left > right ? "L" : "R", times: Math.max(left, right), outOf: left + right };
  }
  return best;
}

/** @param {Habit} habit */
export function habitInWords({ context, mirrored, side, times, outOf }) {
  /** @param {string} sides */
  const quoted = (sides) => `“${[...sides].map(sideName).join(", ")}”`;
  const action = !mirrored ? `went ${sideName(side)}` : side === "L" ? "stayed on the same side" : "switched sides";
  const what = `${action} ${Math.round((100 * times) / outOf)}% of the time (${times} of ${outOf}).`;
  if (context.length === (mirrored ? 1 : 0)) return `You ${what}`;
  if (!mirrored) return `After ${quoted(context)}, you ${what}`;
  if (!context.includes("R")) return `After ${NUMBERS[context.length]} presses on one side, you ${what}`;
  return `After ${quoted(context)} or ${quoted(mirror(context))}, you ${what}`;
}
