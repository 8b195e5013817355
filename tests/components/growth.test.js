import assert from "node:assert/strict";
import { test } from "node:test";
import { HEIGHT, layOut } from "../../vlmc_app/views/tree/growth_layout.js";

const completeTree = (depth) =>
  depth ? ["0", "1"].flatMap((symbol) => completeTree(depth - 1).map((path) => [symbol, ...path])) : [[]];

test("a complete binary tree fits the picture, with each node midway between its children", () => {
  for (let depth = 0; depth <= 6; depth++) {
    const nodes = layOut(completeTree(depth));
    assert.equal(nodes.size, 2 ** (depth + 1) - 1);
    for (const [id, node] of nodes) {
      const children = [...nodes.values()].filter((other) => other.parent === id);
      assert.ok(node.y > 0 && node.y < HEIGHT);
      assert.equal(children.length, node.leaf ? 0 : 2);
      if (!node.leaf) assert.ok(children[0].y < node.y && Math.abs(children[0].y + children[1].y - 2 * node.y) < 1e-9);
    }
  }
});

test("labels that would read alike when joined are different nodes", () => {
  assert.equal(layOut([["a", "b"], ["a,b"], ["ab"]]).size, 5);
});
