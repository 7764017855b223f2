// Faults that users of similar tools report. Those that need an editor are in test/ui.
const assert = require('node:assert/strict');
const { at, core, exported, openSession, search, treeOf, shapeOf } = require('../support/core');
const { parseXml } = require('../support/xml');

const labels = (frame) => frame.rows.slice(1).map((row) => row.label.join(''));
const set = (text) => ({ type: 'setValue', text });

describe('what goes wrong in similar tools', () => {
  it('shows, copies and saves a large id with all its digits', async () => {
    const { act, read, edit, text } = await openSession('{"id":9007199254740993,"n":0}');
    await edit(set('1'), '/n');
    assert.deepEqual(
      [act().rows[1].value, await read.valueText([0]), text()],
      [['9007199254740993'], '9007199254740993', '{"id":9007199254740993,"n":1}'],
    );
  });

  it('keeps keys that look like numbers in their order', async () => {
    assert.deepEqual(labels((await openSession('{"b":0,"10":0,"2":0}')).act()), ['b', '10', '2']);
  });

  it('marks duplicate keys, and edits and saves each', async () => {
    const { act, edit, text } = await openSession('{"k":1,"k":2}');
    await edit(set('3'), [0]);
    await edit(set('4'), [1]);
    assert.deepEqual([act().rows.map((row) => row.isDuplicate), text()], [[false, true, true], '{"k":3,"k":4}']);
  });

  it('treats __proto__ as an ordinary key', () => {
    const tree = treeOf('{"__proto__":{"x":1}}');
    assert.deepEqual(search(tree, { mode: 'query', text: '$.__proto__.x' }), ['/__proto__/x']);
    assert.equal(parseXml(exported(tree, { format: 'xml' })).children[0].name, '__proto__');
    assert.equal(exported(tree, { format: 'csv' }), 'key,x\r\n__proto__,1\r\n');
    assert.deepEqual(Object.keys(JSON.parse(core.toJsonSchema(shapeOf(tree))).properties), ['__proto__']);
  });

  it('keeps escapes, and finds text through them', async () => {
    const { edit, text, tree } = await openSession('["\\u00e9\\/",0]');
    await edit(set('1'), '/1');
    assert.deepEqual([text(), search(tree(), { text: 'é/' })], ['["\\u00e9\\/",1]', ['/0']]);
  });

  it('changes one byte of a CRLF file, and inserts lines that end in CRLF', async () => {
    const { edit, text } = await openSession('[\r\n  1\r\n]\r\n');
    await edit(set('2'), '/0');
    assert.equal(text(), '[\r\n  2\r\n]\r\n');
    await edit({ type: 'duplicate' }, '/0');
    assert.equal(text(), '[\r\n  2,\r\n  2\r\n]\r\n');
  });

  it('is not misled by backslashes before quotes', () => {
    const tree = treeOf('["a\\\\\\"[","b\\\\","3"]');
    assert.deepEqual(
      [2, 3, 4].map((node) => tree.text(node)),
      ['a\\"[', 'b\\', '3'],
    );
  });

  it('opens JSON inside a string without changing the string', async () => {
    const { features, session } = await openSession('{"p":"{\\"n\\":1}"}');
    const inner = treeOf(await features.inspect.embeddedJson([0]));
    assert.deepEqual([inner.text(at(inner, '/n')), session.status.isDirty], ['1', false]);
  });

  it('visits matches that lie far apart without searching again', async () => {
    const filler = '"some filler text",'.repeat(300_000);
    const document = await openSession(`["hit",${filler}"hit",${filler}"hit"]`, 'a.json', {});
    await document.find({ text: 'hit' });
    await document.session.model.jobs.stopAll();
    const visits = [1, 1, 1].map((by) => document.act({ type: 'nextMatch', by }));
    assert.deepEqual(
      visits.map(({ find, focus }) => [find.state, find.current, focus.row]),
      [
        ['done', 2, 300_002],
        ['done', 3, 600_003],
        ['done', 1, 1],
      ],
    );
  });

  it('shows and finds an emoji across every boundary', async () => {
    for (let shift = 0; shift < 12; shift++) {
      const { act, tree } = await openSession(`["${'x'.repeat(shift)}😀"]`);
      assert.deepEqual([act().rows[1].value[0].slice(shift), search(tree(), { text: '😀' })], ['😀', ['/0']]);
    }
  });

  it('reads no more to show the end of 100,000 keys than of 100,000 entries', async () => {
    const readsToEnd = async (text) => {
      const { act, session } = await openSession(text, 'a.json', {});
      let reads = 0;
      session.model.base.onRead = () => reads++;
      assert.equal(act({ type: 'move', to: 'last' }).focus.row, 100_000);
      return reads;
    };
    const names = Array.from({ length: 100_000 }, (_, index) => `"key${index}"`);
    assert.ok((await readsToEnd(`{${names.join(':1,')}:1}`)) <= (await readsToEnd(`[${names}]`)) + 2);
  });

  it('exports awkward keys and control characters as XML that gives them back', () => {
    const keys = parseXml(exported(treeOf('{"1 a":1,"":2,"x:y":3}'), { format: 'xml' })).children.map(
      ({ attributes }) => attributes.key,
    );
    const [{ text, attributes }] = parseXml(exported(treeOf('["a\\u0001b"]'), { format: 'xml' })).children;
    assert.deepEqual([keys, text, attributes.escaped], [['1 a', '', 'x:y'], 'a\\u0001b', 'true']);
  });
});
