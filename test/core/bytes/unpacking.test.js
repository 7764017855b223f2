const assert = require('node:assert/strict');
const { createCipheriv } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const { createZstdDecompress, gzipSync } = require('node:zlib');
const { openDocument } = require('../../../dist/core');
const { check } = require('../../support/arbitrary');
const { collect, compact, openSession } = require('../../support/core');
const { scratchFile, scratchFolder, systemProgram } = require('../../support/files');
const { writeNlf } = require('../../support/nlf');
const fc = require('fast-check');

const lines = (from, to) =>
  Array.from(
    { length: to - from },
    (_, index) => `{"n":${from + index},"t":"${((from + index) * 2654435761) % 1e9}"}\n`,
  ).join('');

/** Lines that do not repeat, and that a compressor can only halve. */
function randomLines(megabytes) {
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(megabytes * 5e5));
  const text = Buffer.from(noise.toString('hex'), 'latin1');
  for (let at = 0; at < text.length; at += 1000) {
    text.write('"', at);
    text.write('"\n', at + 998);
  }
  return text;
}

/** The unpacked content, and what is said of the archive. */
function unpacked(packed) {
  return withDocument('a.jsonl.zst', packed, async (document) => {
    const copy = scratchFile('copy', '');
    await document.save(copy);
    const problems = await document.problems();
    const content = fs.readFileSync(copy);
    fs.rmSync(copy);
    return { content, problems, damage: problems.find(({ code }) => code === 'archive')?.message };
  });
}

async function assertUnpacksTo(packed, expected) {
  const { content, damage } = await unpacked(packed);
  assert.equal(damage, undefined);
  assert.ok(content.equals(Buffer.from(expected)), 'The content differs.');
}

