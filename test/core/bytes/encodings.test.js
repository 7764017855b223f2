const assert = require('node:assert/strict');
const fc = require('fast-check');
const iconv = require('iconv-lite');
const { check, json, sizes } = require('../../support/arbitrary');
const { TINY, at, compact, openSession, problemsOf, treeOf } = require('../../support/core');

const UNICODE = ['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be'];

describe('encodings', () => {
  it('gives the same tree in every Unicode encoding, with or without a mark', () =>
    check([json, fc.constantFrom(...UNICODE), fc.boolean(), sizes], (text, encoding, addBOM, options) => {
      const tree = treeOf(iconv.encode(text, encoding, { addBOM }), 'a.json', options);
      assert.deepEqual(problemsOf(tree), []);
      assert.equal(compact(tree), compact(treeOf(text)));
    }));

  for (const encoding of UNICODE) {
    it(`saves ${encoding} as it was, changing only what was edited`, async () => {
      for (const addBOM of [true, false]) {
        const stored = (value) =>
          iconv.encode(`{\r\n  "é😀": "${'€'.repeat(40)}",\r\n  "n": "${value}"\r\n}`, encoding, { addBOM });
        const { edit, bytes } = await openSession(stored('a'));
        await edit({ type: 'setValue', text: 'aß😀' }, '/n');
        assert.deepEqual(bytes(), stored('aß😀'));
      }
    });
  }

  it('keeps a lone surrogate of UTF-16 through an edit', async () => {
    const { edit, bytes } = await openSession(Buffer.from('["a\ud800b",1]', 'utf16le'));
    await edit({ type: 'setValue', text: '2' }, '/1');
    assert.deepEqual(bytes(), Buffer.from('["a\ud800b",2]', 'utf16le'));
  });

  it('guesses Windows-1252, says so, and escapes what that lacks', async () => {
    const { edit, bytes, read } = await openSession(Buffer.from('["caf\xe9 \x80 \x81","x"]', 'latin1'));
    assert.equal((await read.node([0])).text.slice(0, 6), 'café €');
    assert.match((await read.problems())[0].message, /read as Windows-1252/);
    await edit({ type: 'setValue', text: 'é→😀' }, '/1');
    assert.deepEqual(bytes(), Buffer.from('["caf\xe9 \x80 \x81","\xe9\\u2192\\ud83d\\ude00"]', 'latin1'));
  });

  it('stays in UTF-8 where one bad byte stands among good characters', () => {
    for (const count of [3, 9000]) {
      const good = Buffer.from('{"a":"東京"}\n'.repeat(count));
      const tree = treeOf(Buffer.concat([good, Buffer.from('{"a":"\xe6\x9d"}\n', 'latin1'), good]), 'a.jsonl', {});
      assert.equal(tree.text(at(tree, '/0/a')), '東京');
      assert.deepEqual(
        problemsOf(tree).map(({ code, offset }) => [code, offset]),
        [['bad-utf8', good.length + 6]],
      );
    }
  });

  it('changes its guess when the first byte that is not UTF-8 lies far into the file', async () => {
    const { read } = await openSession(Buffer.from(`[${'"abc",'.repeat(100_000)}"\xe9"]`, 'latin1'), 'a.json', {});
    assert.equal((await read.node([100_000])).text, 'é');
    assert.deepEqual(
      (await read.problems()).map(({ code }) => code),
      ['guessed-encoding'],
    );
  });

  it('takes the fallback from the settings, even one whose characters end in a backslash byte', async () => {
    const stored = (value) => iconv.encode(`{"表":"${'ソ能'.repeat(50)}","n":${value}}`, 'shiftjis');
    const { edit, bytes, read } = await openSession(stored(1), 'a.json', { ...TINY, fallbackEncoding: 'shiftjis' });
    assert.deepEqual(await read.node([0]), { label: '表', kind: 'string', childCount: 0, text: 'ソ能'.repeat(50) });
    await edit({ type: 'setValue', text: '"予"' }, '/n');
    assert.deepEqual(bytes(), stored('"予"'));
  });

  it('reads in the encoding that is asked for, with no notice', async () => {
    const { read } = await openSession(iconv.encode('["Привет"]', 'windows1251'), 'a.json', {
      encoding: 'windows1251',
    });
    assert.deepEqual([(await read.node([0])).text, await read.problems()], ['Привет', []]);
  });

  it('gives the offset of a problem in the file, not in its UTF-8 form', async () => {
    const { read } = await openSession(Buffer.from('\ufeff["é" 1]', 'utf16le'));
    assert.equal((await read.problems())[0].offset, 12);
  });
});
