// One file, one document: text and tree together, saves, renames, reloads and other writers, by the user's route.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../support/eventually');
const { writeNlf } = require('../support/nlf');

const TEXT = '{\n"a": 1,\n"b": 2\n}\n';
/** The first is a view of VS Code's text, and the others are byte documents. */
const KINDS = {
  text: TEXT,
  mixed: TEXT.replace('\n', '\r\n'),
  large: TEXT.replace('2', `2${' '.repeat(60_000_000)}`),
};
const withValues = (content, a, b = 2) => content.replace('"a": 1', `"a": ${a}`).replace('"b": 2', `"b": ${b}`);

let code;
const assertOnDisk = (file, content) => expect(() => fs.readFileSync(file, 'utf8') === content, true);
const state = (tab) => async () => [await tab.rows(), await code.isDirty()];

for (const [kind, content] of Object.entries(KINDS)) {
  describe(`a tree on a ${kind} file`, () => {
    before(function () {
      ({ code } = this);
    });

    it('takes the place of the text, saves a field with Ctrl+S each time, and undoes past a save', async () => {
      const tab = await code.openTree(`save-${kind}.json`, content);
      await expect(() => code.tabNames(), [`save-${kind}.json`]);
      for (const [label, text, expected] of [
        ['a', '10', withValues(content, 10)],
        ['b', '20', withValues(content, 10, 20)],
      ]) {
        await tab.startTyping(label, text);
        await code.press('Control+s');
        await assertOnDisk(tab.file, expected);
        await expect(() => code.isDirty(), false);
      }
      await code.press('Control+z');
      await expect(state(tab), ['root, a: 10, b: 2', true]);
      await code.press('Control+y');
      await expect(state(tab), ['root, a: 10, b: 20', false]);
      await code.press('Control+z', 'Control+z', 'Control+s');
      await assertOnDisk(tab.file, content);
    });

    it('takes an insertion back on Escape, and counts text in the field as an unsaved edit', async () => {
      const tab = await code.openTree(`field-${kind}.json`, content);
      await tab.select('a');
      await code.press('Control+Enter');
      await tab.locator('.inline-editor textarea:focus').waitFor();
      await code.press('k', 'Escape');
      await expect(state(tab), ['root, a: 1, b: 2', false]);
      await tab.startTyping('a', '5');
      await expect(() => code.isDirty(), true);
      await code.press('Escape');
      await expect(state(tab), ['root, a: 1, b: 2', false]);
      await tab.set('a', '123');
      await code.press('Control+z');
      await expect(state(tab), ['root, a: 1, b: 2', false]);
      await tab.startTyping('a', '567');
      await expect(() => code.isDirty(), true);
      await code.page.locator('.tab.active').click({ button: 'middle' });
      await code.dialog('Save');
      await assertOnDisk(tab.file, withValues(content, 567));
      await expect(() => code.tabNames(), []);
    });

    it('keeps edits and the field through a rename and a reload, and stays a tree after Save As', async () => {
      let tab = await code.openTree(`old-${kind}.json`, content);
      await tab.set('a', '10');
      await code.renameInExplorer(`old-${kind}.json`, `new-${kind}.json`);
      tab = await code.tree(`new-${kind}.json`);
      await expect(state(tab), ['root, a: 10, b: 2', true]);
      await expect(async () => [await code.tabNames(), await tab.path()], [[`new-${kind}.json`], 'a']);
      await tab.startTyping('b', '[20');
      await code.reload();
      tab = await code.tree(`new-${kind}.json`);
      await expect(() => tab.locator('.inline-editor textarea').inputValue(), '[20');
      await tab.type('20');
      await expect(state(tab), ['root, a: 10, b: 20', true]);
      const copy = path.join(code.folder, `copy-${kind}.json`);
      await code.run('File: Save As...');
      await code.answer('Save As', copy);
      await assertOnDisk(copy, withValues(content, 10, 20));
      await expect(state(await code.tree(`copy-${kind}.json`)), ['root, a: 10, b: 20', false]);
      await expect(async () => [await code.tabNames(), tab.onDisk() === content], [[`copy-${kind}.json`], true]);
    });

    if (kind !== 'large')
      it('writes a new member under auto save only once it is named', async () => {
        const tab = await code.openTree(`unnamed-${kind}.json`, content);
        const addMember = async () => {
          await tab.select('a');
          await code.press('Control+Enter');
          await tab.locator('.inline-editor textarea:focus').waitFor();
        };
        await code.withSetting('files.autoSave', 'afterDelay', async () => {
          await tab.set('b', '20');
          await assertOnDisk(tab.file, withValues(content, 1, 20));
          await tab.set('b', '30');
          await addMember();
          await assertOnDisk(tab.file, withValues(content, 1, 30));
          await code.page.waitForTimeout(2_000);
          assert.ok(tab.onDisk() === withValues(content, 1, 30));
          await code.press('Escape');
          await expect(state(tab), ['root, a: 1, b: 30', false]);
          await addMember();
          await code.press('k', 'Enter', '5', 'Enter');
          await expect(() => Object.entries(JSON.parse(tab.onDisk())).join(' '), 'a,1 k,5 b,30');
          await expect(state(tab), ['root, a: 1, k: 5, b: 30', false]);
        });
      });

    it('lets the user choose when another program changes the file, even to the same size', async () => {
      const tab = await code.openTree(`conflict-${kind}.json`, content);
      await tab.set('a', '7');
      fs.writeFileSync(tab.file, withValues(content, 1, 9));
      await expect(() => tab.text('.banner'), /changed on disk|written into/);
      await code.press('Control+s');
      await expect(() => code.notifications(), /was not saved over/);
      await assertOnDisk(tab.file, withValues(content, 1, 9));
      if (kind === 'text') {
        await tab.button('Overwrite with My Version').click();
      } else {
        await tab.button('Apply My Edits to the New Content').click();
        await expect(state(tab), ['root, a: 7, b: 9', true]);
        await tab.select('a');
        await code.save();
      }
      await assertOnDisk(tab.file, withValues(content, 7, kind === 'text' ? 2 : 9));
      await expect(async () => [await code.isDirty(), await tab.text('.banner')], [false, '']);
      await tab.set('a', '8');
      fs.writeFileSync(tab.file, withValues(content, 33));
      await tab.button('Discard My Edits and Reload').click();
      await expect(state(tab), ['root, a: 33, b: 2', false]);
    });
  });
}

