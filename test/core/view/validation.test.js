const assert = require('node:assert/strict');
const fs = require('node:fs');
const { setTimeout } = require('node:timers/promises');
const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { check } = require('../../support/arbitrary');
const { core, nodesOf, openSession } = require('../../support/core');
const { expect } = require('../../support/eventually');
const { scratchFile } = require('../../support/files');
const { schemaOf, value, violationsOf } = require('../../support/schemas');
const { tableOf } = require('../../support/table');

async function validating(opened, schema, mayBeFitted = false) {
  const source = { value: core.jsonOfValue(schema) };
  opened.view.validate(await opened.features.schema.load({ source, supplied: [], mayBeFitted }), 'a schema');
  const { validation } = opened.session.findings;
  const settled = async () => {
    const hasOpenNodes = () =>
      opened.tree().root >= 0 && validation.known().uncheckedRanges[0].start < opened.tree().nodeCount;
    do await setTimeout(1);
    while (hasOpenNodes() || validation.status.state === 'running');
    return validation.status;
  };
  const marks = () =>
    validation.marks.all.map(
      ({ message }, index) => `${core.pathOf(opened.tree(), validation.marks.nodes[index], 'pointer')} ${message}`,
    );
  return { settled, marks };
}

const PERSON = { properties: { age: { type: 'number' } }, required: ['city'] };
const person = (n) => ({ age: n % 100 ? n : 'old', ...(n % 250 !== 7 && { city: n % 200 ? 'Rome' : 'Oslo' }) });
const PEOPLE = Array.from({ length: 1000 }, (_, n) => person(n));
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

