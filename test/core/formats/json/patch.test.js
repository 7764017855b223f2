const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, layout, sizes, spell, uniqueModel } = require('../../../support/arbitrary');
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
      async (model, style, options, choices, isLines) => {
        const text = isLines ? `${spell(model)}\n1\n[]\n` : spell(model, style);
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

  it('tells its progress, and changes nothing if it is cancelled', async () => {
    const { session, change, text } = await openSession('[]');
    // Each of these reads what the one before has written, so none can be made together.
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
