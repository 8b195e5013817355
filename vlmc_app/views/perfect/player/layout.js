// The picture's fixed parts: the margin of row names, the sentence above, and the strip of the whole run below.

export const MARGIN = 116;
export const HEADER = 56;
export const OVERVIEW = 20;
