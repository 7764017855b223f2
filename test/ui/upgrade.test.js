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
});
