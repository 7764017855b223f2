const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, json, sizes } = require('../../../support/arbitrary');
const { core, problemsOf, treeOf } = require('../../../support/core');
const { blocksOf, examine, mutated } = require('../../fuzz/mutate');

/** Whether the kernel got through the text with no help from the plain scanner after the first block. */
function kernelAccepts(text, name = 'a.json') {
  const loading = new core.Loading(core.Base.open(name, core.memoryOrigin(Buffer.from(text)), { encoding: 'utf8' }));
  const { reader } = loading.tree;
  const scan = reader.scan.bind(reader);
  let scans = 0;
  reader.scan = (...values) => (scans++, scan(...values));
  while (loading.step());
  return scans === 1;
}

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
        assert.equal(kernelAccepts(text) && tree.root === 1 && tree.index.errors === 0, isValid);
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
      const [fast, plain] = [true, false].map((kernel) => treeOf(text, name, { blockSize: 3000, kernel }));
      assert.deepEqual(blocksOf(fast), blocksOf(plain), name);
    }
    assert.ok(kernelAccepts(texts['array.json']) && kernelAccepts(records.join('\n'), 'a.jsonl'));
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
