const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { check, leaf, sizes } = require('../../support/arbitrary');
const { core, openSession, TINY } = require('../../support/core');
const { nlfData, scratchFile } = require('../../support/files');
const { by, tableOf } = require('../../support/table');

const TWEETS = JSON.stringify({
  search: { count: 3, tags: ['a'] },
  statuses: [
    { n: 12, user: { name: 'Ada', at: { city: 'Bern' } }, tags: [{ text: 'x' }] },
    { n: 3, user: null, text: 'a\tb' },
    { n: 40, user: { name: '=Bo', late: true } },
  ],
});

describe('table', () => {
  it('picks the records that a person would, and opens nested objects into columns', async () => {
    const { features, target } = await openSession(TWEETS);
    const near = async (path) => (await features.result.recordsNear(target(path))).join();
    assert.deepEqual(
      await Promise.all(['', '/search/count', '/statuses/2/user/name', '/statuses/0/tags/0'].map(near)),
      ['1', '0,1', '1', '1,0,2'],
    );
    const { headings, texts, columns } = await (await tableOf(features)).read();
    assert.deepEqual(headings, ['n', 'user', 'user.name', 'user.at.city', 'user.late', 'tags', 'text']);
    assert.deepEqual(texts[1].slice(0, 3), ['3', 'null', undefined]);
    assert.deepEqual([texts[0][2], columns[0].isNumeric, columns[2].isNumeric], ['Ada', true, false]);
    const keyed = await openSession('{"meta":{"v":1},"users":{"u1":{"id":1},"u2":{"id":2}}}');
    assert.deepEqual((await (await tableOf(keyed.features)).read()).labels, ['u1', 'u2']);
  });

  it('shows what a query or a filter leaves, follows edits, and finds the cell of a node', async () => {
    const { features, find, edit, target } = await openSession(TWEETS);
    const { read } = await tableOf(features);
    await find({ mode: 'query', text: '$.statuses[?@.n > 10]' });
    assert.deepEqual((await read(by('n', true))).labels, ['2', '0']);
    assert.deepEqual(await features.table.placeOf(target('/statuses/0/user/name')), {
      row: 1,
      column: '[["user",0],["name",0]]',
    });
    await edit({ type: 'setValue', text: '99' }, '/statuses/0/n');
    const held = await read(by('n', true));
    assert.deepEqual([held.labels, held.isHeld], [['2', '0'], true]);
    await edit({ type: 'setValue', text: '11' }, '/statuses/1/n');
    await features.result.totals();
    assert.deepEqual((await read(by('n', true))).labels, ['0', '2', '1']);
    await find({ mode: 'query', text: '$.search.tags' });
    assert.deepEqual((await read()).texts, [['a']]);
    await find({ text: 'b', within: 'values' });
    const unfiltered = await read();
    assert.deepEqual(
      unfiltered.rows.map(({ cells }) => cells.filter((cell) => cell?.isMatch).length),
      [1, 1, 1],
    );
    await find({ text: 'name', within: 'keys' }, true);
    assert.deepEqual((await read()).labels, ['0', '2']);
  });

  it('keeps sorted rows in their places when cells are cleared or filled, and when rows are deleted', async () => {
    const { features, edit, change } = await openSession('{"n":3,"k":[1]}\n{"n":1}\n{"n":4}\n{"n":2}\n', 'a.jsonl');
    const { read } = await tableOf(features);
    const shown = async (refreshes) => (await read(by('n'), 10, refreshes)).texts.map((row) => row[0] ?? '-').join('');
    const set = (key, json, path) => edit({ type: 'setCells', columns: [[[key, 0]]], values: [[json]] }, path);
    assert.equal(await shown(), '1234');
    await set('n', null, '/1');
    assert.equal(await shown(), '-234');
    await set('k', '[1,2]', '/0');
    await set('n', '9', '/1');
    assert.equal(await shown(), '9234');
    await change.travel('undo');
    assert.equal(await shown(), '-234');
    await change.travel('redo');
    await edit({ type: 'delete' }, '/0');
    assert.equal(await shown(), '924');
    assert.equal(await shown(1), '249');
  });

  it('puts appended records after sorted rows that are selected or edited, and offers the members of later rows', async () => {
    const file = scratchFile('held.jsonl', '{"n":5}\n{"n":3,"late":1}\n');
    const { features, filing, edit } = await openSession(undefined, file, TINY);
    const { read } = await tableOf(features);
    const shown = async (hasRange) => (await read(by('n'), 10, 0, hasRange)).texts.map(([n]) => n).join('');
    const grow = (n) => (fs.appendFileSync(file, `{"n":${n}}\n`), filing.follow({ name: file }, TINY));
    assert.equal(await shown(), '35');
    await grow(1);
    assert.deepEqual([await shown(true), await shown(false)], ['351', '135']);
    await edit({ type: 'setValue', text: '0' }, '/0/n');
    await grow(2);
    assert.equal(await shown(), '1302');
    assert.deepEqual(
      (await features.result.members()).map(({ path }) => path),
      ['@.n', '@.late'],
    );
  });

  it('takes appended records into a filtered table', async () => {
    const file = scratchFile('grows.jsonl', '{"a":"x"}\n{"a":"y"}\n');
    const { features, find, filing } = await openSession(undefined, file, TINY);
    const { read } = await tableOf(features);
    for (const [request, added] of [
      [{ text: 'x' }, 3],
      [{ mode: 'query', text: '$[?@.a == "x"]' }, 5],
    ]) {
      await find(request, true);
      const before = (await read()).labels;
      fs.appendFileSync(file, `{"a":"y"}\n{"a":"x","k${added}":1}\n`);
      await filing.follow({ name: file }, TINY);
      const { labels, headings } = await read();
      assert.deepEqual([labels, headings.at(-1)], [[...before, String(added)], `k${added}`]);
    }
  });

  it('sorts numbers exactly, text naturally, and keeps nulls and gaps last', async () => {
    const values = [
      '"a10"',
      'null',
      '9007199254740993',
      '"É"',
      '"a2"',
      '-Infinity',
      '9007199254740992',
      '-1.5',
      '-1.55',
      'true',
      '"e1"',
      '0',
    ];
    const { features } = await openSession(`{}\n${values.map((value) => `{"n":${value}}\n`).join('')}`, 'a.jsonl', {
      ...TINY,
      partSize: 40,
    });
    const { read } = await tableOf(features);
    const sorted = async (descending) => (await read(by('n', descending))).texts.join(' ');
    assert.equal(
      await sorted(false),
      '-Infinity -1.55 -1.5 0 9007199254740992 9007199254740993 a2 a10 É e1 true null ',
    );
    assert.equal(await sorted(true), '9007199254740993 9007199254740992 0 -1.5 -1.55 -Infinity e1 É a10 a2 true null ');
  });

  it('merges runs into a stable order of any numbers', () =>
    check(
      [
        fc.array(
          leaf.filter(({ raw }) => /^[-\d]/.test(raw)),
          { minLength: 1, maxLength: 60, size: 'max' },
        ),
        sizes,
        fc.boolean(),
      ],
      async (numbers, options, descending) => {
        const { features, session } = await openSession(`[${numbers.map(({ raw }) => raw)}]`, 'a.json', {
          ...options,
          partSize: 60,
        });
        const expected = [...numbers.keys()].sort(
          (a, b) => (descending ? -1 : 1) * core.compareNumbers(numbers[a].raw, numbers[b].raw),
        );
        assert.deepEqual((await (await tableOf(features)).read(by('value', descending))).labels, expected.map(String));
        await session.close();
      },
      40,
    ));

  it('sorts and exports more rows than it holds in memory', async () => {
    const count = 300_000;
    const { features } = await openSession(
      `[${Array.from({ length: count }, (_, index) => (index * 7919) % count)}]`,
      'a.json',
      {},
    );
    const { ids, rowCount } = await (await tableOf(features)).read(by('value'), 1);
    const { text } = await features.export.write({ table: ids }, { format: 'csv' });
    assert.ok(
      rowCount === count && text === `value\r\n${Array.from({ length: count }, (_, index) => `${index}\r\n`).join('')}`,
    );
    assert.equal(await features.export.range(2 ** 18 - 1, 2, ids, false), '262143\n262144\n');
  });

  it('exports and copies its own columns in its own order', async () => {
    const { features } = await openSession(TWEETS);
    const { ids } = await (await tableOf(features)).read(by('n', true));
    const scope = { table: [ids[2], ids[0], ids[6]] };
    const csv = await features.export.write(scope, { format: 'csv', bom: true });
    assert.equal(csv.text, "\ufeffuser.name,n,text\r\n'=Bo,40,\r\nAda,12,\r\n,3,a\tb\r\n");
    assert.match(csv.warnings.join(), /^1 cell got an apostrophe/);
    const lines = await features.export.write(scope, { format: 'jsonl' });
    assert.equal(lines.text, '{"user.name":"=Bo","n":40}\n{"user.name":"Ada","n":12}\n{"n":3,"text":"a\\tb"}\n');
    assert.equal(await features.export.range(1, 2, scope.table, true), 'user.name\tn\ttext\nAda\t12\t\n\t3\t"a\tb"\n');
  });

  it('shows the chunks of a Nested List File', async () => {
    const { features, find } = await openSession(nlfData('survey-le.nlf'), 'a.nlf');
    await find({ mode: 'query', text: '$.site' });
    const { headings, texts } = await (await tableOf(features)).read(by('@name', true));
    assert.deepEqual(
      texts.map((row) => row[headings.indexOf('@name')]),
      ['South', 'North'],
    );
  });
});
