const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const JSON5 = require('json5');
const { check, model, sizes, spell } = require('../../../support/arbitrary');
const { at, compact, openSession, problemsOf, search, treeOf } = require('../../../support/core');
const { sharedData } = require('../../../support/files');
const { log, nearJson } = require('../../../support/near-json');

const valueOf = (tree) => JSON.parse(compact(tree));
const codesOf = (tree) => [...new Set(problemsOf(tree).map(({ code }) => code))].join();

describe('the form of a file', () => {
  it('is JSON itself, with no problem, for valid JSON in any layout and under any name', () => {
    const spaces = fc.array(fc.constantFrom('', '', ' ', '\n', '\r\n', '\n\n', '\t', '\r'), { minLength: 1 });
    const names = fc.constantFrom('a.json', 'a.jsonl', 'a.log', 'a.json5', 'a.jsonc', 'a.txt', 'a');
    check(
      [model, spaces, names],
      (value, gaps, name) => {
        let count = 0;
        const gap = () => gaps[count++ % gaps.length];
        const tokens = spell(value).match(/"(?:[^"\\]|\\.)*"|[[\]{},:]|[^[\]{},:]+/g);
        const text = tokens.map((token) => gap() + token).join('') + gap();
        const tree = treeOf(text, name);
        const meant = JSON.parse(text);
        assert.deepEqual([valueOf(tree), problemsOf(tree)], [name === 'a.jsonl' ? [meant] : meant, []]);
      },
      1500,
    );
  });

  it('is a log where each line begins with a number in brackets, but not with a list', () => {
    const read = (first, second) => valueOf(treeOf(`${first}{"a":1}\n${second}{"a":2}\n`, 'a.json'));
    assert.deepEqual(read('[1] ', '[2] '), [{ a: 1 }, { a: 2 }]);
    assert.deepEqual(read('[1,[0]]', '[2,[0]]'), [[1, [0]], { a: 1 }, [2, [0]], { a: 2 }]);
  });

  it('is told from a long start too', () => {
    const record = (n) => JSON.stringify({ n, pad: 'x'.repeat(20_000) });
    const lines = [0, 1, 2, 3, 4].map(record);
    assert.equal(treeOf(lines.join('\n'), 'a.json', {}).dialect.lines, true);
    assert.deepEqual(codesOf(treeOf(`[${lines.join(',\n')}]`, 'a.jsonl', {})), '');
    for (const start of ['starting up\n'.repeat(9000), '\0'.repeat(100_000)]) {
      const records = valueOf(treeOf(`${start}t {"n":1}\nt {"n":2}\n`, 'out.txt', {}));
      assert.deepEqual(records.slice(-2), [{ n: 1 }, { n: 2 }]);
    }
  });
});

