const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const jsonc = require('jsonc-parser');
const { check, json, sizes } = require('../../../support/arbitrary');
const { at, compact, core, dump, kindOf, nodesOf, problemsOf, treeOf } = require('../../../support/core');
const { sharedData } = require('../../../support/files');

/** The oracle's nodes in document order, with byte offsets. */
function expectedNodes(text) {
  const bytes = (index) => Buffer.byteLength(text.slice(0, index));
  const nodes = [];
  const add = (node, address, property) => {
    const children = node.children ?? [];
    const spelled = text.substr(node.offset, node.length);
    nodes.push({
      kind: node.type,
      address,
      key: property?.children[0].value,
      text: node.children ? undefined : node.type === 'string' ? node.value : spelled,
      range: [(property ?? node).offset, node.offset, node.offset + node.length].map(bytes),
      childCount: children.length,
    });
    children.forEach((child, index) =>
      add(
        child.type === 'property' ? child.children[1] : child,
        [...address, index],
        child.type === 'property' ? child : undefined,
      ),
    );
  };
  add(jsonc.parseTree(text), []);
  return nodes;
}

describe('reading JSON', () => {
  it('gives the nodes that jsonc-parser gives, wherever pages and blocks end', () =>
    check([json, sizes, fc.boolean()], (text, options, kernel) => {
      const tree = treeOf(text, 'test.json', { ...options, kernel });
      const actual = nodesOf(tree).map((node) => ({
        kind: kindOf(tree, node),
        address: core.addressOf(tree, node),
        key: tree.key(node),
        text: tree.isContainer(node) ? undefined : tree.text(node),
        range: [tree.start(node), tree.valueStart(node), tree.end(node)],
        childCount: tree.childCount(node),
      }));
      assert.deepEqual(actual, expectedNodes(text));
      assert.deepEqual(problemsOf(tree), []);
      for (const node of nodesOf(tree)) assert.equal(core.nodeAt(tree, core.addressOf(tree, node)), node);
    }));

  it('passes JSONTestSuite', function () {
    const folder = sharedData(this, 'json-test-suite');
    const names = fs.readdirSync(folder).filter((name) => name.endsWith('.json'));
    assert.ok(names.length > 300);
    for (const name of names) {
      const content = fs.readFileSync(path.join(folder, name));
      const tree = treeOf(content, name, {});
      const problems = problemsOf(tree);
      if (name.startsWith('y_')) {
        assert.deepEqual(problems, [], name);
        assert.deepEqual(JSON.parse(compact(tree)), JSON.parse(content), name);
      }
      if (name.startsWith('n_')) assert.notEqual(problems.length, 0, name);
      assert.deepEqual(dump(treeOf(content, name, { pageSize: 5, blockSize: 1000, kernel: false })), dump(tree), name);
    }
  });

  it('reads real documents as JSON.parse does', function () {
    const folder = sharedData(this, 'real-json');
    for (const name of fs.readdirSync(folder)) {
      const text = fs.readFileSync(path.join(folder, name), 'utf8');
      const expected = name.endsWith('.ndjson')
        ? text
            .trim()
            .split('\n')
            .map((line) => JSON.parse(line))
        : JSON.parse(text);
      assert.deepEqual(JSON.parse(compact(treeOf(text, name, {}))), expected, name);
    }
  });

  it('reads 10,000 levels, and refuses the next by naming the limit', () => {
    const nested = (depth) => treeOf('['.repeat(depth) + ']'.repeat(depth), 'deep.json', { blockSize: 512 });
    const deepest = nested(10_000);
    assert.deepEqual(problemsOf(deepest), []);
    assert.equal(core.pathOf(deepest, deepest.nodeCount - 1, 'pointer'), '/0'.repeat(9_999));
    assert.equal(compact(deepest).length, 20_000);
    assert.deepEqual(
      problemsOf(nested(500_000)).map(({ code, offset }) => [code, offset]),
      [['too-deep', 10_000]],
    );
    assert.match(problemsOf(nested(10_001))[0].message, /limit of 10,000 levels/);
  });

  it('gives the text of a long string in pieces that split no character or escape', () => {
    for (let shift = 0; shift < 20; shift++) {
      const spelled = `"${'x'.repeat(shift)}${'😀\\ud83d\\ude00\\\\\\n'.repeat(15_000)}"`;
      const tree = treeOf(`[${spelled}]`, 'long.json', {});
      const pieces = [...tree.textPieces(at(tree, '/0'))];
      assert.ok(pieces.length > 1 && pieces.every((piece) => piece.isWellFormed()));
      assert.ok(pieces.join('') === JSON.parse(spelled));
    }
  });

  it('passes a string that is larger than any block', () => {
    const tree = treeOf(`{"a":["${'ab\\"\\\\'.repeat(400_000)}"],"b":1}`, 'huge.json', {});
    assert.equal(tree.text(at(tree, '/a/0'), 4).slice(0, 4), 'ab"\\');
    assert.equal(tree.end(at(tree, '/a')), 2_400_009);
    assert.equal(tree.text(at(tree, '/b')), '1');
  });

  it('converts between offsets and the positions of a text editor', () =>
    check(
      [json, sizes],
      (text, options) => {
        const tree = treeOf(text, 'test.json', options);
        const offsets = nodesOf(tree).map((node) => tree.end(node));
        const expected = offsets.map((offset) => {
          const lines = Buffer.from(text).toString('utf8', 0, offset).split('\n');
          return { line: lines.length - 1, character: lines.at(-1).length };
        });
        assert.deepEqual(core.positionsAt(tree, offsets), expected);
        assert.deepEqual(
          expected.map((position) => core.offsetAt(tree, position)),
          offsets,
        );
      },
      100,
    ));
});
