// What tree_view.py sends, and what it gets back.
export interface TreeNode {
  context: string[];
  label: string;
  words: string;
  open: boolean;
  hides: boolean;
}

export interface Key {
  text: string;
  color: string;
  fill: string;
  border: string;
  glyph: string;
}

export interface Data {
  svg: string;
  nodes: TreeNode[];
  selected: number | null;
  legend: Key[][];
  reading: string;
  title: string;
  height: number;
  canUnfoldAll: boolean;
}

export type Send = (action: { kind: string; context?: string[] }) => void;
