const assert = require('node:assert/strict');
const { at, core, treeOf } = require('../../support/core');
const { nlfData } = require('../../support/files');

describe('inspector', () => {
  const inspect = (tree, path, mode, page = 0) => core.inspect(tree, at(tree, path), mode, page);

  it('pages a huge string so that the pages join to its text', () => {
    for (let shift = 0; shift < 24; shift++) {
      const spelled = `"${'x'.repeat(shift)}${'é\\ud83d\\ude00\\\\\\n😀'.repeat(3500)}"`;
      const tree = treeOf(`[${spelled}]`, 'a.json', {});
      const pages = Array.from(
        { length: inspect(tree, '/0').pages },
        (_, page) => inspect(tree, '/0', 'value', page).content,
      );
      assert.ok(
        pages.length === 3 && pages.every((page) => page.isWellFormed()) && pages.join('') === JSON.parse(spelled),
      );
    }
  });

  it('shows a damaged string that begins the file with a backslash', () => {
    const tree = treeOf(Buffer.from('\\\xe9":{}}', 'latin1'));
    assert.match(core.inspect(tree, 1, undefined, 0).content, /é/);
  });

  it('shows payloads and Base64 as text, hex or an image', () => {
    const survey = treeOf(nlfData('survey-be.nlf'));
    const image = inspect(survey, 'survey.thumbnail');
    assert.deepEqual(
      [image.modes, image.content.slice(0, 27)],
      [['image', 'hex', 'text'], 'data:image/png;base64,iVBOR'],
    );
    const tree = treeOf(JSON.stringify([image.content, 'aGkKdGhlcmU=', 'plainword']));
    assert.equal(inspect(tree, '/0').content, image.content);
    assert.equal(inspect(tree, '/1', 'text').content, 'hi\nthere');
    assert.match(inspect(tree, '/1', 'hex').content, /^00000000 {2}68 69 0A 74 68 65 72 65 +hi\.there$/);
    assert.deepEqual(inspect(tree, '/2').modes, ['value']);
  });

  it('gives the JSON inside a string, a Base64 string or a payload', () => {
    const tree = treeOf('{"p":"{\\"n\\":1}","b":"eyJuIjoxfQ==","x":"{not"}');
    for (const path of ['/p', '/b'])
      assert.equal(Buffer.from(core.embeddedJson(tree, at(tree, path))).toString(), '{"n":1}');
    assert.equal(inspect(treeOf(nlfData('survey-be.nlf')), 'survey.config').holdsJson, true);
    assert.throws(() => core.embeddedJson(treeOf('["text"]'), 2), /holds no JSON/);
  });
});
