// Every source of records and every consumer of the result belongs in this file.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { check, sizes } = require('../../support/arbitrary');
const { compact, core, openSession } = require('../../support/core');
const { scratchFile } = require('../../support/files');
const { by, tableOf } = require('../../support/table');

const oneOf = (...choices) => fc.constantFrom(...choices);
const record = fc.record(
  {
    k: oneOf('x', 'y', 'z', null),
    n: fc.integer({ min: -2, max: 9 }),
    messages: fc.array(fc.record({ t: oneOf('hello', 'bye') }), { maxLength: 2 }),
  },
  { requiredKeys: ['messages'], noNullPrototype: true },
);
const lines = (prefix) => (records) => records.map((each) => `${prefix}${JSON.stringify(each)}\n`).join('');
const commented = (records) =>
  `// head\n[\n${records.map((each) => `  ${JSON.stringify(each)}, // note\n`).join('')}]\n`;
const FORMS = [
  { name: 'a.jsonl', path: '$', spell: lines(''), grows: true },
  { name: 'a.log', path: '$', spell: lines('12:00 | '), grows: true },
  { name: 'a.json', path: '$', spell: (records) => JSON.stringify(records) },
  { name: 'a.jsonc', path: '$', spell: commented },
  { name: 'a.json', path: '$.items', spell: (items) => JSON.stringify({ v: 1, items }, null, 2) },
];

const isNumber = (value) => typeof value === 'number';
const VALUES = [
  [{ steps: ['k'], value: '"x"' }, ({ k }) => k === 'x'],
  [{ steps: ['k'], value: '"y"', excludes: true }, ({ k }) => k !== 'y'],
  [{ steps: ['n'], range: ['0', '6'] }, ({ n }) => isNumber(n) && n >= 0 && n < 6],
  [{ steps: ['k'], anyOf: ['"x"', '"z"'], label: 'x or z' }, ({ k }) => k === 'x' || k === 'z'],
  [{ steps: ['k'] }, ({ k }) => k === undefined],
  [{ steps: ['messages', true, 't'], value: '"bye"' }, ({ messages = [] }) => messages.some(({ t }) => t === 'bye')],
];
const jqOnDocument = (path, test) =>
  path === '$'
    ? { mode: 'jq', input: 'all', program: `map(${test})` }
    : { mode: 'jq', input: 'document', program: `.items[] | ${test}` };
const SEARCHES = [
  () => [{ mode: 'text', text: 'hello' }, (each) => JSON.stringify(each).includes('hello')],
  () => [{ mode: 'text', text: '^[xz]$', regex: true, within: 'values' }, ({ k }) => k === 'x' || k === 'z'],
  (path) => [{ mode: 'query', text: `${path}[?@.n > 2]` }, ({ n }) => n > 2],
  (path) => [jqOnDocument(path, 'select(.k == "x" or .n == 3)'), ({ k, n }) => k === 'x' || n === 3],
  () => [
    { mode: 'jq', input: 'each', program: 'select(any(.messages[]?; .t == "bye"))' },
    ({ messages = [] }) => messages.some(({ t }) => t === 'bye'),
  ],
  (path) => [{ mode: 'query', text: `${path}[0:][?@ == 3 || @ == "x"]` }, ({ k, n }) => k === 'x' || n === 3, true],
];

/** What the tab should hold, in plain values. */
class Model {
  conditions = [];
  past = [];

  constructor(form, records) {
    Object.assign(this, { form, records });
  }

  get rows() {
    const tests = [...this.conditions, ...(this.typed ? [this.typed] : [])];
    return this.records.filter((each) => tests.every(({ passes }) => passes(each)));
  }

  get sorted() {
    const { order } = this;
    const sign = order?.descending ? -1 : 1;
    const compare = (a, b) => (isNumber(a.n) && isNumber(b.n) ? sign * (a.n - b.n) : isNumber(b.n) - isNumber(a.n));
    return order ? this.rows.toSorted(compare) : this.rows;
  }

