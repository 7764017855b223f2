const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, json, sizes } = require('../../support/arbitrary');
const { at, core, nodesOf, search, treeOf, openSession } = require('../../support/core');
const { SURVEY_NLF } = require('../../support/nlf');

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

  it('takes composed and separate accents, and both kinds of i, for the same unless case is matched', () => {
    const words = ['Café', 'Cafe\u0301', 'İzmir', 'izmir', 'I\u0307ZMI\u0307R', '한', '한'.normalize('NFD'), 'Cafe'];
    for (const text of [
      JSON.stringify(words),
      JSON.stringify(words).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
    ]) {
      const found = (index, matchCase) => search(treeOf(text), { text: words[index], matchCase }).join('');
      assert.deepEqual(
        [0, 1, 2, 3, 5, 6].map((index) => found(index)),
        ['/0/1', '/0/1', '/2/3/4', '/2/3/4', '/5/6', '/5/6'],
      );
      assert.deepEqual(
        [0, 3].map((index) => found(index, true)),
        ['/0', '/3'],
      );
    }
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

  it('finds text anywhere in a huge string, however it is spelled', () => {
    const filler = (bytes) =>
      'some text\\n'.repeat(bytes / 11 + 1).slice(0, bytes - (bytes % 11)) + ' '.repeat(bytes % 11);
    const tree = treeOf(
      `["${filler(2 ** 23 - 3)}across ${filler(2 ** 22)}\\u007aebra zebras ${filler(2 ** 23)}last"]`,
      'a.json',
      {},
    );
    const isFound = (request) => search(tree, request).length === 1;
    for (const text of ['across', 'ZEBRA z', 'last']) assert.ok(isFound({ text }), text);
    assert.ok(isFound({ text: 'zebras \\w+ text', regex: true }) && isFound({ text: 'last$', regex: true }));
    assert.ok(!isFound({ text: 'zebr', wholeWord: true }) && !isFound({ text: 'zebras$', regex: true }));
  });

  it('finds text in any case at each place around the border of a window', () => {
    const CASES_OF_TEXT = [
      ['İstanbul', { text: 'istanbul' }],
      ['istanbul', { text: 'İSTANBUL' }],
      ['i\u0307stanbul', { text: 'istanbul' }],
      ['300 \u212aelvin', { text: '300 kelvin', regex: true }],
      ['Congreſs', { text: 'congress', regex: true }],
      [`${'pq'.repeat(50)}İ${'ab'.repeat(20)}`, { text: `${'pq'.repeat(50)}i${'ab'.repeat(20)}` }],
    ];
    // The first window is told from the second by a rare letter that only one of them has.
    for (const [word, request] of CASES_OF_TEXT)
      for (const [first, second] of [
        ['İ\u212aſ', ''],
        ['', 'İ\u212aſ'],
        ['', ''],
      ]) {
        const lead = Buffer.from(`["${first}`);
        const bytes = Buffer.concat([lead, Buffer.alloc(2 ** 18 + 600, '.'), Buffer.from(`${second}"]`)]);
        const size = Buffer.byteLength(word);
        const step = size > 20 ? 13 : 1;
        // A window ends 64 bytes before 256 KiB, or earlier by the longest spelling of the text.
        for (let place = 2 ** 18 - 66 - 3 * size; place < 2 ** 18 - 60; place += step) {
          const content = Buffer.from(bytes);
          content.write(word, place);
          assert.deepEqual(search(treeOf(content, 'a.json', {}), request), ['/0'], `${word} at ${place}`);
        }
      }
  });

  it('searches NLF by identifier, attribute, name, pathname and payload', () => {
    const tree = treeOf(SURVEY_NLF);
    assert.deepEqual(search(tree, { text: 'river' }), ['/$ATTR/title', '/1/sample']);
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

describe('a text filter', () => {
  it('keeps each matching record whole', async () => {
    const text = '{"n":1,"list":[{"a":1,"u":{"x":"hit","y":2},"l":[{"p":3},{"p":"hit","q":4}],"z":5},{"a":2}]}';
    const { rows } = await (await openSession(text)).find({ text: 'hit' }, true);
    assert.equal(
      rows
        .slice(1)
        .map(({ label }) => label)
        .join(' '),
      'list 0 a u x y l 1 p q z',
    );
  });
});
