const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, json, sizes } = require('../../../support/arbitrary');
const { core, problemsOf, treeOf } = require('../../../support/core');
const { recordFile } = require('../../../support/records');
const { assertTwinsAgree, twinOf } = require('../../../support/twins');
const { examine, mutated } = require('../../fuzz/mutate');

/** How many blocks the kernel left to the plain scanner. The first always is one. */
function plainScans(text, name) {
  const loading = new core.Loading(core.Base.open(name, core.memoryOrigin(Buffer.from(text)), { encoding: 'utf8' }));
  const { reader } = loading.tree;
  const scan = reader.scan.bind(reader);
  let scans = 0;
  reader.scan = (...values) => (scans++, scan(...values));
  while (loading.step());
  return scans;
}

const kernelAccepts = (text, name = 'a.json') => plainScans(text, name) === 1;

describe('the SIMD kernel', () => {
  it('accepts all valid JSON by itself, at every alignment', () =>
    check([json, fc.nat(64)], (text, shift) => assert.ok(kernelAccepts(`[${' '.repeat(shift)}${text}]`)), 500));

  it('judges every short run of token bytes as JSON.parse does, across the edge of a stride', () => {
    const token = fc.array(fc.constantFrom(...'-+.eE0019,:[]{}" \\u', 'true', 'false', 'null', '"a"'), {
      minLength: 1,
      maxLength: 7,
    });
    check(
      [token, fc.integer({ min: 52, max: 64 })],
      (parts, shift) => {
        const text = `[${' '.repeat(shift)}${parts.join('')}]`;
        const tree = treeOf(text, 'a.json', {});
        let isValid = true;
        try {
          JSON.parse(text);
        } catch {
          isValid = false;
        }
        assert.equal(problemsOf(tree).length === 0, isValid);
        assert.equal(kernelAccepts(text) && tree.root === 1 && tree.index.irregular === 0, isValid);
      },
      4000,
    );
  });

  it('judges UTF-8 as a strict decoder does', () => {
    const byte = fc.constantFrom(
      0x61,
      0x7f,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbf,
      0xc0,
      0xc2,
      0xdf,
      0xe0,
      0xe1,
      0xed,
      0xef,
      0xf0,
      0xf4,
      0xf5,
    );
    check(
      [fc.array(byte, { maxLength: 4 }), fc.integer({ min: 58, max: 64 })],
      (bytes, shift) => {
        const content = Buffer.concat([Buffer.from(`"${'x'.repeat(shift)}`), Buffer.from(bytes), Buffer.from('  " ')]);
        assert.equal(kernelAccepts(content), require('node:buffer').isUtf8(content));
      },
      3000,
    );
  });

  it('makes the blocks of the plain scanner across its reads, and resumes after damage', () => {
    const record = (index) => `{"id":${index},"é":"😀\\n${'x'.repeat(index % 70)}","n":[-1.5e3,true,null]}`;
    const records = Array.from({ length: 12_000 }, (_, index) => record(index));
    const long = `[${records.slice(0, 6_000)}]`;
    const texts = {
      'array.json': `[${records.join(',\n')}]`,
      'damaged.json': `[${records.with(5_000, '{"a" 1 /* c */}').join(',')}]`,
      'lines.jsonl': records.with(4_000, '{bad').join('\r\n'),
      'long-lines.jsonl': [long, '1', long.slice(0, -9), `[tru,${long}]`, long].join('\n'),
    };
    for (const [name, text] of Object.entries(texts)) {
      assertTwinsAgree(treeOf(text, name, { blockSize: 3000 }));
    }
    assert.ok(kernelAccepts(texts['array.json']) && kernelAccepts(records.join('\n'), 'a.jsonl'));
  });

  it('reads comments, NaN, prefixes and bad lines as the plain scanner does', () =>
    check([recordFile, sizes], ([name, text], options) => assertTwinsAgree(treeOf(text, name, options)), 1500));

  it('tells records from text that resembles them as the plain scanner does', () => {
    const before = fc.constantFrom(
      ...'x|x |x = |10:00 |[12]|[a] |[1-|"q"|\'|http://h|// |/*|*/|,|:| |\t|(|é'.split('|'),
    );
    const record = fc.constantFrom(
      ...'{"a":1}|{"a":NaN,}|{"a"}|{"a", "b"}|{"a\\":"}|{"a" :[]}|{"a":}|{a}|{}|[1]|[a]|["a":1]|{"a":[}|{"|'.split('|'),
    );
    const after = fc.constantFrom('', '', '', '\r', ',', ' x', ' // c', '}', '{"b":2}');
    const line = fc.tuple(fc.array(before, { maxLength: 3 }), record, after).map((parts) => parts.flat().join(''));
    check(
      [fc.array(line, { minLength: 1, maxLength: 4 }), sizes],
      (lines, options) => {
        const text = ['t {"n":1}', ...lines, 't {"n":2}', 't {"n":3}', ''].join('\n');
        assertTwinsAgree(treeOf(text, 'a.log', options));
      },
      1500,
    );
  });

  it('takes those forms by itself, but for the last block', () => {
    const forms = [
      ['a.jsonc', '[', '{"a": [1, -Infinity,], /* é */ "b": "//"}, // "\n', ']'],
      ['a.jsonl', '', '{"a": NaN} // c\r\n\n', ''],
      ['a.log', '', '[2026-01-02 03:04:05][INFO ][web] "GET http://a/b" {"a": 1}\n', ''],
      ['a.jsonl', '', `${'{"a": 1}\n'.repeat(2000)}{"a": "cut\n{"a": tru}\n`, ''],
    ];
    for (const [name, start, record, end] of forms) {
      const text = start + record.repeat(1e6 / record.length) + end;
      assert.ok(plainScans(text, name) <= 2, record.slice(0, 50));
      const tree = twinOf(treeOf(text, name, {}), false);
      assert.ok(tree.blockOf(tree.nodeCount >> 1).lacksProblems, record.slice(0, 50));
    }
  });

  it('keeps the index under 1% of the file', () => {
    const tree = treeOf(`[${'[1],'.repeat(3_000_000)}1]`, 'a.json', {});
    const bytes = tree.index.groups.reduce(
      (total, { records, opened }) => total + records.byteLength + opened.length * 8,
      0,
    );
    assert.ok(bytes < tree.bytes.size / 100, `${bytes} bytes`);
  });
});

describe('mutated files', () => {
  it('read the same with either scanner and any block size, and never throw', () =>
    check([mutated, sizes], examine, 2500));
});
