const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { check, json, sizes } = require('../support/arbitrary');
const { at, core, exported, nodesOf, openSession, search, treeOf } = require('../support/core');
const { sharedData } = require('../support/files');
const { writeNlf } = require('../support/nlf');

const query = (tree, text) => search(tree, { mode: 'query', text });

const NLF = writeNlf({
  list: 'r',
  namespace: 'urn:x',
  chunks: [
    { pairs: [['title', 'Rivers']] },
    { list: 'site', chunks: [{ pairs: [['name', 'North']] }, { id: 'sample', data: 'hello river' }] },
    {
      list: 'site',
      namespace: 'urn:y',
      chunks: [{ pairs: [['name', 'South']] }, { id: 'sample', data: Buffer.of(0x89, 0x50) }],
    },
  ],
});

describe('text search', () => {
  it('shows a regular expression the whole of a long value', () => {
    const tree = treeOf(`["a${'x'.repeat(1_000_000)}b"]`, 'a.json', {});
    assert.deepEqual(
      ['^a.*b$', '^ax+$'].map((text) => search(tree, { text, regex: true })),
      [['/0'], []],
    );
  });

  it('finds by skipping through bytes what decoding every node finds', () => {
    const needle = fc
      .array(fc.constantFrom(...'aAb1é/"\\\n😀É', 'true', 'e5'), { minLength: 1, maxLength: 2 })
      .map((parts) => parts.join(''));
    check(
      [json, sizes, needle, fc.boolean()],
      (text, options, wanted, matchCase) => {
        const tree = treeOf(text, 'a.json', options);
        const fold = (value) => (matchCase ? value : value.toLowerCase());
        const holds = (node) =>
          [tree.key(node), tree.isContainer(node) ? undefined : tree.text(node)].some(
            (value) => value && fold(value).includes(fold(wanted)),
          );
        assert.deepEqual(
          search(tree, { text: wanted, matchCase }),
          nodesOf(tree)
            .filter(holds)
            .map((node) => core.pathOf(tree, node, 'pointer')),
        );
      },
      600,
    );
  });

  it('finds text across every read, and in a string of any length', () => {
    for (let shift = -70; shift < 10; shift += 3) {
      const tree = treeOf(
        `["${'x'.repeat(2 ** 18 + shift)} Néedle ${'y'.repeat(300_000)}","ne\\u0065dle"]`,
        'a.json',
        {},
      );
      assert.deepEqual(search(tree, { text: 'nÉEDLE', wholeWord: true }), ['/0']);
      assert.deepEqual(search(tree, { text: 'needle' }), ['/1']);
      assert.deepEqual(search(tree, { text: 'x$|^y', regex: true }), []);
    }
  });

  const TREE = '{"cat":["Cat","cat","catalog",{"cat":12}],"x":{"a cat":null}}';
  const CASES = [
    [{ text: 'cat' }, '/cat /cat/0 /cat/1 /cat/2 /cat/3/cat /x/a cat'],
    [{ text: 'cat', matchCase: true, wholeWord: true, within: 'values' }, '/cat/1'],
    [{ text: 'cat', within: 'keys' }, '/cat /cat/3/cat /x/a cat'],
    [{ text: '^ca(t|talog)$', regex: true, matchCase: true, within: 'values' }, '/cat/1 /cat/2'],
    [{ text: 'cat|catalog', regex: true, wholeWord: true, kind: 'string' }, '/cat/0 /cat/1 /cat/2'],
    [{ text: '1' }, '/cat/3/cat'],
    [{ text: '0' }, ''],
    [{ text: '', kind: 'null' }, '/x/a cat'],
    [{ text: 'cat', within: 'keys', order: 'postorder' }, '/cat/3/cat /cat /x/a cat'],
    [{ text: 'cat', within: 'keys', order: 'breadth-first' }, '/cat /x/a cat /cat/3/cat'],
    [{ text: 'cat', scope: 'subtree' }, '/cat/3/cat', '/cat/3'],
    [{ text: 'cat', scope: 'ancestors' }, '/cat', '/cat/3/cat'],
    [{ mode: 'holders', key: 'cat' }, ' /cat/3'],
  ];
  for (const [request, expected, from = ''] of CASES) {
    it(`searches with ${JSON.stringify(request)}`, () => {
      const tree = treeOf(TREE);
      assert.equal(search(tree, request, at(tree, from)).join(' '), expected);
    });
  }

  it('searches NLF by identifier, attribute, name, pathname and payload', () => {
    const tree = treeOf(NLF);
    assert.deepEqual(search(tree, { text: 'river' }), ['/$ATTR/title']);
    assert.deepEqual(search(tree, { text: 'urn:y|sample', within: 'names' }), ['/2/sample']);
    assert.deepEqual(search(tree, { text: 'r.site.sample', within: 'pathnames' }), ['/1/sample', '/2/sample']);
    assert.deepEqual(search(tree, { text: 'river', within: 'payloads' }), ['/1/sample']);
    assert.deepEqual(search(tree, { text: '89 50', within: 'hex' }), ['/2/sample']);
    assert.throws(() => search(tree, { text: '895', within: 'hex' }), /pairs of hexadecimal digits/);
  });

  it('finds equal nodes, whatever their key order and spelling', () => {
    const tree = treeOf('[{"a":1,"b":["é"]},{"b":["\\u00e9"],"a":1.0},{"a":1},{"a":1,"b":["e"]}]');
    assert.deepEqual(search(tree, { mode: 'equal' }, at(tree, '/0')), ['/0', '/1']);
  });
});

