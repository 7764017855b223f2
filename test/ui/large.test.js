const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../support/eventually');

describe('large files', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  function writeRepeated(name, head, block, times, tail) {
    const file = code.write(name, head);
    for (let count = 0; count < times; count++) fs.appendFileSync(file, block);
    fs.appendFileSync(file, tail);
    return file;
  }

  it('offers the tree for 300 MB, goes to the end, finds the last record, and cancels an export', async () => {
    const record = `{"name":"record","note":"${'x'.repeat(50)}","tags":[1,2,3,4,5,6]},\n`;
    const file = writeRepeated('huge.json', '[', record.repeat(10_000), 300, '{"name":"the very last"}]');
    await code.openFile(file);
    await code.page.locator('.notification-list-item').getByRole('button', { name: 'Open as Tree' }).click();
    const tab = await code.tree('huge.json', file);
    await expect(() => tab.row('root').innerText(), /3,000,001 items(?! so far)/);
    await tab.select('0');
    await code.press('End');
    await expect(() => tab.path(), '3000000');
    await code.press('Home', 'Control+f');
    await tab.frame.getByRole('combobox', { name: 'Find' }).fill('very last');
    await expect(async () => [await tab.text('.found'), await tab.path()], ['1 of 1', '3000000/name']);
    await code.run('Expand All');
    await expect(() => tab.rows(), /5: 6, 3000000, name: "the very last"$/);

    await code.run('Export as XML…');
    await code.pick('Whole document');
    await code.pick('XML, W3C form');
    await code.answer('Export', path.join(code.folder, 'huge.xml'));
    await code.page
      .locator('.notification-list-item', { hasText: 'Exporting' })
      .getByRole('button', { name: 'Cancel' })
      .click();
    await expect(() => fs.readdirSync(code.folder).filter((name) => /huge\.xml|\.tmp$/.test(name)), []);
    await code.reset();
    fs.rmSync(file);
  });

  it('stops offering when asked to', async () => {
    await code.openFile(code.write('large.jsonl', `"${'x'.repeat(1000)}"\n`.repeat(11_000)));
    await code.page.locator('.notification-list-item').getByRole('button', { name: "Don't Ask Again" }).click();
    await expect(() => code.userSettings()['nestedTree.offerTreeForLargeFiles'], false);
  });

  it('shows rows, progress and unfinished counts while it indexes', async () => {
    // Each NaN needs the plain scanner, which makes the indexing last long enough to be seen.
    const file = writeRepeated('slow.json', '[', 'NaN,'.repeat(1_000_000), 40, '1]');
    await code.openFile(file);
    await code.titleButton('Open as Tree').click();
    const tab = await code.tree('slow.json');
    await expect(
      async () => `${await tab.text('.status')} ${await tab.text('.count.partial')} ${await tab.rows()}`,
      /Indexing \d+%[^]* items so far root, 0: NaN/,
    );
    await code.reset();
    fs.rmSync(file);
  });

  it('reaches the last of 5,000,000 rows by scrollbar and by key, and moves one row by an arrow', async () => {
    const tab = await code.openTree('numbers.json', `[${'0,'.repeat(4_999_999)}1]`);
    await expect(() => tab.text('.count'), '5,000,000 items');
    const track = await tab.locator('.scrollbar').boundingBox();
    await code.page.mouse.move(track.x + 7, track.y + 5);
    await code.page.mouse.down();
    await code.page.mouse.move(track.x + 7, track.y + track.height, { steps: 5 });
    await code.page.mouse.up();
    await expect(() => tab.rows(), /4999999: 1$/);
    await code.page.mouse.move(track.x - 100, track.y + 100);
    await code.page.mouse.wheel(0, -22 * 10);
    await expect(async () => /49999(89|9\d): 0$/.test(await tab.rows()), true);
    assert.ok((await tab.locator('.row').count()) < 40);
    await code.press('End', 'ArrowUp');
    await expect(() => tab.path(), '4999998');
  });
});
