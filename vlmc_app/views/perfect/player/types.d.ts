// What vlmc_core/perfect/figures/story.py and player.py send.
export interface Frame {
  kind: string;
  time: number;
  heading: string;
  text: string;
  earliest?: number;
  from?: number;
  distance?: number | null;
  needs?: number | null;
  attempt?: number;
}

export interface TreeNode {
  code: number | null;
  children: TreeNode[];
  more?: boolean;
}

interface AnyStory {
  first: number;
  last: number;
  theta: number;
  earliest: number;
  solved?: boolean;
  uniforms: number[];
  symbols: { label: string; fill: string; ink: string }[];
  colors: Record<"ink" | "muted" | "paper" | "line" | "accent" | "back" | "forward" | "failed", string> & {
    blocks: string[];
  };
  font: string;
  frames: Frame[];
  tree: TreeNode;
  blocks?: Record<BlockKind, number[]> | null;
}

export type BlockKind = "hidden" | "visible";

export interface UnboundedStory extends AnyStory {
  kind: "unbounded";
  sites: {
    code: number;
    spontaneous: boolean;
    needs: number;
    fails: number[];
    drawn: number;
    known: number;
    case?: number;
  }[];
  reference: number;
  order: number[];
  spontaneous: number[];
  bounds: Record<number, number[]>;
  laws: Record<number, number[]>;
}

export type Move = [lane: number, code: number, nextLane: number, carried: number];

export interface Attempt {
  start: number;
  columns: Move[][];
}

export interface FiniteStory extends AnyStory {
  kind: "finite";
  mostBars: number;
  lanes: { label: string; context: number[]; bounds: number[] | null }[];
  attempts: Attempt[];
}

export type Story = UnboundedStory | FiniteStory;

export interface Data {
  story: Story;
  height: string;
  /** The frame that it opens at, from 1. By default it is the last. */
  frame?: number | null;
  id?: string;
  reseeds?: boolean;
  page?: string;
}

// What the scripts pass among themselves.

/** SVG as text. Whatever is false or empty is left out. */
export type Shapes = string | false | 0 | null | undefined | Shapes[];

export type Attributes = Record<string, string | number | boolean | null | undefined>;

export interface Bar {
  foot: number;
  height: number;
}

export interface Area {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** The part of the time axis that the camera sees. */
export interface View {
  x(time: number): number;
  times: number[];
  focus: number | null;
  wide: number;
  left: number;
  right: number;
  column: number;
  tile: number;
}

export interface Layers {
  shift: number;
  world: Shapes[];
  still: Shapes[];
}

export interface PlacedNode extends TreeNode {
  children: PlacedNode[];
  depth: number;
  row: number;
}

/** The contexts in use, latest symbol first. */
export interface Reading {
  time: number;
  paths: number[][];
  failed?: boolean;
  parts?: [count: number, name: string][] | null;
  law: number[] | null;
}

export type Legend = [sign: (x: number, y: number) => string, text: string][];

export type Run = [from: number, to: number, color: string];