describe('JSONPath', () => {
  it('passes the compliance suite', function () {
    const { tests } = JSON.parse(fs.readFileSync(sharedData(this, 'jsonpath/cts.json')));
    assert.equal(tests.length, 703);
    for (const { name, selector, document, invalid_selector: isInvalid, result, results = [result] } of tests) {
      const tree = treeOf(JSON.stringify(document ?? null));
      const values = [];
      const run = () =>
        core.runSearch(
          tree,
          { mode: 'query', text: selector },
          tree.root,
          (work) => work(),
          (node) => values.push(JSON.parse(exported(tree, { format: 'json' }, node))),
        );
      if (isInvalid) {
        assert.throws(run, (error) => error.code === 'bad-query' && error.position <= selector.length, name);
      } else {
        run();
        assert.ok(
          results.some((allowed) => JSON.stringify(allowed) === JSON.stringify(values)),
          `${name}: ${JSON.stringify(values)}`,
        );
      }
    }
  });

  it('compares numbers exactly', () => {
    const tree = treeOf('[{"id":1234567890123456789},{"id":1234567890123456788},{"id":1.234567890123456789e18}]');
    assert.deepEqual(query(tree, '$[?@.id == 1234567890123456789]'), ['/0', '/2']);
    assert.deepEqual(query(tree, '$[?@.id < 1234567890123456789]'), ['/1']);
  });

  it('orders numbers as integer arithmetic does, however they are spelled', () => {
    const SCALE = 20;
    const number = fc.tuple(
      fc.constantFrom('', '-'),
      fc.stringMatching(/^(0|[19][019]{0,9})$/),
      fc.stringMatching(/^[019]{0,9}$/),
      fc.constantFrom(0, 0, 0, 1, -1),
    );
    const spelled = ([sign, whole, fraction, power]) =>
      `${sign}${whole}${fraction && `.${fraction}`}${power ? `e${power}` : ''}`;
    const exact = ([sign, whole, fraction, power]) => BigInt(sign + whole + fraction.padEnd(SCALE + power, '0'));
    check([fc.array(number, { minLength: 1 })], (numbers) => {
      const tree = treeOf(`[${numbers.map(spelled)}]`);
      const pivot = numbers.at(-1);
      const where = (holds) => numbers.flatMap((each, index) => (holds(exact(each)) ? [`/${index}`] : []));
      assert.deepEqual(
        query(tree, `$[?@ < ${spelled(pivot)}]`),
        where((value) => value < exact(pivot)),
      );
      assert.deepEqual(
        query(tree, `$[?@ == $[0]]`),
        where((value) => value === exact(numbers[0])),
      );
    });
  });

  it('takes numbers below one, and leaves what only looks like them', () => {
    const tree = treeOf('[{"a0":{"e":0.5},"s":"0.5"},{"a0":{"e":1.5},"s":"1.5"}]');
    assert.deepEqual(query(tree, `$[?@.a0.e == 0.5 && @.s == '0.5' && @.s == "0.5" && @.a0.e > 0e0]`), ['/0']);
    for (const number of ['00.5', '-01']) assert.throws(() => query(tree, `$[?@ == ${number}]`), { position: 8 });
  });

  it('matches by I-Regexp, and by nothing else', () => {
    const tree = treeOf('["O\'Brien","😀","a-b","ab","1"]');
    const matching = (call) => query(tree, `$[?${call}]`).join();
    assert.deepEqual(
      [
        `search(@,"O'B")`,
        'match(@,"😀")',
        'search(@,"a\\\\-b")',
        'match(@,"^a|b")',
        'match(@,"\\\\d")',
        'match(@,"a)(b")',
        'match(@,"(?:ab)")',
      ].map(matching),
      ['/0', '/1', '/2', '', '', '', ''],
    );
  });

  it('takes escaped control characters, and refuses what is not well typed', () => {
    const tree = treeOf('{"\\u0001":"\\u001f","\\\\u0001":1}');
    assert.deepEqual(
      [query(tree, "$['\\u0001']"), query(tree, "$[?@ == '\\u001F']"), query(tree, "$['\\\\u0001']")],
      [['/\u0001'], ['/\u0001'], ['/\\u0001']],
    );
    for (const text of ['', '$ ', '$[?!true]', '$[?!@.a=="x"]', '$[?@==1==1]', '$[?!length(@)]'])
      assert.throws(() => query(tree, text), { code: 'bad-query' }, text);
  });

  it('finds a key by its text, however the file spells it', () => {
    const tree = treeOf('[{"ab":0,"\\u0061":1,"a":2,"":3,"é":4,"\\u00e9":5,"\\"":6,"b":{"a":7}}]', 'a.json', {});
    const values = (key) => search(tree, { mode: 'query', text: `$[?@['${key}']]['${key}']` }).length;
    assert.deepEqual(['a', '', 'é', '"', 'c'].map(values), [2, 1, 2, 1, 0]);
  });

  it('slices across blocks and batches as an array does', () => {
    const tree = treeOf(JSON.stringify(Array.from({ length: 9000 }, (_, index) => [index])), 'a.json', {
      blockSize: 200,
    });
    assert.deepEqual(
      query(tree, '$[::-2]'),
      Array.from({ length: 4500 }, (_, index) => `/${8999 - 2 * index}`),
    );
  });

  it('sees lists as both named and indexed, and payloads as strings', () => {
    const tree = treeOf(NLF);
    assert.deepEqual(query(tree, '$.site.sample'), ['/1/sample', '/2/sample']);
    assert.deepEqual(query(tree, "$[?@['$ATTR'].name == 'South'][-1]"), ['/2/sample']);
    assert.deepEqual(query(tree, "$..[?search(@, 'hello') || length(@) == 0]"), ['/1/sample']);
  });

  it('says where a query is wrong', () => {
    assert.throws(() => query(treeOf('1'), '$.a[?@.b = 1]'), {
      position: 9,
      message: /^Invalid JSONPath at character 10: /,
    });
  });

  it('completes keys, those that fit the path first', () => {
    const tree = treeOf('{"users":[{"name":"x","nick":{"near":1}}],"note":1}');
    assert.deepEqual(core.completeKeys(tree, '$.'), ['users', 'note']);
    assert.deepEqual(core.completeKeys(tree, '$.users[*].n'), ['name', 'nick']);
    assert.deepEqual(core.completeKeys(tree, '$.users[?@.na'), ['name']);
    assert.deepEqual(core.completeKeys(tree, '$..ne'), ['near']);
  });
});

