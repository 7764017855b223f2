const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { expect } = require('../support/eventually');
const { systemProgram } = require('../support/files');

const line = (n) => `2024-03-01T10:00:00Z web-${n} | {"n":${n},"level":"${n % 10 === 0 ? 'error' : 'info'}"}\n`;
const lines = (from, to) => Array.from({ length: to - from }, (_, index) => line(from + index)).join('');

describe('logs', () => {
  let code;
  before(function () {
    ({ code } = this);
  });
  const lastLine = (tab) => async () => (await tab.text('.row .line')).split('\n').at(-1);

  it('get the tree button, show their prefixes, and are followed, also under a filter and beside an edit', async () => {
    await code.openText('plain.log', 'nothing to see\n');
    await expect(() => code.titleButton('Open as Tree').count(), 0);
    const { file } = await code.openTree(
      'service.log',
      `${lines(0, 2)}Error: boom\n    at main (a.js:1:2)\n${lines(2, 100)}`,
    );
    const tab = await code.tree('service.log');
    await expect(() => tab.rows(), /^root, 0, 1, 2: Error: boom, 3: at main \(a.js:1:2\), 4,/);
    assert.deepEqual(
      [await tab.row('1').locator('.beside').innerText(), await tab.text('.banner')],
      ['2024-03-01T10:00:00Z web-1 |', ''],
    );
    await tab.button('Follow').click();
    await expect(lastLine(tab), 'line 102');

    fs.appendFileSync(file, `${lines(100, 200)}2024 | {"n"`);
    await expect(lastLine(tab), 'line 202');
    fs.appendFileSync(file, `:200}\n2024 | {"n"`);
    await expect(() => tab.text('.status'), /A line is being written/);
    fs.appendFileSync(file, ':201}\n');
    await expect(lastLine(tab), 'line 204');

    await tab.locator('.tree').hover();
    await code.page.mouse.wheel(0, -400);
    await tab.button('Paused').waitFor();
    await code.run('Go to Path…');
    await code.answer('Go to Path', ':53');
    await expect(() => tab.path(), '52');
    await tab.row('52').locator('.twistie').click();
    await tab.set('n', '-50');
    fs.appendFileSync(file, lines(202, 300));
    await expect(() => tab.text('.banner'), /has been adding to this file/);
    await expect(() => tab.path(), '52/n');

    await code.press('Control+f');
    await tab.frame.getByRole('combobox').first().fill('error');
    await code.run('Toggle Filter');
    await expect(() => tab.text('.found'), /of 30 matches$/);
    await tab.button('Paused').click();
    fs.appendFileSync(file, lines(300, 401));
    await expect(lastLine(tab), 'line 403');
    const grown = tab.onDisk();
    await tab.button('Save Anyway').click();
    await expect(() => tab.onDisk() === grown.replace('{"n":50,', '{"n":-50,'), true);

    fs.renameSync(file, `${file}.1`);
    fs.writeFileSync(file, lines(0, 2));
    await expect(() => tab.text('.banner'), /as when a log is rotated/);
  });

  it('keep a field, the table and undo when a small file begins to grow', async () => {
    const tab = await code.openTree('small.jsonl', '1\n2\n');
    await tab.startTyping('0', '7');
    fs.appendFileSync(tab.file, '3\n');
    await expect(lastLine(tab), 'line 3');
    await code.press('Enter');
    await tab.button('Save Anyway').click();
    await expect(() => tab.onDisk(), '7\n2\n3\n');
    await code.run('Show as Table');
    await expect(() => tab.locator('[role=gridcell]').allInnerTexts(), ['7', '2', '3']);
    fs.appendFileSync(tab.file, '4\n');
    await expect(() => tab.locator('[role=gridcell]').allInnerTexts(), ['7', '2', '3', '4']);
    await tab.button('Tree').click();
    await tab.select('0');
    await code.press('Control+z');
    await expect(() => tab.rows(), 'root, 0: 1, 1: 2, 2: 3, 3: 4');
  });

  it('part from the text beside them once they grow, so that no undo in the tree takes a line away', async () => {
    const first = await code.openBoth('beside.jsonl', '1\n2\n');
    await first.set('0', '7');
    fs.appendFileSync(first.file, '3\n');
    await first.button('Save Anyway').click();
    await expect(() => first.frame.isDetached(), true);
    fs.appendFileSync(first.file, '4\n');
    const tab = await code.tree('beside.jsonl');
    await expect(lastLine(tab), 'line 4');
    await tab.select('0');
    await code.press('Control+z');
    await expect(() => code.text('.statusbar'), /Nothing to undo/);
    await expect(async () => [await tab.rows(), tab.onDisk()], ['root, 0: 7, 1: 2, 2: 3, 3: 4', '7\n2\n3\n4\n']);
  });

  it('open as trees when they are compressed, read-only, and are saved unpacked', async () => {
    const tab = await code.openTree('old.jsonl.gz', gzipSync('{"a":1}\n{"a": [2]}\n'));
    await expect(() => tab.text('.banner'), /compressed with gzip, so it is read-only/);
    await tab.select('1');
    await code.press('Delete');
    await expect(() => tab.text('.toast'), /read-only/);
    await code.titleButton('Open as Text').click();
    await expect(() => code.editorText(), '{"a": [2]}');
    await tab.button('Save Unpacked As…').click();
    await expect(() => code.input.inputValue(), path.join(code.folder, 'old.jsonl'));
    await code.input.press('Enter');
    await expect(async () => (await code.tree('old.jsonl')).onDisk(), '{"a":1}\n{"a": [2]}\n');
  });

  it('that mix layouts, in Zstandard with matches from 135 MB back, show and find every entry', async function () {
    const far = `{"far":"${randomBytes(50_000).toString('hex')}"}\n`;
    const mixed = '{"n":1}\nweb | {"n":2}\n10:00 INFO reply {\n  "n": 3\n}\n[stacktrace]\n{"msg":"hal{"n":4}\n';
    const filler = `"${'x'.repeat(99_997)}"\n`.repeat(1350);
    const packed = systemProgram(this, 'zstd')(['-c', '-1', '--long=31'], mixed + far + filler + far);
    assert.ok(packed.length < far.length, 'The repeated line is a far match.');
    const tab = await code.openTree('mixed.log.zst', packed);
    await expect(() => tab.rows(), /^root, 0, 1, 2, 3: \[stacktrace\], 4: \{"msg":"hal, 5, 6, 7/);
    await expect(() => tab.text('.banner'), /cut off, and another begins on the same line/);
    await code.press('Control+f');
    for (const [text, count] of [
      [far.slice(-40, -3), /of 2$/],
      ['INFO reply', /of 1$/],
    ]) {
      await tab.locator('.find input').first().fill(text);
      await expect(() => tab.text('.found'), count);
    }
    assert.doesNotMatch(await tab.text('.banner'), /window|damaged/);
  });

  it('that are too large for text show the text of the selected node', async () => {
    const tab = await code.openTree('huge.jsonl', `{"a": 1.0}\n"${'x'.repeat(60_000_000)}"\n`);
    await tab.select('0');
    await code.titleButton('Open as Text').click();
    await expect(() => code.editorText(), '{"a": 1.0}');
  });
});

describe('near-JSON', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  it('is repaired from its banner as one undo step, after a question that lists the changes', async () => {
    const before = "{'ok': True, // why\n 'pos': (1, 2)}\n";
    const tab = await code.openTree('repr.json', before);
    await tab.button('Repair…').click();
    await expect(
      () => code.text('.monaco-dialog-box'),
      /2 keys in standard quotes[^]*must drop[^]*comments in 1 place/,
    );
    await code.dialog('Repair');
    await expect(() => tab.text('.banner'), '');
    await tab.select('ok');
    await code.save();
    assert.equal(tab.onDisk(), '{"ok": true,\n "pos": [1, 2]}\n');
    await code.press('Control+z');
    await code.save();
    assert.equal(tab.onDisk(), before);
  });

  it('that was copied out of a string is shown without its backslashes', async () => {
    await code.openText('copied.json', '{\\"a\\":1}');
    await code.titleButton('Open as Tree').click();
    await expect(async () => (await code.tree('copied.json')).rows(), 'root, a: 1');
    await expect(async () => await (await code.tree('copied.json')).text('.banner'), /backslash[^]*read-only/);
  });
});