  /** Returns how many records differ. `change` gives undefined to remove one. */
  edit(rows, change) {
    const next = this.records.map((each) => (rows.includes(each) ? change(each) : each));
    const count = next.filter((each, index) => JSON.stringify(each) !== JSON.stringify(this.records[index])).length;
    if (count > 0) [this.past, this.records] = [[...this.past, this.records], next.filter(Boolean)];
    return count;
  }
}

const without = (key) => (each) => Object.fromEntries(Object.entries(each).filter(([name]) => name !== key));
const RESULT = { rows: { result: true }, steps: [] };

const STEPS = {
  keep({ model, act }, pick) {
    const [condition, passes] = VALUES[pick % VALUES.length];
    act({ type: 'addCondition', condition });
    model.conditions = [...model.conditions.filter((each) => each.passes !== passes), { passes }];
  },
  search({ model, act }, pick) {
    const [request, passes, isInner] = SEARCHES[pick % SEARCHES.length](model.form.path);
    act({ type: 'find', request, filter: true });
    model.typed = { passes, text: request.text ?? request.program };
    if (!isInner) return;
    // A query of inner nodes narrows the records once another has chosen those.
    STEPS.pin({ model, act });
    act({ type: 'find', request: { mode: 'query', text: `${model.form.path}[*]` }, filter: true });
    model.typed = { passes: () => true, text: '*' };
    STEPS.pin({ model, act });
  },
  pin({ model, act }) {
    act({ type: 'keepSearch' });
    if (model.typed)
      model.conditions = [...model.conditions.filter(({ text }) => text !== model.typed.text), model.typed];
    model.typed = undefined;
  },
  drop({ model, act }, pick) {
    const index = pick % (model.conditions.length + 1);
    const isInner = model.conditions.some(({ text }) => text === '*');
    act(
      index < model.conditions.length
        ? { type: 'removeCondition', index: isInner ? undefined : index }
        : { type: 'find' },
    );
    if (index === model.conditions.length) model.typed = undefined;
    else model.conditions = isInner ? [] : model.conditions.toSpliced(index, 1);
  },
  sort({ model }, pick) {
    model.order = [undefined, by('n'), by('n', true)][pick % 3];
  },
  async mend({ model, edit }, pick) {
    const row = model.rows.filter((each) => 'n' in each).at(pick % 3);
    if (!row) return;
    await edit({ type: 'setValue', text: `${pick % 9}` }, `${model.form.path}[${model.records.indexOf(row)}].n`);
    model.edit([row], (each) => ({ ...each, n: pick % 9 }));
  },
  async selectAllAndDelete({ model, act, target, change }) {
    if (model.rows.length === 0 || model.rows.length === model.records.length) return;
    act({ type: 'revealAddress', address: target(`${model.form.path}[${model.records.indexOf(model.rows[0])}]`) });
    act({ type: 'selectSiblings' });
    await change.edit({ type: 'delete' }, undefined, 1);
    model.edit(model.rows, () => undefined);
  },
  async editAll({ model, bulk }, pick) {
    const { rows, records } = model;
    const isRepeat = (each) => each.k !== undefined && rows.find(({ k }) => k === each.k) !== each;
    const [edit, wanted, change] = [
      [{ ...RESULT, type: 'removeAll' }, rows, () => undefined],
      [{ ...RESULT, type: 'removeOthers' }, records.filter((each) => !rows.includes(each)), () => undefined],
      [{ ...RESULT, type: 'removeAll', steps: ['k'] }, rows, without('k')],
      [{ ...RESULT, type: 'setAll', steps: ['k'], json: '"x"', fills: true }, rows, (each) => ({ ...each, k: 'x' })],
      [{ ...RESULT, type: 'removeDuplicates', by: ['k'] }, rows.filter(isRepeat), () => undefined],
    ][pick % 5];
    const preview = await bulk.preview(1, edit, 1);
    assert.deepEqual([preview.changed, preview.skipped], [model.edit(wanted, change), 0], edit.type);
    await bulk.apply(1, edit, 1, preview);
  },
  async paste({ model, features, table, change }, pick) {
    const { rowsKey, columns } = await table.read(model.order, 1000, ++table.refreshes);
    const column = columns.find(({ heading }) => heading === 'n');
    const count = Math.min(2, model.rows.length);
    if (!column || count === 0) return;
    const range = { first: 0, count, columns: [column], width: 1, rowsKey };
    const { edit, targets } = await features.table.editOfCells(range, pick % 2 ? '7\n' : [[null]]);
    await change.edit(edit, targets, 1);
    model.edit(model.sorted.slice(0, count), pick % 2 ? (each) => ({ ...each, n: 7 }) : without('n'));
  },
  async undo({ model, change }) {
    assert.equal(await change.travel('undo', 1), model.past.length > 0);
    model.records = model.past.pop() ?? model.records;
  },
  async append({ model, file, filing, options }, pick) {
    if (!model.form.grows) return;
    const added = [{ k: 'x', n: pick % 7, messages: [{ t: 'hello' }] }, { messages: [] }];
    fs.appendFileSync(file, model.form.spell(added));
    assert.equal(await filing.follow({ name: file }, options), undefined);
    model.past = model.past.map((records) => [...records, ...added]);
    model.records = [...model.records, ...added];
  },
};

