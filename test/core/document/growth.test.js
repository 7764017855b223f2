const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { openDocument } = require('../../../dist/core');
const { check, sizes } = require('../../support/arbitrary');
const { collect, dump, openSession, TINY, treeOf } = require('../../support/core');
const { scratchFile } = require('../../support/files');
const { injecting } = require('../../support/saving');

const line = (n) => `{"n":${n},"level":"${n % 3 === 0 ? 'error' : 'info'}"}\n`;
const lines = (from, to) => Array.from({ length: to - from }, (_, index) => line(from + index)).join('');
const KINDS = { 'in memory': {}, 'on disk': TINY };

async function openLog(content, options, file = scratchFile('a.jsonl', content), backup = undefined) {
  const document = await openSession(undefined, file, options, backup);
  const refresh = () => document.filing.follow({ name: file }, options);
  const grow = (text) => (fs.appendFileSync(file, text), refresh());
  return { ...document, file, refresh, grow, count: () => document.tree().childCount(0) };
}

for (const [kind, options] of Object.entries(KINDS)) {
  describe(`a log that grows, ${kind}`, () => {
    it('keeps the view, the selection and the revision, and holds back a half-written line', async () => {
      const { act, grow, session, count, read } = await openLog(lines(0, 100), options);
      const before = act({ type: 'revealAddress', address: [50, 1] });
      await grow(`${lines(100, 110)}{"n":1`);
      const after = act();
      assert.deepEqual([after.revision, after.top, after.focus], [before.revision, before.top, before.focus]);
      assert.deepEqual([count(), session.status.pendingBytes, await read.problems()], [110, 6, []]);
      await grow('10}');
      assert.deepEqual([count(), session.status.pendingBytes, session.status.conflict], [111, 0, undefined]);
    });

    it('that was opened in the middle of a line has no error, and no problem once that is finished', async () => {
      const { grow, session, read, tree } = await openLog(`${line(0)}{"n":"ha`, options);
      assert.deepEqual(
        [session.status.errors, (await read.problems()).map(({ severity }) => severity)],
        [0, ['warning']],
      );
      await grow('lf"}\n');
      assert.deepEqual([await read.problems(), tree().text(tree().nodeCount - 1)], [[], 'half']);
    });

    it('does not bring back a deleted last record when the next is written on its line', async () => {
      const log = await openLog('{"a":1}\n{"a":2}', options);
      await log.edit({ type: 'delete' }, '/1');
      await log.grow('{"a":3}\n');
      await log.filing.save(1, undefined, 'growth');
      assert.equal(fs.readFileSync(log.file, 'utf8'), '{"a":1}\n{"a":3}\n');
    });

    for (const [edit, path, edited] of [
      [{ type: 'delete' }, '/2', '1\n2\n'],
      [{ type: 'repair' }, '', '1\n2\n{"n":"\\"ha"}\n'],
      [{ type: 'shift', by: -1 }, '/2', '1\n{"n":"ha\n2\n'],
      [{ type: 'delete' }, '/0', '2\n'],
    ]) {
      it(`gets a half-written line whole after ${edit.type} at "${path}"`, async () => {
        const log = await openLog('1\n2\n{"n":"ha', options);
        await log.edit(edit, path);
        fs.appendFileSync(log.file, 'l');
        const save = () => log.filing.save(1, undefined, 'growth');
        await save();
        assert.equal(fs.readFileSync(log.file, 'utf8'), `${edited}{"n":"hal`);
        fs.appendFileSync(log.file, 'f"}\n3\n');
        await save();
        assert.equal(fs.readFileSync(log.file, 'utf8'), `${edited}{"n":"half"}\n3\n`);
        await log.change.travel('undo');
        assert.equal(log.text(), '1\n2\n{"n":"half"}\n3\n');
      });
    }

    for (const [name, request] of Object.entries({
      text: { text: 'error' },
      'regular expression': { text: 'err.r', regex: true },
      filter: { mode: 'query', text: "$[?@.level=='error'].level" },
      'query that looks at other records': { mode: 'query', text: '$[?@.level==$[0].level].level' },
    })) {
      it(`adds to the results of a ${name}, and follows the newest of them`, async () => {
        const { act, grow, find } = await openLog(lines(0, 300), options);
        const searching = find(request, true);
        await grow(lines(300, 330));
        await searching;
        act({ type: 'follow' });
        await grow(lines(330, 361));
        while (act().find.total < 121 && !act().find.error) await new Promise((resolve) => setTimeout(resolve, 2));
        const { find: status, rows, top, rowCount } = act();
        // A text filter keeps each record whole.
        const each = request.mode ? 2 : 3;
        assert.deepEqual(
          [status.total, rowCount, top, rows.at(-each).label],
          [121, 121 * each + 1, rowCount - 30, ['360']],
        );
      });
    }

    it('stops following when the user scrolls up, and goes on at the end', async () => {
      const { act, grow } = await openLog(lines(0, 100), options);
      assert.equal(act({ type: 'follow' }).top, 71);
      assert.equal(act({ type: 'scroll', top: 60 }).following, 'paused');
      await grow(lines(100, 110));
      assert.equal(act().top, 60);
      await grow(lines(110, 120));
      const { following, top } = act({ type: 'scroll', top: 81 });
      assert.deepEqual([following, top], ['on', 91]);
    });

    it('says when it is truncated or rotated, and keeps pending edits then', async () => {
      const { file, refresh, read, count, edit, grow, session } = await openLog(lines(0, 9), options);
      fs.writeFileSync(file, lines(0, 2));
      await refresh();
      assert.match((await read.problems())[0].message, /truncated/);
      await grow(lines(2, 3));
      fs.renameSync(file, `${file}.1`);
      fs.writeFileSync(file, lines(10, 20));
      await refresh();
      assert.match((await read.problems())[0].message, /rotated/);
      await edit({ type: 'delete' }, '/0');
      fs.renameSync(file, `${file}.2`);
      fs.writeFileSync(file, '');
      assert.deepEqual([await refresh(), count(), session.status.isDirty], ['changed', 9, true]);
    });

    it('is not saved over a change in the part that it took in', async () => {
      const { file, grow, edit, filing } = await openLog(lines(0, 300), options);
      await edit({ type: 'delete' }, '/0');
      await grow(lines(300, 900));
      fs.writeFileSync(file, lines(0, 901).replace('"n":500', '"n":777'), { flag: 'r+' });
      await grow('');
      await assert.rejects(filing.save(1, undefined, 'growth'), /changed on disk/);
    });

    it('loses no line and no edit, whatever comes between appends', async () => {
      const step = fc.tuple(
        fc.constantFrom('grow', 'grow', 'edit', 'edit', 'undo', 'redo', 'save', 'restart', 'revert'),
        fc.nat(),
      );
      await check(
        [fc.array(step, { maxLength: 14, size: 'max' }), sizes],
        async (steps, sized) => {
          const reading = { ...options, ...sized };
          let log = await openLog(lines(0, 4), reading);
          // Each state of the edited lines, and the whole lines that were appended to all of them.
          let [states, at, saved] = [[lines(0, 4)], 0, lines(0, 4)];
          let [written, pending, next] = ['', '', 4];
          for (const [name, choice] of steps) {
            if (name === 'grow') {
              const text = pending + lines(next, (next += 2));
              const whole = text.slice(0, -line(next - 1).length * (choice % 2) || undefined);
              await log.grow(text.slice(written.length, whole.length + (choice % 2) * 5));
              pending = text.slice(whole.length);
              written = pending.slice(0, 5);
              [states, saved] = [states.map((state) => state + whole), saved + whole];
            } else if (name === 'edit') {
              const rows = states[at].split(/(?<=\n)/);
              const index = choice % rows.length;
              await log.edit({ type: 'setValue', text: `[${next++}]` }, `/${index}`);
              states = [...states.slice(0, ++at), rows.with(index, `[${next - 1}]\n`).join('')];
            } else if (name === 'undo' || name === 'redo') {
              if (await log.change.travel(name)) at += name === 'undo' ? -1 : 1;
            } else if (name === 'save') {
              await log.filing.save(1, undefined, 'growth');
              saved = states[at];
            } else if (name === 'revert') {
              await log.filing.revert({ name: log.file }, reading);
              at = states.indexOf(saved);
              [states, at] = log.session.history.hasSteps && at >= 0 ? [states.slice(0, at + 1), at] : [[saved], 0];
            } else if (log.session.status.isDirty) {
              const backup = scratchFile('backup', '');
              await log.filing.backUp(backup);
              await log.session.close();
              log = await openLog(undefined, reading, log.file, backup);
              [states, at] = [[states[at]], 0];
            }
            await log.refresh();
            // Reading the file afresh shows its half-written line too.
            if (written && log.text().endsWith(written)) return assert.equal(log.text(), states[at] + written);
            assert.equal(log.text(), states[at]);
            assert.equal(fs.readFileSync(log.file, 'utf8'), saved + written);
            assert.deepEqual(dump(log.tree()), dump(treeOf(states[at], 'a.jsonl')));
          }
        },
        60,
      );
    });
  });
}