describe('replace', () => {
  const CASES = [
    [
      'only the match',
      '{"a":"\\u00e9 cat\\/cat", "n":1.0}',
      { text: 'cat' },
      'd"g',
      '{"a":"\\u00e9 d\\"g\\/d\\"g", "n":1.0}',
      2,
      0,
    ],
    ['a match spelled with escapes', '["c\\u0061t!"]', { text: 'cat' }, '$1', '["$1!"]', 1, 0],
    [
      'groups',
      '["2026-12"]',
      { text: '(\\d+)-(?<m>\\d+)', regex: true },
      '$<m>/$1 $$ $&\\n',
      '["12/2026 $ 2026-12\\n"]',
      1,
      0,
    ],
    ['keys alone', '{"old":"old"}', { text: 'old', within: 'keys' }, 'new', '{"new":"old"}', 1, 0],
    ['no key onto another', '[{"a":1,"b":2},{"a":3}]', { text: 'a' }, 'b', '[{"a":1,"b":2},{"b":3}]', 1, 1],
    ['numbers that stay numbers', '[12,"12",1]', { text: '1' }, '', '[2,"2",1]', 2, 1],
  ];
  for (const [name, before, request, replacement, after, replaced, skipped] of CASES) {
    it(`replaces ${name}, as one undo step`, async () => {
      const document = await openSession(before);
      await document.find(request);
      const outcome = await document.change.replace(1, 1, replacement, true);
      assert.deepEqual([document.text(), outcome.replaced, outcome.skipped], [after, replaced, skipped]);
      await document.change.travel('undo');
      assert.equal(document.text(), before);
    });
  }

  it('replaces one match, and goes on to the next', async () => {
    const document = await openSession('["a","a","a"]');
    await document.find({ text: 'a' });
    await document.change.replace(1, 1, 'aa', false);
    assert.deepEqual([document.text(), (await document.settle()).find.current], ['["aa","a","a"]', 2]);
  });

  it('keeps the sizes of NLF right, and its rules', async () => {
    const model = (id, value) => ({ list: 'r', chunks: [{ list: id, chunks: [{ pairs: [['n', value]] }] }] });
    const document = await openSession(writeNlf(model('x', 'x x')));
    await document.find({ text: 'x' });
    assert.equal((await document.change.replace(1, 1, 'x y', true)).skipped, 1);
    assert.deepEqual(document.bytes(), writeNlf(model('x', 'x y x y')));
  });
});
