const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { check } = require('../../support/arbitrary');
const { core, exported, search, treeOf } = require('../../support/core');
const { sharedData } = require('../../support/files');
const { SURVEY_NLF } = require('../../support/nlf');

const query = (tree, text) => search(tree, { mode: 'query', text });

describe('JSONPath', () => {
  it('passes the compliance suite', function () {
    const { tests } = JSON.parse(fs.readFileSync(sharedData(this, 'jsonpath/cts.json')));
    assert.equal(tests.length, 703);
    for (const { name, selector, document, invalid_selector: isInvalid, result, results = [result] } of tests) {
      const tree = treeOf(JSON.stringify(document ?? null));
      const values = [];
      const run = () =>
        core.runSearch(
          core.singleThreadWriteContext(tree),
          { request: { mode: 'query', text: selector }, from: tree.root },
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
    const tree = treeOf(SURVEY_NLF);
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
    assert.deepEqual(core.keysCompleting(tree, '$.'), ['users', 'note']);
    assert.deepEqual(core.keysCompleting(tree, '$.users[*].n'), ['name', 'nick']);
    assert.deepEqual(core.keysCompleting(tree, '$.users[?@.na'), ['name']);
    assert.deepEqual(core.keysCompleting(tree, '$..ne'), ['near']);
  });
});

describe('advice on a query', () => {
  const SPELLINGS = {
    '$.items.length': '$.items[*]',
    '$[?(@.tags.length>1)]': '$[?(length(@.tags)>1)]',
    "$[?search(@.c,'\\\\d+')]": "$[?search(@.c,'[0-9]+')]",
    '$[?match(@.c, "[\\w-]\\S")]': "$[?match(@.c, '[A-Za-z0-9_-][^ \\\\t\\\\r\\\\n]')]",
    '$[(@.length-1)]': '$[-1]',
    '$[?@.name =~ /a[b-d]\\d/i]': "$[?search(@.name, '[aA][b-dB-D][0-9]')]",
    '$.$ref': "$['$ref']",
    '$..content-type.x': "$..['content-type'].x",
    '@.name =~ /a/i': "$[?search(@.name, '[aA]')]",
    'user.count > 10 and ok = true': '$[?@.user.count > 10 && @.ok == true]',
    '@.name': '$[*].name',
    '.a[].b': '$.a[*].b',
    '$[?@.a = "x = y" and @.b !== 1.5]': '$[?@.a == "x = y" && @.b != 1.5]',
  };
  for (const [text, query] of Object.entries(SPELLINGS))
    it(`turns ${text} into RFC 9535`, () => assert.equal(core.adviceOn(text)?.query, query));

  it('has none for what is right, or beyond help', () => {
    for (const text of ['$.a[?@.b <= 1.5e-3]', '$["a.length"]', '$[?', '$.lengths'])
      assert.equal(core.adviceOn(text), undefined, text);
  });
});
