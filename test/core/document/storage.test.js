const assert = require('node:assert/strict');
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { TINY, openSession } = require('../../support/core');
const { scratchFile, scratchFolder } = require('../../support/files');
const { LARGE, edited, isWindows, neighbours, read, replaceOnDisk, set } = require('../../support/saving');

const CORE = require.resolve('../../../dist/core');

describe('saving', () => {
  it('keeps the mode, follows a symbolic link and leaves no other file', async function () {
    if (isWindows) this.skip();
    const file = scratchFile('real.json', '[1]');
    fs.chmodSync(file, 0o640);
    const link = path.join(scratchFolder(), 'link.json');
    fs.symlinkSync(file, link);
    const { edit, filing } = await openSession(undefined, link);
    await edit(set('2'), '/0');
    await filing.save(1);
    assert.deepEqual(
      [read(file), fs.statSync(file).mode & 0o777, fs.lstatSync(link).isSymbolicLink(), neighbours(file)],
      ['[2]', 0o640, true, ['real.json']],
    );
  });

  it('undoes past a save, and does not take its own save for a change', async () => {
    const { save, change, filing, file, session } = await edited();
    await save();
    assert.deepEqual([read(file), session.status.isDirty, await filing.check()], ['[7,2]', false, undefined]);
    await change.travel('undo');
    assert.equal(session.status.isDirty, true);
    await save();
    assert.equal(read(file), '[1,2]');
  });

  it('makes an edit and a second save wait for a save that is under way', async () => {
    const { save, edit, file, session } = await edited({}, LARGE);
    const first = save();
    await new Promise(setImmediate);
    await Promise.all([first, edit(set('8'), [0])]);
    assert.deepEqual([read(file).slice(0, 3), session.status.isDirty], ['[7,', true]);
    await Promise.all([save(), save()]);
    assert.deepEqual([read(file).slice(0, 3), neighbours(file)], ['[8,', ['a.json']]);
  });

  it('refuses a read-only file, and keeps the edits', async () => {
    const { save, file } = await edited();
    fs.chmodSync(file, 0o444);
    await assert.rejects(save(), /read-only/);
    assert.equal(read(file), '[1,2]');
    fs.chmodSync(file, 0o644);
    await save();
    assert.equal(read(file), '[7,2]');
  });

  it('leaves the original whole when it is cancelled', async () => {
    const { save, work, file, text } = await edited({}, LARGE);
    const watcher = fs.watch(path.dirname(file), () => work.cancel(1));
    await assert.rejects(save(), { code: 'cancelled' }).finally(() => watcher.close());
    assert.deepEqual([read(file) === LARGE, neighbours(file), text().slice(0, 3)], [true, ['a.json'], '[7,']);
  });

  /** A script that fails to save a file of 300 kB, and then saves a copy without the long string. */
  const failingSave = (file, copy) => `
    const fs = require('fs');
    process.on('SIGXFSZ', () => {});
    (async () => {
      const document = await require(${JSON.stringify(CORE)}).openDocument(${JSON.stringify(file)});
      await document.patch([{ op: 'replace', path: '/0', value: 7 }]);
      const failure = await document.save().catch((error) => error.message);
      await document.patch([{ op: 'remove', path: '/1' }]);
      await document.save(${JSON.stringify(copy)});
      const folder = fs.readdirSync(${JSON.stringify(path.dirname(file))});
      console.log(JSON.stringify([failure, folder, fs.readFileSync(${JSON.stringify(file)}, 'utf8').length, fs.readFileSync(${JSON.stringify(copy)}, 'utf8')]));
    })();`;
  const MEDIUM = `[0,"${'x'.repeat(300_000)}"]`;

  it('survives a full disk', function () {
    const [source, disk] = [scratchFile('a.json', MEDIUM), scratchFolder()];
    // A small file system in a mount namespace of its own needs no privileges, and is gone with the process.
    const inSmallDisk = (command, ...words) =>
      spawnSync('unshare', ['-rm', 'sh', '-c', `mount -t tmpfs -o size=400k none "${disk}" && ${command}`, ...words], {
        encoding: 'utf8',
      });
    if (inSmallDisk('true').status !== 0) this.skip();
    const { stdout, stderr } = inSmallDisk(
      `cp "${source}" "${disk}" && "$0" -e "$1"`,
      process.execPath,
      failingSave(path.join(disk, 'a.json'), `${source}.copy`),
    );
    assert.deepEqual(JSON.parse(stdout || JSON.stringify(stderr)), [
      'a.json could not be written: the disk is full.',
      ['a.json'],
      MEDIUM.length,
      '[7]',
    ]);
  });

  it('survives a write that the system refuses halfway', function () {
    if (isWindows) this.skip();
    const file = scratchFile('a.json', MEDIUM);
    const { stdout } = spawnSync(
      'sh',
      [
        '-c',
        'ulimit -f 100 && exec "$0" -e "$1"',
        process.execPath,
        failingSave(file, path.join(scratchFolder(), 'copy')),
      ],
      { encoding: 'utf8' },
    );
    assert.deepEqual(JSON.parse(stdout), [
      'a.json could not be written: the file would be larger than this system allows.',
      ['a.json'],
      MEDIUM.length,
      '[7]',
    ]);
  });

  it('survives a killed process, whose backup restores the edits and whose temporary file is cleared away', async function () {
    if (isWindows) this.skip();
    const { file, filing } = await edited({}, LARGE);
    const backup = path.join(scratchFolder(), 'backup');
    await filing.backUp(backup);
    const script = `(async () => {
      const document = await require(${JSON.stringify(CORE)}).openDocument(${JSON.stringify(file)});
      await document.patch([{ op: 'replace', path: '/0', value: 7 }]);
      require('fs').watch(${JSON.stringify(path.dirname(file))}, (event) => event === 'change' && process.kill(process.pid, 'SIGKILL'));
      await document.save();
    })()`;
    assert.deepEqual(await once(spawn(process.execPath, ['-e', script]), 'exit'), [null, 'SIGKILL']);
    const [leftover] = neighbours(file).filter((name) => name !== 'a.json');
    assert.ok(read(file) === LARGE && leftover);
    fs.utimesSync(path.join(path.dirname(file), leftover), 0, 0);
    await (await openSession(undefined, file, {}, backup)).filing.save(1);
    assert.deepEqual([read(file) === LARGE.replace('0', '7'), neighbours(file)], [true, ['a.json']]);
  });
});

