// What __init__.py sends, and what it gets back.
export interface Data {
  cells: { first: number; end: number; about: string; excerpt: string }[];
  bands: { first: number; end: number; label: string; color: string; faint: boolean }[];
  curves: { name: string; color: string; values: number[] }[];
  axis: string;
  chosen: number | null;
}

export type Send = (action: { position: number }) => void;
