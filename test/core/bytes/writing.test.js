const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { openDocument } = require('../../../dist/core');
const { TINY, openSession } = require('../../support/core');
const { eventually } = require('../../support/eventually');
const { scratchFile, scratchFolder } = require('../../support/files');
const { edited, injecting, isWindows, neighbours, read, set, systemError } = require('../../support/saving');

async function fileHandlePrototype() {
  const handle = await fs.promises.open(__filename);
  await handle.close();
  return Object.getPrototypeOf(handle);
}

describe('saving through links', () => {
  it('reads ".." after a linked folder as the system does', async function () {
    if (isWindows) this.skip();
    const folder = scratchFolder();
    const at = (name) => `${folder}/${name}`;
    fs.mkdirSync(at('releases/one'), { recursive: true });
    fs.symlinkSync('releases/one', at('cur'));
    fs.symlinkSync('cur/../cfg.json', at('link.json'));
    fs.writeFileSync(at('cfg.json'), '"unrelated"');
    fs.writeFileSync(at('releases/cfg.json'), '[0]');
    for (const name of ['link.json', 'cur/../cfg.json']) {
      const document = await openDocument(at(name));
      await document.patch([{ op: 'add', path: '/-', value: 1 }]);
      await document.save();
      await document.close();
    }
    assert.deepEqual([read(at('cfg.json')), read(at('releases/cfg.json'))], ['"unrelated"', '[0,1,1]']);
  });

  for (const [size, options] of [
    ['small', {}],
    ['large', TINY],
  ]) {
    it(`keeps the hard links of a ${size} file as it grows and shrinks, and undoes past that`, async () => {
      const { file, save, edit, change } = await edited(options);
      const other = path.join(scratchFolder(), 'other.json');
      fs.linkSync(file, other);
      await edit(set('"longer"'), '/1');
      await save();
      assert.deepEqual([read(other), neighbours(file)], ['[7,"longer"]', ['a.json']]);
      while (await change.travel('undo'));
      await save();
      assert.deepEqual([read(other), fs.statSync(file).nlink], ['[1,2]', 2]);
    });
  }

  it('keeps a recovery copy when writing in place fails, and says so at the next opening', async () => {
    const { file, save } = await edited({});
    fs.linkSync(file, path.join(scratchFolder(), 'other.json'));
    const fail = () => Promise.reject(systemError('EIO'));
    await assert.rejects(
      injecting(await fileHandlePrototype(), 'write', fail, save),
      /content is in .*a\.json\.nested-tree-recovery/,
    );
    assert.equal(read(`${file}.nested-tree-recovery`), '[7,2]');
    const [problem] = await (await openSession(undefined, file)).read.problems();
    assert.match(problem.message, /interrupted.*a\.json\.nested-tree-recovery/);
    await save('overwrite');
    assert.deepEqual([read(file), neighbours(file)], ['[7,2]', ['a.json']]);
  });

  it("keeps the owner and group of another user's file", function () {
    if (process.getuid?.() !== 0) this.skip();
    const file = scratchFile('shared.json', '[1]');
    const dist = path.join(scratchFolder(), 'dist');
    fs.cpSync(path.join(__dirname, '../../../dist'), dist, { recursive: true });
    for (const folder of [path.dirname(file), path.dirname(dist)]) fs.chmodSync(folder, 0o777);
    fs.chownSync(file, 1001, 2000);
    fs.chmodSync(file, 0o664);
    const script = `
      process.setgroups([2000]); process.setgid(1002); process.setuid(1002);
      require(process.argv[1]).openDocument(process.argv[2]).then(async (document) => {
        await document.patch([{ op: 'add', path: '/-', value: 2 }]);
        await document.save();
      })`;
    execFileSync(process.execPath, ['-e', script, path.join(dist, 'core.js'), file], { cwd: dist });
    const { uid, gid, mode } = fs.statSync(file);
    assert.deepEqual([read(file), uid, gid, mode & 0o777], ['[1,2]', 1001, 2000, 0o664]);
  });

  it('does not export onto the own file under another name', async () => {
    const { file, features } = await edited();
    const otherCase = path.join(path.dirname(file), 'A.JSON');
    if (!fs.existsSync(otherCase)) fs.linkSync(file, otherCase);
    await assert.rejects(features.export.write({ root: [] }, { format: 'xml' }, otherCase), /cannot replace the file/);
  });
});

