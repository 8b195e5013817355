// Context-tree weighting on the symbols L and R, one symbol at a time.
// It gives what the library's `predict_sequentially` and `fit_bayesian` give with this depth and start="pad".

/** @import { Leaf } from "./types.js" */

export const DEPTH = 4;
export const SIDES = ["L", "R"];
const START = "^";
const LOG_HALF = Math.log(0.5); // the prior probability of a leaf, and of a split
const TIE = 1e-9;
// `fit` is the log KT probability of the symbols after a context, and `odds` are the log posterior odds of a leaf.
const UNSEEN = Object.freeze({ left: 0, right: 0, fit: 0, odds: 0 });

/** @param {number} odds */
const chanceOf = (odds) => 1 / (1 + Math.exp(-odds));

export class OnlineTree {
  /** @type {Map<string, { left: number, right: number, fit: number, odds: number }>} */
  nodes = new Map();

  /** @param {string} context */
  at(context) {
    return this.nodes.get(context) ?? UNSEEN;
  }

  // The contexts of a past from the longest to the empty one, each with two chances of R.
  // `alone` is from its own counts, and `deeper` from the average of all the trees under it.
  /** @param {string} past */
  path(past) {
    const longest = (START + past).slice(-DEPTH);
    const steps = [];
    let mixed = 0;
    for (let first = 0; first <= longest.length; first++) {
      const context = longest.slice(first);
      const { left, right, odds } = this.at(context);
      const alone = (right + 0.5) / (left + right + 1);
      const deeper = first ? mixed : alone;
      mixed = deeper + chanceOf(odds) * (alone - deeper);
      steps.push({ context, alone, deeper, mixed });
    }
    return steps;
  }

  /** @param {string} past */
  chanceOfRight(past) {
    return this.path(past).at(-1).mixed;
  }

  // The likelier side, or nothing if they are equally likely.
  /** @param {string} past */
  guess(past) {
    const excess = this.chanceOfRight(past) - 0.5;
    return Math.abs(excess) < TIE ? undefined : SIDES[Number(excess > 0)];
  }

  /** @param {string} past @param {string} side */
  learn(past, side) {
    const isRight = side === "R";
    /** @param {number} right */
    const logChance = (right) => Math.log(isRight ? right : 1 - right);
    for (const { context, alone, deeper } of this.path(past)) {
      const { left, right, fit, odds } = this.at(context);
      this.nodes.set(context, {
        left: left + Number(!isRight),
        right: right + Number(isRight),
        fit: fit + logChance(alone),
        odds: odds + logChance(alone) - logChance(deeper),
      });
    }
  }

  // The most probable tree under a context. A tie goes to the smaller tree.
  /** @returns {{ score: number, leaves: Leaf[] }} */
  best(context = "") {
    const { left, right, fit, odds } = this.at(context);
    const leaf = { context, right: right / (left + right), count: left + right };
    if (context.length === DEPTH) return { score: fit, leaves: [leaf] };
    const [first, second] = SIDES.map((side) => this.best(side + context));
    const asSplit = first.score + second.score + this.at(START + context).fit;
    return asSplit > fit + TIE
      ? { score: LOG_HALF + asSplit, leaves: [...first.leaves, ...second.leaves] }
      : { score: LOG_HALF + fit, leaves: [{ ...leaf, split: chanceOf(-odds) }] };
  }
}
