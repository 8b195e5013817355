// Distances span several powers of ten and include 0, so the axis is linear below its knee and then logarithmic.

/** @import { Axis } from "./types.js" */

/** @param {Axis} axis @param {number} distance */
export function shareOf({ knee, top }, distance) {
  return Math.log1p(Math.min(distance, top) / knee) / Math.log1p(top / knee);
}

// To three digits, as the cut's handle shows it.
/** @param {Axis} axis @param {number} share */
export function distanceOf({ knee, top }, share) {
  return Number((knee * Math.expm1(Math.min(Math.max(share, 0), 1) * Math.log1p(top / knee))).toPrecision(3));
}
