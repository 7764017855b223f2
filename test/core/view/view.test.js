const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, json, sizes } = require('../../support/arbitrary');
const { at, core, nodesOf, openSession } = require('../../support/core');

const FIXTURE = '{"a":{"b":1,"c":{"d":2}},"e":[3,4],"apple":5}';
const ALL = { type: 'expand', levels: 1e6, whole: true };

/** Rows by their labels. The focus is in angle brackets, and other selected rows are starred. */
function picture({ rows, focus }) {
  const name = (row) => row.label.join('') || 'root';
  return rows
    .map((row) => (row.node === focus.node ? `<${name(row)}>` : name(row) + (row.selected ? '*' : '')))
    .join(' ');
}

describe('a view', () => {
  const move = (to, selection) => ({ type: 'move', to, selection });
  const STEPS = [
    [move('down'), 'root <a> e apple'],
    [move('in'), 'root <a> b c e apple'],
    [move('in'), 'root a <b> c e apple'],
    [move('in'), 'root a <b> c e apple'],
    [move('down', 'extend'), 'root a b* <c> e apple'],
    [move('down', 'keep'), 'root a b* c* <e> apple'],
    [move('up'), 'root a b <c> e apple'],
    [{ type: 'toggle' }, 'root a b <c> d e apple'],
    [move('out'), 'root a b <c> e apple'],
    [move('out'), 'root <a> b c e apple'],
    [{ type: 'expandSiblings' }, 'root <a> b c e 0 1 apple'],
    [move('last'), 'root a b c e 0 1 <apple>'],
    [{ type: 'typeAhead', text: 'a' }, 'root <a> b c e 0 1 apple'],
    [{ type: 'typeAhead', text: 'ap' }, 'root a b c e 0 1 <apple>'],
    [{ type: 'selectSiblings' }, 'root a* b c e* 0 1 <apple>'],
    [{ type: 'revealAddress', address: [0, 1, 0] }, 'root a b c <d> e 0 1 apple'],
    [{ type: 'expand', levels: 1, whole: true }, 'root <a> e apple'],
    [ALL, 'root <a> b c d e 0 1 apple'],
    [{ type: 'toggle' }, 'root <a> e 0 1 apple'],
    [{ type: 'toggle' }, 'root <a> b c d e 0 1 apple'],
    [{ type: 'collapse' }, 'root <a> e 0 1 apple'],
    [{ type: 'toggle' }, 'root <a> b c e 0 1 apple'],
    [move('first'), '<root> a b c e 0 1 apple'],
    [move('out'), '<root>'],
  ];
  it('navigates', async () => {
    const { act } = await openSession(FIXTURE);
    STEPS.forEach(([action, expected], step) => assert.equal(picture(act(action)), expected, `step ${step}`));
  });

  it('shows the rows that a set of open nodes would', () => {
    const step = fc.record({ choice: fc.nat(), levels: fc.constantFrom(undefined, undefined, 0, 1, 2, 1e6) });
    return check(
      [json, sizes, fc.array(step, { maxLength: 10 })],
      async (text, options, steps) => {
        const { act, tree: current, session } = await openSession(text, 'a.json', options);
        const tree = current();
        const open = new Set([tree.root]);
        const shown = () =>
          nodesOf(tree).filter((node) =>
            core
              .lineage(tree, node)
              .slice(0, -1)
              .every((ancestor) => open.has(ancestor)),
          );
        act({ type: 'resize', height: 10_000 });
        for (const { choice, levels } of steps) {
          const node = shown()[choice % shown().length];
          if (levels === undefined) open[open.has(node) ? 'delete' : 'add'](node);
          else
            for (const inner of core.walk(tree, node, 'preorder'))
              open[tree.depth(inner) - tree.depth(node) < levels ? 'add' : 'delete'](inner);
          const frame = act(
            { type: 'select', node, how: 'only' },
            levels === undefined
              ? { type: 'toggle' }
              : levels === 0
                ? { type: 'collapse' }
                : { type: 'expand', levels },
          );
          assert.deepEqual([frame.rows.map((row) => row.node), frame.rowCount], [shown(), shown().length]);
          const { layout } = session.view(1).navigator;
          shown().forEach((each, row) => assert.deepEqual([layout.nodeAt(row), layout.rowOf(each)], [each, row]));
        }
      },
      100,
    );
  });

  it('restores a stored state of version 1', async () => {
    const { view, act } = await openSession(FIXTURE);
    view.open(1, 1, {
      version: 1,
      places: [
        [0, 0],
        [1, 1],
        [0, 2],
      ],
      rules: [
        [0, true, 1],
        [1, true, null],
      ],
      selection: [2, 3],
      focus: 2,
      top: 1,
    });
    const frame = act({ type: 'resize', height: 2 });
    assert.deepEqual([picture(frame), frame.top], ['root a b <c> e apple*', 1]);
    const saved = JSON.parse(JSON.stringify(view.save(1)));
    view.open(1, 1, saved);
    assert.deepEqual(act({ type: 'resize', height: 2 }), frame);
  });

  it('keeps its state when the text is read again, and through a half-typed version', async () => {
    const { act, filing, read } = await openSession(FIXTURE);
    act({ type: 'revealAddress', address: [1, 1] });
    for (const text of ['{"a":{"b":1', FIXTURE.replace('4', '44')]) {
      await filing.open({ name: 'a.json', content: Buffer.from(text) }, {});
      await read.whenIndexed();
    }
    assert.equal(picture(act()), 'root a e 0 <1> apple');
  });

  it('keeps nodes open when edits move them', async () => {
    const { act, edit } = await openSession(FIXTURE);
    act({ type: 'revealAddress', address: [1, 0] });
    await edit({ type: 'delete' }, '/a');
    await edit({ type: 'shift', by: 1 }, '/e');
    assert.equal(picture(act()), 'root apple <e> 0 1');
  });

  it('describes rows', async () => {
    const { act } = await openSession(`{"k":[1,"x",{"y":2}],"k":"${'a\\n'.repeat(500)}","\\u202e":{}}`);
    const [, array, string, empty] = act().rows;
    assert.deepEqual(
      [array.value, array.count, array.isDuplicate, array.expanded, array.position, array.siblings],
      [['[1, "x", {…}]'], '3 items', true, false, 1, 3],
    );
    assert.deepEqual([string.value, string.isDuplicate], [[`${'a\\n'.repeat(100)}…`], true]);
    assert.deepEqual(
      [empty.label, empty.value, empty.expanded, empty.isDuplicate],
      [['\\u202e'], ['{}'], undefined, false],
    );
  });

  it('steps through matches, highlights them and filters down to them', async () => {
    const document = await openSession(`{"a":{"hit":{"in":1},"b":2},"c":3,"d":["${'x'.repeat(300)} hit Hit"]}`);
    const first = await document.find({ text: 'hit' });
    assert.deepEqual([picture(first), first.find.current, first.find.total], ['root a <hit> b c d', 1, 2]);
    const second = document.act({ type: 'nextMatch', by: 1 });
    assert.deepEqual(second.rows.at(-1).value, [`…${'x'.repeat(19)} `, 'hit', ' ', 'Hit', '']);
    assert.equal(document.act({ type: 'nextMatch', by: 1 }).find.current, 1);
    assert.equal(picture(await document.find({ text: 'hit' }, true)), 'root a <hit> d 0');
    assert.equal(picture(document.act({ type: 'toggle' })), 'root a <hit> in d 0');
    assert.equal(picture(document.act({ type: 'find' })), 'root a <hit> b c d 0');
  });

  it('keeps a bounded number of matches, and counts the rest', async () => {
    const { find } = await (
      await openSession(`[${'1,'.repeat(1_002_344)}1]`, 'a.json', {})
    ).find({ mode: 'query', text: '$[*]' });
    assert.deepEqual([find.kept, find.total], [1_000_000, 1_002_345]);
  });

  it('goes to the same path in the next sibling that has it', async () => {
    const { act, tree } = await openSession('[{"u":{"n":1}},{"u":{}},{"x":0,"u":{"n":2}}]');
    act({ type: 'revealAddress', address: [0, 0, 0] });
    assert.equal(act({ type: 'nextAlike', by: 1 }).focus.node, at(tree(), '/2/u/n'));
    assert.throws(() => act({ type: 'nextAlike', by: 1 }), /No later sibling/);
    assert.equal(act({ type: 'nextAlike', by: -1 }).focus.node, at(tree(), '/0/u/n'));
  });

  it('serves rows while indexing goes on, and marks counts that are not final', async () => {
    const { filing, read, act } = await openSession('[]');
    await filing.open({ name: 'a.json', content: Buffer.from(`[${'[1],'.repeat(500_000)}1]`) }, { kernel: false });
    assert.equal(act().rows[0].countIsFinal, false);
    await read.whenIndexed();
    assert.deepEqual(
      [act().rows[0].count, act().rows[0].countIsFinal, act(ALL).rowCount],
      ['500,001 items', true, 1_000_002],
    );
  });
});

describe('edits under a filter', () => {
  it('never touch a hidden row, and keep an edited one in sight', async () => {
    const document = await openSession('{"a":"cat","b":"hid","c":"cat","d":"hid","e":"cat"}');
    const editSelection = (edit) => document.change.edit(edit, undefined, 1);
    await document.find({ text: 'cat' }, true);
    await editSelection({ type: 'delete' });
    await assert.rejects(editSelection({ type: 'delete' }), /No visible row/);
    await document.settle();
    await editSelection({ type: 'setValue', text: 'dog' });
    assert.deepEqual(
      (await document.settle()).rows.slice(1).map(({ label }) => label.join('')),
      ['c', 'e'],
    );
    assert.equal(document.text(), '{"b":"hid","c":"dog","d":"hid","e":"cat"}');
  });
});
