const assert = require('node:assert/strict');
const { Worker } = require('node:worker_threads');
const vscode = require('vscode');
const { expect } = require('../support/eventually');
const { nlfData } = require('../support/files');
const { activeTab, closeAll, copied, execute, run, withSetting, write } = require('../support/host');

/** Our symbols' details, which are paths. The built-in JSON provider's are values. */
async function symbolPaths(uri) {
  const flatten = (symbols) => symbols.flatMap((symbol) => [symbol.detail, ...flatten(symbol.children)]);
  return flatten((await execute('vscode.executeDocumentSymbolProvider', uri)) ?? []).filter((detail) =>
    /^(\$|survey)/.test(detail),
  );
}

async function hoverAt(uri, line, character) {
  const hovers = await execute('vscode.executeHoverProvider', uri, new vscode.Position(line, character));
  return hovers
    .flatMap(({ contents }) => contents)
    .map(({ value }) => value)
    .join('\n');
}

describe('the extension', () => {
  it('exports the core API', async () => {
    const api = await vscode.extensions.getExtension('nested-tree.nested-tree').activate();
    const document = await api.openDocument(write('api.json', '{"a":[1.0]}').fsPath);
    assert.equal((await document.node([0, 0])).text, '1.0');
    await document.close();
  });

  it('registers every command that it declares, and declares every one that a menu or a key names', async () => {
    const { commands, menus, keybindings } = require('../../package.json').contributes;
    const declared = commands.map(({ command }) => command);
    const registered = await vscode.commands.getCommands(true);
    assert.deepEqual(
      declared.filter((command) => !registered.includes(command)),
      [],
    );
    assert.deepEqual(
      [...Object.values(menus).flat(), ...keybindings].filter(({ command }) => command && !declared.includes(command)),
      [],
    );
  });
});

describe('text editors', () => {
  afterEach(closeAll);

  for (const [name, content, paths, isByDefault] of [
    ['symbols.json', '{"a":[1],"":{"b c":2}}', ['$.a', '$.a[0]', "$['']", "$['']['b c']"], false],
    ['symbols.jsonc', '// note\n{"a":1,}', ['$.a'], false],
    ['symbols.jsonl', '{"a":1}\n\n{"a":2}\n', ['$[0]', '$[0].a', '$[1]', '$[1].a'], true],
  ]) {
    it(`get hovers in ${name}, and symbols with paths ${isByDefault ? 'by default' : 'on request'}`, async () => {
      const { document } = await vscode.window.showTextDocument(write(name, content));
      await expect(() => symbolPaths(document.uri), isByDefault ? paths : []);
      await withSetting('nestedTree', 'symbols.enabled', true, () => expect(() => symbolPaths(document.uri), paths));
      const { line, character } = document.positionAt(content.indexOf('1'));
      assert.match(await hoverAt(document.uri, line, character), /^` \$.* ` \[Copy\][^\n]*$/);
    });
  }

  it('get a hover that follows unsaved text and keeps text from the file inert', async () => {
    const editor = await vscode.window.showTextDocument(write('hover.json', '{}'));
    await editor.edit((builder) =>
      builder.insert(new vscode.Position(0, 1), '"😀[x](command:a)`<b>":9007199254740993'),
    );
    const [, path, command, values] = /^(.*) \[Copy\]\(command:([^?]+)\?(\S+)/.exec(
      await hoverAt(editor.document.uri, 0, 30),
    );
    assert.equal(path, "`` $['😀[x](command:a)`<b>'] ``");
    await execute(command, ...JSON.parse(decodeURIComponent(values)));
    assert.equal(await vscode.env.clipboard.readText(), "$['😀[x](command:a)`<b>']");
  });

  it("get our hover below a schema's description", async () => {
    write('described.schema.json', '{"properties":{"a":{"description":"Described"}}}');
    const { document } = await vscode.window.showTextDocument(
      write('described.json', '{"a":1,"$schema":"./described.schema.json"}'),
    );
    await expect(() => hoverAt(document.uri, 0, 2), /^Described\n` \$\.a `/);
  });

  it('give no thread a document until something asks', async () => {
    let started = 0;
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (...values) {
      started++;
      postMessage.apply(this, values);
    };
    const editor = await vscode.window.showTextDocument(write('quiet.json', '{"a":1}'));
    await editor.edit((builder) => builder.insert(new vscode.Position(0, 5), '1'));
    await expect(async () => (await execute('vscode.executeDocumentSymbolProvider', editor.document.uri))?.length, 1);
    await new Promise((resolve) => setTimeout(resolve, 500));
    const unasked = started;
    await hoverAt(editor.document.uri, 0, 2);
    Worker.prototype.postMessage = postMessage;
    assert.deepEqual([unasked, started], [0, 1]);
  });

  it('lose the hover and the symbols by a setting each', async () => {
    const { document } = await vscode.window.showTextDocument(write('settings-off.jsonl', '{"a":1}'));
    await withSetting('nestedTree', 'hover.enabled', false, async () => {
      assert.deepEqual([await hoverAt(document.uri, 0, 2), await symbolPaths(document.uri)], ['', ['$[0]', '$[0].a']]);
    });
    await withSetting('nestedTree', 'symbols.enabled', false, async () => {
      await expect(() => symbolPaths(document.uri), []);
      assert.match(await hoverAt(document.uri, 0, 2), /\$\[0\]\.a/);
    });
  });

  it('have the copy commands', async () => {
    await vscode.window.showTextDocument(write('copy.json', '{"a":{"b":"x\\n"}}'), {
      selection: new vscode.Range(0, 11, 0, 11),
    });
    assert.deepEqual(
      [await copied('copyValue'), await copied('copyKey'), await copied('copyJqPath')],
      ['x\n', 'b', '.a.b'],
    );
  });

  it('show NLF as a read-only listing with symbols and hovers', async () => {
    await run('openAsListing', write('listed.nlf', nlfData('survey-be.nlf')));
    const { document } = vscode.window.activeTextEditor;
    assert.deepEqual(
      [activeTab().label, document.languageId, document.lineAt(2).text],
      ['listed.nlf.listing', 'nested-tree-listing', '    title: "Rivers & \\"lakes\\" <2026>"'],
    );
    assert.deepEqual((await symbolPaths(document.uri)).slice(0, 3), ['survey', 'survey.$ATTR', 'survey.$ATTR.title']);
    assert.match(await hoverAt(document.uri, 5, 4), /survey\.readme[^]*Data size ` 33 bytes `/);
    await execute('default:type', { text: 'x' });
    assert.equal(document.isDirty, false);
    write('listed.nlf', nlfData('minimal.nlf'));
    await expect(() => document.getText(), /^r\b/);
  });
});