describe('a file that changes on disk', () => {
  it('is followed while nothing is pending, and not read through the old index', async () => {
    const file = scratchFile('a.json', `[${'1,'.repeat(2000)}1]`);
    const { filing, read: reading, tree } = await openSession(undefined, file);
    fs.writeFileSync(file, '["new"]');
    assert.throws(() => tree().text(1000), { code: 'file-changed' });
    assert.equal(await filing.follow({ name: file }, TINY), undefined);
    assert.equal((await reading.node([0])).text, 'new');
  });

  for (const [name, options, write] of [
    ['small file that is written to', {}, fs.writeFileSync],
    ['large file that is replaced', TINY, replaceOnDisk],
  ]) {
    it(`is saved over only on request: a ${name}`, async () => {
      const { save, file, filing, session, text } = await edited(options);
      write(file, '["theirs"]');
      await assert.rejects(save(), { code: 'file-changed' });
      assert.deepEqual(
        [await filing.follow({ name: file }, options), session.status.conflict, read(file), text()],
        ['changed', 'changed', '["theirs"]', '[7,2]'],
      );
      await save('overwrite');
      assert.deepEqual([read(file), session.status.conflict], ['[7,2]', undefined]);
    });
  }

  it('is never saved over when a large base was written into, and the added text can be had', async () => {
    const { save, file, change, filing, session, text } = await edited();
    fs.writeFileSync(file, '["theirs"]');
    await assert.rejects(save('overwrite'), { code: 'file-changed' });
    assert.deepEqual(
      [session.status.conflict, read(file), change.addedText()],
      ['overwritten', '["theirs"]', 'At byte 1:\n7\n'],
    );
    await filing.revert({ name: file }, TINY);
    assert.deepEqual([text(), session.status.isDirty], ['["theirs"]', false]);
  });

  it('leaves a large base readable when it is only appended to', async () => {
    const file = scratchFile('log.jsonl', '[1]\n[2]\n');
    const { filing, edit } = await openSession(undefined, file);
    await edit(set('7'), '/0/0');
    fs.appendFileSync(file, '[3]\n');
    assert.equal(await filing.check(), 'appended');
    await assert.rejects(filing.save(1), { code: 'file-changed' });
    await filing.save(2, `${file}.copy`);
    assert.deepEqual([read(file), read(`${file}.copy`)], ['[1]\n[2]\n[3]\n', '[7]\n[2]\n']);
  });

  it('is no conflict when it was only touched, and comes back when it was deleted', async () => {
    const { save, file, filing } = await edited({});
    fs.utimesSync(file, 1, 1);
    assert.equal(await filing.check(), undefined);
    fs.rmSync(file);
    assert.equal(await filing.check(), 'deleted');
    await save();
    assert.equal(read(file), '[7,2]');
  });
});