describe('text and tree', () => {
  before(function () {
    ({ code } = this);
  });

  it('share edits, undo and the cursor side by side, and half-typed text leaves the tree alone', async () => {
    const tab = await code.openBoth('both.json', '{\n"a": {"x": 1},\n"b": 2\n}');
    await code.page.locator('.view-line').getByText('"x"').click();
    await expect(() => tab.path(), 'a/x');
    await code.clickLine('"a"');
    await code.page.keyboard.type(' "n": ');
    await expect(() => tab.text('.status'), /Line \d is unfinished/);
    await expect(async () => [await tab.rows(), await tab.text('.banner')], ['root, a, x: 1, b: 2', '']);
    await code.page.keyboard.type('5,');
    await expect(() => tab.rows(), 'root, a, x: 1, n: 5, b: 2');
    await tab.set('b', '20');
    await expect(() => code.editorText(), '{\n"a": {"x": 1}, "n": 5,\n"b": 20\n}');
    await code.page.locator('.tab').first().click();
    await expect(() => code.text('.statusbar'), /Ln 3, Col 1 \(3 selected\)/);
    await code.press('Control+z');
    await expect(() => tab.rows(), 'root, a, x: 1, n: 5, b: 2');
    await code.save();
    assert.equal(tab.onDisk(), '{\n"a": {"x": 1}, "n": 5,\n"b": 2\n}');
  });

  it('switch in one tab, at the same node, with unsaved edits and their undo steps', async () => {
    await code.openText('switch.json', TEXT);
    await code.clickLine('"b"');
    await code.press('0');
    await code.titleButton('Open as Tree').click();
    const tab = await code.tree('switch.json');
    await expect(async () => [await tab.rows(), await tab.path()], ['root, a: 1, b: 20', 'b']);
    await tab.set('a', '10');
    await code.titleButton('Open as Text').click();
    await expect(() => code.text('.statusbar'), /Ln 2, Col 4 \(3 selected\)/);
    await expect(
      async () => [await code.editorText(), await code.tabNames()],
      [withValues(TEXT, 10, 20), ['switch.json']],
    );
    await code.press('Control+z', 'Control+z');
    await expect(async () => [await code.editorText(), await code.isDirty()], [TEXT, false]);
  });

  it('stay apart when another file with the same text is saved and then opened', async () => {
    const tab = await code.openTree('one.json', TEXT);
    await code.run('View: Split Editor Right');
    await code.trees('one.json', tab.file, 2);
    await code.openText('twin.json', TEXT.replace('2', ''));
    await code.clickLine('"b"');
    await code.press('2');
    await code.page.locator('.tab').first().click();
    await code.run('File: Save All Files');
    await assertOnDisk(path.join(code.folder, 'twin.json'), TEXT);
    await code.openFile(path.join(code.folder, 'twin.json'));
    await expect(() => code.page.locator('.editor-instance .view-lines').count(), 2);
  });

  it('edit untitled text, which survives a reload and is saved as a tree', async () => {
    await code.run('File: New Untitled Text File');
    await code.page.locator('.tab.active', { hasText: 'Untitled-1' }).waitFor();
    await code.page.keyboard.insertText('[7]');
    await code.run('Open as Tree');
    await (await code.tree('Untitled-1')).set('0', '70');
    await code.reload();
    const tab = await code.tree('Untitled-1');
    await tab.select('0');
    await code.press('Control+d', 'Control+s');
    await code.answer('Save As', path.join(code.folder, 'titled.json'));
    await assertOnDisk(path.join(code.folder, 'titled.json'), '[70,70]');
    await expect(state(await code.tree('titled.json')), ['root, 0: 70, 1: 70', false]);
    await expect(() => code.tabNames(), ['titled.json']);
  });

  it('never send a byte document through the text beside it, which holds it back until a button is pressed', async () => {
    const tab = await code.openBoth('held.json', KINDS.mixed);
    await tab.set('a', '10');
    await code.save();
    await expect(() => code.editorText(), withValues(TEXT, 10));
    await code.press('Control+z');
    await expect(state(tab), ['root, a: 1, b: 2', true]);
    await code.press('Control+y');
    await expect(state(tab), ['root, a: 10, b: 2', false]);
    await code.chooseFromMenu('Edit', 'Undo');
    await expect(
      async () => [await tab.rows(), await code.page.locator('.tab.dirty').count()],
      ['root, a: 1, b: 2', 1],
    );

    await code.clickLine('"b"');
    await code.press('5');
    await tab.button('Keep the Tree’s Edits').click();
    await expect(() => tab.text('.banner'), '');
    await tab.select('a');
    await code.save();
    assert.equal(tab.onDisk(), KINDS.mixed);
    await expect(() => code.editorText(), TEXT);
    await code.clickLine('"b"');
    await code.press('5');
    await expect(() => tab.rows(), 'root, a: 1, b: 25');
    await tab.button('Save the Text').click();
    await expect(() => tab.onDisk(), withValues(TEXT, 1, 25));
    // The save has made the line ends uniform, so the two become one document.
    await expect(() => tab.frame.isDetached(), true);
    await (await code.tree('held.json')).set('a', '3');
    await expect(() => code.editorText(), withValues(TEXT, 3, 25));
  });

  it('become one document when the text of a larger file is opened, and part when the file stops suiting text', async () => {
    const padding = ' '.repeat(2_200_000);
    const file = code.write('a-medium.json', TEXT + padding);
    await code.explorerMenu('a-medium.json', 'Open as Tree');
    await code.tree('a-medium.json');
    await code.run('View: Split Editor Right');
    await code.trees('a-medium.json', file, 2);
    await code.titleButton('Open as Text').click();
    await code.clickLine('"b"');
    await code.press('5');
    const shown = async () => {
      const tab = await code.tree('a-medium.json');
      return [await tab.rows(), await tab.text('.banner')];
    };
    await expect(shown, ['root, a: 1, b: 25', '']);
    await (await code.tree('a-medium.json')).set('a', '10');
    await code.save();
    await assertOnDisk(file, withValues(TEXT, 10, 25) + padding);
    const frames = new Set(code.page.frames());
    fs.writeFileSync(file, KINDS.mixed);
    await expect(async () => frames.has((await code.tree('a-medium.json')).frame), false);
    await (await code.tree('a-medium.json')).set('a', '10');
    await code.save();
    await assertOnDisk(file, withValues(KINDS.mixed, 10));
  });

  it('save what is typed in a field while an auto save is running', async () => {
    const tab = await code.openTree('racing.json', '{"s":""}');
    await code.withSetting('files.autoSave', 'afterDelay', async () => {
      await tab.startTyping('s', 'a');
      await assertOnDisk(tab.file, '{"s":"a"}');
      let typed = 'a';
      for (const pause of [1010, 1030, 1050, 1080]) {
        await code.page.keyboard.type('bc', { delay: pause });
        typed += 'bc';
        await assertOnDisk(tab.file, `{"s":"${typed}"}`);
      }
      await code.press('Enter');
      await expect(() => tab.locator('.inline-editor').count(), 0);
      await expect(state(tab), [`root, s: "${typed}"`, false]);
      await assertOnDisk(tab.file, `{"s":"${typed}"}`);
    });
  });

  it('keep both a field and typing that follows it at once', async () => {
    const tab = await code.openBoth('quick.json', TEXT);
    await tab.startTyping('a', '5');
    await code.clickLine('"b"');
    await code.press('0');
    await expect(() => code.editorText(), withValues(TEXT, 5, 20));
  });

  it('follow files.readonlyInclude', async () => {
    const tab = await code.openTree('locked.json', TEXT);
    await code.withSetting('files.readonlyInclude', { '**/locked.*': true }, async () => {
      await expect(() => tab.text('.banner'), /read-only, by the setting/);
      await tab.select('a');
      await code.press('Delete');
      await expect(() => tab.text('.toast'), /read-only/);
    });
    await expect(async () => [await tab.text('.banner'), await tab.rows()], ['', 'root, a: 1, b: 2']);
  });
});

