const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { TINY, openSession } = require('../../support/core');
const { scratchFile, scratchFolder } = require('../../support/files');
const { edited, injecting, read, replaceOnDisk, set, writeInto } = require('../../support/saving');

const LINE = `{"n":1,"pad":"${'x'.repeat(985)}"}\n`;
const LOG = `0\n${LINE.repeat(20_000)}`;
const MIDDLE = 2 + LINE.length * 10_000 + '{"n":'.length;
const EDITED_LOG = LOG.replace('0', '7');

async function editedLog() {
  const document = await edited({}, LOG, 'log.jsonl');
  await document.filing.whenHashed();
  return document;
}

/** What the banner's button does. Returns which edits could be applied. */
async function applyAgain({ change, filing }, file, edits = change.unsavedEdits()) {
  await filing.open({ name: file }, {});
  const applied = [];
  for (const note of JSON.parse(JSON.stringify(edits))) applied.push(await change.applyAgain(1, note));
  return applied;
}

describe('a large file with pending edits', () => {
  it('is no conflict when it is touched, or replaced by the same bytes, also after a save', async () => {
    const { file, filing, save, edit, read: reading } = await editedLog();
    fs.utimesSync(file, 1, 1);
    assert.equal((await reading.node([15_000, 0])).text, '1');
    assert.equal(await filing.check(), undefined);
    await save();
    await edit(set('8'), '/0');
    await filing.whenHashed();
    replaceOnDisk(file, EDITED_LOG);
    await save();
    assert.ok(read(file) === LOG.replace('0', '8'));
  });

  for (const [name, change] of Object.entries({
    'in the middle': () => undefined,
    'in the middle and appended to': (file) => fs.appendFileSync(file, '5\n'),
  })) {
    it(`is not saved over when it was changed ${name}, and its edits can be applied again`, async () => {
      const document = await editedLog();
      const { file, edit, save, session, filing } = document;
      await edit(set('3'), '/10001/n');
      await edit({ type: 'delete' }, '/1');
      writeInto(file, MIDDLE, '9');
      change(file);
      const theirs = read(file);
      await assert.rejects(save('overwrite'), { code: 'file-changed' });
      await assert.rejects(filing.save(1, `${file}.copy`), { code: 'file-changed' });
      assert.equal(session.status.conflict, 'overwritten');
      assert.deepEqual(await applyAgain(document, file), [true, false, true]);
      await save();
      assert.ok(read(file) === theirs.replace(`0\n${LINE}`, '7\n'));
    });
  }

  it('notices a change whose writer put the time back', async function () {
    const file = scratchFile('log.jsonl', LOG);
    fs.utimesSync(file, 5, 5);
    const { edit, filing } = await openSession(undefined, file, {});
    await edit(set('7'), '/0');
    await filing.whenHashed();
    writeInto(file, MIDDLE, '9');
    fs.utimesSync(file, 5, 5);
    // Wine gives a file's time of modification for that of its status too.
    if (fs.statSync(file).ctimeMs === fs.statSync(file).mtimeMs) this.skip();
    assert.equal(await filing.check(), 'overwritten');
  });

  it('is restored from a backup after it has gained a line, and saved with that line on request', async () => {
    const { file, filing } = await editedLog();
    const backup = path.join(scratchFolder(), 'backup');
    await filing.backUp(backup);
    await filing.close();
    fs.appendFileSync(file, '5\n');
    const restored = await openSession(undefined, file, {}, backup);
    assert.deepEqual([(await restored.read.node([0])).text, restored.session.status.conflict], ['7', 'appended']);
    await assert.rejects(restored.filing.save(1), { code: 'file-changed' });
    await restored.filing.save(1, undefined, 'growth');
    assert.ok(read(file) === `${EDITED_LOG}5\n`);
  });

  it('is restored after a touch, and after a change its edits are offered by path', async () => {
    const { file, filing } = await editedLog();
    const backup = path.join(scratchFolder(), 'backup');
    await filing.backUp(backup);
    fs.utimesSync(file, 1, 1);
    const restored = await openSession(undefined, file, {}, backup);
    assert.deepEqual([restored.session.status.isDirty, await restored.filing.check()], [true, undefined]);
    writeInto(file, MIDDLE, '9');
    fs.appendFileSync(file, '5\n');
    await assert.rejects(openSession(undefined, file, {}, backup), { code: 'backup-mismatch' });
    assert.deepEqual(await applyAgain(restored, file, filing.editsIn(backup)), [true]);
  });
});