describe('a log', () => {
  it('gives all its records and its other lines, with one notice at most', () => {
    check(
      [log, sizes],
      ({ name, text, value }, sized) => {
        const tree = treeOf(text, name, sized);
        assert.deepEqual(valueOf(tree), value);
        assert.ok(problemsOf(tree).length <= (name === 'a.log' ? 0 : 1) && tree.index.errors === 0, codesOf(tree));
      },
      600,
    );
  });

  const CASES = [
    ['{"a":1},{"a":2}\n{"a":3}{"a":4}\n', [{ a: 1 }, { a: 2 }, { a: 3 }, { a: 4 }], 'record-comma,shared-line'],
    ['[1],[2]\n[3][4]\n5\n', [[1], [2], [3], [4], 5], 'record-comma,shared-line'],
    ['\0{"a":1}\n\0\0\0\n{"a":2}\n\0\0', [{ a: 1 }, { a: 2 }], 'record-marks'],
    ['\0\0\0{"a":1}\n{"a":"x\0\0\0{"a":3}\n', [{ a: 1 }, { a: '"x' }, { a: 3 }], 'record-marks,line-ends'],
    ['\x1e{\n "a": 1\n}\n\x1e{\n "a": 2\n}\n', [{ a: 1 }, { a: 2 }], 'record-marks'],
    ['{"a":"x\ty","b":1}\n{\'a\':[2]}\n', [{ a: 'x\ty', b: 1 }, { a: [2] }], 'control-character,single-quotes'],
    ['\x1e{"a":1}\n\x1e{"a":\n2}\n\0\0{"a":3}\n', [{ a: 1 }, { a: 2 }, { a: 3 }], 'record-marks'],
    ['got {"a":1} sent [{"b":2}] in 5 ms\nt [1,2]\n', [{ a: 1 }, [{ b: 2 }], [1, 2]], 'log-text'],
  ];
  for (const [text, value, codes] of CASES) {
    it(`reads ${JSON.stringify(text)}`, () => {
      const tree = treeOf(text, 'a.jsonl');
      assert.deepEqual([valueOf(tree), codesOf(tree)], [value, codes]);
    });
  }

  it('is read whole where files with a byte-order mark were joined, under any name', () => {
    for (const part of ['{"a":1}\n{"a":2}\n', '{"a":1}\r\n{"a":2}', '{\n "a": 1\n}\n{\n "a": 2\n}\n'])
      for (const name of ['a.json', 'a.jsonl', 'a.log']) {
        const records = valueOf(treeOf(`\ufeff${part}\ufeff${part}`, name));
        assert.deepEqual(records, [{ a: 1 }, { a: 2 }, { a: 1 }, { a: 2 }], `${name} ${part}`);
      }
  });

  it('keeps the members of a line with a bad byte', () => {
    const bytes = Buffer.concat([Buffer.from('{"a":"üü"}\n{"a":"x'), Buffer.of(0xc3), Buffer.from('","b":[2]}\n')]);
    const tree = treeOf(bytes, 'a.jsonl');
    assert.deepEqual([valueOf(tree), problemsOf(tree).length], [[{ a: 'üü' }, { a: 'x\ufffd', b: [2] }], 1]);
  });

  const TEXT = '10:00 web-1 {"n":1}\nError: boom\n\n10:01 db http://h {"n":{"m":2}} took 5ms\n\0\0';

  it('shows the text around each record, and its line', async () => {
    const { act } = await openSession(TEXT, 'a.log');
    assert.deepEqual(
      act().rows.map(({ line, beside, isText, comment }) => [line, beside?.flat(), isText, comment]),
      [
        [undefined, undefined, false, undefined],
        [1, ['10:00 web-1', ''], false, undefined],
        [2, undefined, true, undefined],
        [4, ['10:01 db http://h', 'took 5ms'], false, undefined],
      ],
    );
  });

  it('says that an export leaves that text out', async () => {
    const { features } = await openSession(TEXT, 'a.log');
    const { warnings } = await features.export.write({ root: [] }, { format: 'csv' });
    assert.match(warnings.join(), /before or after a record on its line is left out/);
  });

  it('is searched in that text, and leads to a line', async () => {
    const { tree, read } = await openSession(TEXT, 'a.log');
    assert.deepEqual(
      ['WEB', 'boom', 'took', '10:0'].map((text) => search(tree(), { text })),
      [['/0'], ['/1'], ['/2'], ['/0', '/2']],
    );
    assert.deepEqual(search(tree(), { text: 'web-\\d', regex: true }), ['/0']);
    assert.deepEqual(await Promise.all([':1', ':2', ':4', ':9'].map((line) => read.resolvePath(line))), [
      { address: [0], missing: undefined },
      { address: [1], missing: undefined },
      { address: [2], missing: undefined },
      { address: [2, 0, 0], missing: 'line 9' },
    ]);
  });

  it('keeps that text through edits, and refuses one that would hide a record in it', async () => {
    const { edit, text } = await openSession(TEXT, 'a.log');
    await edit({ type: 'setValue', text: '{"n":7}' }, '/0');
    await edit({ type: 'unwrap' }, '/2/n');
    await edit({ type: 'setValue', text: 'Error: "bang"' }, '/1');
    await edit({ type: 'move', placement: 'before' }, '/2', '/0');
    await assert.rejects(edit({ type: 'setValue', text: '5' }, '/1'), /read in another way/);
    assert.equal(text(), '10:01 db http://h {"m":2} took 5ms\n10:00 web-1 {"n":7}\nError: "bang"\n\n\0\0');
  });
});

