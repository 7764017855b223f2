// jq by the user's route: the find bar, derived documents, Apply as Edit and the table's menu.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../support/eventually');

const ORDERS = [
  { id: 1, city: 'Oslo', total: 30, items: [{ sku: 'a' }, { sku: 'b' }], note: '{"gift":true}' },
  { id: 2, city: 'Rome', total: 5, items: [], note: 'by phone' },
  { id: 3, city: 'Oslo', total: 12, items: [{ sku: 'c' }], note: '{"gift":false}' },
];
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

describe('jq', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  const field = (tab) => tab.frame.getByRole('combobox', { name: 'jq program' });
  const cells = (tab) => async () =>
    (await tab.text('.heading .name, [role=gridcell]')).split('\n').filter(Boolean).join(' ');
  const onColumn = async (tab, name, item) => {
    await tab.frame.getByRole('columnheader', { name, exact: true }).click({ button: 'right' });
    await code.choose(item);
  };

  it('shows output as it is typed, narrows by select, and opens an output that follows its source through a reload', async () => {
    const tab = await code.openTree('orders.jsonl', linesOf(ORDERS));
    await code.run('Run jq Program');
    await tab.locator('.find input:focus').pressSequentially('sel');
    await expect(() => tab.text('.completions [role=option]'), 'select(…)');
    await code.press('Tab');
    await field(tab).pressSequentially('.ci');
    await expect(() => tab.text('.completions [role=option]'), 'city');
    await code.press('Tab');
    await expect(() => tab.text('.find [role=alert]'), /\)/);
    await field(tab).pressSequentially(' == "Oslo")');
    await expect(() => tab.text('.result .total'), '2 of 3 records');
    await code.press('Alt+Enter');
    await expect(() => field(tab).inputValue(), '');
    await field(tab).fill('{id, double: (.total * 2)}');
    await expect(() => tab.text('.jq-output'), '{"id":1,"double":60}\n{"id":3,"double":24}');
    await code.press('Enter');

    let output = await code.tree('orders (jq).jsonl');
    await expect(() => output.text('.banner'), /on each record of orders\.jsonl with select\(\.city == "Oslo"\)/);
    await output.button('Table').click();
    await expect(cells(output), 'id double 1 60 3 24');
    fs.appendFileSync(tab.file, linesOf([{ id: 4, city: 'Oslo', total: 1 }]));
    await expect(cells(output), 'id double 1 60 3 24 4 2');
    fs.appendFileSync(tab.file, linesOf([{ id: 5, city: 'Oslo', total: [] }]));
    await expect(
      () => output.text('.banner.warning'),
      /cannot be multiplied, at \$\[4\] in line 5\. This is the output of an earlier run/,
    );

    await code.reload(() => fs.writeFileSync(tab.file, linesOf(ORDERS.toReversed())));
    output = await code.tree('orders (jq).jsonl');
    await expect(cells(output), 'id double 3 24 1 60');
    await output.frame.getByRole('gridcell', { name: '60', exact: true }).click({ button: 'right' });
    await code.choose('Reveal in Source');
    const source = await code.tree('orders.jsonl');
    await expect(() => source.path(), '2');
  });

  it('makes rows of entries, parses strings and groups, each by a click that writes the program', async () => {
    const tab = await code.openTree('shop.json', JSON.stringify({ orders: ORDERS }, null, 2));
    await tab.button('Table').click();
    await onColumn(tab, 'items', 'One Row for Each Entry');
    const rows = await code.tree('shop (jq).jsonl');
    await expect(cells(rows), /^id city total items\.sku note 1 Oslo 30 a .* 1 Oslo 30 b .* 3 Oslo 12 c /);
    await onColumn(rows, 'note', 'Parse as JSON');
    const parsed = await code.tree('shop (jq) (jq).jsonl');
    await expect(
      cells(parsed),
      'id city total items.sku note.gift 1 Oslo 30 a true 1 Oslo 30 b true 3 Oslo 12 c false',
    );
    fs.writeFileSync(tab.file, JSON.stringify({ orders: ORDERS.slice(1) }));
    await expect(cells(parsed), 'id city total items.sku note.gift 3 Oslo 12 c false');
    fs.writeFileSync(tab.file, JSON.stringify({ orders: ORDERS }));
    await expect(cells(parsed), /1 Oslo 30 b true 3 Oslo 12 c false$/);
    await parsed.button('Back to shop (jq).jsonl').click();
    await rows.button('Back to shop.json').click();
    await expect(() => field(tab).inputValue(), '.items = (.items | arrays[])');
    await tab.locator('.find input:focus').waitFor();
    await code.focusHasSettled();

    await onColumn(tab, 'city', 'Group By…');
    await code.page.locator('.quick-input-title', { hasText: /^Group By$/ }).waitFor();
    await code.press('Enter');
    await code.page.locator('.quick-input-title', { hasText: 'Sums' }).waitFor();
    await code.pick('total');
    await code.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    const groups = await code.tree('shop (jq).json');
    await expect(cells(groups), 'city count sum_total Oslo 2 42 Rome 1 5');
    await groups.button('Export…').first().click();
    await code.pick('Table');
    await code.pick('CSV');
    const file = path.join(code.folder, 'groups.csv');
    await code.answer('Export', file);
    await expect(() => code.notifications(), /Exported groups.csv with 2 records/);
    assert.equal(fs.readFileSync(file, 'utf8'), 'city,count,sum_total\r\nOslo,2,42\r\nRome,1,5\r\n');
  });

  it('says when an output lacks edits that a reload has not restored, and follows a rename', async () => {
    const tab = await code.openTree('edited.jsonl', linesOf([{ v: 1 }, { v: 2 }]));
    await code.run('Run jq Program');
    await field(tab).fill('.v += 10');
    await tab.button('Apply as Edit…').click();
    await expect(() => code.text('.monaco-dialog-box'), /Change 2 records\?/);
    await code.dialog('Apply');
    await expect(() => code.isDirty(), true);
    await field(tab).fill('.v');
    await field(tab).press('Enter');
    await code.tree('edited (jq).jsonl');
    await code.reload();
    const output = await code.tree('edited (jq).jsonl');
    const showOutput = async () => {
      await code.page.locator('.tab', { hasText: '(jq)' }).click();
      await expect(() => output.frame.evaluate(() => document.hasFocus()), true);
    };
    await expect(() => output.text('.banner.warning'), /lacks the unsaved edits/);
    await output.button('Back to edited.jsonl').first().click();
    await (await code.tree('edited.jsonl')).locator('.find input:focus').waitFor();
    await code.save();
    await code.renameInExplorer('edited.jsonl', 'moved.jsonl');
    await code.tree('moved.jsonl');
    await code.focusHasSettled();
    await showOutput();
    await expect(
      async () => `${await output.text('.banner .text')} ${await output.rows()}`,
      /of moved\.jsonl\.\s+root, 0: 11, 1: 12$/,
    );
  });

  it('leaves the keyboard where it is while an output follows its source, and follows as text too', async () => {
    const tab = await code.openTree('text.json', '[11, 12]');
    await code.run('Run jq Program');
    await field(tab).fill('.[]');
    await field(tab).press('Enter');
    const output = await code.tree('text (jq).json');
    await expect(() => output.frame.evaluate(() => document.activeElement.matches('.tree')), true);
    await output.select('1');
    await code.showPalette('>');
    fs.writeFileSync(tab.file, '[11, 12, 13]');
    await expect(() => output.rows(), 'root, 0: 11, 1: 12, 2: 13');
    assert.deepEqual([await code.input.isVisible(), await output.locator('.banner.warning').count()], [true, 0]);
    await code.press('Escape');
    await code.titleButton('Open as Text').click();
    await expect(() => code.editorText(), '11\n12\n13\n');
    fs.writeFileSync(tab.file, '[3]');
    await expect(() => code.editorText(), '3\n');
  });

  it('applies a program as one edit after showing it, and stops an endless one', async () => {
    const content = '{\n  // Ports\n  "ports": [\n    443, // TLS\n    80.0\n  ]\n}\n';
    const tab = await code.openTree('ports.jsonc', content);
    await code.press('Control+f');
    await tab.button('jq Program').click();
    await field(tab).fill('last(repeat(1))');
    await tab.button('Stop').click();
    await expect(() => tab.text('.find .jq'), /Stopped/);
    await field(tab).fill('.ports |= sort');
    await tab.button('Apply as Edit…').click();
    await expect(() => code.text('.monaco-dialog-box'), /− \{"ports":\[443,80\.0\]\}\s+\+ \{"ports":\[80\.0,443\]\}/);
    await code.dialog('Apply');
    await code.save();
    assert.equal(tab.onDisk(), '{\n  // Ports\n  "ports": [\n    80.0,\n    443 // TLS\n  ]\n}\n');
    await tab.select('ports');
    await code.press('Control+z');
    await code.save();
    assert.equal(tab.onDisk(), content);
  });
});