describe('saving on a system that gets in the way', () => {
  for (const code of ['EBUSY', 'EACCES', 'EPERM']) {
    it(`tries a rename again after ${code}`, async () => {
      const { file, save } = await edited();
      let failures = 3;
      const scan = (rename, ...values) => {
        if (failures-- > 0) throw systemError(code);
        rename(...values);
      };
      await injecting(fs, 'renameSync', scan, save);
      assert.deepEqual([read(file), neighbours(file)], ['[7,2]', ['a.json']]);
    });
  }

  it('does without a sync where the file system has none, but not where one fails', async () => {
    const { file, save, edit } = await edited();
    const prototype = await fileHandlePrototype();
    const saveWith = (code) => injecting(prototype, 'sync', () => Promise.reject(systemError(code)), save);
    for (const code of ['EINVAL', 'ENOTSUP', 'EISDIR']) {
      await edit(set(`"${code}"`), '/1');
      await saveWith(code);
      assert.equal(read(file), `[7,"${code}"]`);
      await edit({ type: 'changeType', kind: 'null' }, '/1');
    }
    await assert.rejects(saveWith('EIO'), { code: 'EIO' });
    assert.deepEqual([read(file), neighbours(file)], ['[7,"EISDIR"]', ['a.json']]);
  });

  it('keeps both files if it cannot give the name back, and recovers at the next opening', async function () {
    if (!isWindows) this.skip();
    const { file, save, filing } = await edited();
    const refuse = (rename, from, to) => {
      if (to === file && !fs.existsSync(file)) throw systemError('EIO');
      rename(from, to);
    };
    const failure = await injecting(fs, 'renameSync', refuse, save).catch((error) => error.message);
    const [, fresh, old] = /new content is in (.*) and the old in (.*)\. Opening/.exec(failure);
    assert.deepEqual([read(fresh), read(old), fs.existsSync(file)], ['[7,2]', '[1,2]', false]);
    await filing.close();
    assert.deepEqual([(await openSession(undefined, file)).text(), neighbours(file)], ['[7,2]', ['a.json']]);
  });
});

describe('a large file that is idle', () => {
  /** Windows shows by itself whether a file is held, and Linux lists it. */
  function isHeld(file) {
    if (!isWindows) {
      const target = (name) => fs.existsSync(`/proc/self/fd/${name}`) && fs.readlinkSync(`/proc/self/fd/${name}`);
      return fs.readdirSync('/proc/self/fd').some((name) => target(name) === file);
    }
    fs.copyFileSync(file, `${file}.new`);
    try {
      fs.renameSync(`${file}.new`, file);
      return false;
    } catch {
      return true;
    }
  }
  const options = { ...TINY, releaseMs: isWindows ? undefined : 20 };

  before(function () {
    if (process.platform === 'darwin') this.skip();
  });

  it('is let go, so that another program can replace it', async () => {
    const file = scratchFile('a.json', '[1,2]');
    const { filing, text } = await openSession(undefined, file, options);
    await eventually(() => assert.equal(isHeld(file), false));
    fs.writeFileSync(file, '[3]');
    assert.deepEqual([await filing.follow({ name: file }, options), text()], [undefined, '[3]']);
  });

  it('is taken up again for reading, jobs and editing, and held while edits are pending', async () => {
    const file = scratchFile('a.json', '[1,2]');
    const { text, edit, filing } = await openSession(undefined, file, { ...TINY, releaseMs: 20 });
    const idle = () => new Promise((resolve) => setTimeout(resolve, 100));
    await idle();
    assert.equal(text(), '[1,2]');
    await idle();
    await filing.save(1, `${file}.copy`);
    await idle();
    await edit(set('7'), '/0');
    await idle();
    assert.deepEqual([read(`${file}.copy`), isHeld(file), text()], ['[1,2]', true, '[7,2]']);
  });
});
