const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, layout, model, sizes, spell, uniqueModel } = require('../../../support/arbitrary');
const { compact, dump, openSession, treeOf } = require('../../../support/core');

const pointerOf = (keys) => keys.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
const isContainer = (value) => typeof value === 'object' && value !== null;
const pathsIn = (value, path = []) => [
  path,
  ...Object.entries(isContainer(value) ? value : {}).flatMap(([key, inner]) => pathsIn(inner, [...path, key])),
];
const valueAt = (root, path) => path.reduce((value, key) => value[key], root);

/** Makes an operation that fits a value, and applies it to that as RFC 6902 says. */
function operate(root, [op, first, second, value]) {
  const pick = (choices, number) => choices[number % choices.length];
  const take = (path) => {
    const parent = valueAt(root, path.slice(0, -1));
    if (Array.isArray(parent)) parent.splice(path.at(-1), 1);
    else delete parent[path.at(-1)];
  };
  const put = (added) => {
    const path = pick(
      pathsIn(root).filter((each) => isContainer(valueAt(root, each))),
      second,
    );
    const parent = valueAt(root, path);
    const key = Array.isArray(parent) ? second % (parent.length + 1) : pick(['a', 'new', 'x/y'], second >> 4);
    if (Array.isArray(parent)) parent.splice(key, 0, structuredClone(added));
    else parent[key] = structuredClone(added);
    return pointerOf([...path, key === parent.length - 1 && first % 2 ? '-' : key]);
  };
  const path = pick(pathsIn(root).slice(1), first);
  if (op === 'add' || !path) return { op: 'add', path: put(value), value };
  const [from, old] = [pointerOf(path), valueAt(root, path)];
  if (op === 'test') return { op: typeof old === 'string' ? op : 'none', path: from, value: old };
  if (op === 'replace') valueAt(root, path.slice(0, -1))[path.at(-1)] = structuredClone(value);
  if (op === 'remove' || op === 'move') take(path);
  if (op === 'remove' || op === 'replace') return { op, path: from, value };
  const to = put(old);
  return { op, from, path: to, isIntoItself: op === 'move' && to.startsWith(`${from}/`) };
}

const choice = fc.tuple(
  fc.constantFrom('add', 'add', 'remove', 'replace', 'move', 'copy', 'test'),
  fc.nat(),
  fc.nat(),
  fc.constantFrom(7, 'text', [], { k: [1, 2] }),
);

describe('a patch of many operations', () => {
  it('gives what its operations give one by one', () =>
    check(
      [uniqueModel, layout, sizes, fc.array(choice, { minLength: 2, maxLength: 25, size: 'max' }), fc.boolean()],
      async (value, style, options, choices, isLines) => {
        const text = isLines ? `${spell(value)}\n1\n[]\n` : spell(value, style);
        const document = await openSession(text, isLines ? 'a.jsonl' : 'a.json', options);
        const expected = JSON.parse(compact(document.tree()));
        const operations = choices.map((each) => operate(expected, each)).filter(({ op }) => op !== 'none');
        fc.pre(!operations.some(({ isIntoItself }) => isIntoItself) && Object.keys(expected).length > 0);
        const isChanged = await document.edit({ type: 'patch', json: JSON.stringify(operations) }, []);
        const lines = () =>
          document
            .text()
            .trim()
            .split('\n')
            .map((line) => JSON.parse(line));
        assert.deepEqual(isLines ? lines() : JSON.parse(document.text()), expected);
        assert.deepEqual(dump(document.tree()), dump(treeOf(document.text(), isLines ? 'a.jsonl' : 'a.json')));
        if (isChanged) await document.change.travel('undo');
        assert.equal(document.text(), text);
      },
      500,
    ));

  it('succeeds or fails as its operations do alone, also with repeated keys and comments', () => {
    const path = fc
      .array(fc.constantFrom('a', 'a', 'b', '0', '0', '1', '-'), { minLength: 1, maxLength: 3 })
      .map(pointerOf);
    const operation = fc.record({
      op: fc.constantFrom('add', 'add', 'remove', 'replace', 'move', 'copy', 'test'),
      path,
      from: path,
      value: fc.constantFrom(1, [], [[1]], { a: { b: 1 } }, {}),
    });
    return check(
      [model, layout, fc.constantFrom('', '// why\n'), fc.array(operation, { minLength: 30, maxLength: 40 })],
      async (value, style, comment, operations) => {
        const text = `{"a":[1],${comment}"b":${spell(value, style)},"a":{"a":1,"a":[{},2],"b":{}}}`;
        const [alone, together] = [await openSession(text, 'a.jsonc', {}), await openSession(text, 'a.jsonc', {})];
        const apply = (document, list) => document.edit({ type: 'patch', json: JSON.stringify(list) }, []);
        const valid = [];
        let failing;
        for (const each of operations)
          await apply(alone, [each]).then(
            () => valid.push(each),
            () => (failing = [...valid, each]),
          );
        if (failing) await assert.rejects(apply(together, failing), new RegExp(`Operation ${failing.length} of`));
        await apply(together, valid);
        assert.equal(compact(together.tree()), compact(alone.tree()));
      },
      60,
    );
  });

  it('lays out what it changes after adding or moving it, and makes few versions', async () => {
    const pretty = (value) => JSON.stringify(value, undefined, 2).replace(/"INLINE(.*)"/g, '$1');
    const document = await openSession(pretty({ a: { n: 'INLINE1.50', row: 'INLINE[1,  2]', gone: 0 }, b: { c: 0 } }));
    const { base } = document.session.model;
    let versions = 0;
    const treeOfVersion = base.treeOf.bind(base);
    base.treeOf = (...values) => (versions++, treeOfVersion(...values));
    const operations = [
      { op: 'add', path: '/b/x', value: {} },
      { op: 'add', path: '/b/x/y', value: [1] },
      { op: 'add', path: '/b/x/y/0', value: 0 },
      { op: 'test', path: '/b/x', value: { y: [0, 1] } },
      { op: 'remove', path: '/a/gone' },
      { op: 'move', from: '/a', path: '/b/x/a' },
      { op: 'replace', path: '/b/x/a/row/1', value: 3 },
      { op: 'copy', from: '/b/x/y', path: '/b/x/a/z' },
    ];
    await document.edit({ type: 'patch', json: JSON.stringify(operations) }, []);
    const a = { n: 'INLINE1.50', row: 'INLINE[1,  3]', z: [0, 1] };
    assert.equal(document.text(), pretty({ b: { c: 0, x: { y: [0, 1], a } } }));
    assert.ok(versions <= 3, `${versions} versions`);
  });

  it('tells its progress, and changes nothing if it is cancelled', async () => {
    const { session, change, text } = await openSession('[]');
    // Paths this deep are followed one operation at a time.
    const operations = Array.from({ length: 2000 }, (_, depth) => ({
      op: 'add',
      path: `${'/0'.repeat(depth)}/-`,
      value: [],
    }));
    session.events.progressed = (task, fraction) => fraction > 0 && session.cancel(task);
    await assert.rejects(change.edit({ type: 'patch', json: JSON.stringify(operations) }, [[]], 1, 5), {
      code: 'cancelled',
    });
    assert.equal(text(), '[]');
  });
});
