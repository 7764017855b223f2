const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { openDocument } = require('../../../../dist/core');
const { assertAccountedFor } = require('../../../support/accounting');
const { check, sizes } = require('../../../support/arbitrary');
const { collect, compact, dump, kindOf, openSession, problemsOf, search, treeOf } = require('../../../support/core');
const { scratchFile, sharedData } = require('../../../support/files');
const { mixedLog } = require('../../../support/mixed-log');
const { assertTwinsAgree } = require('../../../support/twins');

const valueOf = (tree) => JSON.parse(compact(tree));
const NAMES = ['a.log', 'app.log.1', 'a.jsonl', 'a.json', 'messages'];

/** The rows that read as values without an error in them. */
function soundRecords(tree) {
  const errors = problemsOf(tree).filter(({ severity, code }) => severity === 'error' || code === 'cut-off');
  const records = [];
  for (let node = 1; node < tree.nodeCount; node = tree.after(node)) {
    const isDamaged = errors.some((error) => error.node >= node && error.node < tree.after(node));
    if (!isDamaged && kindOf(tree, node) !== 'invalid') records.push(JSON.parse(compact(tree, node)));
  }
  return records;
}

describe('a log that mixes layouts', () => {
  it('gives exactly its records, and has each word in a row where search finds it', () =>
    check(
      [mixedLog, sizes],
      ({ name, text, records }, sized) => {
        const tree = treeOf(text, name, sized);
        assert.deepEqual(soundRecords(tree), records);
        assertAccountedFor(tree);
        assertTwinsAgree(tree);
      },
      400,
    ));

  it('reads as a fresh opening does, whether it grows in pieces or is edited', () =>
    check(
      [mixedLog, sizes, fc.array(fc.nat(), { minLength: 3, maxLength: 3 })],
      async ({ text }, sized, places) => {
        const [start, bytes] = ['{"a":1}\n{"a":2}\n', Buffer.from(text)];
        const file = scratchFile('a.log', start);
        const { filing, tree, edit, text: shown } = await openSession(undefined, file, sized);
        const assertFresh = () => assert.deepEqual(dump(tree()), dump(treeOf(shown(), 'a.log', {})));
        await edit({ type: 'setValue', text: '7' }, '/0/a');
        let from = 0;
        for (const end of [...places.map((place) => place % bytes.length).sort((a, b) => a - b), bytes.length]) {
          fs.appendFileSync(file, bytes.subarray(from, (from = end)));
          await filing.follow({ name: file }, sized);
          assertFresh();
        }
        assert.equal(shown(), start.replace('1', '7') + text);
        for (const [index, place] of places.entries()) {
          const change = index === 1 ? { type: 'shift', by: 1 } : { type: 'delete' };
          await edit(change, [2 + (place % (tree().childCount(0) - 2))]).catch((error) =>
            assert.equal(error.code, 'refused', error),
          );
          assertFresh();
        }
      },
      80,
    ));

  const lines = (count) => Array.from({ length: count }, (_, n) => `{"n":${n}}\n`).join('');
  const pretty = (count) => lines(count).replace(/\{(.*)\}/g, '{\n "pad": "and so on",\n $1\n}');

  it('is read so wherever in the file the other layout begins', () => {
    const rest = 'web | {"n":-1}\nplain text\n{"n":-2,"cut":\n{\n "n": -3\n}\n';
    const huge = `${JSON.stringify({ n: 0, pad: Array(9000).fill('0123456789') })}\n`;
    for (const [start, count] of [
      [lines(9000), 9000],
      [pretty(3000), 3000],
      [huge, 1],
    ]) {
      for (const name of NAMES) {
        const rows = valueOf(treeOf(start + rest, name, {}));
        assert.deepEqual(rows.slice(count), [{ n: -1 }, 'plain text', { n: -2, cut: '' }, { n: -3 }], name);
      }
    }
  });

  it('takes a printed record of any size', () => {
    const large = { list: Array.from({ length: 30_000 }, (_, n) => ({ n })) };
    const tree = treeOf(`${lines(3)}10:00 reply ${JSON.stringify(large, null, 1)}\n${lines(1)}`, 'a.log', {});
    assert.deepEqual([valueOf(tree).slice(3), problemsOf(tree)], [[large, { n: 0 }], []]);
    assertTwinsAgree(tree);
  });

  const CASES = [
    ['{"n":1}\nweb | {"n":2}\n{\n "n": 3\n}', [{ n: 1 }, { n: 2 }, { n: 3 }]],
    [
      '{"n":0}\n{"level":"warn","msg":"hal{"level":"error","n":2}',
      [{ n: 0 }, '{"level":"warn","msg":"hal', { level: 'error', n: 2 }],
    ],
    ['{"n":0}\n{"t":1,"n":{"t":2,"n":2}\n{"n":3}', [{ n: 0 }, '{"t":1,"n":', { t: 2, n: 2 }, { n: 3 }]],
    ['{"n":0}\n{"t":1,"req":{"id":5}\n{"n":3}', [{ n: 0 }, { t: 1, req: { id: 5 } }, { n: 3 }]],
    [
      'up\nup\nup\n[10:00:01] app.INFO: hello [] []\n[10:00:02] app.INFO: hi [] []',
      ['up', 'up', 'up', '[10:00:01] app.INFO: hello [] []', '[10:00:02] app.INFO: hi [] []'],
    ],
    [
      'a | x [\nb | {"n":1}\na |   {"k": 2}\na | ]\nb | {"n":2}',
      ['a | x [', { n: 1 }, 'a |   {"k": 2}', 'a | ]', { n: 2 }],
    ],
    ['{"n":1}\n{"n":2}\n{"amount":123', [{ n: 1 }, { n: 2 }, { amount: '123' }]],
  ];
  for (const [text, rows] of CASES) {
    it(`reads ${JSON.stringify(text)} under any name`, () => {
      for (const name of NAMES) assert.deepEqual(valueOf(treeOf(text, name)), rows, name);
    });
  }

  it('has no value where a token may be cut off', async () => {
    const document = await openDocument(scratchFile('a.jsonl', '{"u":"ad","n":12}\n{"u":"ad\n{"n":12\n{"n":12'));
    assert.deepEqual(await collect(document.query('$[?@.u=="ad" || @.n==12]')), [[0]]);
    await document.close();
    assert.deepEqual(
      [valueOf(treeOf('[1,23')), valueOf(treeOf('[1,23\n'))],
      [
        [1, '23'],
        [1, 23],
      ],
    );
  });

  it('from the hl project has a record for each time stamp', function () {
    const folder = sharedData(this, 'logs');
    for (const name of fs.readdirSync(folder)) {
      const text = fs.readFileSync(path.join(folder, name), 'utf8');
      const stamps = Array.from(text.matchAll(/"(?:ts|timestamp)": ?"([^"]+)"/g), ([, stamp]) => stamp);
      for (const tree of [treeOf(text, name, {}), treeOf(text, 'a.json', {})]) {
        assertAccountedFor(tree);
        assert.deepEqual(
          soundRecords(tree).map(({ ts, timestamp }) => ts ?? timestamp),
          stamps,
          name,
        );
      }
    }
  });
});

