const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../support/eventually');

const DEVICES = fs.readFileSync(path.join(__dirname, '../../samples/devices.json'));

describe('the find bar', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  async function find(tab, text, name = 'Find') {
    const field = tab.frame.getByRole('combobox', { name, exact: true });
    await field.fill(text);
    return field;
  }
  const found = (tab, count, where) => expect(async () => [await tab.text('.found'), await tab.path()], [count, where]);

  it('counts, steps, highlights and toggles, and reveals what is collapsed', async () => {
    const tab = await code.openTree('find.json', '{"in":["Cat","cat","catalog"]}');
    await code.press('Control+f');
    await find(tab, 'cat');
    await found(tab, '1 of 3', 'in/0');
    await expect(() => tab.text('mark'), 'Cat\ncat\ncat');
    await code.press('Shift+Enter');
    await found(tab, '3 of 3', 'in/2');
    await tab.button('Next Match').click();
    await found(tab, '1 of 3', 'in/0');
    await tab.button('Match Case').click();
    await tab.button('Match Whole Word').click();
    await found(tab, '1 of 1', 'in/1');
    await tab.button('Use Regular Expression').click();
    await find(tab, 'c.*g');
    await found(tab, '1 of 1', 'in/2');
    await find(tab, '(');
    await expect(() => tab.text('.find .invalid'), /not a valid regular expression/);
    await code.press('Escape');
    await expect(
      async () => [
        await tab.locator('.find, mark').count(),
        await tab.frame.evaluate(() => document.activeElement.role),
      ],
      [0, 'tree'],
    );
  });

  it('has options for where, what and in which order', async () => {
    const tab = await code.openTree('options.json', '{"a":{"k":"k"},"k":1,"z":"k"}');
    await tab.select('a');
    await code.run('Find');
    await tab.button('Search Options').click();
    await tab.frame.getByLabel('Scope').selectOption('Selected subtree');
    await find(tab, 'k');
    await found(tab, '1 of 1', 'a/k');
    await tab.frame.getByLabel('Scope').selectOption('Whole document');
    await tab.frame.getByLabel('Search in').selectOption('Keys');
    await tab.frame.getByLabel('Order').selectOption('Shallowest first');
    await found(tab, '1 of 2', 'k');
    await tab.frame.getByLabel('Kind of node').selectOption('Strings');
    await found(tab, '1 of 1', 'a/k');
  });

  it('runs queries, with errors in place, completion, history, a filter, and results to copy or export', async () => {
    const tab = await code.openTree('query.json', DEVICES);
    const query = "$[*].interfaces[?@.capabilities[?@ == 'ETHERNET']].port";
    await code.run('Query with JSONPath');
    const field = await find(tab, '$[?@.id ~ 1]', 'JSONPath query');
    await expect(
      async () => [await tab.text('.find .invalid .here'), /character 9/.test(await tab.text('.find .invalid'))],
      ['~ 1]', true],
    );
    await field.fill('$[*].inter');
    await expect(() => tab.text('.completions'), 'interfaces');
    await code.press('Tab');
    await expect(() => field.inputValue(), '$[*].interfaces');
    await field.fill(query);
    await found(tab, '1 of 3', '0/interfaces/0/port');
    await code.press('Enter', 'Alt+l');
    await expect(() => tab.rows(), 'root, 0, interfaces, 0, port: 1, 2, port: 3, 1, interfaces, 0, port: 7');
    await field.fill('');
    await code.press('ArrowUp');
    await expect(async () => [await field.inputValue(), (await tab.text('.found')).endsWith('of 3')], [query, true]);

    await tab.button('Copy Results').click();
    await code.pick('Values');
    await expect(async () => JSON.parse(await code.clipboard()), [1, 3, 7]);
    await code.run('Export Results…');
    await code.pick('Pointers');
    await code.answer('Export', path.join(code.folder, 'results.txt'));
    await expect(
      () => fs.readFileSync(path.join(code.folder, 'results.txt'), 'utf8'),
      '/0/interfaces/0/port\n/0/interfaces/2/port\n/1/interfaces/0/port\n',
    );
  });

  it('starts from a member', async () => {
    const tab = await code.openTree('member.json', '[{"k":{"a":1,"b":2}},{"x":{"k":0}},{"k":{"b":2,"a":1.0}}]');
    await code.press('ArrowDown', 'ArrowRight');
    await tab.menu('k', 'Find', 'Find All Values of This Key');
    await found(tab, '1 of 3', '0/k');
    await tab.menu('k', 'Find', 'Find Objects with This Key');
    await found(tab, '1 of 3', '0');
    await tab.menu('k', 'Find', 'Find Equal Nodes');
    await found(tab, '1 of 2', '0/k');
    await code.run('Go to Same Path in Next Sibling');
    await found(tab, '2 of 2', '2/k');
  });

  it('replaces one and all, with groups, as one undo step each', async () => {
    const tab = await code.openTree('replace.json', '["a-1", "b-2", "c-3", 1.0]');
    await code.press('Control+h');
    await find(tab, '(\\w)-(\\d)');
    await code.press('Alt+r');
    await found(tab, '1 of 3', '0');
    await tab.frame.getByRole('textbox', { name: 'Replace' }).fill('$2$1');
    await code.press('Enter');
    await found(tab, '1 of 2', '1');
    await tab.button('Replace All').click();
    await code.save();
    assert.equal(tab.onDisk(), '["1a", "2b", "3c", 1.0]');
    await tab.select('0');
    await code.press('Control+z');
    await expect(() => tab.rows(), 'root, 0: "1a", 1: "b-2", 2: "c-3", 3: 1.0');
  });

  it('stops a regular expression that never ends, and stays usable meanwhile', async () => {
    const tab = await code.openTree('runaway.json', `["${'a'.repeat(60)}!",[1]]`);
    await code.press('Control+f');
    await find(tab, '(a+)+$');
    await code.press('Alt+r');
    await expect(() => tab.text('.found'), /Searching/);
    await tab.row('1').locator('.twistie .codicon').click();
    await expect(async () => [(await tab.rows()).endsWith('0: 1'), await tab.text('.found')], [true, 'Searching 0%']);
    await expect(() => tab.text('.find .invalid'), /regular expression was stopped/);
  });
});