describe('a byte document', () => {
  before(function () {
    ({ code } = this);
  });

  it('of NLF keeps its edits and its undo steps through a rename', async () => {
    const nlf = (data) => writeNlf({ list: 'r', chunks: [{ id: 'c', data }] });
    await (await code.openTree('before.nlf', nlf('old'))).set('c', 'new');
    await code.renameInExplorer('before.nlf', 'after.nlf');
    const tab = await code.tree('after.nlf');
    await tab.select('c');
    await code.save();
    assert.deepEqual(fs.readFileSync(tab.file), nlf('new'));
    await code.press('Control+z');
    await code.save();
    assert.deepEqual(fs.readFileSync(tab.file), nlf('old'));
  });

  it('keeps its edits when its folder is renamed', async () => {
    fs.mkdirSync(path.join(code.folder, 'a-folder'));
    const file = code.write('a-folder/inside.json', KINDS.mixed);
    await code.openFile(file);
    await code.titleButton('Open as Tree').click();
    await (await code.tree('inside.json')).set('a', '10');
    await code.openText('in-front.txt', 'text');
    await code.renameInExplorer('a-folder', 'b-folder');
    await expect(
      () => code.page.locator('.tab.dirty[data-resource-name="inside.json"] [aria-label*="b-folder"]').count(),
      1,
    );
    await (await code.tree('inside.json')).select('a');
    await code.save();
    await assertOnDisk(path.join(code.folder, 'b-folder/inside.json'), withValues(KINDS.mixed, 10));
  });

  it("never gives a field's text to the node that has taken its place", async () => {
    const users = (...names) => `{\r\n${names.map((name) => `"${name}": {"role": "user"}`).join(',\n')}}\n`;
    for (const [name, padding] of [
      ['roles.json', ''],
      ['large-roles.json', ' '.repeat(60_000_000)],
    ]) {
      const tab = await code.openTree(name, users('alice', 'bob') + padding);
      await code.run('Expand All');
      await tab.startTyping('role', 'admin');
      fs.writeFileSync(tab.file, users('eve', 'alice', 'bob') + padding);
      if (padding) {
        await expect(() => code.notifications(), /"admin" could not be applied/);
        await expect(() => tab.locator('.inline-editor').count(), 0);
      } else {
        await tab.button('Apply My Edits to the New Content').click();
        await expect(() => tab.rows(), /eve(, role: "user")?, alice(, role: "admin")?, bob/);
        await code.save();
        await assertOnDisk(tab.file, users('eve', 'alice', 'bob').replace(/(alice.*)user/, '$1admin'));
      }
    }
  });

  it('warns before it saves a log that grows, and keeps the new lines, also after a reload', async () => {
    const log = `0\n"${'x'.repeat(60_000_000)}"\n`;
    const { file } = await code.openTree('growing.jsonl', log);
    await (await code.tree('growing.jsonl')).set('0', '7');
    await code.reload(() => fs.appendFileSync(file, '1\n'));
    const tab = await code.tree('growing.jsonl');
    await expect(() => tab.text('.banner'), /has been adding to this file/);
    await tab.select('0');
    await code.press('Control+s');
    await expect(() => code.notifications(), /was not saved/);
    await tab.button('Save Anyway').click();
    await assertOnDisk(file, `${log.replace('0', '7')}1\n`);
    await expect(() => tab.rows(), /^root, 0: 7, .*2: 1$/);
  });

  it('keeps a backup that no longer fits, and offers its edits for the new content', async () => {
    let tab = await code.openTree('misfit.json', KINDS.large);
    await tab.set('a', '"precious"');
    await tab.set('b', '"stale"');
    await code.reload(() => fs.writeFileSync(tab.file, withValues(KINDS.large, 1, 22)));
    tab = await code.tree('misfit.json');
    await expect(() => tab.text('.banner'), /could not be restored.*changed on disk/);
    await expect(async () => fs.readFileSync(/kept at (.*)/.exec(await tab.text('.banner'))[1], 'utf8'), /"precious"/);
    await tab.button('Apply My Edits to the New Content').click();
    await expect(state(tab), ['root, a: "precious", b: 22', true]);
    await tab.button('Show My Edits').click();
    await expect(() => code.editorText(), 'Edit Value at $.b:\n"stale"\n');
  });
});
