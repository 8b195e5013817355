// How often the first game names a habit, for a coin and for simulated people. Run it with `node benchmarks/games.js`.

import { PLAYERS, play, seeded, stopsAtAHabit } from "../tests/components/players.js";
import { habitOf } from "../vlmc_app/views/learn/games/habits.js";
import { MOST_PRESSES } from "../vlmc_app/views/learn/games/rules.js";

const GAMES = 4000;
const random = seeded(1);
const percent = (trial) => {
  const sum = Array.from({ length: GAMES }, trial).reduce((total, value) => total + Number(value), 0);
  return `${((100 * sum) / GAMES).toFixed(1)}%`;
};
const guessed = ({ rounds: { moves, guesses } }) =>
  [...moves].filter((move, round) => move === guesses[round]).length / moves.length;

console.log(`${GAMES} games each.\n\n| player | a habit after 200 presses | after 500 | the tree's score in 200 |`);
for (const [name, player] of Object.entries(PLAYERS)) {
  const named = [200, 500].map((presses) => percent(() => Boolean(habitOf(play(player, presses, random).tree))));
  console.log(`| ${name} | ${named.join(" | ")} | ${percent(() => guessed(play(player, 200, random)))} |`);
}
const stopped = percent(() => Boolean(stopsAtAHabit(PLAYERS["A fair coin"], MOST_PRESSES, random)));
console.log(`\nA coin that stops at its first habit, within ${MOST_PRESSES} presses: ${stopped}`);
