const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { RELEASES } = require('../../scripts/code-server');
const { root } = require('../../scripts/run');
const { core } = require('../support/core');
const { scratchFolder } = require('../support/files');

describe('the manifest', () => {
  const { contributes, activationEvents, engines } = require('../../package.json');
  const { FILE_TYPES } = core;
  const patternsOf = (viewType) =>
    contributes.customEditors
      .find((editor) => editor.viewType === viewType)
      .selector.map((each) => each.filenamePattern)
      .sort();
  const endings = (isWanted) => FILE_TYPES.filter(isWanted).map(({ ending }) => `*.${ending}`);

  it('has the endings and the languages of the table of file types', () => {
    const compressed = endings((type) => type.opensCompressed).flatMap((name) => [`${name}.gz`, `${name}.zst`]);
    assert.deepEqual(
      patternsOf('nestedTree.nlf'),
      [...endings(({ holds }) => holds === 'nlf'), ...compressed, '*.log.*.gz'].sort(),
    );
    for (const viewType of ['nestedTree.json', 'nestedTree.view'])
      assert.deepEqual(patternsOf(viewType), endings(({ holds }) => holds !== 'nlf').sort());
    assert.deepEqual(
      activationEvents.filter((event) => event.startsWith('onLanguage')),
      FILE_TYPES.filter(({ isBuiltIn }) => isBuiltIn).map(({ languageId }) => `onLanguage:${languageId}`),
    );
    for (const [menu, offered] of [
      ['editor/title', /json|records/],
      ['explorer/context', /json|records|log/],
    ]) {
      const { when } = contributes.menus[menu].find(({ command }) => command === 'nestedTree.openAsTree');
      const names = new RegExp(/resourceFilename =~ \/(.*?)\/i/.exec(when)[1]);
      for (const { ending, holds } of FILE_TYPES) assert.equal(names.test(`a.${ending}`), offered.test(holds), ending);
    }
  });

  it('declares the oldest VS Code that is tested', () => {
    assert.equal(engines.vscode, `^1.${RELEASES.oldest.version.split('.')[1]}.0`);
  });
});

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
