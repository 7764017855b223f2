const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { openLogs } = require('../../../../dist/core');
const { check } = require('../../../support/arbitrary');
const { core } = require('../../../support/core');
const { scratchFolder, systemProgram } = require('../../../support/files');
const { START, arbitraryLog, iso, readEntries, recordsOf, withDocument, writeFiles } = require('../../../support/logs');

const line = (n) => `{"time":"${iso(START + n)}","level":"info","msg":"${n}"}\n`;
const lines = (...numbers) => numbers.map(line).join('');
const range = (count) => Array.from({ length: count }, (_, n) => n);
const numbersOf = async (log) => (await recordsOf(log)).map(({ message }) => Number(message));

describe('several logs', () => {
  it('are merged by time, the older file of a log first, and each in its own order', async () => {
    const files = writeFiles({
      'app.log': lines(5, 9e9, 7),
      'app.log.1': `banner\n${lines(3, 5)}no time\n`,
      'app.log.2.gz': zlib.gzipSync(lines(1, 3)),
      'db/db.log': lines(2, 6, 4, 8),
    });
    const entries = await readEntries(files);
    assert.deepEqual(
      entries.map(({ file, line, message }) => `${message} ${file}:${line}`),
      [
        ...[
          '1 app.log.2.gz:1',
          '2 db/db.log:1',
          '3 app.log.2.gz:2',
          'banner app.log.1:1',
          '3 app.log.1:2',
          '5 app.log.1:3',
        ],
        ...[
          'no time app.log.1:4',
          '5 app.log:1',
          '6 db/db.log:2',
          '4 db/db.log:3',
          '9000000000 app.log:2',
          '7 app.log:3',
          '8 db/db.log:4',
        ],
      ],
    );
    const names = [
      'a.log.10.gz',
      'a.log.9',
      'a.log',
      'b-2024-05-01.log',
      'b-2024-05-02.log.gz',
      'b.log',
      'w-2.log',
      'w-1.log',
    ];
    assert.deepEqual(core.inOrderOfRotation([2, 1, 0, 5, 4, 3, 6, 7].map((index) => names[index])), names);
  });

  it('name each file that cannot be read while they show the others, and take it once it can be', async () => {
    const packed = zlib.gzipSync(lines(...range(3000)));
    const files = writeFiles({
      'a.log': lines(1),
      'image.log': Buffer.alloc(100, 1),
      'cut.log.gz': packed.subarray(0, 40),
    });
    const missing = path.join(path.dirname(files[0]), 'missing.log');
    await assert.rejects(openLogs([missing]), /missing\.log cannot be read\. It does not exist/);
    await withDocument(openLogs([...files, missing]), async (log) => {
      const faults = async () => (await log.problems()).map(({ message }) => message.split('. ')[0]);
      assert.deepEqual(await faults(), [
        'image.log cannot be read',
        'missing.log cannot be read',
        'cut.log.gz is damaged',
      ]);
      fs.writeFileSync(missing, lines(2));
      await log.refresh();
      assert.deepEqual([await numbersOf(log), (await faults()).length], [[1, 2], 2]);
      await assert.rejects(log.removeAll('$[0]'), /read-only/);
      await assert.rejects(log.exportTo(files[0], { format: 'jsonl' }), /cannot replace a file that it is made from/);
    });
  });

  it('may be a thousand, with few descriptors', function () {
    if (process.platform === 'win32') this.skip();
    const content = (n) => lines(...range(20).map((each) => each * 1000 + n));
    const [file] = writeFiles(
      Object.fromEntries(
        range(1000).map((n) => (n % 2 ? [`${n}.log`, content(n)] : [`${n}.log.gz`, zlib.gzipSync(content(n))])),
      ),
    );
    const script = `const core = require(process.argv[1]);
      (async () => { for (const open of [core.openLogs, core.openDocuments]) {
        const all = await open([process.argv[2]]);
        await all.refresh();
        for await (const json of all.jq('[inputs | .message // .msg | tonumber] | [length, . == sort]', { nullInput: true })) console.log(json, await all.problems());
      } })()`;
    const words = [
      '-c',
      'ulimit -n 100 && exec "$@"',
      '-',
      process.execPath,
      '-e',
      script,
      require.resolve('../../../../dist/core'),
      path.dirname(file),
    ];
    assert.equal(execFileSync('sh', words, { encoding: 'utf8' }), '[20000,true] []\n[20000,false] []\n');
  });

  it('are read on several threads as on one', async () => {
    const trace = (n) => (n % 7 === 0 ? '  at a.js:1\n  at b.js:2\n' : '');
    const content = (file) =>
      range(60_000)
        .map((n) => line(n * 3 + file) + trace(n))
        .join('');
    await withDocument(
      openLogs(writeFiles({ 'a.log': content(0), 'b.log': content(1), 'c.log': content(2) })),
      async (log) => {
        const found = (await recordsOf(log)).map(({ message, line, trace }) =>
          [Number(message), line, trace !== undefined].join(),
        );
        const expected = range(180_000)
          .map((all) => [all, Math.floor(all / 3)])
          .map(([all, n]) => [all, n + 1 + 2 * Math.ceil(n / 7), n % 7 === 0].join());
        assert.ok(found.join(' ') === expected.join(' '));
      },
    );
  });
});