describe('near-JSON', () => {
  it('is read as what it means, with a problem unless it is JSON5', () => {
    check(
      [nearJson, sizes],
      ({ name, text, value }, sized) => {
        const tree = treeOf(text, name, sized);
        assert.deepEqual(valueOf(tree), value);
        if (name === 'a.json5') assert.deepEqual([JSON5.parse(text), problemsOf(tree)], [value, []]);
        else if (problemsOf(tree).length === 0) assert.deepEqual(JSON.parse(text), value);
      },
      800,
    );
  });

  const CASES = [
    ['[1.0E-5,\n{"a":1}]', [1e-5, { a: 1 }], ''],
    ['{“n”: 2, ‘it’s’: “a "b"”}', { n: 2, 'it’s': 'a "b"' }, 'typographic-quotes'],
    ['{"t": "a 27" screen", "n": 1}', { t: 'a 27" screen', n: 1 }, 'inner-quote'],
    [
      '{"t": "a 27", wide", "u": "say "no", then go", "n": 1}',
      { t: 'a 27", wide', u: 'say "no", then go', n: 1 },
      'inner-quote',
    ],
    ['{"t": "a" n: "b"}', { t: 'a', n: 'b' }, 'missing-comma,unquoted-key'],
    ['["a" 1, "b"]', ['a', 1, 'b'], 'missing-comma'],
    [
      "{'pos': (1, (2,), ()), 'x': nan, 'b': b'\\x00'}",
      { pos: [1, [2], []], x: 'NaN', b: '\0' },
      'single-quotes,tuple,trailing-comma,not-a-number',
    ],
    [
      '{"ids":[ObjectId("aa"),ISODate("a)")],"t":Timestamp(17, 1),"d":new Date([1], {a: 2}),"n":1}',
      { ids: ['ObjectId("aa")', 'ISODate("a)")'], t: 'Timestamp(17, 1)', d: 'new Date([1], {a: 2})', n: 1 },
      'call',
    ],
    [
      '{"host": ${HOST}, "port": {{port}}, "url": ${A}:${B:-1,2}/x, "o": <Foo at 0x1>, "l": [{{ a | f("x") }}], "n": 1}',
      { host: '${HOST}', port: '{{port}}', url: '${A}:${B:-1,2}/x', o: '<Foo at 0x1>', l: ['{{ a | f("x") }}'], n: 1 },
      'placeholder',
    ],
    [
      '{"t": 12:30, "r": /a,b/i, "s": {1, "b"}, "n": 1}',
      { t: '12:30', r: '/a,b/i', s: '{1, "b"}', n: 1 },
      'bad-value,regex,set',
    ],
    ['{(1,2): 3, "a"=>1, b=2}', { '(1,2)': 3, a: 1, b: 2 }, 'unquoted-key,equals-sign'],
    ["['a\\\nb\\0\\v']", ['ab\0\v'], 'single-quotes'],
    ['{\n"a": 1, # one "x"\n#"z": 0,\n"b": "y" # two\n}', { a: 1, b: 'y' }, 'hash-comment'],
    ['{"a": #fff, "b": [#000, # dark\n 1]}', { a: '#fff', b: ['#000', 1] }, 'bad-value,hash-comment'],
    ['{"a":1, ... "b":[2, …]}', { a: 1, b: [2] }, 'ellipsis,trailing-comma'],
    [
      '{"c": "pick "red", "green" or "blue" today", "n": 1}',
      { c: 'pick "red", "green" or "blue" today', n: 1 },
      'inner-quote',
    ],
    ['["pick, "red", "green"", "b"]', ['pick, "red", "green"', 'b'], 'inner-quote'],
    ['{"a":{"b":1}},\n "c":{"d":2}}', { a: { b: 1 }, c: { d: 2 } }, 'closed-early'],
    ['cb({"a":1});', { a: 1 }, 'text-before,text-after'],
    ['[0xFF, .5, +1, 5.]', [255, 0.5, 1, 5], 'bad-number'],
  ];
  for (const [text, value, codes] of CASES) {
    it(`reads ${text.slice(0, 50)}`, () => {
      const tree = treeOf(text);
      assert.deepEqual([valueOf(tree), codesOf(tree)], [value, codes]);
    });
  }

  it('is found by the text that it shows', () => {
    const tree = treeOf("{'a': None, 'b': 0xFF, 'c': 'caf\\xe9'}");
    assert.deepEqual(
      ['null', '255', 'café'].map((text) => search(tree, { text })),
      [['/a'], ['/b'], ['/c']],
    );
  });

  it('passes the JSON5 suite', function () {
    const folder = sharedData(this, 'json5');
    const files = fs.readdirSync(folder, { recursive: true }).filter((name) => /\.(json5?|txt|js)$/.test(name));
    const spelled = (_, value) => (typeof value === 'number' && !Number.isFinite(value) ? String(value) : value);
    let valid = 0;
    for (const name of files) {
      const text = fs.readFileSync(path.join(folder, name), 'utf8');
      const tree = treeOf(text, 'a.json5');
      if (!/json5?$/.test(name)) assert.notEqual(problemsOf(tree).length, 0, name);
      else
        assert.deepEqual([problemsOf(tree), valueOf(tree), valid++ >= 0], [[], JSON5.parse(text, spelled), true], name);
    }
    assert.ok(valid >= 80);
  });

  it('keeps the style of JSON5 through edits', async () => {
    const { edit, text, tree } = await openSession('{a: \'it\', b: 0xFF, c: "\\x41", /* c */}', 'a.json5');
    await edit({ type: 'setValue', text: 'it\'s "so"' }, '/a');
    await edit({ type: 'rename', key: 'z' }, '/b');
    await edit({ type: 'rename', key: 'a b' }, '/a');
    await edit({ type: 'setValue', text: 'AB' }, '/c');
    await edit({ type: 'setValue', text: "{d: 'x, y', e: .5}" }, '/z');
    assert.equal(text(), `{"a b": 'it\\'s "so"', z: {d: 'x, y', e: .5}, c: "AB", /* c */}`);
    assert.equal(tree().text(at(tree(), '/z/e')), '0.5');
  });

  it('that is quoted once more names the cause, and is shown read-only', async () => {
    for (const [text, cause] of [
      ['{\\"a\\":[1,\\"\\"]}', /backslash/],
      ['"{""a"":[1,""""]}"\n', /doubled/],
    ]) {
      const { tree, read, edit } = await openSession(text);
      assert.deepEqual(valueOf(tree()), { a: [1, ''] });
      assert.match((await read.problems())[0].message, cause);
      await assert.rejects(edit({ type: 'delete' }, '/a'), /read-only/);
    }
    const causes = ['fd377a585a000004', '425a6839314159265359'].map((hex) => codesOf(treeOf(Buffer.from(hex, 'hex'))));
    assert.deepEqual(causes, ['xz', 'bzip2']);
  });
});