function packerOf(test, program) {
  const run = systemProgram(test, program);
  return (content, ...flags) => run(['-c', ...flags], content);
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
  for (const [compression, program] of Object.entries({ gzip: 'gzip', Zstandard: 'zstd' })) {
    /** Node's zlib stands in for the program on Windows. */
    const packerFor = (test) =>
      program === 'gzip' && process.platform === 'win32' ? (content) => gzipSync(content) : packerOf(test, program);

    it(`of ${compression} has the bytes that were packed, at each level`, async function () {
      const [pack, text] = [packerFor(this), lines(0, 20_000)];
      const levels = program === 'gzip' ? ['-1', '-6', '-9'] : ['--fast=5', '-3', '-9', '-19', '--no-check'];
      await assertUnpacksTo(Buffer.concat(levels.map((level) => pack(text, level))), text.repeat(levels.length));
    });

    it(`of ${compression} is read through thousands of members, and through zeros between them`, async function () {
      const pack = packerFor(this);
      const [one, two] = [pack('{"n":1}\n'), pack('{"n":2}\n')];
      await assertUnpacksTo(Buffer.concat(Array(5000).fill(one)), '{"n":1}\n'.repeat(5000));
      const gaps = [1, 511, 2 ** 18 - one.length, 600_000].flatMap((length) => [one, Buffer.alloc(length), two]);
      await assertUnpacksTo(Buffer.concat([...gaps, pack(''), Buffer.alloc(9)]), '{"n":1}\n{"n":2}\n'.repeat(4));
      const { content, damage } = await unpacked(Buffer.concat([one, Buffer.alloc(600_000), Buffer.from('rest')]));
      assert.deepEqual([String(content), /other bytes after its end/.test(damage)], ['{"n":1}\n', true]);
    });

    it(`of ${compression} never shows other content without saying so, however it is cut or flipped`, async function () {
      const text = lines(0, 400);
      const sound = packerFor(this)(text);
      await check(
        [fc.oneof(fc.nat(12), fc.nat(sound.length - 5)), fc.nat(7), fc.boolean()],
        async (place, bit, isCut) => {
          const packed = Buffer.from(sound).subarray(0, isCut ? 4 + place : undefined);
          if (!isCut) packed[4 + place] ^= 1 << bit;
          const { read, text: shown } = await openSession(packed, 'a.jsonl.gz', {});
          const codes = (await read.problems()).map(({ code }) => code);
          assert.ok(codes.includes('archive') || (shown() === text && !isCut));
          assert.ok(!codes.includes('empty') && (!isCut || text.startsWith(shown())));
        },
        25,
      );
    });

    it(`of ${compression} is read within gzip, and tells of damage in either layer`, async function () {
      const [pack, text] = [packerFor(this), lines(0, 30_000)];
      const [inner, outer] = [pack(text), gzipSync(pack(text))];
      await assertUnpacksTo(outer, text);
      assert.match((await unpacked(outer.subarray(0, -4))).damage, /outer archive: The gzip data is cut off/);
      assert.match(
        (await unpacked(gzipSync(inner.subarray(0, -4)))).damage,
        new RegExp(`^The ${compression} data is cut`),
      );
      const { problems } = await unpacked(gzipSync(gzipSync(gzipSync(outer))));
      assert.match(problems[0].message, /compressed more than 4 times/);
    });

    it(`of ${compression} opens by its content, in all its members, read-only, and saves unpacked`, async function () {
      const pack = packerFor(this);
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

    it(`of ${compression} that is cut shows what it holds`, async function () {
      const packed = packerFor(this)(lines(0, 60_000));
      const [count, problems] = await withDocument('a.jsonl.gz', packed.subarray(0, packed.length >> 1), summary);
      assert.ok(count > 20_000 && count < 35_000, count);
      assert.match(problems, new RegExp(`${compression} data is cut off`));
    });
  }

  it('of Zstandard is right on matches from 110 MB back', async function () {
    const start = randomLines(110);
    const text = Buffer.concat([start, start.subarray(0, 3e6)]);
    const packed = packerOf(this, 'zstd')(text, '--long', '-1');
    assert.ok(packed.length < text.length * 0.52, 'The repeated lines are far matches.');
    await assertUnpacksTo(packed, text);
  });

  it('of Zstandard with a window above 128 MiB is read, or read that far with the window named', async function () {
    const zstd = packerOf(this, 'zstd');
    await assertUnpacksTo(Buffer.concat([zstd('[1]\n', '--long=31'), zstd('[2]\n', '--long=28')]), '[1]\n[2]\n');
    const text = Buffer.alloc(140e6, `"${'x'.repeat(997)}"\n`);
    const { content, damage } = await unpacked(zstd(text, '--long=31', '-1'));
    assert.ok(content.equals(text.subarray(0, createZstdDecompress ? undefined : 2 ** 27)));
    if (createZstdDecompress) assert.equal(damage, undefined);
    else assert.match(damage, /window of 2 GiB.*shows the 128 MiB.*zstd -d --long=31/);
  });

  it('of Zstandard names the dictionary that it needs, and passes over skippable frames', async function () {
    const [run, zstd] = [systemProgram(this, 'zstd'), packerOf(this, 'zstd')];
    const samples = scratchFile('samples', lines(0, 3000));
    run(['--train', '-B500', samples, '-o', `${samples}.dict`, '--dictID=4711', '--maxdict=2000']);
    for (const [flags, message] of [
      [[], /needs the dictionary with the id 4711.*zstd -d -D/],
      [['--no-dictID'], /needs a dictionary that it does not name/],
    ]) {
      const { problems } = await unpacked(zstd(lines(0, 50), '-D', `${samples}.dict`, ...flags));
      assert.equal(problems.length, 1);
      assert.match(problems[0].message, message);
    }
    const skippable = Buffer.from('502a4d1803000000616263', 'hex');
    await assertUnpacksTo(Buffer.concat([skippable, zstd('[1]\n'), skippable]), '[1]\n');
  });

  it('is not unpacked into a temporary folder that is in memory', async function () {
    if (!fs.existsSync('/dev/shm') || fs.statfsSync('/dev/shm').type !== 0x01021994) this.skip();
    const before = process.env.TMPDIR;
    process.env.TMPDIR = '/dev/shm';
    try {
      const { session } = await openSession(gzipSync('[1]'), 'a.json.gz');
      const { descriptor } = session.model.base.data.origin;
      assert.notEqual(fs.fstatSync(descriptor).dev, fs.statSync('/dev/shm').dev);
    } finally {
      if (before === undefined) delete process.env.TMPDIR;
      else process.env.TMPDIR = before;
    }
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
