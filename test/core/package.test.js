const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../scripts/run');
const { scratchFolder } = require('../support/files');

describe('the installed package', () => {
  it('is the core under its own name, for require and import, with types that need nothing else', () => {
    const cwd = scratchFolder();
    const node = (...words) => execFileSync(process.execPath, words, { cwd, encoding: 'utf8' });
    node(path.join(root, 'scripts/declarations.js'));
    const installed = path.join(cwd, 'node_modules/nested-tree');
    for (const name of ['package.json', 'dist'])
      fs.cpSync(path.join(root, name), path.join(installed, name), { recursive: true });
    for (const name of ['nested-tree', 'nested-tree/dist/core.js'])
      assert.equal(node('-p', `typeof require('${name}').openDocument`).trim(), 'function');

    const script = `import { openDocument } from 'nested-tree';
      const opened = await openDocument('node_modules/nested-tree/package.json');
      for await (const { keyword } of opened.validate({ required: ['nothing'] })) console.log(keyword);
      // @ts-expect-error An address is no string.
      await opened.node('a').catch(() => opened.close());`;
    for (const name of ['use.mjs', 'use.mts']) fs.writeFileSync(path.join(cwd, name), script);
    assert.equal(node('use.mjs').trim(), 'required');
    node(require.resolve('typescript/bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'use.mts');
  });
});
