const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../support/eventually');
const { nlfData } = require('../support/files');
const { parseXml } = require('../support/xml');

describe('commands', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  const exportTo = async (name) => {
    const file = path.join(code.folder, name);
    await code.answer('Export', file);
    await expect(() => code.notifications(), new RegExp(`Exported ${name}`));
    return fs.readFileSync(file, 'utf8');
  };

  it('searches with live results and their paths, in a tree and in a text editor', async () => {
    const content = '{"a":{"b":["needle"]},\n"z needle":1}';
    const tab = await code.openTree('search.json', content);
    await code.run('Search Tree…');
    await code.page.getByPlaceholder('Text in a key or a value').fill('needle');
    await expect(() => code.text('.quick-input-widget .monaco-list-row'), /^0\s*"needle"\s+\$\.a\.b\[0\]\s+z needle/);
    await code.press('Enter');
    await expect(() => tab.path(), 'a/b/0');

    await code.openText('search-text.json', content);
    await code.run('Search Tree…');
    await code.page.getByPlaceholder('Text in a key or a value').fill('z nee');
    await code.pick('z needle');
    await expect(() => code.text('.statusbar'), /Ln 2, Col 1 \(10 selected\)/);
  });

  it('goes to a path, or as far as it exists', async () => {
    const tab = await code.openTree('path.json', '{"a":{"b c":[1,2]}}');
    await code.press('Control+g');
    await code.answer('Go to Path', '.a["b c"][1]');
    await expect(() => tab.path(), 'a/b c/1');
    await code.run('Go to Path…');
    await code.answer('Go to Path', '/a/nothing/0');
    await expect(async () => [await tab.path(), await code.notifications()], ['a', 'There is no "nothing" in "$.a".']);
    await code.openText('path-text.json', '[1,\n2]');
    await code.run('Go to Path…');
    await code.answer('Go to Path', '$[1]');
    await expect(() => code.text('.statusbar'), /Ln 2, Col 1/);
  });

  it('exports a document or a subtree as XML and in other formats', async () => {
    const tab = await code.openTree('export.json', '{"a":[{"n":1.0},{"m":2}]}');
    await tab.select('a');
    await code.run('Export as XML…');
    await code.pick('Whole document');
    await code.pick('XML, W3C form');
    assert.equal(parseXml(await exportTo('whole.xml')).name, 'map');
    await tab.menu('a', 'Export…');
    await code.pick('CSV');
    assert.equal(await exportTo('part.csv'), 'n,m\r\n1.0,\r\n,2\r\n');

    await code.openTree('export.nlf', nlfData('tone-mono.onda'));
    await code.run('Export as XML…');
    await code.pick('XML, hexadecimal');
    assert.match(parseXml(await exportTo('onda.xml')).children[0].text, /^[\da-f]{56}$/);
  });

  it('asks again when the tree takes the keyboard back from a prompt that has just opened', async () => {
    await code.openTree('taken.json', '{"a":{"b":1}}');
    const arrivals = await code.page.evaluateHandle(() => {
      const seen = { count: 0 };
      const take = (target) => {
        if (target.placeholder !== 'How many levels to show' || document.activeElement !== target) return;
        if (++seen.count === 1) document.querySelector('iframe.webview').contentWindow.focus();
      };
      document.addEventListener('focusin', ({ target }) => seen.count < 2 && setTimeout(take, 0, target));
      return seen;
    });
    await code.run('Expand to Level…');
    await expect(() => arrivals.evaluate(({ count }) => count), 2);
    await code.pick('2');
    await expect(async () => (await code.tree('taken.json')).rows(), 'root, a, b: 1');
  });

  it('says that an export of a damaged text is partial before it writes', async () => {
    await code.openText('partial.json', '[1,');
    await code.run('Export as XML…');
    await code.pick('XML');
    await expect(() => code.text('.monaco-dialog-box'), /This export will be partial/);
    await code.dialog('Export Anyway');
    assert.equal(parseXml(await exportTo('partial.xml')).children[0].text, '1');
  });

  it('has an outline with paths and ranges, whose selection follows both ways', async () => {
    const outline = code.page.getByRole('tree', { name: 'Tree Outline' });
    const item = (text) => outline.locator('.monaco-list-row', { hasText: text });
    const selected = () => outline.locator('.selected').innerText({ timeout: 500 });
    const tab = await code.openTree(
      'outline.json',
      JSON.stringify({ a: 1, many: Array.from({ length: 25_000 }, (_, index) => index) }),
    );
    await code.run('Explorer: Focus on Tree Outline View');
    await item('$.many').click();
    await expect(() => tab.path(), 'many');
    await code.press('ArrowRight');
    await item('10,000 … 19,999').waitFor();
    await code.run('Go to Path…');
    await code.answer('Go to Path', '/many/12345');
    await expect(selected, /\$\.many\[12345\]/);

    await code.openText('outline-text.json', '{"x":{"y":1},\n"z":2}');
    await item('$.z').click();
    await expect(() => code.text('.statusbar'), /Ln 2, Col 1/);
    await code.page.locator('.view-line').getByText('"y"').click();
    await expect(selected, /\$\.x\.y/);
    await code.page.locator('.pane-header', { hasText: 'Tree Outline' }).click();
  });

  it('shows a hover with a copy link in text, and breadcrumbs in a listing', async () => {
    await code.openText('hover-text.json', '\n\n\n\n\n{"a":{"target":1}}');
    await code.page.locator('.view-line').getByText('"target"').hover();
    await code.page.locator('.monaco-hover').getByRole('link', { name: 'Copy' }).click();
    await expect(() => code.clipboard(), '$.a.target');
    const tab = await code.openTree('listing.nlf', nlfData('survey-be.nlf'));
    await tab.select('config');
    await code.run('Open as Text Listing');
    await expect(() => code.text('.monaco-breadcrumb-item'), /survey\s+config/);
  });

  it('offers in the palette only what applies, and has a walkthrough', async () => {
    const offered = async (text) => {
      await code.showPalette(`>Nested Tree: ${text}`);
      await code.picks().first().waitFor();
      const names = await code.text('.quick-input-widget .label-name');
      await code.press('Escape');
      return names.split('\n').includes(`Nested Tree: ${text}`);
    };
    const applying = async () => [
      await offered('Sort Keys'),
      await offered('Add Chunk…'),
      await offered('Export as XML…'),
    ];
    await expect(applying, [false, false, false]);
    await code.openTree('palette.nlf', nlfData('minimal.nlf'));
    await expect(applying, [false, true, true]);
    await code.openTree('palette.json', '{}');
    await expect(applying, [true, false, true]);

    await code.run('Welcome: Open Walkthrough...');
    await code.pick('Get Started with Nested Tree');
    await code.page.getByText('Open a Sample').click();
    await expect(async () => (await code.tree('devices.json')).rows(), 'root, 0, 1, 2');
  });
});
