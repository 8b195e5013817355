// What the wrappers of tree_view, tree_frames and frame_slider send, with the scenes of drawing/placing.py, and get back.
export interface Bar {
  owners: [color: string, glyph: string][];
  widths: number[];
  count: string;
}

export interface Look {
  context: string[];
  label: string;
  words: string;
  heading: string;
  name: string;
  note: string;
  bars: Bar[];
  height: number;
  stroke: string;
  fill: string;
  border: string;
  weight: number;
  lit: boolean;
}

export interface Column {
  heading: number;
  owners: number;
  bar: number;
  tally: number;
  note: number;
  width: number;
}

export interface Key {
  text: string;
  color: string;
  fill: string;
  border: string;
  glyph: string;
}

/** Looks, columns, the legend and the colours are places in a frame set's `parts`. */
export interface Frame {
  stop: number | null;
  nodes: [look: number, right: number, middle: number][];
  stubs: [context: string[], text: string, right: number, middle: number][];
  columns: number[];
  legend: number;
  colors: number;
  title: string;
  width: number;
  height: number;
}

export interface FrameSet {
  parts: unknown[];
  frames: Frame[];
}

export interface Data {
  view: string;
  still: string;
  slider: string | null;
  stop: number | null;
  frameSet: string | null;
  selected: string[] | null;
  reading: string;
  height: number;
  width: number;
  unfolded: boolean;
  notFound: string;
}

export interface LoaderData {
  view: string;
  name: string;
  frameSet: string | null;
}

export interface SliderData {
  channel: string;
  stops: number[];
  play: boolean;
}

export interface Channels {
  frameSets: Map<string, FrameSet & { name: string }>;
  thumbs: Map<string, number>;
  events: EventTarget;
}

export type Send = (action: { kind: string; context?: string[]; text?: string; width?: number }) => void;
