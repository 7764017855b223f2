const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fc = require('fast-check');
const p3 = require('json-p3');
const { findOnPath } = require('../../scripts/run');
const { check, json, sizes, uniqueJson } = require('../support/arbitrary');
const { at, core, exported, nodesOf, treeOf } = require('../support/core');
const { nlfModel, writeNlf } = require('../support/nlf');

const valueOf = (tree, node) => JSON.parse(exported(tree, { format: 'json' }, node));

describe('paths', () => {
  it('writes each notation', () => {
    const tree = treeOf('{"a.b":{"q\\"/~":[1]},"plain":2}');
    const paths = (node) =>
      ['pointer', 'jsonpath', 'jq', 'javascript', 'indices'].map((notation) => core.pathOf(tree, node, notation));
    assert.deepEqual(paths(4), [
      '/a.b/q"~1~0/0',
      `$['a.b']['q"/~'][0]`,
      '.["a.b"]["q\\"/~"][0]',
      'root["a.b"]["q\\"/~"][0]',
      '[0, 0, 0]',
    ]);
    assert.deepEqual(paths(5), ['/plain', '$.plain', '.plain', 'root.plain', '[1]']);
    assert.deepEqual(paths(1), ['', '$', '.', 'root', '[]']);
  });

  it('selects the node in its own tool, and leads back to it here', () =>
    check(
      [uniqueJson],
      (text) => {
        const [tree, value] = [treeOf(text), JSON.parse(text)];
        for (const node of nodesOf(tree)) {
          const path = (notation) => core.pathOf(tree, node, notation);
          const expected = valueOf(tree, node);
          assert.deepEqual(new Function('root', `return ${path('javascript')}`)(value), expected);
          // JSONPath cannot spell half a character, and the library refuses control characters even as escapes.
          if (!/\\u/.test(path('jsonpath')))
            assert.deepEqual(p3.jsonpath.query(path('jsonpath'), value).values(), [expected]);
          if (!path('pointer').includes('\\'))
            assert.deepEqual(p3.jsonpointer.resolve(path('pointer'), value), expected);
          for (const notation of ['pointer', 'jsonpath', 'jq', 'javascript', 'indices'])
            assert.deepEqual(core.resolvePath(tree, path(notation)), { node }, path(notation));
        }
      },
      100,
    ));

  it('selects the node in jq', function () {
    if (!findOnPath('jq')) this.skip();
    const text = '[{"a.b":{"q\\"/~":[0,1]},"é":2,"if":{"$x":3,"\\\\(1)":4,"":5}}]';
    const tree = treeOf(text);
    const program = `[${nodesOf(tree).map((node) => core.pathOf(tree, node, 'jq'))}]`;
    assert.deepEqual(
      JSON.parse(execFileSync('jq', [program], { input: text })),
      nodesOf(tree).map((node) => valueOf(tree, node)),
    );
  });

  it('leads back to every chunk, although identifiers repeat and hold dots', () =>
    check(
      [nlfModel],
      (model) => {
        const tree = treeOf(writeNlf(model));
        for (const node of nodesOf(tree)) {
          for (const notation of ['pointer', 'jsonpath', 'indices'])
            assert.deepEqual(core.resolvePath(tree, core.pathOf(tree, node, notation)), { node });
          const pathname = core.pathOf(tree, node, 'nlf');
          assert.equal(core.pathOf(tree, at(tree, pathname), 'nlf'), pathname);
        }
      },
      100,
    ));

  it('goes to the deepest part that exists, and names the missing step', () => {
    const tree = treeOf('{"a":{"b":[1]},"root":{"x":2}}');
    const reach = (path) => {
      const { node, missing } = core.resolvePath(tree, path);
      return [core.pathOf(tree, node, 'pointer'), missing];
    };
    assert.deepEqual(['/a/c/d', '$.a.b[7]', '[0, 0, 3]', 'a.b[-1]', 'root.x', 'a.b.0'].map(reach), [
      ['/a', 'c'],
      ['/a/b', '7'],
      ['/a/b', '3'],
      ['/a/b/0', undefined],
      ['/root/x', undefined],
      ['/a/b/0', undefined],
    ]);
  });
});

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
