const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { check } = require('../../../support/arbitrary');
const { core } = require('../../../support/core');
const { START, arbitraryLog, iso, writeFiles } = require('../../../support/logs');

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', undefined];
const WARNINGS = { steps: ['level'], anyOf: ['"warn"', '"error"', '"fatal"'], label: 'warnings' };
const line = (time, level, msg = 'm') =>
  `${JSON.stringify({ time: time === undefined ? time : iso(START + time), level, msg })}\n`;

/** Some logs with one view, as a tab has them. */
async function withTab(contents, use, options = {}) {
  const files = writeFiles(contents);
  const client = new core.DocumentClient();
  const logs = new core.CombinedLogs(client, files, {}, options);
  try {
    await logs.read();
    await client.read.whenIndexed();
    await client.view.open(1, 1);
    const features = client.featuresFor({ view: 1 });
    const act = async (...actions) => {
      await client.view.act(1, actions, client.status.revision);
      await features.result.totals();
      return client.view.act(1, []);
    };
    const exported = async (scope) => {
      await logs.exportLines(scope, `${files[0]}.out`, { view: 1 });
      return fs.readFileSync(`${files[0]}.out`, 'utf8');
    };
    return await use({ files, client, logs, features, act, exported });
  } finally {
    await logs.close();
  }
}

const messagesOf = ({ rows }) =>
  rows.flatMap(({ entry, isNearby }) => (entry ? [entry.message.join('') + (isNearby ? '~' : '')] : [])).join(' ');

describe('a tab of log entries', () => {
  it('has the timeline of its result, also as the log grows, and finds a time in it', () => {
    const entry = fc.tuple(fc.option(fc.nat(1000), { nil: undefined }), fc.constantFrom(...LEVELS));
    const some = fc.array(entry, { minLength: 1, maxLength: 1500, size: 'max' });
    return check(
      [some, some, fc.constantFrom(1, 977, 3e6), fc.boolean(), fc.nat(1100)],
      async (first, later, scale, warns, wanted) => {
        const text = (entries) => entries.map(([time, level]) => line(time && time * scale, level)).join('');
        const use = async ({ files, logs, client, features, act }) => {
          if (warns) await act({ type: 'addCondition', condition: WARNINGS });
          await features.logs.timeline();
          fs.appendFileSync(files[0], text(later));
          await logs.refresh();
          const { width, first: firstBar, bars, untimed } = await features.logs.timeline();
          const kept = [...first, ...later].filter(([, level]) => !warns || ['warn', 'error', 'fatal'].includes(level));
          const expected = [...bars, untimed].map(() => LEVELS.map(() => 0));
          for (const [time, level] of kept)
            expected[time === undefined ? bars.length : Math.floor((START + time * scale) / width) - firstBar][
              LEVELS.indexOf(level)
            ]++;
          assert.deepEqual([...bars, untimed], expected);
          assert.ok(bars.length <= 150);
          const times = kept
            .flatMap(([time]) => (time === undefined ? [] : [START + time * scale]))
            .sort((a, b) => a - b);
          const found = await features.logs.entryAtTime(START + wanted * scale);
          const best = times.find((time) => time >= START + wanted * scale) ?? times.at(-1);
          assert.equal(found && JSON.parse(await client.read.source(found)).time, best && iso(best));
        };
        await withTab({ 'a.log': text(first) }, use, { partSize: 2 ** 15 });
      },
      15,
    );
  });

  it('exports the original lines, each once', () =>
    check(
      [arbitraryLog],
      async ({ text, entries }) =>
        withTab({ 'a.log': text }, async ({ exported }) => {
          const sorted = (all) => all.split('\n').sort();
          assert.deepEqual(sorted(await exported({ root: [] })), sorted(text));
          const last = await exported({ root: [entries.length - 1, 0] });
          assert.equal(last.split('\n')[0], text.split('\n')[entries.at(-1).line - 1]);
          assert.equal(last.match(/Step \d+/g)?.length ?? 1, 1);
        }),
      20,
    ));

  it('keeps its place, its filter and the surrounding entries when a late entry or a trace comes', () => {
    const content = Array.from({ length: 30 }, (_, n) =>
      line(n * 10, n === 20 || n === 29 ? 'error' : 'info', `${n}`),
    ).join('');
    return withTab({ 'a.log': content, 'b.log': '' }, async ({ files, logs, act, exported, features }) => {
      assert.equal(
        messagesOf(await act({ type: 'find', request: { mode: 'text', text: 'error' }, filter: true })),
        '20 29',
      );
      assert.equal(messagesOf(await act({ type: 'showSurrounding' })), '15~ 16~ 17~ 18~ 19~ 20 21~ 22~ 23~ 24~ 25~ 29');
      const { find } = await act({ type: 'nextMatch', by: 1 });
      assert.deepEqual([find.current, find.total], [2, 2]);
      fs.appendFileSync(files[1], line(15, 'error', 'late') + line(215, 'info', 'amid'));
      fs.appendFileSync(files[0], '  at a.js:1\n');
      await logs.refresh();
      const frame = await act();
      assert.equal(messagesOf(frame), 'late 15~ 16~ 17~ 18~ 19~ 20 21~ amid~ 22~ 23~ 24~ 25~ 29');
      assert.deepEqual(
        [frame.rows.at(-1).selected, frame.rows.at(-1).entry.traceLines, (await features.result.totals()).rows],
        [true, 1, 3],
      );
      fs.renameSync(files[0], `${files[0]}.1`);
      assert.equal(
        await exported({ result: true }),
        `${line(15, 'error', 'late')}${line(200, 'error', '20')}${line(290, 'error', '29')}  at a.js:1\n`,
      );
      assert.deepEqual(await logs.placeOf(31), { path: `${files[0]}.1`, line: 30 });
      fs.rmSync(`${files[0]}.1`);
      await assert.rejects(exported({ result: true }), /a\.log\.1, which has since been deleted/);
    });
  });

  it('says what it has assumed, and that it was stopped', async () => {
    await withTab({ 'a.log': '2024-05-01 10:00:02 a\n2024-05-01 10:00:01 b\n' }, ({ logs }) =>
      assert.match(
        logs.report.notes.join(' '),
        /^Times without a zone count as UTC\. .* in a\.log time goes back once\.$/,
      ),
    );
    const client = new core.DocumentClient();
    const logs = new core.CombinedLogs(
      client,
      writeFiles({ 'a.log': line(1, 'info').repeat(200_000) }),
      {},
      { partSize: 256 },
    );
    await logs.read();
    logs.stop();
    assert.match((await client.read.problems())[0].message, /^Reading was stopped/);
    await logs.close();
  });

  it('reads a typed time', () => {
    const typed = {
      '9:05': '2024-05-01T09:05:00.000Z',
      '00:10': '2024-05-02T00:10:00.000Z',
      '2024-06-02': '2024-06-02T00:00:00.000Z',
      '2024-06-02T10:00:01,5+0200': '2024-06-02T08:00:01.500Z',
    };
    for (const [text, time] of Object.entries(typed))
      assert.equal(iso(core.timeInRange(text, START, [START - 36e5, START + 15 * 36e5], false)), time);
    for (const text of ['', 'noon', '25:00', '2024-02-30'])
      assert.equal(core.timeInRange(text, START, [START - 36e5, START + 15 * 36e5], false), NaN);
  });
});
