const assert = require('node:assert/strict');
const { openSession } = require('../../support/core');
const { writeNlf } = require('../../support/nlf');

const rowsOf = async (value) => (await openSession(JSON.stringify(value), 'a.json', {})).act().rows.slice(1);

describe('a row', () => {
  const chat = (question) => ({
    messages: [
      { role: 'system', content: 'Be kind.' },
      { role: 'user', content: question },
    ],
  });
  const tweet = (id, text) => ({
    metadata: { lang: 'en' },
    source: 'web',
    count: id * 2,
    id,
    text,
    user: { name: `n${id}` },
  });
  const PREVIEWS = [
    [[tweet(1, 'Hello'), tweet(2, 'Bye')], '{text: "Hello", id: 1, user.name: "n1", count: 2, …}'],
    [[chat('Why?'), chat('How?')], '{…content: "Why?", …}'],
    [
      [
        { b: 1, name: 'x' },
        { b: 2, name: 'y' },
      ],
      '{b: 1, name: "x"}',
    ],
    [{ scripts: { a: { b: 1 }, c: 2 }, engines: { node: 20 } }, '{a: {…}, c: 2}'],
  ];
  for (const [value, preview] of PREVIEWS)
    it(`previews a record as ${preview}`, async () => assert.deepEqual((await rowsOf(value))[0].value, [preview]));

  it('tells what a value plainly is, and no more', async () => {
    const plain = {
      createdAt: 1_700_000_000,
      timestamp_ms: '1700000000123',
      a: '#ff8800',
      link_color: '0084B4',
      b: 'https://a.example/b',
      $ref: 'b.json#/c',
    };
    assert.deepEqual(
      (await rowsOf(plain)).map(({ meaning }) => meaning.text ?? meaning.is),
      ['2023-11-14 22:13:20 UTC', '2023-11-14 22:13:20.123 UTC', '#ff8800', '#0084B4', 'url', 'reference'],
    );
    const others = {
      id: 1_700_000_000,
      time: 12,
      issue: '#123',
      commit: '0084b4',
      run: 'command:quit',
      $ref: 'urn:a',
      color: 'red;url(a)',
    };
    assert.deepEqual(
      (await rowsOf(others)).filter(({ meaning }) => meaning),
      [],
    );
  });

  it('marks a match in a payload of text, which Find searches by default', async () => {
    const chunks = [
      { id: 'a', data: `${'x '.repeat(200)}needle` },
      { id: 'b', data: '\0needle' },
    ];
    const { find, rows } = await (await openSession(writeNlf({ list: 'r', chunks }), 'a.nlf')).find({ text: 'needle' });
    assert.deepEqual([find.total, rows[1].value[1]], [1, 'needle']);
  });

  it('is returned to from a jump, also after an edit', async () => {
    const { act, edit, tree } = await openSession('{"a":1,"b":2,"c":{"d":3}}');
    act({ type: 'revealAddress', address: [1] }, { type: 'revealAddress', address: [2, 0] });
    await edit({ type: 'duplicate' }, '/a');
    act({ type: 'move', to: 'down' }, { type: 'move', to: 'down' });
    const keys = ['back', 'back', 'forward', 'forward'].map((direction) =>
      tree().key(act({ type: 'retrace', direction }).focus.node),
    );
    assert.deepEqual(keys, ['b', undefined, 'b', 'c']);
  });
});
