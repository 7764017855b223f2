const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const p3 = require('json-p3');
const { findOnPath } = require('../../../scripts/run');
const { check, uniqueJson } = require('../../support/arbitrary');
const { at, core, exported, nodesOf, treeOf } = require('../../support/core');
const { nlfModel, writeNlf } = require('../../support/nlf');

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
