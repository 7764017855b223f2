const assert = require('node:assert/strict');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { openDocument } = require('../../../dist/core');
const { TINY, openSession } = require('../../support/core');
const { eventually } = require('../../support/eventually');
const { scratchFile, scratchFolder, systemProgram } = require('../../support/files');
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

  it('finishes a save that an earlier release left between its two renames', async () => {
    const fresh = scratchFile('.nested-tree-1-ab.tmp', '[7,2]');
    const file = path.join(path.dirname(fresh), 'a.json');
    fs.writeFileSync(`${file}.${path.basename(fresh)}.old`, '[1,2]');
    assert.deepEqual([(await openSession(undefined, file)).text(), neighbours(file)], ['[7,2]', ['a.json']]);
  });
});

describe('saving a file with an access list and extended attributes', () => {
  const CASES = {
    'a list that shares it with one user': (run, file) => run('setfacl', '-m', 'u:1234:rw', file),
    'no list, in a folder that gives new files one': (run, file) =>
      run('setfacl', '-d', '-m', 'u:1234:rw,o::r', path.dirname(file)),
    'a list and a hard link': (run, file) => {
      run('setfacl', '-m', 'g:1234:r', file);
      fs.linkSync(file, `${file}.link`);
    },
  };
  for (const [title, prepare] of Object.entries(CASES)) {
    it(`keeps both for ${title}, also when a copy or an export replaces it`, async function () {
      const run = (name, ...args) => String(systemProgram(this, name)(args));
      const file = scratchFile('a.json', '[1,2]');
      fs.chmodSync(file, 0o640);
      run('setfattr', '-n', 'user.origin', '-v', 'here', file);
      prepare(run, file);
      const access = () => [run('getfacl', '-n', file), run('getfattr', '-d', '-m', '-', file)];
      const before = access();
      const [own, other] = [await openDocument(file, TINY), await openDocument(scratchFile('b.json', '[3]'))];
      await own.patch([{ op: 'add', path: '/-', value: 3 }]);
      for (const [write, content] of [
        [() => own.save(), '[1,2,3]'],
        [() => other.save(file), '[3]'],
        [() => other.exportTo(file, { format: 'jsonl' }), '3\n'],
      ]) {
        await write();
        assert.deepEqual([read(file), access()], [content, before]);
      }
      await Promise.all([own.close(), other.close()]);
    });
  }
});

describe('saves of one file at the same moment', () => {
  /** Opens and edits on one message, and saves on the next. */
  const SAVER = `
    let document;
    process.on('message', async ({ file, value }) => {
      if (file) {
        document = await require(process.argv[1]).openDocument(file);
        await document.patch([{ op: 'replace', path: '/0', value }]);
        return process.send('ready');
      }
      const outcome = await document.save().then(() => 'saved', (error) => error.code);
      await document.close();
      process.send(outcome);
    });`;

  for (const isLinked of [true, false]) {
    it(`let exactly one succeed, among processes${isLinked ? ' and hard links' : ''}`, async function () {
      if (isWindows) this.skip();
      const stdio = ['ignore', 'inherit', 'inherit', 'ipc'];
      const savers = [0, 1, 2].map(() =>
        spawn(process.execPath, ['-e', SAVER, require.resolve('../../../dist/core')], { stdio }),
      );
      const askAll = (messageFor) =>
        Promise.all(savers.map((saver, index) => saver.send(messageFor(index)) && once(saver, 'message')));
      try {
        for (let round = 0; round < 15 * Number(process.env.RUNS ?? 1); round++) {
          const file = scratchFile('a.json', '[9,2]');
          const names = [file, file, isLinked ? path.join(scratchFolder(), 'b.json') : file];
          if (isLinked) fs.linkSync(file, names[2]);
          await askAll((index) => ({ file: names[index], value: index }));
          const outcomes = (await askAll(() => ({}))).map(([outcome]) => outcome);
          assert.deepEqual(outcomes.toSorted(), ['file-changed', 'file-changed', 'saved']);
          assert.deepEqual([read(file), neighbours(file)], [`[${outcomes.indexOf('saved')},2]`, ['a.json']]);
        }
      } finally {
        for (const saver of savers) saver.kill();
      }
    });
  }

  it('let exactly one succeed, among the documents of one process', async () => {
    for (let round = 0; round < 10; round++) {
      const file = scratchFile('a.json', '[9,2]');
      fs.linkSync(file, path.join(scratchFolder(), 'b.json'));
      const documents = await Promise.all([0, 1].map(() => openDocument(file, round % 2 ? TINY : {})));
      await Promise.all(documents.map((each, value) => each.patch([{ op: 'replace', path: '/0', value }])));
      const outcomes = (await Promise.allSettled(documents.map((each) => each.save()))).map(({ status }) => status);
      await Promise.all(documents.map((each) => each.close()));
      assert.deepEqual(outcomes.toSorted(), ['fulfilled', 'rejected']);
      assert.equal(read(file), `[${outcomes.indexOf('fulfilled')},2]`);
    }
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
