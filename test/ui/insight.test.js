const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const axe = require('axe-core');
const { expect } = require('../support/eventually');
const { nlfData } = require('../support/files');

const sample = (name) => fs.readFileSync(path.join(__dirname, '../../samples', name));

describe('understanding a file', () => {
  let code;
  before(function () {
    ({ code } = this);
  });

  it('inspects values, pages a huge one, opens JSON inside a string, and hides', async () => {
    const tab = await code.openTree(
      'inspect.json',
      JSON.stringify({ lines: 'one\ntwo', huge: `${'x'.repeat(40_000)}end`, inner: '{"n":1}' }),
    );
    await tab.select('lines');
    await tab.locator('.inspector summary').click();
    await expect(() => tab.text('.inspector'), /^one\ntwo\s+string[^]*Bytes\s+1 to 19[^]*\$\.lines/);
    await tab.button('Copy jq').click();
    await expect(() => code.clipboard(), '.lines');
    await tab.locator('.inspector summary').click();
    await tab.select('huge');
    await tab.button('Next Page').click();
    await expect(() => tab.text('.full-value'), /^x{7232}end$/);
    await tab.select('inner');
    await tab.button('Hide Inspector').click();
    await expect(() => tab.locator('.panel').count(), 0);
    await code.run('Toggle Inspector');
    await tab.button('Open as Tree').click();
    await expect(async () => (await code.tree('inner in inspect.json')).rows(), 'root, n: 1');
  });

  it('shows payloads as an image, as hex and as Onda fields', async () => {
    const tab = await code.openTree('inspect.nlf', nlfData('survey-be.nlf'));
    await tab.select('thumbnail');
    await expect(() => tab.locator('.inspector img').evaluate((image) => image.naturalWidth > 0), true);
    await tab.button('Hex').click();
    await expect(() => tab.text('.full-value'), /^00000000 {2}89 50 4E 47/);
    const onda = await code.openTree('inspect.onda', nlfData('sweep-stereo.onda'));
    await onda.select('attributes');
    await expect(() => onda.text('.inspector'), /Channels\s+2\s+Bits per sample/);
  });

  it('shows the shape, finds the nodes of a line, and copies types', async () => {
    const tab = await code.openTree('shape.jsonl', sample('events.jsonl'));
    await code.run('Show Shape');
    await expect(
      () => tab.text('.lines'),
      /members depend on "type"[^]*type = "purchase"[^]*mixed types: array or string/,
    );
    await tab.locator('.shape-line').getByText('string ×1').click();
    await expect(async () => [await tab.text('.found'), await tab.path()], ['1 of 1', '3/items']);
    await tab.button('Copy as TypeScript').click();
    await expect(() => code.clipboard(), /items: string\[\] \| string;/);
    await tab.button('Copy as JSON Schema').click();
    await expect(async () => JSON.parse(await code.clipboard()).items.anyOf.length, 3);
  });

  it('compares with a file and with the saved version, and copies a patch', async () => {
    const tab = await code.openTree('compare.json', '{"a":[0,1,2],"b":1.0,"c":{"d":2}}');
    await code.run('Compare with File…');
    await code.answer('Compare with File', code.write('earlier.json', '{"c":{"d":1},"b":1,"a":[1,2],"gone":0}'));
    await expect(() => tab.text('.difference code'), '$.gone\n$.a[0]\n$.c.d');
    await tab.locator('.difference.changed').click();
    await expect(() => tab.path(), 'c/d');
    await tab.button('Copy as JSON Patch').click();
    await expect(async () => JSON.parse(await code.clipboard()).map(({ op }) => op), ['remove', 'add', 'replace']);
    await tab.menu('b', 'Delete');
    await code.run('Compare with Saved');
    await expect(() => tab.text('.difference.removed code'), '$.b');
  });

  it('passes axe in dark, light and high-contrast themes, wide and narrow', async () => {
    code.write('axe.schema.json', '{"properties":{"list":{"items":{"properties":{"n":{"enum":[2,3]}}}}}}');
    const tab = await code.openTree(
      'axe.json',
      '{"$schema":"axe.schema.json","list":[{"n":1,"s":"text","b":true,"z":null}],"k":1, /* c */ "k":x}',
    );
    const assertClean = async (state) => {
      await code.page.mouse.move(0, 0);
      await tab.frame.evaluate(axe.source);
      const { violations } = await tab.frame.evaluate(() => window.axe.run(document));
      assert.deepEqual(
        violations.flatMap(({ id, nodes }) =>
          nodes.map((node) => `${state}: ${id} ${node.html} ${node.any[0]?.message}`),
        ),
        [],
      );
    };
    const THEMES = [
      ['Light Modern', 'vscode-light', 1280],
      ['Dark High Contrast', 'vscode-high-contrast', 800],
      ['Dark Modern', 'vscode-dark', 1280],
    ];
    for (const [name, bodyClass, width] of THEMES) {
      await code.useTheme(name, bodyClass, tab);
      await code.page.setViewportSize({ width, height: 760 });
      await code.run('Expand All');
      await code.run('Replace');
      await tab.frame.getByRole('combobox', { name: 'Find' }).fill('tex');
      await expect(() => tab.text('.row mark'), 'tex');
      await tab.select('n');
      await expect(() => tab.text('.full-value'), '1');
      await assertClean(`${name}, tree`);
      await code.run('Show as Table');
      await tab.locator('[role=gridcell]').first().waitFor();
      await code.run('Show Shape');
      await tab.locator('.shape-line').first().waitFor();
      await assertClean(`${name}, table and shape`);
      await tab.locator('.shape-line .to-counts').first().click();
      await tab.locator('.bar').first().waitFor();
      await assertClean(`${name}, counts`);
      await code.press('Escape');
      await expect(() => tab.locator('.lines').count(), 0);
      await tab.button('Tree').click();
      await code.run('Validate with Schema');
      await tab.locator('.cause').first().waitFor();
      await tab.select('n');
      await code.press('Enter');
      await tab.locator('.offers').waitFor();
      await assertClean(`${name}, violations and offers`);
      await code.press('Escape');
      await tab.locator('.panel').getByRole('button', { name: 'Close' }).click();
      await tab.select('list');
      await tab.locator('.formatted-line').first().waitFor();
      await assertClean(`${name}, a formatted container`);
    }
  });
});
