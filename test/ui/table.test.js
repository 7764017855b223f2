// From a question to its answer, by the user's route.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../support/eventually');

const TWEETS = {
  statuses: [
    { id: 1, text: 'Grüezi', user: { name: 'Ada', verified: true }, retweets: 12 },
    { id: 2, text: 'two', user: { name: 'Bo' }, retweets: 3 },
    { id: 3, text: null, user: { name: 'Cy' }, retweets: 40 },
  ],
  search_metadata: { count: 3 },
};
const LOG = Array.from({ length: 5000 }, (_, n) => ({
  n,
  level: n % 10 ? 'info' : 'error',
  service: n % 30 ? 'api' : 'db',
  ...(n === 4999 && { late: 'yes' }),
}));
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

describe('the table and counts', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  const headings = (tab) => async () => (await tab.text('.heading .name')).replaceAll('\n', ' ');
  const labels = (tab) => async () => (await tab.text('[role=rowheader]')).replaceAll('\n', ' ');
  const heading = (tab, name) => tab.frame.getByRole('columnheader', { name, exact: true });
  const cell = (tab, name) => tab.frame.getByRole('gridcell', { name, exact: true }).first();
  const bars = (tab) => async () => (await tab.text('.bar .text, .bar .amount')).replaceAll('\n', ' ');
  const chips = (tab) => () => tab.text('.chip .text');
  const query = (tab) => () => tab.locator('.find input').first().inputValue();

  it('put the tweets with over 10 retweets, and who wrote them, into a spreadsheet', async () => {
    const tab = await code.openTree('tweets.json', JSON.stringify(TWEETS, null, 2));
    await tab.button('Table').click();
    await expect(headings(tab), 'id text user.name user.verified retweets');
    await code.run('Query with JSONPath');
    await tab.locator('.find input:focus').fill('$.statuses[?@.retweets>10 and @.id]');
    await tab.button('$.statuses[?@.retweets>10 && @.id]').click();
    await expect(labels(tab), '0 2');
    await heading(tab, 'retweets').click();
    await heading(tab, 'retweets').click();
    await expect(labels(tab), '2 0');
    await heading(tab, 'user.name').dragTo(heading(tab, 'id'));
    await heading(tab, 'user.verified').click({ button: 'right' });
    await code.choose('Hide Column');
    await expect(headings(tab), 'user.name id text retweets');

    await cell(tab, 'Cy').dblclick();
    await tab.type('Cyd');
    await cell(tab, 'Cyd').click();
    await cell(tab, '1').click({ modifiers: ['Shift'] });
    await code.press('Control+c');
    await expect(() => code.clipboard(), 'Cyd\t3\nAda\t1\n');
    await tab.button('Export…').click();
    await code.pick('Table');
    await code.pick('CSV for Excel');
    const file = path.join(code.folder, 'tweets.csv');
    await code.answer('Export', file);
    await expect(() => code.notifications(), /Exported tweets.csv/);
    assert.equal(fs.readFileSync(file, 'utf8'), '\ufeffuser.name,id,text,retweets\r\nCyd,3,,40\r\nAda,1,Grüezi,12\r\n');
    await tab.button('Tree').click();
    await code.save();
    assert.equal(tab.onDisk(), JSON.stringify(TWEETS, null, 2).replace('"Cy"', '"Cyd"'));
    await tab.button('Table').click();
    await expect(async () => [await headings(tab)(), await labels(tab)()], ['user.name id text retweets', '2 0']);
  });

  it('count errors by service in two clicks, and by keyboard', async () => {
    const tab = await code.openTree('service.jsonl', linesOf(LOG));
    await tab.button('Table').click();
    await heading(tab, 'level').locator('.to-counts').click();
    await expect(bars(tab), 'info 4,500 error 500');
    await tab.locator('.bar').getByText('error').click();
    await expect(chips(tab), 'level = "error"');
    await heading(tab, 'service').locator('.to-counts').click();
    await expect(bars(tab), 'api 333 db 167');
    await tab.locator('.lines').focus();
    await code.press('Shift+Enter');
    await expect(chips(tab), 'level = "error"\nservice ≠ "api"');
    await expect(labels(tab), /^0 30 60 /);

    await tab.button('Clear').click();
    await expect(labels(tab), /^0 1 2 /);
    await code.press('Control+Home', 'Home');
    await code.run('Count Values');
    await expect(() => tab.text('.counts'), /Sum\s+12497500[^]*0 to 500\s+500/);
    await tab.locator('.lines:focus').press('Enter');
    await expect(() => tab.text('.result'), /^500 of 5,000 records\s+in \$\s+n from 0 to 500/);
    await cell(tab, 'db').click({ button: 'right' });
    await code.choose('Keep Records with This Value');
    await expect(() => tab.text('.result .total'), /^17 of/);
  });

  it('edit the record that was chosen, however an earlier edit moves the rows, and keep the query through a reload', async () => {
    const records = [5, 3, 9, 1, 7].map((v, index) => ({ n: 'abcde'[index], v, g: index % 3 === 1 ? 'y' : 'x' }));
    let tab = await code.openTree('moving.jsonl', linesOf(records));
    const { keyboard } = code.page;
    const typeInto = async (name, text) => {
      await cell(tab, name).dblclick();
      await keyboard.type(text);
      await expect(() => tab.locator('.inline-editor textarea').inputValue(), text);
    };
    await tab.button('Table').click();
    await heading(tab, 'v').click();
    await expect(labels(tab), '3 1 0 4 2');
    await typeInto('1', '999');
    await typeInto('5', '55');
    await cell(tab, '7').click();
    await code.press('Enter');
    await keyboard.type('77');
    await code.press('Control+s');
    [records[3].v, records[0].v, records[4].v] = [999, 55, 77];
    await expect(() => tab.onDisk(), linesOf(records));
    assert.equal(await labels(tab)(), '3 1 0 4 2');
    await tab.button('Sort Again').click();
    await expect(
      async () => [await labels(tab)(), await tab.path(), await tab.text('.cell.focused')],
      ['1 2 0 4 3', '4/v', '77'],
    );

    await code.run('Query with JSONPath');
    await tab.locator('.find input:focus').fill('g = "x"');
    await tab.button('$[?@.g == "x"]').click();
    await expect(labels(tab), '2 0 3');
    await cell(tab, 'c').dblclick();
    // No key waits for the one before.
    await code.press('Control+a', 'C', 'Tab', 'Enter', '8', 'Tab', 'z', 'Enter', 'Control+s');
    records[2] = { n: 'C', v: 8, g: 'z' };
    await expect(() => tab.onDisk(), linesOf(records));
    await code.reload();
    tab = await code.tree('moving.jsonl');
    await expect(async () => [await query(tab)(), await labels(tab)()], ['$[?@.g == "x"]', '0 3']);
  });

  for (const name of ['hasty.json', 'hasty.jsonl']) {
    it(`put each of many hasty edits of ${name} into its own cell`, async () => {
      const records = Array.from({ length: 12 }, (_, n) => ({ a: `a${n}`, b: `b${n}`, c: `c${n}` }));
      const textOf = () => (name.endsWith('l') ? linesOf(records) : JSON.stringify(records, null, 2));
      const tab = await code.openTree(name, textOf());
      await tab.button('Table').click();
      await heading(tab, 'a').click();
      await heading(tab, 'a').click();
      await expect(labels(tab), /^11 10 9 /);
      const { keyboard, mouse } = code.page;
      const boxes = [];
      for (const { a } of records) boxes.push(await cell(tab, a).boundingBox());
      const ENDINGS = [['Enter', 'Control+s'], ['Control+s'], [], ['Tab']];
      for (const [n, { x, y }] of boxes.entries()) {
        await mouse.dblclick(x + 8, y + 8);
        await keyboard.type((records[n].a = `A${n}`));
        if (n % 3 === 0) await code.press('Tab', (records[n].b = 'B'));
        await code.press(...ENDINGS[n % 4]);
        await code.page.waitForTimeout((n * 37) % 120);
      }
      await code.press('Control+s');
      await expect(() => tab.onDisk(), textOf());
    });
  }

  it('arrange columns by keyboard, find without leaving, and keep their state through a tab switch', async () => {
    let tab = await code.openTree('keys.jsonl', linesOf(LOG));
    await code.run('Show as Table');
    await expect(headings(tab), 'n level service late');
    await code.press('ArrowUp', 'Alt+ArrowRight', 'Enter', 'Enter', 'ArrowRight');
    await code.run('Pin or Unpin Column');
    await expect(
      async () => [await headings(tab)(), (await labels(tab)()).slice(0, 9)],
      ['service level n late', '4999 4998'],
    );
    await code.press('Control+f');
    await tab.locator('.find input:focus').fill('2500');
    await expect(async () => [await tab.text('.cell.focused.match'), await tab.path()], ['2500', '2500/n']);
    assert.ok((await tab.locator('[role=row]').count()) < 40);
    await code.press('Escape', 'Enter');
    await tab.type('-1');
    await tab.button('Sort Again').click();
    await expect(labels(tab), / 0 2500$/);
    await code.openText('other.txt', 'x');
    await code.page.locator('.tab', { hasText: 'keys.jsonl' }).click();
    tab = await code.tree('keys.jsonl');
    await expect(
      async () => [await headings(tab)(), (await labels(tab)()).slice(-6)],
      ['service level n late', '0 2500'],
    );
    await cell(tab, '-1').click();
    await code.press('Control+Enter');
    await expect(() => tab.text('.row[aria-selected=true]'), /n\s*:\s*-1/);
  });

  const ORDERS = Array.from({ length: 12 }, (_, n) => ({
    id: n % 11,
    customer: ['Ada', 'Bo', 'Cy'][n % 3],
    amount: n === 4 ? 'n/a' : n + 0.5,
    ...(n % 2 === 0 && { note: 'late' }),
    messages: [{ text: n < 8 ? 'hello' : 'bye' }],
  }));
  const total = (tab) => () => tab.text('.result .total');
  const dialog = () => code.page.locator('.monaco-dialog-box');
  const agree = async (question, button) => {
    await expect(() => dialog().innerText(), question);
    await dialog().getByRole('button', { name: button, exact: true }).click();
  };

  it('have one result in the tree, the table, the counts, the shape and an export, and edit all of it', async () => {
    let tab = await code.openTree('sales.jsonl', linesOf(ORDERS));
    await code.press('Control+f');
    await tab.locator('.find input:focus').fill('hello');
    await code.press('Control+ArrowDown', 'Alt+l');
    await expect(total(tab), '8 of 12 records');
    await tab.button('Table').click();
    await heading(tab, 'customer').locator('.to-counts').click();
    await tab.frame.getByLabel('Add up').selectOption('@.amount');
    await expect(() => tab.text('.bar .text, .bar .figure:nth-child(4)'), 'Ada\n10.5\nBo\n9\nCy\n8');
    await tab
      .locator('.bar')
      .getByText('Ada')
      .click({ modifiers: ['Shift'] });
    await expect(async () => [await total(tab)(), await labels(tab)()], ['5 of 12 records', '1 2 4 5 7']);
    await tab.locator('.find input').click();
    await code.page.keyboard.type(' x');
    await expect(total(tab), '0 of 12 records');
    await tab.button('Export…').click();
    await code.pick('Result');
    await agree(/has no records/, 'Cancel');
    await tab.button('Remove holds').click();
    await code.reload();
    tab = await code.tree('sales.jsonl');
    await expect(async () => [await total(tab)(), await chips(tab)()], ['8 of 12 records', 'customer ≠ "Ada"']);
    await tab.button('Show Shape').click();
    await expect(() => tab.text('.shape-line'), /\[each\]\s+object\s+×8/);

    await tab.locator('.shape-line').getByText('note').click({ button: 'right' });
    await code.choose('Delete Key Everywhere…');
    await agree(/Delete note in 4 places/, 'Delete');
    await expect(() => tab.text('.shape-line'), /^(?![^]*note)/);
    await tab.button('Edit All…').click();
    await code.pick('Keep Only Matches');
    await agree(/Delete the 4 records that do not match/, 'Delete');
    await expect(total(tab), '8 of 8 records');
    await code.save();
    const kept = ORDERS.filter(({ customer }) => customer !== 'Ada').map((each) => ({ ...each, note: undefined }));
    assert.equal(tab.onDisk(), linesOf(kept));
    await cell(tab, 'Bo').click();
    await code.press('Control+z');
    await expect(total(tab), '8 of 12 records');
  });

  it('edit like a spreadsheet', async () => {
    const records = ORDERS.slice(0, 6).map(({ customer, amount, note }) => ({ customer, amount, note }));
    const tab = await code.openTree('sheet.json', JSON.stringify(records, null, 2));
    await tab.button('Table').click();
    await cell(tab, 'n/a').click();
    await code.page.keyboard.type('4.25');
    await expect(() => tab.text('.offers'), /A number/);
    await code.press('Enter');
    await cell(tab, '0.5').click();
    await code.press('Control+c');
    await cell(tab, '1.5').click({ button: 'right' });
    await code.choose('Paste');
    await expect(() => cell(tab, '1.5').count(), 0);
    await tab.locator('.cell.missing').first().click();
    await code.page.keyboard.type('soon');
    await code.press('Enter');
    await cell(tab, 'soon').waitFor();
    await cell(tab, 'late').click();
    await code.press('Delete');
    await expect(() => tab.locator('.cell.missing').count(), 3);
    await tab.frame.getByRole('rowheader', { name: '2' }).click();
    await tab.frame.getByRole('rowheader', { name: '3' }).click({ modifiers: ['Shift'] });
    await code.press('Delete');
    await expect(total(tab), '4 records');
    await code.save();
    const wanted = [
      { ...records[0], note: undefined },
      { ...records[1], amount: 0.5, note: 'soon' },
      { ...records[4], amount: 4.25 },
      records[5],
    ];
    assert.equal(tab.onDisk(), JSON.stringify(wanted, null, 2));
  });

  it('delete only rows that were seen selected, in a sorted table', async () => {
    const records = Array.from({ length: 8 }, (_, n) => ({ id: `r${n}`, score: (n * 3) % 8 }));
    const tab = await code.openTree('sorted.jsonl', linesOf(records));
    await tab.button('Table').click();
    await heading(tab, 'score').click();
    await expect(labels(tab), '0 3 6 1 4 7 2 5');
    await tab.frame.getByRole('rowheader', { name: '1' }).click();
    await code.press('Delete');
    await expect(() => tab.text('.cell.string[aria-selected=true]'), 'r4');
    await code.press('Delete', 'Delete');
    // The second key deletes the next row if that was selected by then, and else nothing.
    await expect(() => tab.text('.cell.string'), /^r0\sr3\sr6\s(r7\s)?r2\sr5$/);
    await code.save();
    const left = tab.onDisk().includes('r7') ? [0, 2, 3, 5, 6, 7] : [0, 2, 3, 5, 6];
    assert.equal(tab.onDisk(), linesOf(left.map((n) => records[n])));
  });
});