describe('edits that are applied again', () => {
  const patch = (...operations) => ({ type: 'patch', json: JSON.stringify(operations) });
  // The edit and its paths in {"a":1,"b":[1,2],"k":1,"k":2}, the other program's content, and the result.
  const CASES = [
    [set('7'), ['/a'], '{"new":0, "a": 1}', '{"new":0, "a": 7}'],
    [set('7'), ['/a'], '{"a":2}', undefined],
    [set('7'), [[3]], '{"k":1,"x":0,"k":2}', '{"k":1,"x":0,"k":7}'],
    [{ type: 'delete' }, ['/b'], '{"b": [ 1, 2 ],"c":0}', '{"c":0}'],
    [{ type: 'delete' }, ['/b'], '{"b":[1,2,3]}', undefined],
    [{ type: 'insert', placement: 'inside', content: '9' }, ['/b'], '{"b":[5]}', '{"b":[5,9]}'],
    [{ type: 'rename', key: 'z' }, ['/a'], '{"a":1,"z":0}', undefined],
    [patch({ op: 'replace', path: '/b/1', value: 0 }), [''], '{"b":[4,2]}', '{"b":[4,0]}'],
    [patch({ op: 'replace', path: '/b/1', value: 0 }), [''], '{"b":[4,5]}', undefined],
  ];
  for (const [edit, paths, theirs, expected] of CASES) {
    it(`${edit.type} at ${paths} ${expected ? 'fits' : 'does not fit'} ${theirs}`, async () => {
      const file = scratchFile('a.json', '{"a":1,"b":[1,2],"k":1,"k":2}');
      const document = await openSession(undefined, file, {});
      await document.edit(edit, ...paths);
      fs.writeFileSync(file, theirs);
      assert.deepEqual([await applyAgain(document, file), document.text()], [[Boolean(expected)], expected ?? theirs]);
    });
  }

  it('are those since the last save, and an undo past that is named as one that cannot be', async () => {
    const { save, edit, change } = await edited({});
    await save();
    await edit(set('8'), '/1');
    const kinds = () => change.unsavedEdits().map(({ action, place }) => `${action.type} ${place}`.trim());
    assert.deepEqual(kinds(), ['setValue $[1]']);
    await change.travel('undo');
    assert.deepEqual(kinds(), []);
    await change.travel('undo');
    assert.deepEqual(kinds(), ['unknown']);
  });
});

describe('a line that is appended during a save', () => {
  for (const [size, options] of [
    ['small', {}],
    ['large', TINY],
  ]) {
    const log = () => edited(options, '1\n2\n', 'log.jsonl');

    it(`stops the save of a ${size} file if it comes while that is written`, async () => {
      const { save, file, session } = await log();
      const append = (open, ...values) => {
        if (values[1] === 'wx+') fs.appendFileSync(file, '3\n');
        return open(...values);
      };
      await assert.rejects(injecting(fs.promises, 'open', append, save), { code: 'file-changed' });
      assert.equal(read(file), '1\n2\n3\n');
      await injecting(fs.promises, 'open', append, () => save('growth'));
      assert.deepEqual([read(file), session.status.isDirty], ['7\n2\n3\n3\n', false]);
    });

    it(`is kept in a ${size} file if it comes after the last look`, async () => {
      const { save, file } = await log();
      let writer;
      const append = (rename, ...values) => {
        if (writer === undefined) fs.writeSync((writer = fs.openSync(file, 'a')), '3\n');
        rename(...values);
      };
      const saving = injecting(fs, 'renameSync', append, save).finally(() => fs.closeSync(writer));
      // A save in place looks once more after that rename, and is refused.
      const isInPlace = process.platform !== 'linux';
      await (isInPlace ? assert.rejects(saving, { code: 'file-changed' }) : saving);
      assert.equal(read(file), isInPlace ? '1\n2\n3\n' : '7\n2\n3\n');
    });
  }

  it('is remembered as growth when the file is read again', async () => {
    const file = scratchFile('log.jsonl', '1\n');
    const { filing, session } = await openSession(undefined, file, {});
    fs.writeFileSync(file, '22\n');
    assert.deepEqual([await filing.follow({ name: file }, {}), session.status.grewAt], [undefined, undefined]);
    fs.appendFileSync(file, '3\n');
    assert.deepEqual([await filing.follow({ name: file }, {}), session.status.grewAt > 0], [undefined, true]);
  });
});
