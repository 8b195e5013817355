// Simulated players of the first game, for its tests and its benchmark.

import { habitOf } from "../../vlmc_app/views/learn/games/habits.js";
import { Guesser } from "../../vlmc_app/views/learn/games/rules.js";

// The generator Mulberry32, as Math.random takes no seed.
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const switching = (chanceOf) => (past) => (past.endsWith("L") ? chanceOf(past) : 1 - chanceOf(past));
const runLength = (past) => past.slice(-5).match(/L*$|R*$/)[0].length;

// Each gives the chance of R after a past.
export const PLAYERS = {
  "A fair coin": () => 0.5,
  "Switches sides 60% of the time": switching(() => 0.6),
  "Switches sides 65% of the time": switching(() => 0.65),
  "Switches sides 70% of the time": switching(() => 0.7),
  "Ends a run of two 70% of the time, and a longer one 85%": switching(
    (past) => [0.5, 0.5, 0.7][runLength(past)] ?? 0.85,
  ),
  "Goes right 80% of the time after two lefts": (past) => (past.endsWith("LL") ? 0.8 : 0.5),
};

// `watch` sees the guesser after each press, and ends the game by returning true.
export function play(player, presses, random, watch = () => false) {
  const guesser = new Guesser(random);
  for (let press = 0; press < presses; press++) {
    guesser.see(random() < (press ? player(guesser.rounds.moves) : 0.5) ? "R" : "L");
    if (watch(guesser)) break;
  }
  return guesser;
}

// The worst case: the player looks after every press, and stops at the first habit.
export const stopsAtAHabit = (player, presses, random) =>
  habitOf(play(player, presses, random, ({ tree }) => habitOf(tree)).tree);