async function assertAllAgree({ model, features, table, act, tree, target }) {
  const { rows, records, form, order } = model;
  const indices = rows.map((each) => records.indexOf(each));
  const whole = JSON.parse(compact(tree()));
  assert.deepEqual(whole.items ?? whole, records);
  assert.equal((await features.result.totals()).rows, rows.length);

  const frame = act({ type: 'resize', height: 2000 });
  assert.equal(frame.result.total, rows.length);
  const depth = target(form.path).length + 1;
  const shown = frame.rows.filter((row) => row.depth === depth && row.labelKind === 'index' && !row.hasLeft);
  if (frame.isFiltered)
    assert.deepEqual(
      shown.map(({ position }) => position - 1),
      indices,
    );

  const page = await table.read(order, 1000, table.refreshes);
  const inTable = page.rows.filter(({ hasLeft }) => !hasLeft).map(({ label }) => Number(label));
  if (page.isHeld)
    assert.deepEqual(
      inTable.toSorted((a, b) => a - b),
      indices,
    );
  else
    assert.deepEqual(
      inTable,
      model.sorted.map((each) => records.indexOf(each)),
    );
  const flat = await features.export.write({ table: ['[["n",0]]'] }, { format: 'json' });
  assert.deepEqual(
    [flat.count, JSON.parse(flat.text).map(({ n }) => n)],
    [rows.length, model.sorted.map(({ n }) => n)],
  );

  const exported = await features.export.write({ result: true }, { format: 'json' });
  assert.deepEqual([exported.count, JSON.parse(exported.text)], [rows.length, rows]);
  const paths = await features.export.paths('jsonpath');
  assert.equal(paths.text, indices.map((index) => `${form.path}[${index}]\n`).join(''));

  const counts = await features.counts.report({ steps: ['k'], of: ['n'] });
  assert.deepEqual([counts.total, counts.missing], [rows.length, rows.filter(({ k }) => k === undefined).length]);
  for (const { value, count, sum } of counts.values) {
    const group = rows.filter(({ k }) => JSON.stringify(k) === value);
    assert.deepEqual([count, sum], [group.length, `${group.reduce((total, { n = 0 }) => total + n, 0)}`]);
  }

  const { lines: shape } = await features.shape.report();
  const countOf = (name) => shape.filter(({ label }) => label === name).reduce((total, { count }) => total + count, 0);
  assert.deepEqual([shape[1]?.count ?? 0, countOf('n')], [rows.length, rows.filter((each) => 'n' in each).length]);
}

