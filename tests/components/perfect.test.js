import assert from "node:assert/strict";
import { test } from "node:test";
import { PathsStage } from "../../vlmc_app/views/perfect/player/paths.js";
import { group, intervals, label, uniformValue } from "../../vlmc_app/views/perfect/player/shapes.js";
import { placeTree } from "../../vlmc_app/views/perfect/player/tree.js";

const STORY = { colors: {}, symbols: ["red", "green", "blue"].map((fill) => ({ label: "a", fill, ink: "black" })) };

test("a symbol that looks like markup stays text", () => {
  assert.match(label('<b a="&">', 0, 0, 10, '"'), /fill="&#34;"[^<>]*>&#60;b a=&#34;&#38;&#34;&#62;<\/text>$/);
});

test("what is absent is left out of a picture, but a zero is kept", () => {
  assert.equal(group({ a: 0, b: false, c: null, d: 1 / 3 }, ["x", [false, ["y"]]], null), '<g a="0" d="0.33">xy</g>');
});

test("a uniform lights one interval, which is closed below and open above", () => {
  const owners = ["red", "red", "green", "blue", "blue", "blue", "blue", "blue"];
  for (const [eighths, owner] of owners.entries()) {
    const drawn = intervals(STORY, { foot: 100, height: 100 }, 0, 20, 0, [2 / 8, 3 / 8, 1], null, eighths / 8);
    const lit = [...group({}, drawn).matchAll(/fill="(\w+)" fill-opacity="1"/g)].map((found) => found[1]);
    assert.deepEqual(lit, [owner]);
  }
});

test("a uniform is shown rounded down, so that it stays in its interval", () => {
  for (let hundredths = 0; hundredths < 100; hundredths++) {
    for (const more of [0, 0.0099]) {
      assert.ok(
        uniformValue(STORY, 0, 0, hundredths / 100 + more, false).includes(
          `>0.${String(hundredths).padStart(2, "0")}<`,
        ),
      );
    }
  }
});

test("leaves take a row each, and a root's hidden children take the last", () => {
  const node = (code, ...children) => ({ code, children });
  const { root, rows } = placeTree({ ...node(null, node(0, node(0), node(1)), node(1)), more: true });
  assert.equal(rows, 4);
  assert.deepEqual(
    root.children.map((child) => child.row),
    [0.5, 2, 3],
  );
});

test("the law in use is told only once the paths share a context", () => {
  const lanes = [
    { context: [0], bounds: [0.25, 1] },
    { context: [0, 1], bounds: [0.75, 1] },
  ];
  const attempts = [
    {
      start: -2,
      columns: [
        [
          [0, 1, 1, 1],
          [1, 1, 1, 1],
        ],
        [[1, 0, 0, 2]],
      ],
    },
  ];
  const frames = [-2, -1].map((time) => ({ kind: "advance", time, attempt: 0 }));
  const stage = new PathsStage({ lanes, attempts, frames, first: 0, last: 0 });
  assert.ok(!stage.reading(0).law);
  assert.deepEqual(stage.reading(1), { time: -1, paths: [[1, 0]], law: [0.75, 0.25] });
});