describe('logs that are followed', () => {
  it('end as a fresh reading does, wherever their writers pause', () =>
    check(
      [
        fc.array(arbitraryLog, { minLength: 1, maxLength: 3 }),
        fc.array(fc.tuple(fc.nat(), fc.nat(900)), { maxLength: 25, size: 'max' }),
        fc.constantFrom(64, undefined),
      ],
      async (logs, writes, partSize) => {
        const rests = logs.map(({ text }) => Buffer.from(text));
        const files = writeFiles(Object.fromEntries(logs.map((_, index) => [`${index}.log`, ''])));
        const write = (index, length) => {
          fs.appendFileSync(files[index], rests[index].subarray(0, length));
          rests[index] = rests[index].subarray(length);
        };
        write(0, writes[0]?.[1] ?? 0);
        await withDocument(openLogs(files, { partSize }), async (log) => {
          for (const [file, length] of writes) {
            write(file % files.length, length);
            await log.refresh();
          }
          files.forEach((_, index) => write(index, Infinity));
          await log.refresh();
          const entries = await recordsOf(log);
          logs.forEach(({ entries: expected }, index) => {
            const file = `${index}.log`;
            assert.deepEqual(
              entries.filter((entry) => entry.file === file),
              expected.map((entry) => ({ ...entry, file })),
            );
          });
          const times = entries.map(({ time }) => time);
          assert.deepEqual([times, await log.problems()], [times.toSorted(), []]);
        });
      },
      50,
    ));

  /** What rotating tools do to `a.log`, in steps between which the reader may look. */
  function rotationSteps(folder, how, banner) {
    const at = (suffix) => path.join(folder, `a.log${suffix}`);
    const shift = () => {
      for (const name of fs.readdirSync(folder).sort((a, b) => b.localeCompare(a, 'en', { numeric: true })))
        if (name !== 'a.log')
          fs.renameSync(
            path.join(folder, name),
            path.join(
              folder,
              name.replace(/\d+/, (n) => Number(n) + 1),
            ),
          );
    };
    const move = how.copies
      ? [() => fs.copyFileSync(at(''), at('.1')), () => fs.writeFileSync(at(''), banner)]
      : [() => fs.renameSync(at(''), at('.1')), () => fs.writeFileSync(at(''), banner)];
    const packed = () => zlib.gzipSync(fs.readFileSync(at('.1')));
    const compress = [
      () => fs.writeFileSync(at('.1.gz'), packed().subarray(0, 30)),
      () => fs.writeFileSync(at('.1.gz'), packed()),
      () => fs.rmSync(at('.1')),
    ];
    return [shift, ...move, ...(how.compresses ? compress : [])];
  }

  it('lose and double no entry through any rotations, also where each file begins with the same banner', () => {
    const looks = fc.array(fc.boolean(), { minLength: 6, maxLength: 6 });
    const rotation = fc.record({ copies: fc.boolean(), compresses: fc.boolean(), looks });
    const steps = fc.array(fc.oneof(fc.nat(30), fc.constant('look'), rotation), { maxLength: 14, size: 'max' });
    const banners = fc.constantFrom('', 'start\n', `${'start '.repeat(300)}\n`);
    return check(
      [steps, fc.boolean(), banners, fc.boolean()],
      async (steps, isFolder, banner, startsEmpty) => {
        const [file] = writeFiles({ 'a.log': banner + (startsEmpty ? '' : lines(1)), 'a.log.1': banner + lines(0) });
        const folder = path.dirname(file);
        let count = startsEmpty ? 1 : 2;
        await withDocument(openLogs([isFolder ? folder : file]), async (log) => {
          for (const step of steps) {
            if (step === 'look') await log.refresh();
            else if (typeof step === 'number') fs.appendFileSync(file, lines(...range(step).map(() => count++)));
            else
              for (const [index, act] of rotationSteps(folder, step, banner).entries()) {
                act();
                if (step.looks[index]) await log.refresh();
              }
          }
          await log.refresh();
          const numbers = (await numbersOf(log)).filter((number) => !Number.isNaN(number));
          assert.deepEqual([numbers, await log.problems()], [range(count).slice(isFolder ? 0 : 1), []]);
        });
      },
      80,
    );
  });

  it('read a copy once that lies beside its original, and find a file in a subfolder', async () => {
    const [file] = writeFiles({ 'a.log': lines(1), 'a.log.1': lines(1), 'old/notes.md': '' });
    await withDocument(openLogs([path.dirname(file)]), async (log) => {
      fs.writeFileSync(file, lines(2));
      await log.refresh();
      assert.deepEqual(await numbersOf(log), [1, 2]);
    });
    await withDocument(openLogs([file]), async (log) => {
      fs.appendFileSync(file, lines(3));
      fs.renameSync(file, path.join(file, '../old/a.log.1'));
      await log.refresh();
      assert.deepEqual(await numbersOf(log), [2, 3]);
    });
  });

  it('keep up with logrotate', async function () {
    const logrotate = systemProgram(this, 'logrotate');
    for (const options of [
      'create\ncompress',
      'copytruncate\ncompress\ndelaycompress',
      'create\ncompress\ncompresscmd /usr/bin/zstd\ncompressext .zst',
    ]) {
      const [file] = writeFiles({ 'a.log': lines(0) });
      const [config] = writeFiles({ config: `${file} {\nrotate 2\n${options}\n}\n` });
      fs.chmodSync(config, 0o644);
      await withDocument(openLogs([file]), async (log) => {
        for (let n = 1; n <= 6; n++) {
          fs.appendFileSync(file, lines(n));
          logrotate(['--force', '--state', `${config}.state`, config]);
          if (n % 3 !== 1) await log.refresh();
        }
        assert.deepEqual(await numbersOf(log), range(7), options);
      });
    }
  });

  it('go on in a file that is rotated while it is first read', async () => {
    const [file] = writeFiles({ 'a.log': lines(...range(30_000)) });
    await withDocument(openLogs([file], { partSize: 512 }), async (log) => {
      fs.renameSync(file, `${file}.1`);
      fs.writeFileSync(file, lines(30_000));
      await log.refresh();
      assert.ok((await numbersOf(log)).join() === range(30_001).join());
    });
  });

  it('tell a new file from a deleted one that began alike, and know one file under two spellings', async () => {
    const [file] = writeFiles({ 'a.log': 'start\n' });
    const folder = path.dirname(file);
    await withDocument(openLogs([`${folder}/`, `${folder}/./a.log`]), async (log) => {
      fs.rmSync(file);
      await log.refresh();
      writeFiles({ 'b.log': 'start\nnew\n' }, folder);
      await log.refresh();
      assert.deepEqual(
        (await recordsOf(log)).map(({ file, message }) => `${file} ${message}`),
        ['a.log start', 'b.log start', 'b.log new'],
      );
    });
  });

  it('do not double the lines that a command writes anew', async () => {
    const [file] = writeFiles({ 'a.log': lines(0, 1) });
    await withDocument(openLogs([file]), async (log) => {
      for (const content of ['', lines(0, 1, 2), '', lines(0, 1, 2, 3)]) {
        fs.writeFileSync(file, content);
        await log.refresh();
      }
      assert.deepEqual(await numbersOf(log), range(4));
    });
  });

  it('take a folder’s new logs, but not an export of their own entries', async () => {
    const folder = scratchFolder();
    await withDocument(openLogs([folder]), async (log) => {
      writeFiles({ 'a.log': lines(1, 3), 'notes.md': 'no log' }, folder);
      await log.refresh();
      await log.exportTo(path.join(folder, 'out.jsonl'), { format: 'jsonl' });
      writeFiles({ 'pod/0.log': lines(2) }, folder);
      fs.rmSync(path.join(folder, 'a.log'));
      await log.refresh();
      assert.deepEqual(await numbersOf(log), [1, 2, 3]);
    });
  });
});
