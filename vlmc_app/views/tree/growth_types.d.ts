// What growth_player.py sends.
export interface Snapshot {
  length: number;
  depth: number;
  size: number;
  last_change: number;
  paths: string[][];
}

export interface Growth {
  frames: Snapshot[];
  stableAt: number | null;
}

export interface PlacedNode {
  label: string;
  depth: number;
  parent: string | null;
  first: number;
  y: number;
  leaf: boolean;
}
