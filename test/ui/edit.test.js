const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('../support/eventually');
const { writeNlf } = require('../support/nlf');

describe('editing', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  it('edits in place, explains invalid input, undoes, redoes and saves only the edited bytes', async () => {
    const tab = await code.openTree(
      'place.json',
      '{\r\n\t"id": 9007199254740993,\r\n\t"n": 0,\r\n\t"s": "\\u00e9"\r\n}',
    );
    await tab.select('n');
    await code.press('Enter');
    await tab.type('01');
    await expect(() => tab.text('.inline-editor .invalid'), /"01" is not a number/);
    await tab.type('1.50');
    await expect(() => tab.rows(), /n: 1.50/);
    await tab.row('s').locator('.value').dblclick();
    await tab.type('é"');
    await expect(() => tab.rows(), /s: "é""/);
    await code.press('F2');
    await tab.type('n');
    await code.dialog('Cancel');
    await tab.type('t');
    await expect(() => tab.path(), 't');
    await code.press('Control+z');
    await expect(() => tab.path(), 's');
    await code.press('Control+Shift+z');
    await expect(() => tab.path(), 't');
    await code.save();
    assert.equal(tab.onDisk(), '{\r\n\t"id": 9007199254740993,\r\n\t"n": 1.50,\r\n\t"t": "\\u00e9\\""\r\n}');
  });

  it('inserts, duplicates, moves, cuts, pastes and deletes by keyboard', async () => {
    const tab = await code.openTree('structure.json', '{"a": 1, "b": 2}');
    await code.press('ArrowDown', 'Control+Enter');
    await tab.type('new', 'Key');
    await tab.type('[1]', 'Value');
    const steps = [
      ['', 'root, a: 1, new, b: 2'],
      ['Alt+ArrowUp', 'root, new, a: 1, b: 2'],
      ['End Control+d', 'root, new, a: 1, b: 2, b2: 2'],
      ['Shift+ArrowUp Control+x', 'root, new, a: 1'],
      ['ArrowUp Control+v', 'root, new, b: 2, b2: 2, a: 1'],
      ['End Delete', 'root, new, b: 2, b2: 2'],
    ];
    for (const [keys, rows] of steps) {
      await code.press(...keys.split(' ').filter(Boolean));
      await expect(() => tab.rows(), rows);
    }
    await expect(async () => JSON.parse(await code.clipboard()), { b: 2, b2: 2 });
    await code.save();
    await code.openText('away.txt', 'away');
    await code.page.locator('.tab', { hasText: 'structure.json' }).click();
    await expect(
      async () => [tab.onDisk(), await tab.rows()],
      ['{"new": [1], "b": 2, "b2": 2}', 'root, new, b: 2, b2: 2'],
    );
  });

  it('keeps keys typed before the field opens, and acts on the row that a click leaves the field for', async () => {
    const tab = await code.openTree('early.json', '{"name":"x","city":"y","last":0}');
    await tab.select('name');
    await code.press('Enter', ...'carol', 'Enter');
    await expect(() => tab.rows(), 'root, name: "carol", city: "y", last: 0');
    await expect(() => tab.locator('.inline-editor').count(), 0);
    await code.press('Control+Enter', ...'age', 'Enter', ...'1234', 'Enter');
    await expect(() => tab.rows(), 'root, name: "carol", age: 1234, city: "y", last: 0');
    await expect(() => tab.locator('.inline-editor').count(), 0);
    await code.press('Enter');
    await tab.locator('.inline-editor textarea').fill('7');
    await tab.menu('last', 'Delete');
    await expect(() => tab.rows(), 'root, name: "carol", age: 7, city: "y"');
  });

  it('rearranges by menu, palette and dragging, and applies a patch as one step', async () => {
    const tab = await code.openTree('arrange.json', '{"z":"12","y":{"x":1,"z":2},"w":0}');
    const saved = async (expected) => (await code.save(), assert.equal(tab.onDisk(), expected));
    await tab.menu('z', 'Change Type…');
    await code.pick('number');
    await saved('{"z":12,"y":{"x":1,"z":2},"w":0}');
    await tab.menu('y', 'Arrange', 'Unwrap into Parent');
    await code.dialog('Replace');
    await saved('{"x":1,"z":2,"w":0}');
    await tab.menu('root', 'Arrange', 'Sort Keys');
    await saved('{"w":0,"x":1,"z":2}');
    await tab.menu('z', 'Arrange', 'Wrap in Array');
    await saved('{"w":0,"x":1,"z":[2]}');
    const [from, to] = [await tab.row('w').boundingBox(), await tab.row('z').boundingBox()];
    await code.page.mouse.move(from.x + 80, from.y + 11);
    await code.page.mouse.down();
    await code.page.mouse.move(to.x + 80, to.y + 11, { steps: 4 });
    await tab.locator('.drop-inside').waitFor();
    await code.page.mouse.up();
    await saved('{"x":1,"z":[2,0]}');
    await tab.select('x');
    await code.run('Keep Only Selected');
    await saved('{"x":1}');
    await code.run('Add Note');
    await tab.type('why');
    await expect(() => tab.rows(), 'root, _note1: "why", x: 1');
    await code.run('Apply JSON Patch…');
    await code.answer(
      'Apply JSON Patch',
      code.write('patch.json', '[{"op":"remove","path":"/x"},{"op":"add","path":"/p","value":1.0}]'),
    );
    await expect(() => tab.rows(), /p: 1.0/);
    await saved('{"_note1":"why","p":1.0}');
    await tab.select('p');
    await code.press('Control+z');
    await saved('{"_note1":"why","x":1}');
  });

  it('shares edits between split views, and changes no other file', async () => {
    const other = await code.openTree('bystander.json', '[1]');
    const { file } = await code.openTree('split.json', '[1]');
    await code.run('View: Split Editor Right');
    const [left, right] = await code.trees('split.json', file, 2);
    await right.select('0');
    await code.press('Control+d');
    await expect(async () => [await left.rows(), await left.path(), await right.path()], ['root, 0: 1, 1: 1', '', '1']);
    await code.page.locator('.tab', { hasText: 'bystander.json' }).click();
    await right.menu('0', 'Arrange', 'Wrap in Array');
    await expect(() => left.rows(), 'root, 0, 1: 1');
    // VS Code polls for a webview's focus, so a quick menu may not have made its group the active one.
    await code.page.locator('.tab', { hasText: 'split.json' }).last().click();
    await code.save();
    await expect(async () => [left.onDisk(), other.onDisk(), await other.rows()], ['[[1],1]', '[1]', 'root, 0: 1']);
  });

  it('builds an NLF file from nothing, checking the rules as the user types', async () => {
    const file = path.join(code.folder, 'made.nlf');
    await code.run('New NLF File…');
    await code.answer('New NLF File', 'made');
    await code.answer('New NLF File', file);
    const tab = await code.tree('made.nlf', file);
    await code.run('Add Chunk…');
    await code.answer('Add Chunk', '1st');
    await expect(() => code.text('.quick-input-message'), /cannot begin with "1"/);
    await code.answer('Add Chunk', 'text');
    await tab.menu('text', 'Payload', 'Replace Payload with Text…');
    await code.answer('Replace Payload with Text', 'hello');
    await tab.menu('made', 'Insert', 'Add Chunk…');
    await code.answer('Add Chunk', 'binary');
    await tab.menu('binary', 'Payload', 'Replace Payload from File…');
    await code.answer('Replace Payload from File', code.write('payload.dat', Buffer.of(0, 255)));
    await expect(() => tab.rows(), /binary: 00 FF/);
    await tab.menu('made', 'Insert', 'Add List…');
    await code.answer('Add List', 'inner');
    await tab.menu('inner', 'Set Namespace…');
    await code.answer('Set Namespace', 'urn:inner');
    await tab.menu('inner', 'Insert', 'Add Attribute…');
    await code.answer('Add Attribute', 'n');
    await tab.type('v');
    await expect(() => tab.rows(), /n: "v"/);
    await tab.menu('made', 'Arrange', 'Sort by Identifier');
    await code.run('Convert Byte Order…');
    await code.pick('Little-endian');
    await tab.locator('.inspector summary').click();
    await expect(() => tab.text('.inspector'), /little-endian/);
    await tab.locator('.inspector summary').click();
    await code.save();
    const chunks = [
      { list: 'inner', namespace: 'urn:inner', chunks: [{ pairs: [['n', 'v']] }] },
      { id: 'binary', data: Buffer.of(0, 255) },
      { id: 'text', data: 'hello' },
    ];
    assert.deepEqual(fs.readFileSync(file), writeNlf({ list: 'made', chunks }, true));
    await tab.menu('text', 'Payload', 'Extract Payload…');
    await code.answer('Export', path.join(code.folder, 'extracted.txt'));
    await expect(() => fs.readFileSync(path.join(code.folder, 'extracted.txt'), 'utf8'), 'hello');
  });
});