describe('the text of a document that is not its keys and values', () => {
  it('is found in comments, around the value, and in the spelling of a word, however long it is', () => {
    const long = `${'x '.repeat(100_000)}needle`;
    const tree = treeOf(`Response: {\n "a": 0xFF, // first\n /* ${long} */ "b": [1] # last\n}\ndone`, 'a.json', {});
    assert.deepEqual(
      ['response', 'done', '0xff', 'first', 'needle', 'last'].map((text) => search(tree, { text })),
      [[''], [''], ['/a'], ['/a'], ['/b'], ['/b']],
    );
    assert.deepEqual(search(treeOf('{}\n{}\n\x1b[32mINFO\x1b[0m up {"a":1}\n', 'a.log'), { text: 'info up' }), ['/2']);
    assert.deepEqual(
      search(treeOf(`{"a":1}\nneedle ${'x '.repeat(50_000)}{"a":2}\n`, 'a.log', {}), { text: 'needle' }),
      ['/1'],
    );
  });
});

describe('a log that gains', () => {
  it('a line in a code page is read as a fresh opening reads it, or kept apart from pending edits', async () => {
    for (const line of ['{"t":"caf\xe9"}\n', 'caf\xe9 opens\n', 'caf\xe9 | {"n":1}\n']) {
      const file = scratchFile('a.log', '{"n":1}\n'.repeat(10_000));
      const [clean, edited] = [await openDocument(file), await openDocument(file)];
      await edited.patch([{ op: 'remove', path: '/0' }]);
      fs.appendFileSync(file, line, 'latin1');
      await clean.refresh();
      assert.equal((await collect(clean.search({ text: 'café' }))).length, 1, line);
      await assert.rejects(edited.refresh(), /unsaved edits/);
      await Promise.all([clean.close(), edited.close()]);
    }
  });

  it('a prefix after clean values is read by lines, once its edits are saved', async () => {
    const file = scratchFile('a.log', '{\n  "id": 1\n}\n{\n  "id": 2\n}\n');
    const document = await openDocument(file);
    await document.patch([{ op: 'replace', path: '/0/id', value: 9 }]);
    fs.appendFileSync(file, 'web | {"id":7}\n');
    await assert.rejects(document.refresh(), /unsaved edits/);
    assert.equal((await document.node([0, 0])).text, '9');
    await document.close();
  });

  it('half a line from a writer that dies is saved with it, and shows it after a while', async () => {
    const file = scratchFile('a.jsonl', '{"n":1}\n{"n":2}\n');
    const document = await openDocument(file);
    await document.patch([{ op: 'remove', path: '/0' }]);
    fs.appendFileSync(file, '{"n":3}\n{"n":4,"t":"ha');
    await document.refresh();
    await document.save();
    assert.equal(fs.readFileSync(file, 'utf8'), '{"n":2}\n{"n":3}\n{"n":4,"t":"ha');
    fs.appendFileSync(file, 'lf"}\n{"n":5');
    fs.utimesSync(file, new Date(), new Date(Date.now() - 10_000));
    await document.refresh();
    assert.deepEqual([(await document.node([2, 1])).text, (await document.node([])).childCount], ['half', 4]);
    await document.close();
  });
});

