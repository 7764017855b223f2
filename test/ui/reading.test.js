// Reading and starting files, by the user's route.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { expect } = require('../support/eventually');
const { nlfData } = require('../support/files');

describe('reading', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  it('shows one conversation after another, with its line breaks and matches', async () => {
    const chat = (n) => JSON.stringify({ messages: [{ role: 'user', content: `Question ${n}\n<b>and</b> more` }] });
    const tab = await code.openTree('chat.jsonl', [1, 2].map(chat).join('\n'));
    await tab.select('0');
    await expect(() => tab.text('.prose'), 'Question 1\n<b>and</b> more');
    await code.press('ArrowDown');
    await expect(() => tab.text('.prose'), /^Question 2/);
    await code.press('Control+f');
    await tab.locator('.find input:focus').fill('more');
    await expect(() => tab.text('.full-value mark'), 'more');
    await tab.select('1');
    await expect(() => tab.text('.prose mark'), 'more');
  });

  it('keeps ancestors in sight, follows references, and returns', async () => {
    code.write('other.json', '{"far": {"away": 1}}');
    const value = {
      here: { $ref: '#/all/list/70' },
      there: { $ref: 'other.json#/far/away' },
      all: { list: [...Array(200).keys()] },
    };
    const tab = await code.openTree('refs.json', JSON.stringify(value));
    await code.run('Expand All');
    await tab
      .row('$ref')
      .locator('.value')
      .click({ modifiers: ['Control'] });
    await expect(async () => [await tab.path(), await tab.text('.stuck .label')], ['all/list/70', 'all\nlist']);
    await code.press('Alt+ArrowLeft');
    await expect(() => tab.path(), 'here/$ref');
    await tab.button('Go Forward').click();
    await tab.locator('.stuck').last().click();
    await expect(() => tab.path(), 'all/list');
    await code.press('Home');
    await tab.row('$ref', 1).locator('.kind').click({ button: 'right' });
    await code.page.locator('.monaco-menu .action-item', { hasText: 'Follow Link' }).getByText('F12').waitFor();
    await code.choose('Follow Link');
    const other = await code.tree('other.json');
    await expect(() => other.path(), 'far/away');
  });

  it('starts an empty file, where a bare word makes a string', async () => {
    const tab = await code.openTree('fresh.json', '');
    await tab.button('Start with an Object').click();
    await tab.button('Add a Member').click();
    await tab.type('main', 'Key');
    await tab.type('src', /Value/);
    await expect(() => tab.rows(), 'root, main: "src"');
    await code.save();
    assert.deepEqual(JSON.parse(tab.onDisk()), { main: 'src' });
  });

  it('cuts a list from one NLF file and pastes it into a new one of the other byte order', async () => {
    const source = await code.openTree('little.nlf', nlfData('survey-le.nlf'));
    await source.select('site');
    await code.press('Control+x');
    await expect(() => code.clipboard(), /"list": "site"/);
    await code.save();
    const tab = await code.openTree('blank.nlf', '');
    await tab.button('Start with a Root List').click();
    await tab.button('Paste').click();
    await expect(() => tab.rows(), 'root, site');
    await code.save();
    const gained = fs.statSync(tab.file).size - 29;
    assert.equal(fs.statSync(source.file).size, nlfData('survey-le.nlf').length - gained);
  });

  it('has its manual behind Help', async () => {
    await code.run('Help');
    const page = code.page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
    await page.getByRole('link', { name: 'Schemas' }).click();
    await page.getByRole('heading', { name: 'Validate with Schema' }).waitFor();
  });
});
