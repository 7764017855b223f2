const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, sizes } = require('../../support/arbitrary');
const { compact, core, openSession, treeOf } = require('../../support/core');
const { nlfData } = require('../../support/files');
const { filterQuery, recordFile } = require('../../support/records');

const LOG = [
  { level: 'error', service: 'api', ms: 1.5, tags: [{ t: 'a' }, { t: 'b' }], at: '2026-01-01T10:00:05Z' },
  { level: 'error', service: 'db', ms: 0.1, tags: [{ t: 'a' }], at: '2026-01-01T10:59:00Z' },
  { level: 'error', service: 'api', ms: 0.2, at: '2026-01-01T12:00:00Z' },
  { level: 'info', service: 'api' },
];
const openLog = () => openSession(LOG.map((record) => JSON.stringify(record)).join('\n'), 'a.jsonl');
const member = (...steps) => ({ steps });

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
        core.runSearch(
          core.singleThreadWriteContext(tree),
          { request: { mode: 'query', text: records }, from: 0 },
          (node) => {
            if (core.KIND_NAMES[tree.kind(node)] === 'invalid') return;
            const value = identity(JSON.parse(compact(tree, node))?.[key]);
            expected.set(value, (expected.get(value) ?? 0) + 1);
          },
        );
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
    const { features, act, target } = await openLog();
    act({ type: 'addCondition', ...(await features.result.conditionOn(['level'], { value: '"error"' })) });
    const { values, total, others } = await features.counts.report(
      await features.result.memberToCount(target('/1/service')),
    );
    assert.deepEqual([total, values.map(({ text, count }) => `${text} ${count}`)], [3, ['"api" 2', '"db" 1']]);
    assert.ok(others.some(({ by }) => by === '@.tags[*].t'));
    const { result } = act({
      type: 'addCondition',
      ...(await features.result.conditionAt(target('/1/service'), true)),
    });
    assert.deepEqual(
      result.conditions.map(({ label }) => label),
      ['level = "error"', 'service ≠ "db"'],
    );
  });

  it('make conditions that leave just what was counted', async () => {
    const { features, find, act } = await openLog();
    for (const start of [
      { text: 'api' },
      { mode: 'query', text: '$[?@.ms < 1 || @.tags]' },
      { mode: 'query', text: '$..[?@.level]' },
    ]) {
      await find(start, true);
      for (const steps of [['ms'], ['at'], ['service']]) {
        const { values, spread, missing, total } = await features.counts.report({ steps });
        const bins = spread?.bins.map(({ from, to, count }) => ({ range: [from, to], count })) ?? [];
        for (const { count, value, range } of [...values, ...bins.slice(0, 3), { count: missing }]) {
          for (const excludes of [false, true]) {
            act({ type: 'addCondition', ...(await features.result.conditionOn(steps, { value, range, excludes })) });
            assert.equal((await features.result.totals()).rows, excludes ? total - count : count);
            act({ type: 'removeCondition' });
          }
        }
      }
    }
  });

  it('add up a second member exactly, as integers do', () => {
    const cents = fc.oneof(
      fc.bigInt(-999n, 99_999n),
      fc.bigInt(-(10n ** 20n), 10n ** 20n),
      fc.constant(10n ** 14n - 1n),
    );
    const spell = (units, style) =>
      style === 0
        ? `${units}e-2`
        : `${units < 0n ? '-' : ''}${String(units < 0n ? -units : units)
            .padStart(3, '0')
            .replace(/..$/, '.$&')}`.replace(style === 1 ? /\.00$|0$/ : /^$/, '');
    const row = fc.tuple(fc.constantFrom('"a"', '"\\u0061"', '1', 'false', '[]'), fc.option(cents), fc.nat(3));
    return check(
      [fc.array(row, { minLength: 1, maxLength: 200, size: 'max' }), sizes],
      async (rows, options) => {
        const text = rows
          .map(([k, units, style]) => `{"k":${k},"v":${units === null ? '"5"' : spell(units, style)}}\n`)
          .join('');
        const { features, session } = await openSession(text, 'a.jsonl', { ...options, partSize: 2000 });
        for (const { value, sum, min, max } of await features.counts.values('$[*]', '@.k', Infinity, '@.v')) {
          const own = rows
            .filter(([k, units]) => JSON.stringify(JSON.parse(k)) === value && units !== null)
            .map(([, units]) => units);
          own.sort((a, b) => (a < b ? -1 : 1));
          const wanted = [own.reduce((total, units) => total + units, 0n), own[0], own.at(-1)];
          const isSame = (given, index) =>
            given === undefined ? own.length === 0 : core.compareNumbers(given, `${wanted[index]}e-2`) === 0;
          assert.ok([sum, min, max].every(isSame), `${[sum, min, max]} against ${wanted}`);
        }
        await session.close();
      },
      60,
    );
  });

  it('pair two members of one entry, sort by a figure, and are written as text', async () => {
    const orders = '[{"i":[{"s":"=a","q":1},{"s":"b","q":10}]},{"i":[{"s":"=a","q":2.5}]},{}]';
    const { features } = await openSession(orders);
    const { text } = await features.counts.write({
      steps: ['i', true, 's'],
      of: ['i', true, 'q'],
      order: { by: 'mean' },
    });
    assert.deepEqual(text.split('\n').slice(1), [
      'b\t1\t10\t10\t10\t10',
      "'=a\t2\t3.5\t1.75\t1\t2.5",
      '(missing)\t1\t0\t\t\t',
      '',
    ]);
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
