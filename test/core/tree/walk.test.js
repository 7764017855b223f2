const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, json, sizes } = require('../../support/arbitrary');
const { core, exported, nodesOf, treeOf } = require('../../support/core');
const { writeNlf } = require('../../support/nlf');

describe('tree operations', () => {
  it('walks in every order as the recursive definitions do', () =>
    check(
      [json, sizes, fc.nat()],
      (text, options, choice) => {
        const tree = treeOf(text, 'a.json', options);
        const all = nodesOf(tree);
        const from = all[choice % Math.min(all.length, 4)];
        const childrenOf = (node) => all.filter((other) => tree.parent(other) === node);
        const pre = (node) => [node, ...childrenOf(node).flatMap(pre)];
        const post = (node) => [...childrenOf(node).flatMap(post), node];
        const wide = (nodes) => (nodes.length === 0 ? [] : [...nodes, ...wide(nodes.flatMap(childrenOf))]);
        assert.deepEqual([...core.walk(tree, from, 'preorder')], pre(from));
        assert.deepEqual([...core.walk(tree, from, 'postorder')], post(from));
        assert.deepEqual([...core.walk(tree, from, 'breadth-first')], wide([from]));
        assert.deepEqual(
          [...core.walk(tree, all.at(-1), 'ascending')],
          all.filter((node) => pre(node).includes(all.at(-1))).reverse(),
        );
        assert.deepEqual(
          all.filter((node) => core.isAncestor(tree, from, node)),
          pre(from).slice(1),
        );
        childrenOf(from).forEach((child, index, siblings) => {
          assert.deepEqual(
            [core.previousSibling(tree, child), core.nextSibling(tree, child)],
            [siblings[index - 1] ?? -1, siblings[index + 1] ?? -1],
          );
        });
      },
      100,
    ));

  it('renders both formats as indented text', () => {
    assert.equal(
      exported(treeOf('{"a":[1.0,"x\\n"],"":{}}'), { format: 'text' }),
      'root\n  a\n    0: 1.0\n    1: "x\\n"\n  "": {}\n',
    );
    const nlf = writeNlf({
      list: 'r',
      namespace: 'urn:x',
      chunks: [{ pairs: [['n', 'v']] }, { id: 'a', data: Buffer.of(0, 255) }],
    });
    assert.equal(
      exported(treeOf(nlf), { format: 'text' }),
      'r  (41 bytes, urn:x)\n  $ATTR  (6 bytes)\n    n: "v"\n  a: 00 FF  (2 bytes)\n',
    );
  });

  it('groups a huge container into ranges that lead to each child', () =>
    check([fc.integer({ min: 1, max: 50_000_000 }), fc.nat()], (count, choice) => {
      const index = choice % count;
      const innermost = core.rangesTo(index, count).at(-1) ?? { from: 0, to: count };
      assert.ok(innermost.from <= index && index < innermost.to && innermost.to - innermost.from <= 100);
      assert.ok(core.subranges({ from: 0, to: count }).length <= 100);
    }));
});
