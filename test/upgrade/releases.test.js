const assert = require('node:assert/strict');
const fs = require('node:fs');
const { expect } = require('../support/eventually');
const { writeNlf } = require('../support/nlf');
const { packRelease } = require('../support/releases');
const { Workbench } = require('../support/workbench');

const RELEASES = ['406839f'];

describe('an upgrade', () => {
  for (const release of RELEASES) {
    it(`from ${release} restores the edits that were pending`, async function () {
      this.timeout(300_000);
      const vsix = packRelease(release);
      if (!vsix) this.skip();
      const files = {
        'small.json': (value) => `{"c":"${value}"}`,
        'large.json': (value) => `{"c":"${value}"${' '.repeat(60_000_000)}}`,
        'chunks.nlf': (value) => writeNlf({ list: 'r', chunks: [{ id: 'c', data: value }] }),
      };
      const code = await Workbench.start({ vsix });
      try {
        for (const [name, content] of Object.entries(files)) {
          await (await code.openTree(name, content('old'))).set('c', 'pending');
          await expect(() => code.isDirty(), true);
        }
        await code.upgrade(process.env.VSIX);
        for (const [name, content] of Object.entries(files)) {
          await code.page.locator('.tab.dirty', { hasText: name }).click();
          const tab = await code.tree(name);
          await expect(() => tab.rows(), /c: "?pending/);
          await tab.startTyping('c', 'pending too');
          await code.save();
          assert.ok(fs.readFileSync(tab.file).equals(Buffer.from(content('pending too'))), name);
        }
        // The old build has no such command.
        await code.openText('after.json', '1');
        await code.run('Open Tree to the Side');
        await code.tree('after.json');
      } finally {
        await code.stop();
      }
    });
  }

  it('from ac78824 restores a table of chosen records, with its query and its counts', async function () {
    this.timeout(300_000);
    const vsix = packRelease('ac78824');
    if (!vsix) this.skip();
    const code = await Workbench.start({ vsix });
    try {
      const many = Array.from({ length: 20 }, (_, n) => ({ n }));
      const old = await code.openTree('two.json', JSON.stringify({ few: [{ k: 'a' }, { k: 'b' }, { k: 'b' }], many }));
      await old.select('few');
      await code.run('Show as Table');
      await old.locator('.heading .to-counts').click();
      await old.locator('.bar').getByText('b').click();
      await expect(() => old.text('[role=rowheader]'), '1\n2');
      await code.upgrade(process.env.VSIX);
      const tab = await code.tree('two.json');
      await expect(() => tab.text('.result .total, .bar .amount'), '2 of 3 records\n2');
      await tab.button('Close (Escape)').click();
      await expect(() => tab.text('.result'), /^3 records\s+in \$\.few/);
    } finally {
      await code.stop();
    }
  });
});