describe('between ordinary records', () => {
  const between = (text, name = 'a.log') => treeOf(`{"n":1}\n${text}\n{"n":9}\n`, name, {});

  for (const [text, records] of [
    ['//cdn.example.com/a.js {"n":2}', [{ n: 2 }]],
    ['// {"n":2}\n//{"n":3}\n/*.log removed', []],
    ['    at f {\n  headers: {},\n  data: []\n}', []],
    ['INFO {1: {"a": 1}, 2: {"a": 2}}\nINFO { a: 1, b: {"c":1} }', []],
    [String.raw`INFO body=b'{"name": "Jos\\u00e9"}'` + `\nreq {\n  body: '{"m":1}'\n}`, []],
    [`INFO body=b'{"n": 2}'`, [{ n: 2 }]],
    ['INFO { a: 1 } {"n":2}', [{ n: 2 }]],
    ['INFO {\n"a": 1,\n"b": [\n{\n"c": 1\n}\n]\n}', [{ a: 1, b: [{ c: 1 }] }]],
    ['INFO [\n{\n"c": 1\n}\n]', [[{ c: 1 }]]],
  ])
    it(`${JSON.stringify(text)} has ${records.length} of its own`, () => {
      const tree = between(text);
      assert.deepEqual(soundRecords(tree), [{ n: 1 }, ...records, { n: 9 }]);
      assertAccountedFor(tree);
      assertTwinsAgree(tree);
    });

  it('the end of a record whose start is lost is an error, and so fails validation like a text that is not JSON', async () => {
    for (const [name, text] of [
      ['a.jsonl', '{"n":1}\nn":"bad"}\n{"n":2}\n'],
      ['a.json', 'name: x\nport: 80\n'],
      ['a.json', '  "name": "x",\n  "port": "bad"\n}\n'],
    ]) {
      const document = await openDocument(scratchFile(name, text));
      const found = await collect(document.validate({ type: 'object' }));
      assert.deepEqual([...new Set(found.map(({ keyword }) => keyword))], ['syntax'], text);
      await document.close();
    }
  });

  it('a line in colour is found as it looks', () => {
    const tree = between('\x1b[01;31m\x1b[KERROR\x1b[m\x1b[K boom');
    for (const request of [{ text: 'ERROR', wholeWord: true }, { text: 'ERROR boom' }])
      assert.deepEqual(search(tree, request), ['/1']);
  });

  it('an indented line takes its indentation along', async () => {
    for (const [change, expected] of [
      [{ type: 'delete' }, '{"n":1}\nError: x\n{"n":2}\n'],
      [{ type: 'shift', by: 1 }, '{"n":1}\nError: x\n{"n":2}\n    at f\n'],
    ]) {
      const { edit, text } = await openSession('{"n":1}\nError: x\n    at f\n{"n":2}\n', 'a.log');
      await edit(change, '/2');
      assert.equal(text(), expected);
    }
  });

  it('no edit turns a record into the text beside another', async () => {
    for (const [text, path] of [
      ['{"a":1} {"b":2}\n{"n":9}\n', '/1'],
      ['{"n":9}\n{"n":9}\n{"a":1} {"b":2}', '/3'],
      ['{"a":1}{"b":2}\n{"n":9}\n', '/0'],
    ]) {
      const document = await openDocument(scratchFile('a.jsonl', text));
      await assert.rejects(document.patch([{ op: 'replace', path, value: 5 }]), /not safe/, text);
      await document.close();
    }
  });

  it('a record that is written a line at a time is saved whole, whatever was edited meanwhile', async () => {
    const [head, rest] = ['INFO {\n  "a": 1,\n', '  "b": 2\n}\n'];
    for (const [operation, expected] of [
      [{ op: 'replace', path: '/0/n', value: 5 }, `{"n":5}\n{"n":2}\n${head}${rest}`],
      [{ op: 'remove', path: '/2' }, `{"n":1}\n{"n":2}\n${head}${rest}`],
      [{ op: 'move', from: '/0', path: '/-' }, `{"n":2}\n${head}{"n":1}\n${head}${rest}`],
    ]) {
      const file = scratchFile('a.log', `{"n":1}\n{"n":2}\n${head}`);
      const document = await openDocument(file);
      await document.patch([operation]);
      fs.appendFileSync(file, rest);
      await document.refresh();
      await document.save();
      assert.equal(fs.readFileSync(file, 'utf8'), expected);
      await document.close();
    }
  });
});