describe('the validation of an open document', () => {
  it('groups violations by cause, marks their rows, and makes them a result', async () => {
    const opened = await openSession(linesOf(PEOPLE), 'a.jsonl', { blockSize: 500, partSize: 2000 });
    const { causes } = await (await validating(opened, PERSON)).settled();
    assert.deepEqual(causes, [
      { text: '`age` must be a number', unit: 'record', count: 10 },
      { text: 'A record must have `city`', unit: 'record', count: 4 },
    ]);
    assert.equal(opened.act({ type: 'resize', height: 10 }).rows[1].hides, 'warning');
    const { rows, focus } = opened.act({ type: 'nextProblem', by: 1 });
    assert.equal(rows.find(({ node }) => node === focus.node).problem.message, causes[0].text);

    assert.equal((await opened.find({ mode: 'violations' }, true)).find.total, 14);
    await opened.find({ mode: 'violations', cause: causes[1].text }, true);
    assert.deepEqual((await (await tableOf(opened.features)).read()).labels, ['7', '257', '507', '757']);
    await opened.find({ mode: 'violations', cause: causes[0].text }, true);
    const city = { address: [], steps: ['city'] };
    assert.deepEqual(
      (await opened.features.counts.report(city)).values.map(({ count }) => count),
      [5, 5],
    );
    opened.act({ type: 'addCondition', condition: { steps: ['city'], value: '"Rome"' } });
    const { text } = await opened.features.export.write({ result: true }, { format: 'jsonl' });
    assert.equal(text, linesOf([100, 300, 500, 700, 900].map(person)));
  });

  it('gives a search all violations while it is still at work', async () => {
    const opened = await openSession(linesOf(PEOPLE), 'a.jsonl', { blockSize: 500, partSize: 2000 });
    await validating(opened, PERSON);
    opened.session.findings.validation.stop();
    assert.equal((await opened.find({ mode: 'violations' }, true)).find.total, 14);
    const holding = { mode: 'violations', cause: '`age` must be a number' };
    opened.act({ type: 'addCondition', condition: { request: holding } });
    assert.equal((await opened.find({ mode: 'query', text: '$[?@.city=="Oslo"]' })).find.total, 5);
  });

  for (const [name, text, schema, path] of [
    ['a.jsonl', linesOf(PEOPLE), PERSON, ''],
    ['a.json', JSON.stringify({ all: PEOPLE }), { properties: { all: { items: PERSON } } }, '/all'],
  ]) {
    it(`checks only what an edit of ${name} has changed`, async () => {
      const opened = await openSession(text, name, { blockSize: 500 });
      const { settled } = await validating(opened, schema);
      const { checked } = await settled();
      const json = JSON.stringify([
        { op: 'replace', path: `${path}/100/age`, value: 1 },
        { op: 'remove', path: `${path}/900` },
      ]);
      await opened.edit({ type: 'patch', json }, '');
      const after = await settled();
      assert.equal(after.total, 12);
      assert.ok(after.checked - checked < 40, `${after.checked - checked} nodes`);
    });
  }

  it('checks only the lines that a log gains', async () => {
    const file = scratchFile('a.jsonl', linesOf(PEOPLE));
    const opened = await openSession(undefined, file, {});
    const { settled } = await validating(opened, PERSON);
    const { checked } = await settled();
    await opened.find({ mode: 'violations' }, true);
    fs.appendFileSync(file, '{"age":1}\n');
    await opened.filing.follow({ name: file }, {});
    assert.deepEqual(await settled().then(({ total, checked: now }) => [total, now - checked]), [15, 2]);
    await expect(() => opened.act().find.total, 15);
  });

  it('applies the schema of a shape to each record', async () => {
    const opened = await openSession('[1]\n[2,3]\n', 'a.jsonl');
    const { schema } = await opened.features.shape.report([]);
    const { total, fit } = await (await validating(opened, JSON.parse(schema), true)).settled();
    assert.deepEqual([total, fit], [0, 'items']);
  });

  it('applies the schema of a record to each entry of an array', async () => {
    const opened = await openSession(JSON.stringify(PEOPLE), 'a.json', {});
    const { total, fit } = await (await validating(opened, { type: 'object', ...PERSON }, true)).settled();
    assert.deepEqual([total, fit], [14, 'each']);
  });

  it('says that a cut archive and a broken keyword leave it incomplete', async () => {
    for (const [name, length] of [
      ['a.jsonl.gz', -4],
      ['a.json.gz', 11],
    ]) {
      const opened = await openSession(undefined, scratchFile(name, gzipSync('{}\n{}\n').subarray(0, length)), {});
      const { state, gaps } = await (await validating(opened, { minimum: 'a' })).settled();
      assert.equal(state, 'done');
      assert.match(gaps.join('\n'), /gzip data is cut off[^]*"minimum" must be a number/);
      await opened.session.close();
    }
  });

  it('holds after any edits what a fresh one finds', () => {
    const edit = fc.oneof(
      value.map((drawn) => ({ type: 'setValue', text: JSON.stringify(drawn), isJson: true })),
      fc.constantFrom('a', 'b', 'c').map((key) => ({ type: 'rename', key })),
      fc.constantFrom({ type: 'delete' }, { type: 'duplicate' }, { type: 'shift', by: 1 }, 'retype'),
      value.map((drawn) => ({ type: 'insert', placement: 'after', content: [{ json: JSON.stringify(drawn) }] })),
    );
    const steps = fc.array(fc.tuple(edit, fc.nat(), fc.boolean()), { minLength: 1, maxLength: 5 });
    const records = fc.array(value, { minLength: 5, maxLength: 12 });
    return check(
      [schemaOf(2020, { unevaluated: true }), records, fc.boolean(), steps],
      async (drawn, data, isLines, edits) => {
        const [name, schema] = isLines ? ['a.jsonl', drawn] : ['a.json', { items: drawn, ...drawn }];
        const opened = await openSession(isLines ? linesOf(data) : JSON.stringify(data, null, 1), name, {
          blockSize: 50,
        });
        const { settled, marks } = await validating(opened, schema);
        await settled();
        for (const [wanted, pick, waits] of edits) {
          const nodes = nodesOf(opened.tree());
          const node = nodes[pick % nodes.length];
          const { start, end } = opened.tree().value(node);
          const bytes = opened.bytes();
          const content = Buffer.concat([bytes.subarray(0, start), Buffer.from('[0]'), bytes.subarray(end)]);
          if (wanted === 'retype') await opened.filing.mirror({ name, content }, {}, {});
          else
            await opened
              .edit(wanted, core.addressOf(opened.tree(), node))
              .catch((error) => assert.ok(error.code, error));
          if (waits) await settled();
        }
        const { total } = await settled();
        assert.deepEqual(marks(), violationsOf(opened.tree(), core.jsonOfValue(schema)));
        assert.equal(total, marks().length);
        await opened.session.close();
      },
      150,
    );
  });
});
