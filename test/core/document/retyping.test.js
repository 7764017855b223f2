const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, layout, spell, uniqueModel } = require('../../support/arbitrary');
const { core, nodesOf, openSession } = require('../../support/core');

describe("the core under a text editor's document", () => {
  const EDITS = [
    { type: 'delete' },
    { type: 'duplicate' },
    { type: 'shift', by: 1 },
    { type: 'sort', recursive: true },
    { type: 'wrap', kind: 'object' },
    { type: 'changeType', kind: 'null' },
    { type: 'insert', placement: 'after', content: '{"😀": ["é"]}' },
  ];

  it('gives each edit as changes of the text, none of which splits a line end', () =>
    check(
      [uniqueModel, layout, fc.array(fc.tuple(fc.nat(), fc.constantFrom(...EDITS)), { maxLength: 5 })],
      async (model, style, steps) => {
        let editorText = spell(model, style);
        const { edit, change, text, tree } = await openSession(editorText, 'a.json', {});
        for (const [choice, request] of steps) {
          const nodes = nodesOf(tree()).slice(1);
          if (nodes.length === 0 || !(await edit(request, core.addressOf(tree(), nodes[choice % nodes.length]))))
            continue;
          for (const { start, length, text: inserted } of change.lastEditAsText().reverse()) {
            for (const edge of [start, start + length]) assert.notEqual(editorText.slice(edge - 1, edge + 1), '\r\n');
            editorText = editorText.slice(0, start) + inserted + editorText.slice(start + length);
          }
          assert.equal(editorText, text());
        }
      },
    ));

  it("escapes what the editor's encoding lacks", async () => {
    const { edit, text } = await openSession('["a"]', 'a.json', { encoding: 'utf8', savedAs: 'windows1252' });
    await edit({ type: 'setValue', text: 'é→' }, '/0');
    assert.equal(text(), '["é\\u2192"]');
  });

  const TEXT = '{"a":{"x":1},\n"b":{"y":[2]},\n"c":{"z":3}}';
  async function typing() {
    const { filing, act } = await openSession(TEXT, 'a.json', {});
    act({ type: 'revealAddress', address: [1, 0, 0] });
    const picture = () =>
      act()
        .rows.map(({ label, selected }) => (selected ? `<${label.join('')}>` : label.join('')))
        .join(' ')
        .trim();
    const type = (text, mirroring = {}) => filing.mirror({ name: 'a.json', content: Buffer.from(text) }, {}, mirroring);
    return { picture, type };
  }

  for (const [text, expected] of [
    [TEXT.replace('{', '{"new":{"w":0},'), 'new a b y <0> c'],
    [TEXT.replace('"b"', '"renamed"'), 'a renamed y <0> c'],
    [TEXT.replace('"a":{"x":1},', ''), 'b y <0> c'],
    [TEXT.replace('[2]', '[25,1]'), 'a b y <0> 1 c'],
    [JSON.stringify({ first: 0, ...JSON.parse(TEXT) }, null, 2), 'first a b y <0> c'],
  ]) {
    it(`keeps what is open and selected when the text becomes ${JSON.stringify(text)}`, async () => {
      const { picture, type } = await typing();
      await type(text);
      assert.equal(picture(), expected);
    });
  }

  it('goes on showing the last sound text while the user types', async () => {
    const { picture, type } = await typing();
    for (const half of ['"', '"n', '"n":', '"n":[']) {
      assert.equal(await type(TEXT.replace('"b"', `${half}"b"`), { isTyping: true }), 2);
      assert.equal(picture(), 'a b y <0> c');
    }
    assert.equal(await type(TEXT.replace('"b"', '"n":[],"b"'), { isTyping: true }), undefined);
    assert.equal(picture(), 'a n b y <0> c');
  });

  it('shows the place of an undo', async () => {
    const { picture, type } = await typing();
    await type(TEXT.replace('3', '4'), { view: 1 });
    assert.equal(picture(), 'a b y 0 c <z>');
    await type(TEXT.replace('3', '4').replace('"c"', '"d":0,"c"'), { view: 1 });
    assert.equal(picture(), 'a b y 0 <d> c z');
  });
});
