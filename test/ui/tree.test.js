const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { eventually, expect } = require('../support/eventually');
const { nlfData } = require('../support/files');
const { Workbench } = require('../support/workbench');

const NESTED = '{"a":{"b":1,"c":{"d":9007199254740993}},"e":[true,"x"],"apple":null}';

describe('the tree', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  it('opens JSON from the title button, the Explorer menu, Reopen With and the palette, and goes back to the text', async () => {
    const ways = {
      title: () => code.page.locator('.editor-actions').getByRole('button', { name: 'Open as Tree' }).click(),
      explorer: async (name) => {
        await code.page.locator('.explorer-item', { hasText: name }).click({ button: 'right' });
        await code.choose('Open as Tree');
      },
      reopen: async () => (await code.run('View: Reopen Editor With...'), code.pick('Nested Tree')),
      palette: () => code.run('Open as Tree'),
    };
    let tab;
    for (const [way, open] of Object.entries(ways)) {
      const name = `by-${way}.${way === 'title' ? 'GeoJSON' : way === 'explorer' ? 'har' : 'json'}`;
      const file = await code.openText(name, '{\n  "a": 1,\n  "b": 2\n}');
      await open(name);
      tab = await code.tree(name, file);
      await expect(() => tab.rows(), 'root, a: 1, b: 2');
    }
    await tab.select('b');
    await code.page.locator('.editor-actions').getByRole('button', { name: 'Open as Text', exact: true }).click();
    await expect(() => code.text('.statusbar'), /Ln 3, Col 6 \(3 selected\)/);
  });

  it('shows counts, previews, chunk sizes and namespaces, and cuts long values', async () => {
    const json = await code.openTree('rows.json', `{"list":[1,"x"],"long":"${'y'.repeat(5000)}","k":1,"k":2}`);
    await expect(() => json.row('list').innerText(), /2 items\s+\[1, "x"\]/);
    await expect(() => json.row('long').innerText(), /"y{200}…"/);
    await expect(() => json.text('.badge'), 'duplicate\nduplicate');
    const nlf = await code.openTree('rows.nlf', nlfData('survey-le.nlf'));
    await expect(() => nlf.row('survey').innerText(), /10 chunks\s+7.3 KiB\s+http:\/\/example.org\/ns\/survey/);
    await expect(() => nlf.row('readme').innerText(), /"Field notes[^]*33 bytes/);
  });

  it('follows the keyboard pattern of WAI-ARIA', async () => {
    const tab = await code.openTree('keys.json', NESTED);
    const steps = [
      ['ArrowDown ArrowRight ArrowRight', 'a/b'],
      ['ArrowDown Enter ArrowDown', 'a/c/d'],
      ['ArrowLeft ArrowLeft ArrowLeft', 'a'],
      ['* End ArrowUp', 'e/1'],
      ['Home a p', 'apple'],
      ['PageUp', ''],
      ['PageDown Shift+ArrowUp Control+ArrowUp', 'e/0'],
    ];
    for (const [keys, expected] of steps) {
      await code.press(...keys.split(' '));
      await expect(() => tab.path(), expected);
    }
    await expect(() => tab.text('[aria-selected=true] .label'), '1\napple');
    const active = tab.locator(`#${await tab.locator('[role=tree]').getAttribute('aria-activedescendant')}`);
    const attributes = await Promise.all(
      ['role', 'aria-level', 'aria-posinset', 'aria-setsize'].map((name) => active.getAttribute(name)),
    );
    assert.deepEqual(attributes, ['treeitem', '3', '1', '2']);
    await code.press('Escape', 'Shift+F10');
    await code.choose('Copy Value');
    await expect(() => code.clipboard(), 'true');
  });

  it('expands and collapses one node, recursively, to a level and all', async () => {
    const tab = await code.openTree('expand.json', NESTED);
    const labels = async () => (await tab.text('.row .label')).replaceAll('\n', ' ');
    await tab.row('a').locator('.twistie .codicon').click();
    await expect(labels, 'root a b c e apple');
    await tab.menu('a', 'View', 'Expand Recursively');
    await expect(labels, 'root a b c d e apple');
    await code.page.locator('.editor-actions').getByRole('button', { name: 'Expand All' }).click();
    await expect(labels, 'root a b c d e 0 1 apple');
    await code.run('Collapse Recursively');
    await expect(labels, 'root a e 0 1 apple');
    await code.run('Expand to Level…');
    await code.pick('2');
    await expect(labels, 'root a b c e 0 1 apple');
    await code.run('Collapse All');
    await expect(labels, 'root a e apple');
  });

  it('has a hover and a breadcrumb, and copies from its menu', async () => {
    const tab = await code.openTree('hover.json', NESTED);
    await code.run('Expand All');
    await tab.select('d');
    await tab.row('d').locator('.value').hover();
    await expect(
      () => tab.text('.hover'),
      /\$\.a\.c\.d\s+Type\s+64-bit integer\s+Depth\s+3\s+Bytes\s+17 to 37[^]*JavaScript would round/,
    );
    const copies = [
      [['Copy Value'], '9007199254740993'],
      [['Copy Key'], 'd'],
      [['Copy Path', 'JSON Pointer'], '/a/c/d'],
      [['Copy Path', 'JSONPath'], '$.a.c.d'],
      [['Copy Path', 'jq'], '.a.c.d'],
      [['Copy Path', 'JavaScript'], 'root.a.c.d'],
      [['Copy Path', 'Indices'], '[0, 1, 0]'],
    ];
    for (const [names, expected] of copies) {
      await tab.menu('d', ...names);
      await expect(() => code.clipboard(), expected);
    }
    await tab.locator('.breadcrumb').getByText('a').click();
    await expect(() => tab.text('[aria-selected=true] .label'), 'a');
    await (await code.openTree('copy.nlf', nlfData('survey-be.nlf'))).menu('readme', 'Copy Path', 'Pathname');
    await expect(() => code.clipboard(), 'survey.readme');
  });

  it('keeps expansion, selection and scroll position through a tab switch and a reload', async () => {
    let tab = await code.openTree('state.json', JSON.stringify(Array.from({ length: 300 }, (_, index) => ({ index }))));
    await code.press('End', 'PageUp', 'PageUp', 'ArrowRight', 'ArrowDown');
    await expect(() => tab.path(), /index/);
    const state = async () => [await tab.rows(), await tab.path(), await tab.text('[aria-selected=true]')];
    const before = await state();
    await code.openText('other.txt', 'other');
    await code.page.locator('.tab', { hasText: 'state.json' }).click();
    await expect(state, before);
    await code.reload();
    tab = await code.tree('state.json');
    await expect(state, before);
  });

  it('says why a file cannot be read, and shows it once it can', async () => {
    const { file } = await code.openTree('gone.json', '[1]');
    await code.reload(() => fs.rmSync(file));
    const tab = await code.tree('gone.json');
    await expect(() => tab.text('.banner'), /^This file cannot be read.*no such file[^\n]*$/);
    fs.writeFileSync(file, '[2]');
    await expect(async () => [await tab.rows(), await tab.text('.banner')], ['root, 0: 2', '']);
  });

  it('opens a version from git, read-only', async () => {
    await code.openFile(path.join(code.folder, 'committed.json'));
    // After a reload git takes a while to find the repository, and an open palette does not gain its commands.
    await code.titleButton('Open Changes').waitFor();
    await code.run('Git: Open File (HEAD)');
    await expect(() => code.text('.editor-instance .view-lines'), /"committed"/);
    await code.run('Open as Tree');
    const tab = await code.tree('committed.json');
    await expect(() => tab.rows(), 'root, state: "committed"');
    await expect(() => tab.text('.banner'), /read-only/);
  });

  it('works in Restricted Mode', async () => {
    const restricted = await Workbench.start({ vsix: process.env.VSIX, trusted: false });
    try {
      const tab = await restricted.openTree('restricted.nlf', nlfData('tone-mono.onda'));
      await expect(() => tab.rows(), /^Onda, attributes: /);
      await expect(() => restricted.text('.statusbar'), /Restricted Mode/);
    } finally {
      await restricted.stop();
    }
  });

  it('keeps text from a file as text, under a policy that blocks the rest', async () => {
    const hostile = '<img src=x onerror=alert(1)> $(bug) [a](command:b)';
    const tab = await code.openTree('hostile.json', JSON.stringify({ [hostile]: hostile }));
    await expect(
      async () => [await tab.rows(), await tab.locator('img').count()],
      [`root, ${hostile}: "${hostile}"`, 0],
    );
    await code.run('Search Tree…');
    await code.input.fill('img');
    await expect(async () => (await code.picks().first().innerText()).replaceAll('\u200b', ''), /\$\(bug\)/);
    await code.press('Escape');
    const injected = await tab.frame.evaluate(() => {
      document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.injected = true' }));
      return window.injected;
    });
    assert.equal(injected, undefined);
    await eventually(() => assert.match(code.errors.splice(0).join(), /script-src/));
  });

  it('shows damage in a banner, on its rows and in the Problems panel, and never a blank page', async () => {
    const tab = await code.openTree('damaged.jsonl', '{"a":1}\n\n{bad\n{"a":2}\n[1,\n');
    await expect(() => tab.text('.banner'), /Line 3, column 2: This value is in an object but has no key\.\s+\{bad/);
    await expect(() => tab.row('1').locator('.hides-errors').count(), 1);
    for (const [key, expected] of [
      ['F8', '1/0'],
      ['F8', '3/0'],
      ['Shift+F8', '1/0'],
    ]) {
      await code.press(key);
      await expect(() => tab.path(), expected);
    }
    await expect(() => tab.text('.row.focused'), /bad[^]*Line 3/);
    await tab.button('4 problems').click();
    await expect(() => code.text('.markers-panel'), /The line ends in the middle of an array/);
    await code.run('View: Toggle Panel Visibility');

    const nsis = await code.openTree('English.nlf', "# Header, don't edit\nNLF v6\n1033\n");
    await expect(() => nsis.text('.banner'), /language file for NSIS/);
    await nsis.button('Open as Text').click();
    await expect(() => code.text('.editor-instance .view-lines'), /NLF v6/);
  });

  it('names a guessed encoding, reopens with another, and shows comments', async () => {
    const tab = await code.openTree('legacy.jsonc', Buffer.from('["\xc4\xe0" /* why */]', 'latin1'));
    await expect(() => tab.text('.banner'), /read as Windows-1252/);
    await expect(async () => [await tab.rows(), await tab.text('.row .comment')], ['root, 0: "Äà"', '/* why */']);
    await tab.button('Reopen with Encoding').click();
    await code.pick('Windows-1251');
    await expect(async () => [await tab.rows(), await tab.text('.banner')], ['root, 0: "Да"', '']);
  });
});
