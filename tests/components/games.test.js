import assert from "node:assert/strict";
import { test } from "node:test";
import { CANDIDATES, habitInWords, habitOf, logBayesFactor } from "../../vlmc_app/views/learn/games/habits.js";
import { DEPTH } from "../../vlmc_app/views/learn/games/online_tree.js";
import { DIFFICULTIES, Guesser, HiddenGame, MindGame } from "../../vlmc_app/views/learn/games/rules.js";
import { PLAYERS, play, seeded, stopsAtAHabit } from "./players.js";

const near = (value, expected, tolerance) => assert.ok(Math.abs(value - expected) < tolerance, `${value}`);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const treeOf = (moves) => new Guesser(Math.random, { moves, guesses: moves }).tree;
const all = (length) => (length ? all(length - 1).flatMap((past) => [`${past}L`, `${past}R`]) : [""]);

test("the bound on false habits has what its proof needs: martingales of mean 1, and shares that add up to 1", () => {
  const factor = (left, right) => Math.exp(logBayesFactor(left, right));
  assert.equal(factor(0, 0), 1);
  for (let left = 0; left < 40; left++)
    for (let right = 0; right < 40; right++)
      near((factor(left + 1, right) + factor(left, right + 1)) / 2 / factor(left, right), 1, 1e-9);
  near(sum(CANDIDATES.map(({ share }) => share)), 1, 1e-12);
});

test("a coin that stops at its first habit seldom has one, and a person who avoids runs mostly has", () => {
  const random = seeded(1);
  const count = (trial) => Array.from({ length: 200 }, trial).filter(Boolean).length;
  assert.ok(count(() => stopsAtAHabit(PLAYERS["A fair coin"], 200, random)) <= 10);
  assert.ok(count(() => habitOf(play(PLAYERS["Switches sides 70% of the time"], 200, random).tree)) >= 190);
});

test("a habit's sentence has the counts that one finds by hand", () => {
  const said = (moves) => habitInWords(habitOf(treeOf(moves)));
  assert.equal(said("LR".repeat(15)), "You switched sides 100% of the time (29 of 29).");
  assert.equal(said(`${"L".repeat(12)}R`.repeat(4)), "You went left 92% of the time (48 of 52).");
  assert.equal(
    said("LLRR".repeat(20)),
    "After two presses on one side, you switched sides 100% of the time (39 of 39).",
  );
  const habit = { context: "RL", side: "R", times: 17, outOf: 21 };
  assert.equal(habitInWords(habit), "After “right, left”, you went right 81% of the time (17 of 21).");
  assert.match(habitInWords({ ...habit, mirrored: true }), /^After “right, left” or “left, right”, you switched/);
});

test("neither tree's choice depends on the press that it meets", () => {
  for (const past of all(6))
    for (const [start, choice] of [
      [() => new MindGame(seeded(3)), "guesses"],
      [() => new HiddenGame(seeded(3), "Hard"), "moves"],
    ]) {
      const [left, right] = ["L", "R"].map((last) => {
        const game = start();
        for (const side of past + last) game.press(side);
        return game.rounds[choice];
      });
      assert.equal(left, right);
    }
});

test("each hidden tree has one context for every past, needs all its splits, and visits all its contexts", () => {
  for (const [difficulty, { chance, trees }] of Object.entries(DIFFICULTIES))
    for (const likelier of trees) {
      const contexts = Object.keys(likelier);
      for (const past of all(DEPTH)) assert.equal(contexts.filter((context) => past.endsWith(context)).length, 1);
      const game = new HiddenGame(seeded(5), difficulty, { likelier, moves: "LRLR", guesses: "" });
      for (let round = 0; round < 2000; round++) game.press(game.likelierAfter(game.rounds.moves));
      near((game.courses(true)[1].leads.at(-1) / 2000 + 1) / 2, chance, 0.03);
      const leaves = game.fittedLeaves();
      assert.deepEqual(leaves.map(({ context }) => context).sort(), contexts.sort());
      assert.ok(leaves.every(({ count }) => count > 80));
    }
});

test("a game that was stored goes on as it was", () => {
  for (const start of [
    (saved) => new MindGame(seeded(2), saved),
    (saved) => new HiddenGame(seeded(2), "Easy", saved),
  ]) {
    const game = start();
    for (const side of "LLRLR".repeat(12)) game.press(side);
    const again = start(JSON.parse(JSON.stringify(game)));
    assert.deepEqual([again.result(), again.fittedLeaves()], [game.result(), game.fittedLeaves()]);
  }
});
