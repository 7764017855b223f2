const assert = require('node:assert/strict');
const { compact, openSession } = require('../../../support/core');
const { nlfData } = require('../../../support/files');
const { writeNlf } = require('../../../support/nlf');

describe('pasting into NLF', () => {
  const open = (bytes) => openSession(bytes, 'a.nlf');
  const paste = (into, content, path = []) => into.edit({ type: 'insert', placement: 'inside', content }, path);

  for (const [from, to] of [
    ['be', 'le'],
    ['le', 'be'],
  ]) {
    it(`gives the bytes that the format's own library wrote, from ${from} to ${to}`, async () => {
      const [source, target] = [await open(nlfData(`survey-${from}.nlf`)), await open(nlfData(`survey-${to}.nlf`))];
      const all = Array.from({ length: source.read.childCount([]) }, (_, index) => [index]);
      await target.edit({ type: 'delete' }, ...all);
      await paste(target, await source.read.entries(all));
      assert.deepEqual(target.bytes(), nlfData(`survey-${to}.nlf`));
    });
  }

  it('takes attributes by themselves, and chunks as text from another window', async () => {
    const source = await open(writeNlf({ list: 's', chunks: [{ pairs: [['m', 'é']] }, { id: 'a', data: '\0x' }] }));
    const target = await open(writeNlf({ list: 'r', chunks: [] }));
    await paste(target, compact(source.tree(), source.tree().nodeCount - 1));
    await paste(target, await source.read.entries([[0, 0]]));
    assert.deepEqual(
      target.bytes(),
      writeNlf({ list: 'r', chunks: [{ pairs: [['m', 'é']] }, { id: 'a', data: '\0x' }] }),
    );
    await assert.rejects(paste(target, await source.read.entries([[0]])), /already has an attribute "m"/);
  });

  it('refuses what is no chunk, and changes nothing', async () => {
    const target = await open(nlfData('minimal.nlf'));
    for (const text of [
      'words',
      '[]',
      '{"a":1}',
      '{"id":"1a","base64":""}',
      '{"id":"a","base64":"?"}',
      '{"list":"a","chunks":[3]}',
    ])
      await assert.rejects(paste(target, text), { code: 'refused' });
    assert.deepEqual(target.bytes(), nlfData('minimal.nlf'));
  });
});
