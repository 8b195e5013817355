// The two games, apart from their pictures. In both, one side moves and the other guesses that move beforehand.

import { habitInWords, habitOf, LEVEL, mirror } from "./habits.js";
import { DEPTH, OnlineTree, SIDES } from "./online_tree.js";

/** @import { Course, Leaf, Random, Rounds, SavedHiddenGame, SavedMindGame } from "./types.js" */

const PRESSES = 200;
const MORE_PRESSES = 100;
export const MOST_PRESSES = 1000;
const GUESSES = 100;

// Each tree gives the likelier move after each of its contexts. A game takes one of them, or its mirror image.
/** @type {Record<string, { chance: number, trees: Record<string, string>[] }>} */
export const DIFFICULTIES = {
  Easy: {
    chance: 0.9,
    trees: [
      { L: "R", R: "L" },
      { L: "R", LR: "R", RR: "L" },
    ],
  },
  Medium: {
    chance: 0.85,
    trees: [
      { LL: "R", RL: "L", LR: "R", RR: "L" },
      { L: "R", LR: "R", LRR: "R", RRR: "L" },
      { L: "R", RR: "L", LLR: "L", RLR: "R" },
    ],
  },
  Hard: {
    chance: 0.8,
    trees: [
      { LL: "R", RL: "L", LR: "R", LRR: "R", RRR: "L" },
      { LL: "R", LRL: "L", RRL: "R", LLR: "R", RLR: "L", RR: "L" },
      { LLL: "R", RLL: "L", RL: "L", LR: "R", LRR: "R", RRR: "L" },
    ],
  },
};

// A coin's lead after so many rounds is within this distance of zero about 95% of the time.
/** @param {number} rounds */
export const chanceLead = (rounds) => 1.96 * Math.sqrt(rounds);

/** @param {Random} random */
const toss = (random) => SIDES[Number(random() < 0.5)];

// The lead of the side that guesses, or with a `sign` of -1 of the side that moves. Opening moves have no guess.
/** @param {Rounds} rounds */
function leadsOf({ moves, guesses }, sign = 1) {
  const leads = [0];
  const opening = moves.length - guesses.length;
  for (const [round, guess] of [...guesses].entries())
    leads.push(leads[round] + (guess === moves[opening + round] ? sign : -sign));
  return leads;
}

/** @param {Rounds} rounds */
const correctIn = (rounds) => (rounds.guesses.length + leadsOf(rounds).at(-1)) / 2;

// A tree that learns a sequence. Its next guess is always fixed before the move is known.
export class Guesser {
  tree = new OnlineTree();

  /** @param {Random} random @param {Rounds} rounds */
  constructor(random, rounds = { moves: "", guesses: "" }) {
    this.random = random;
    this.rounds = rounds;
    for (const [round, side] of [...rounds.moves].entries()) this.tree.learn(rounds.moves.slice(0, round), side);
    this.commit();
  }

  commit() {
    this.next = this.tree.guess(this.rounds.moves) ?? toss(this.random);
  }

  /** @param {string} side */
  see(side) {
    const { moves, guesses } = this.rounds;
    this.tree.learn(moves, side);
    this.rounds = { moves: moves + side, guesses: guesses + this.next };
    this.commit();
  }
}

// The player moves, and a tree guesses. Meanwhile a coin plays against a tree of its own.
export class MindGame {
  /** @param {Random} random @param {SavedMindGame} [saved] */
  constructor(random, saved) {
    this.random = random;
    this.player = new Guesser(random, saved?.player);
    this.coin = new Guesser(random, saved?.coin);
    this.goal = saved?.goal ?? PRESSES;
  }

  /** @returns {SavedMindGame} */
  toJSON() {
    return { player: this.rounds, coin: this.coin.rounds, goal: this.goal };
  }

  get rounds() {
    return this.player.rounds;
  }

  /** @param {string} side */
  press(side) {
    this.player.see(side);
    this.coin.see(toss(this.random));
  }

  playOn() {
    this.goal = Math.min(Math.max(this.goal + MORE_PRESSES, PRESSES), MOST_PRESSES);
  }

  /** @returns {Course[]} */
  courses() {
    return [
      { name: "You", leads: leadsOf(this.rounds, -1) },
      { name: "A coin", leads: leadsOf(this.coin.rounds, -1) },
    ];
  }

  fittedLeaves() {
    return this.player.tree.best().leaves;
  }

