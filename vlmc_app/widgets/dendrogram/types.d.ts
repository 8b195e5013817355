// What dendrogram.py sends, and what it gets back.
export interface Row {
  node: number;
  label: string;
  more: string;
  moreColor?: string;
  about: string;
  seen: string;
  law: number[];
  percents: string[];
  level: number;
  color: string;
  mark: string;
  inner: number[];
}

export interface Join {
  node: number;
  upper: number;
  lower: number;
  y: number;
  level: number;
  distance: number;
  color: string;
  note?: string;
}

export interface Axis {
  knee: number;
  top: number;
}

export interface Data {
  rows: Row[];
  joins: Join[];
  columns: string[];
  columnNames: string[];
  axis: Axis;
  ticks: number[];
  levels: number[];
  /** The cut that it starts from. */
  bic: number;
  cut: number;
  made: number;
  /** The parameters of a class of pasts, or 0 if the leaves are not pasts. */
  lawSize: number;
  words: Record<"leaf" | "cells" | "size" | "mark" | "group" | "groups" | "usual", string>;
  group: number | null;
  merge: number | null;
  canUnfold: boolean;
  canFold: boolean;
  legend: string[];
  /** The glyph, colour and meaning of each mark beside the names. */
  marks?: [string, string, string][];
  height: number;
}

export type Send = (action: { kind: string; node?: number; cut?: number }) => void;

/** What the cut needs of the dendrogram. */
export interface CutView {
  data: Data;
  span: number;
  head: SVGElement;
  handle: SVGElement;
  send: Send;
  x(distance: number): number;
  distanceAt(x: number): number;
  paint(): void;
}
