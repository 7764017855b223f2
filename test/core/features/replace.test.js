const assert = require('node:assert/strict');
const { openSession } = require('../../support/core');
const { writeNlf } = require('../../support/nlf');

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