describe('a log whose writer is busy', () => {
  it('takes in a line that arrives between a look at the file and its reading', async () => {
    const { file, grow, count } = await openLog(lines(0, 100), TINY);
    let written = 101;
    const append = (open, ...values) => {
      fs.appendFileSync(file, line(written++));
      return open(...values);
    };
    await injecting(fs.promises, 'open', append, () => grow(line(100)));
    assert.ok(written > 101);
    assert.equal(count(), written);
  });

  it('is read while an append has set its time, and not yet its size', async () => {
    const { file, session } = await openLog(lines(0, 100), TINY);
    fs.utimesSync(file, new Date(), new Date(Date.now() + 10));
    const finishAppend = (fstat, ...values) => {
      const stats = fstat(...values);
      fs.appendFileSync(file, line(100));
      return stats;
    };
    const start = Buffer.alloc(line(0).length);
    await injecting(fs, 'fstatSync', finishAppend, () => session.model.base.file.read(start, 0));
    assert.equal(start.toString(), line(0));
  });
});

describe('refresh', () => {
  it('takes in appended lines beside a patch, which then saves with them', async () => {
    const file = scratchFile('a.log', `t ${line(0)}t ${line(1)}`);
    const document = await openDocument(file);
    await document.patch([{ op: 'replace', path: '/0/n', value: 7 }]);
    fs.appendFileSync(file, `t ${line(3)}`);
    await document.refresh();
    assert.deepEqual(await collect(document.search({ text: 'error' })), [
      [0, 1],
      [2, 1],
    ]);
    await document.save();
    assert.equal(fs.readFileSync(file, 'utf8'), `t ${line(0).replace('0', '7')}t ${line(1)}t ${line(3)}`);
    await document.patch([{ op: 'remove', path: '/0' }]);
    fs.writeFileSync(file, '1\n');
    await assert.rejects(document.refresh(), { code: 'file-changed' });
    await document.close();
  });

  it('follows a log from empty, and a large array that is still being written', async () => {
    const entries = (from, to) => lines(from, to).replaceAll('\n', ',\n');
    for (const [name, parts, count] of [
      ['a.log', ['', `t ${line(0)}`, `t ${line(1)}`, `t ${line(2)}`], 3],
      ['a.jsonl', ['', ...'{\n "a":1\n}\n{\n "a":2\n}\n'.match(/[^]{1,5}/g)], 2],
      ['a.json', [`[\n${entries(0, 5000)}{"n":"`, `x"},${entries(0, 5000)}`, '1]'], 10_002],
    ]) {
      const file = scratchFile(name, parts[0]);
      const document = await openDocument(file);
      for (const part of parts.slice(1)) {
        fs.appendFileSync(file, part);
        await document.refresh();
      }
      assert.deepEqual([(await document.node([])).childCount, await document.problems()], [count, []]);
      await document.close();
    }
  });
});
