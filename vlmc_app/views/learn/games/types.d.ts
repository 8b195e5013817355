export interface Data {
  game: "mind" | "hidden";
  /** CSS variables, by their names. */
  colors: Record<string, string>;
}

/** A number from 0 to 1, as `Math.random` gives. */
export type Random = () => number;

/** Strings of L and R, oldest first. */
export interface Rounds {
  moves: string;
  guesses: string;
}

export interface SavedMindGame {
  player: Rounds;
  coin: Rounds;
  goal: number;
}

export interface SavedHiddenGame extends Rounds {
  /** The likelier move after each context. */
  likelier: Record<string, string>;
  goal: number;
}

export interface Leaf {
  context: string;
  /** The share or the chance of R. It is NaN if the context was never seen. */
  right: number;
  count?: number;
  /** The posterior probability that the leaf should be split. */
  split?: number;
}

export interface Habit {
  context: string;
  /** Whether the context's mirror image counts too. */
  mirrored: boolean;
  /** The commoner side after the context. */
  side: string;
  times: number;
  outOf: number;
}

/** The player's points less the tree's, from before the first round on. */
export interface Course {
  name: string;
  leads: number[];
}