describe('the result', () => {
  it('means the same to every consumer, whatever the form, the conditions, the order, the edits and the appends', () =>
    check(
      [
        oneOf(...FORMS),
        fc.array(record, { minLength: 6, maxLength: 14 }),
        sizes,
        fc.array(fc.tuple(oneOf(...Object.keys(STEPS), 'keep', 'search', 'drop'), fc.nat(99)), {
          minLength: 6,
          maxLength: 12,
        }),
      ],
      async (form, given, sized, steps) => {
        const records = JSON.parse(JSON.stringify(given));
        const file = scratchFile(form.name, form.spell(records));
        const options = { ...sized, partSize: 150 };
        const opened = await openSession(undefined, file, options);
        const table = { ...(await tableOf(opened.features)), refreshes: 0 };
        const tab = { ...opened, model: new Model(form, records), table, file, options };
        await assertAllAgree(tab);
        for (const [name, pick] of steps) {
          await STEPS[name](tab, pick);
          await assertAllAgree(tab);
        }
        await opened.session.close();
      },
      60,
    ));

  const SCORES = Array.from(
    { length: 9 },
    (_, n) => `{"n":${n},"score":${n % 2},"in":[{"r":"a"},{"r":"b${n}"}]}\n`,
  ).join('');
  const focusOf = ({ tree }, frame) => core.pathOf(tree(), frame.focus.node, 'pointer');

  it('leaves a mended record out of Select All, also while the filter is still searching', async () => {
    const tab = await openSession(SCORES, 'a.jsonl');
    await tab.find({ mode: 'query', text: '$[?@.score == 0]' }, true);
    await tab.edit({ type: 'setValue', text: '1' }, '/2/score');
    tab.act({ type: 'move', to: 'out' }, { type: 'selectSiblings' });
    await tab.change.edit({ type: 'delete' }, undefined, 1);
    assert.deepEqual(
      JSON.parse(compact(tab.tree())).map(({ n }) => n),
      [1, 2, 3, 5, 7],
    );
  });

  it('stays at a later match when the filter goes on and off', async () => {
    const tab = await openSession(SCORES, 'a.jsonl');
    const request = { mode: 'query', text: '$[?@.score == 1]' };
    await tab.find(request, true);
    tab.act({ type: 'revealAddress', address: [5] });
    for (const filter of [false, true]) assert.equal(focusOf(tab, await tab.find(request, filter)), '/5');
  });

  it('applies a kept value to the record or to the match that it was chosen in', async () => {
    const tab = await openSession(SCORES, 'a.jsonl');
    const keep = async (path) =>
      tab.act({ type: 'addCondition', ...(await tab.features.result.conditionAt(tab.target(path), false)) });
    await keep('/1/score');
    await tab.find({ mode: 'query', text: '$[*].in[*]' });
    await keep('/3/in/0/r');
    const { text } = await tab.features.export.paths('pointer');
    assert.equal(text, '/1/in/0\n/3/in/0\n/5/in/0\n/7/in/0\n');
  });

  it('finds and replaces only in the records that its conditions leave, and says where matches lie outside', async () => {
    const tab = await openSession(`{"note":"b","list":[${SCORES.trim().replaceAll('\n', ',')}]}`);
    const { result } = await tab.find({ text: 'b' }, true);
    assert.deepEqual([result.container.path, result.outside], ['$.list', 1]);
    tab.act({ type: 'addCondition', condition: { steps: ['score'], value: '1' } });
    assert.equal((await tab.find({ text: 'b' })).find.total, 4);
    assert.equal((await tab.change.replace(1, 1, 'B', true)).replaced, 4);
  });

  it('comes back with a stored view', async () => {
    const tab = await openSession(SCORES, 'a.jsonl');
    tab.act(
      { type: 'chooseRecords', address: [4, 2] },
      { type: 'addCondition', condition: { steps: ['r'], value: '"a"' } },
    );
    tab.view.open(1, 1, JSON.parse(JSON.stringify(tab.view.save(1))));
    assert.equal((await tab.features.export.paths('pointer')).text, '/4/in/0\n');
  });
});