  result() {
    const [habit, presses, correct] = [habitOf(this.player.tree), this.rounds.moves.length, correctIn(this.rounds)];
    const score = `The tree guessed ${correct} of your ${presses} presses.`;
    const coin = habitOf(this.coin.tree)
      ? `The coin seemed to have a habit: a false alarm, which happens in at most 1 game in ${1 / LEVEL}.`
      : "The coin showed no habit.";
    if (habit) return [`You have a habit. ${habitInWords(habit)}`, `That is beyond chance. ${score} ${coin}`];
    const headline =
      2 * correct - presses > chanceLead(presses)
        ? "The tree did unusually well, but no single habit of yours is clear yet."
        : "No habit of yours stands out from chance.";
    return [headline, `${score} You may have a habit that more presses would show. ${coin}`];
  }

  file() {
    return { name: "presses", ending: "txt", text: `${[...this.rounds.moves].join(" ")}\n` };
  }
}

// A hidden tree moves, and the player guesses. The tree opens with enough moves for any context.
export class HiddenGame {
  guessTree = new OnlineTree();

  /** @param {Random} random @param {string} difficulty @param {SavedHiddenGame} [saved] */
  constructor(random, difficulty, saved) {
    const { chance, trees } = DIFFICULTIES[difficulty];
    const all = trees.flatMap((tree) => [tree, JSON.parse(mirror(JSON.stringify(tree)))]);
    this.random = random;
    this.chance = chance;
    /** @type {Record<string, string>} */
    this.likelier = saved?.likelier ?? all[Math.floor(random() * all.length)];
    this.goal = saved?.goal ?? GUESSES;
    this.rounds = { moves: saved?.moves ?? this.opening(), guesses: saved?.guesses ?? "" };
    for (const [round, guess] of [...this.rounds.guesses].entries()) this.guessTree.learn(this.pastOf(round), guess);
    this.next = this.moveAfter(this.rounds.moves);
  }

  /** @returns {SavedHiddenGame} */
  toJSON() {
    return { ...this.rounds, likelier: this.likelier, goal: this.goal };
  }

  opening() {
    let moves = Array.from({ length: DEPTH }, () => toss(this.random)).join("");
    while (moves.length < 2 * DEPTH) moves += this.moveAfter(moves);
    return moves.slice(DEPTH);
  }

  /** @param {number} round */
  pastOf(round) {
    return this.rounds.moves.slice(0, DEPTH + round);
  }

  /** @param {string} past */
  likelierAfter(past) {
    return Object.entries(this.likelier).find(([context]) => past.endsWith(context))[1];
  }

  /** @param {string} past */
  moveAfter(past) {
    const side = this.likelierAfter(past);
    return this.random() < this.chance ? side : mirror(side);
  }

  /** @param {string} side */
  press(side) {
    const { moves, guesses } = this.rounds;
    this.guessTree.learn(moves, side);
    this.rounds = { moves: moves + this.next, guesses: guesses + side };
    this.next = this.moveAfter(this.rounds.moves);
  }

  bestGuesses() {
    return Array.from(this.rounds.guesses, (_, round) => this.likelierAfter(this.pastOf(round))).join("");
  }

  /** @param {boolean} revealed @returns {Course[]} */
  courses(revealed) {
    const best = { name: "Best strategy", leads: leadsOf({ ...this.rounds, guesses: this.bestGuesses() }) };
    return [{ name: "You", leads: leadsOf(this.rounds) }, ...(revealed ? [best] : [])];
  }

  /** @returns {Leaf[]} */
  trueLeaves() {
    return Object.entries(this.likelier).map(([context, side]) => ({
      context,
      right: side === "R" ? this.chance : 1 - this.chance,
    }));
  }

  fittedLeaves() {
    return this.guessTree.best().leaves;
  }

  result() {
    const { moves, guesses } = this.rounds;
    const best = this.bestGuesses();
    const [own, possible] = [correctIn(this.rounds), correctIn({ moves, guesses: best })];
    const followed = correctIn({ moves: best, guesses });
    return [
      `You guessed ${own} of ${guesses.length} moves. The best strategy would have guessed ${possible}` +
        (own > possible ? ", so luck was on your side." : "."),
      `That strategy always chooses the tree's likelier move, and scores ${Math.round(100 * this.chance)}% in the ` +
        `long run. You chose the likelier move in ${followed} of ${guesses.length} rounds.`,
    ];
  }

  // The app reads a table's last column, unless another is chosen.
  file() {
    const { moves, guesses } = this.rounds;
    const rows = Array.from(guesses, (guess, round) => `${guess},${moves[DEPTH + round]}\n`);
    return { name: "guesses", ending: "csv", text: `guess,move\n${rows.join("")}` };
  }
}
