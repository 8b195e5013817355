import assert from "node:assert/strict";
import { test } from "node:test";
import { shorten } from "../../vlmc_app/components/words.js";
import { distanceOf, shareOf } from "../../vlmc_app/widgets/dendrogram/axis.js";
import { Cut } from "../../vlmc_app/widgets/dendrogram/cut.js";
import { ending } from "../../vlmc_app/widgets/dendrogram/shapes.js";

const LEVELS = [0.25, 0.5, 0.5, 0.5 * (1 + 1e-14), 2, 8];

function cutAt(height) {
  const sent = [];
  const data = { levels: LEVELS, bic: 1, axis: { knee: 1, top: 15 } };
  const cut = new Cut({ data, paint() {}, send: (action) => sent.push(action) });
  cut.move(height);
  return { cut, sent };
}

function press(cut, key) {
  cut.press({ key, preventDefault() {} });
  return cut.height;
}

test("with its knee at 1 and its top at 15, the axis spaces 0, 1, 3, 7 and 15 evenly", () => {
  const axis = { knee: 1, top: 15 };
  for (const [quarters, distance] of [0, 1, 3, 7, 15].entries()) {
    assert.ok(Math.abs(shareOf(axis, distance) - quarters / 4) < 1e-12);
    assert.equal(distanceOf(axis, quarters / 4), distance);
  }
  assert.deepEqual([distanceOf(axis, -1), distanceOf(axis, 2), shareOf(axis, 99)], [0, 15, 1]);
});

test("a cut makes the merges strictly below it", () => {
  for (const height of [0, ...LEVELS, 0.3, 1, 99]) {
    assert.equal(cutAt(height).cut.made, LEVELS.filter((level) => level < height).length);
  }
});

test("arrows visit each gap once, pass tied levels together, and stop at the BIC cut and at the ends", () => {
  const { cut } = cutAt(0);
  const walk = (key, steps) => Array.from({ length: steps }, () => press(cut, key));
  assert.deepEqual(walk("ArrowRight", 5), [0.375, 1, 5, 15, 15]);
  assert.deepEqual(walk("ArrowLeft", 5), [5, 1, 0.375, 0.125, 0]);
});

test("quick key presses are reported once", async () => {
  const { cut, sent } = cutAt(0);
  press(cut, "End");
  press(cut, "Enter");
  await new Promise((resolve) => setTimeout(resolve, 400));
  assert.deepEqual(sent, [{ kind: "cut", cut: 1 }]);
});

test("a reply to an earlier move does not pull the cut back", () => {
  const { cut } = cutAt(0);
  cut.report(5);
  cut.follow({ cut: 1, made: 4 });
  assert.equal(cut.height, 5);
  cut.follow({ cut: 5, made: 5 });
  cut.follow({ cut: 1, made: 4 });
  assert.equal(cut.height, 1);
});

test("long labels are cut between characters, and a past keeps its end", () => {
  assert.deepEqual([shorten("𝔞𝔟𝔠𝔡", 3), ending("𝔞𝔟𝔠𝔡", 3), ending("𝔞𝔟𝔠", 3)], ["𝔞𝔟…", "…𝔠𝔡", "𝔞𝔟𝔠"]);
});
