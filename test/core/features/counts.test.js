const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, sizes } = require('../../support/arbitrary');
const { compact, core, openSession, search, treeOf } = require('../../support/core');
const { nlfData } = require('../../support/files');
const { filterQuery, recordFile } = require('../../support/records');

const LOG = [
  { level: 'error', service: 'api', ms: 1.5, tags: [{ t: 'a' }, { t: 'b' }], at: '2026-01-01T10:00:05Z' },
  { level: 'error', service: 'db', ms: 0.1, tags: [{ t: 'a' }], at: '2026-01-01T10:59:00Z' },
  { level: 'error', service: 'api', ms: 0.2, at: '2026-01-01T12:00:00Z' },
  { level: 'info', service: 'api' },
];
const openLog = () => openSession(LOG.map((record) => JSON.stringify(record)).join('\n'), 'a.jsonl');
const member = (...steps) => ({ address: [], steps });

describe('counts', () => {
  it('take equal values as one, however they are spelled', async () => {
    const values = [
      '1',
      '1.0',
      '10e-1',
      '-0',
      '0.0',
      '9007199254740993',
      '9007199254740992',
      '1e21',
      '1000000000000000000000',
      '"a"',
      '"\\u0061"',
      '"1"',
      '{"x":1,"y":2}',
      '{"y":2.0,"x":1}',
    ];
    const { features } = await openSession(`[{},${values.map((value) => `{"v":${value}}`)}]`);
    const counts = await features.counts.values('$[*]', '@.v', Infinity);
    assert.deepEqual(
      counts.map(({ count }) => count),
      [3, 2, 2, 2, 2, 1, 1, 1, 1],
    );
    assert.deepEqual(
      counts
        .slice(5)
        .map(({ value }) => value)
        .sort(),
      ['"1"', '9007199254740992', '9007199254740993', undefined],
    );
  });

  it('agree with counting the parsed records', () =>
    check(
      [recordFile, sizes, fc.oneof(fc.constant('$[*]'), filterQuery), fc.constantFrom('a', 'b')],
      async ([name, text], options, records, key) => {
        // Doubles can tell neither these numbers apart, nor repeated keys.
        const content = text
          .replaceAll('9007199254740993', '3')
          .replaceAll('0.10000000000000001', '4')
          .replaceAll('-0', '5');
        const tree = treeOf(content, name, { kernel: false });
        if (tree.root < 0) return;
        const identity = (value) =>
          JSON.stringify(value, (_, inner) =>
            inner?.constructor === Object ? Object.fromEntries(Object.entries(inner).sort()) : inner,
          );
        const expected = new Map();
        core.runSearch(core.aloneIn(tree), { request: { mode: 'query', text: records }, from: 0 }, (node) => {
          if (core.KIND_NAMES[tree.kind(node)] === 'invalid') return;
          const value = identity(JSON.parse(compact(tree, node))?.[key]);
          expected.set(value, (expected.get(value) ?? 0) + 1);
        });
        const { features, session } = await openSession(content, name, { ...options, partSize: 200 });
        const counts = await features.counts.values(records, `@.${key}`, Infinity);
        assert.deepEqual(
          new Map(counts.map(({ value, count }) => [value && identity(JSON.parse(value)), count])),
          expected,
        );
        await session.close();
      },
      150,
    ));

  it('follow the result that two choices make', async () => {
    const { features, find, target } = await openLog();
    const first = await features.counts.narrow(member('level'), { value: '"error"' });
    assert.equal(first.text, '$[?@.level == "error"]');
    await find(first, true);
    const { values, total, others } = await features.counts.report(
      await features.counts.memberAt(target('/1/service')),
    );
    assert.deepEqual([total, values.map(({ text, count }) => `${text} ${count}`)], [3, ['"api" 2', '"db" 1']]);
    assert.ok(others.some(({ by }) => by === '@.tags[*].t'));
    assert.equal(
      (await features.counts.narrowTo(target('/1/service'), true)).text,
      '$[?@.level == "error" && @.service != "db"]',
    );
  });

  it('write queries that select just what was counted', async () => {
    const { features, find, tree } = await openLog();
    const starts = [
      { text: '' },
      { text: 'api' },
      { mode: 'query', text: '$[?@.ms < 1 || @.tags]' },
      { mode: 'query', text: '$.*' },
    ];
    for (const start of starts) {
      await find(start.text ? start : { mode: 'query', text: '$[*]' }, true);
      for (const steps of [['ms'], ['at'], ['service']]) {
        const { values, spread, missing, total } = await features.counts.report(member(...steps));
        const bins = spread?.bins.map(({ from, to, count }) => ({ range: [from, to], count })) ?? [];
        for (const { count, ...choice } of [...values, ...bins, { count: missing }]) {
          for (const excludes of [false, true]) {
            const request = await features.counts.narrow(member(...steps), { ...choice, excludes });
            assert.equal(search(tree(), request).length, excludes ? total - count : count, request.text);
          }
        }
      }
    }
    await find({ mode: 'query', text: "$[?@.ms]['tags']" }, true);
    assert.equal(
      (await features.counts.narrow(member(true, 't'), { value: '"b"' })).text,
      `$[?@.ms && @['tags'][?@.t == "b"]]['tags']`,
    );
    await find({ mode: 'query', text: '$..t' }, true);
    await assert.rejects(features.counts.narrow(member(), { value: '"b"' }), /cannot be narrowed/);
  });

  it('sum exactly, and put numbers and times into bins', async () => {
    const { features } = await openLog();
    const numbers = (await features.counts.report(member('ms'))).spread;
    assert.deepEqual(Object.fromEntries(numbers.facts), { Minimum: '0.1', Maximum: '1.5', Sum: '1.8', Mean: '0.6' });
    assert.deepEqual(
      numbers.bins.filter(({ count }) => count > 0).map(({ from }) => from),
      ['0.1', '0.2', '1.5'],
    );
    const times = (await features.counts.report(member('at'))).spread;
    assert.deepEqual(
      times.bins.filter(({ count }) => count > 0).map(({ from }) => from.slice(12, -1)),
      ['10:00', '10:50', '12:00'],
    );
  });

  it('keep the frequent values past the limit, and say by how much they may be off', () => {
    const counter = new core.Counter(100);
    for (let index = 0; index < 5000; index++)
      counter.add({ values: [`${index}`, index % 5 ? '' : '"often"'], counts: [1, 1], identities: new Map() });
    const [missing, often] = counter.mostFrequent(2);
    assert.deepEqual([missing.count, often.value, counter.total], [4000, '"often"', 10_000]);
    assert.ok(counter.distinct <= 100 && counter.shortfall > 0 && often.count + counter.shortfall >= 1000);
  });

  const countAll = (counter, values) => {
    for (const value of values) counter.add({ values: [value], counts: [1], identities: new Map() });
    return counter;
  };

  it('are exact at the limit, beside records without a value and one very long value', () => {
    const counter = countAll(new core.Counter(3, 20), [`"${'x'.repeat(50)}"`, '"ok"', '', '"ok"', '"rare"']);
    assert.deepEqual([counter.shortfall, counter.distinct, counter.missing], [0, 3, 1]);
    assert.deepEqual(counter.mostFrequent(1), [{ value: '"ok"', count: 2 }]);
  });

  it('are never too high, nor too low by more than the shortfall, and stay within their memory', () => {
    const value = fc.tuple(fc.constantFrom(...'abcdefgh'), fc.constantFrom(0, 1, 1, 1, 8, 30, 70));
    check([fc.array(value, { maxLength: 80, size: 'max' })], (picks) => {
      const values = picks.map(([letter, length]) => (length > 0 ? `"${letter.repeat(length)}"` : ''));
      const counter = countAll(new core.Counter(8, 60), values);
      const held = new Map(Array.from(counter.all, (each) => [each.value, each.count]));
      for (const each of new Set(values)) {
        const lost = values.filter((other) => other === each).length - (held.get(each) ?? 0);
        assert.ok(lost >= 0 && lost <= (each === '' ? 0 : counter.shortfall));
      }
      const lengths = [...held.keys()]
        .filter(Boolean)
        .map(({ length }) => length)
        .sort((a, b) => b - a);
      assert.ok(lengths.length <= 8 && lengths.slice(1).reduce((total, length) => total + length, 0) <= 60);
      assert.ok(counter.distinct <= new Set(values.filter(Boolean)).size);
    });
  });

  it('keep a frequent value among many very long ones', () => {
    const long = [...'abcdef'].map((letter) => `"${letter.repeat(70)}"`);
    const counter = countAll(new core.Counter(8, 60), [long[0], ...Array(9).fill('"ok"'), ...long, '"rare"']);
    assert.deepEqual(counter.mostFrequent(1), [{ value: '"ok"', count: 9 }]);
  });

  it('count attributes in a Nested List File', async () => {
    const { features } = await openSession(nlfData('survey-le.nlf'), 'a.nlf');
    assert.deepEqual(await features.counts.values('$.site', "@['$ATTR'].name", 1), [{ value: '"North"', count: 1 }]);
  });
});
