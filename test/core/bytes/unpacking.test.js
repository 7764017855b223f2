const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const { gzipSync } = require('node:zlib');
const { openDocument } = require('../../../dist/core');
const { check } = require('../../support/arbitrary');
const { collect, compact, openSession } = require('../../support/core');
const { scratchFile, scratchFolder } = require('../../support/files');
const { writeNlf } = require('../../support/nlf');
const fc = require('fast-check');

const lines = (from, to) =>
  Array.from(
    { length: to - from },
    (_, index) => `{"n":${from + index},"t":"${((from + index) * 2654435761) % 1e9}"}\n`,
  ).join('');

/** A frame of stored blocks, as RFC 8878 has them. */
function zstdFrame(text) {
  const content = Buffer.from(text);
  const blocks = [];
  for (let at = 0; at < content.length; at += 50_000) {
    const part = content.subarray(at, at + 50_000);
    const header = Buffer.alloc(3);
    header.writeUIntLE(part.length * 8 + Number(at + 50_000 >= content.length), 0, 3);
    blocks.push(header, part);
  }
  return Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), ...blocks]);
}

async function withDocument(name, content, use, options) {
  const document = await openDocument(scratchFile(name, content), options);
  try {
    await document.whenIndexed();
    return await use(document);
  } finally {
    await document.close();
  }
}

const summary = async (document) => [
  (await document.node([]))?.childCount,
  (await document.problems()).map(({ message }) => message).join(' '),
];

describe('a compressed file', () => {
  const PACKERS = { gzip: gzipSync, Zstandard: zstdFrame };
  for (const [compression, pack] of Object.entries(PACKERS)) {
    it(`of ${compression} opens by its content, in all its members, read-only, and saves unpacked`, async () => {
      const packed = Buffer.concat([pack(lines(0, 30_000)), pack(lines(30_000, 60_000))]);
      await withDocument('any.bin', packed, async (document) => {
        assert.equal((await document.node([])).childCount, 60_000);
        assert.deepEqual(await collect(document.query('$[?@.n==59999]')), [[59_999]]);
        await assert.rejects(document.patch([{ op: 'remove', path: '/0' }]), new RegExp(`${compression}.*read-only`));
        await assert.rejects(document.save(), /read-only/);
        const copy = scratchFile('copy.jsonl', '');
        await document.save(copy);
        assert.equal(fs.readFileSync(copy, 'utf8'), lines(0, 60_000));
      });
    });

    it(`of ${compression} that is cut shows what it holds`, async () => {
      const packed = pack(lines(0, 60_000));
      const [count, problems] = await withDocument('a.jsonl.gz', packed.subarray(0, packed.length >> 1), summary);
      assert.ok(count > 25_000 && count < 35_000, count);
      assert.match(problems, new RegExp(`${compression} data is cut off`));
    });
  }

  it('made by the zstd program opens', async function () {
    const { stdout, error } = spawnSync('zstd', ['-c'], { input: lines(0, 30_000) });
    if (error) this.skip();
    assert.deepEqual(await withDocument('a.jsonl.zst', stdout, summary), [30_000, '']);
  });

  it('with a wrong checksum, or with other bytes after it, shows everything and says so', async () => {
    const packed = gzipSync(lines(0, 500));
    const wrong = Buffer.from(packed);
    wrong[wrong.length - 6] ^= 1;
    for (const [content, message] of [
      [wrong, /is damaged \(incorrect data check\)/],
      [Buffer.concat([packed, Buffer.from('rest')]), /other bytes after its end/],
      [Buffer.concat([packed, Buffer.alloc(600)]), /^$/],
    ]) {
      const [count, problems] = await withDocument('a.jsonl.gz', content, summary);
      assert.equal(count, 500);
      assert.match(problems, message);
    }
  });

  it('shows a start of its content however it is cut, and never fails on a wrong byte', async () => {
    const text = lines(0, 40);
    await check(
      [fc.constantFrom(...Object.values(PACKERS)), fc.nat(), fc.boolean()],
      async (pack, place, isCut) => {
        const packed = pack(text);
        const at = 4 + (place % (packed.length - 4));
        if (!isCut) packed[at] ^= 0x55;
        const { read, text: shown } = await openSession(isCut ? packed.subarray(0, at) : packed, 'a.jsonl.gz');
        const problems = await read.problems();
        if (isCut) assert.ok(text.startsWith(shown()) && problems.some(({ code }) => code === 'archive'));
      },
      20,
    );
  });

  it('may hold one JSON value, UTF-16 or NLF, whole or cut', async () => {
    const read = async (content, name) => compact((await openSession(gzipSync(content), name)).tree());
    assert.equal(await read('{"a":[1]}', 'a.json.gz'), '{"a":[1]}');
    assert.equal(await read('{"a":1}', 'a.jsonl.gz'), '[{"a":1}]');
    assert.equal(await read(Buffer.from('\ufeff["é"]', 'utf16le'), 'a.json.gz'), '["é"]');
    const chunks = Array.from({ length: 3000 }, (_, index) => ({ id: 'c', data: `${index}`.repeat(3000) }));
    const nlf = writeNlf({ list: 'r', chunks });
    for (const content of [nlf, nlf.subarray(0, nlf.length >> 1), Buffer.concat([nlf, Buffer.from('more')])])
      assert.deepEqual(
        await withDocument('a.nlf.gz', gzipSync(content), summary),
        await withDocument('a.nlf', content, summary),
      );
  });

  it('stops before the disk fills, and leaves no file behind', async () => {
    const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
    const [before, folder] = [process.env[variable], scratchFolder()];
    const packed = gzipSync(`"${'x'.repeat(1000)}"\n`.repeat(60_000));
    process.env[variable] = folder;
    try {
      const { read, tree, session } = await openSession(packed, 'a.jsonl.gz', { spareBytes: 2 ** 60 });
      assert.match(
        (await read.problems())[0].message,
        /^Only the first 1.* MiB could be unpacked. The disk of .* left/,
      );
      assert.ok(tree().childCount(0) > 10_000);
      // Windows lists a deleted file until it is closed.
      if (process.platform === 'win32') await session.close();
      assert.deepEqual(fs.readdirSync(os.tmpdir()), []);
    } finally {
      if (before === undefined) delete process.env[variable];
      else process.env[variable] = before;
    }
  });
});