describe('a backup', () => {
  async function backedUp(options) {
    const document = await edited(options);
    const backup = path.join(scratchFolder(), 'new-folder', 'backup');
    await document.filing.backUp(backup);
    return { ...document, backup, restore: () => openSession(undefined, document.file, options, backup) };
  }

  for (const options of [{}, TINY]) {
    it(`restores edits made after a save and an undo, of a ${options === TINY ? 'large' : 'small'} file`, async () => {
      const { save, change, filing, edit, backup, restore, file } = await backedUp(options);
      await save();
      await change.travel('undo');
      await edit({ type: 'duplicate' }, '/1');
      await filing.backUp(backup);
      const restored = await restore();
      assert.deepEqual(
        [restored.text(), restored.session.status.isDirty, await restored.filing.check()],
        ['[1,2,2]', true, undefined],
      );
      await restored.edit(set('3'), '/2');
      await restored.filing.backUp(backup);
      const again = await restore();
      await again.filing.save(1);
      assert.equal(read(file), '[1,2,3]');
    });
  }

  it('reverts to the file', async () => {
    const { restore, file } = await backedUp({});
    const { filing, text, session } = await restore();
    await filing.revert({ name: file }, {});
    assert.deepEqual([text(), session.status.isDirty], ['[1,2]', false]);
  });

  it('of a small file outlives a change of that file, as a conflict', async () => {
    const { file, restore } = await backedUp({});
    fs.writeFileSync(file, '[9,9]');
    const { text, session, filing } = await restore();
    assert.deepEqual([text(), session.status.conflict], ['[7,2]', 'changed']);
    await assert.rejects(filing.save(1), { code: 'file-changed' });
  });

  it('is refused if its large base changed, if it is damaged, or if it is of a later version', async () => {
    const { file, restore, backup } = await backedUp(TINY);
    const sound = read(backup);
    for (const [content, reason] of [
      [sound.slice(0, -1), /damaged/],
      [sound.replace('"version":2', '"version":3'), /version 3/],
    ]) {
      fs.writeFileSync(backup, content);
      await assert.rejects(restore(), { code: 'backup-mismatch', message: reason });
    }
    fs.writeFileSync(backup, sound);
    fs.writeFileSync(file, '[9,9]');
    await assert.rejects(restore(), { code: 'backup-mismatch', message: /changed on disk/ });
  });

  for (const name of fs.readdirSync(path.join(__dirname, '../../data/backups'))) {
    it(`opens: ${name}`, async () => {
      const file = scratchFile('a.json', '[1,2]');
      const { text, session } = await openSession(
        undefined,
        file,
        {},
        path.join(__dirname, `../../data/backups/${name}`),
      );
      assert.deepEqual([text(), session.status.conflict], ['[7,2]', undefined]);
    });
  }
});
