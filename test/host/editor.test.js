const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');
const { expect } = require('../support/eventually');
const { nlfData } = require('../support/files');
const { activeTab, closeAll, copied, execute, openTreeAt, run, withSetting, write } = require('../support/host');

const onDisk = (uri) => fs.readFileSync(uri.fsPath, 'utf8');
const isDirty = (expected) => expect(() => activeTab().isDirty, expected);
const save = () => execute('workbench.action.files.save');

describe('opening', () => {
  afterEach(closeAll);

  it('shows NLF as a tree by default, and JSON as text until the default is toggled', async () => {
    const viewTypeOf = async (name, content) => (
      await execute('vscode.open', write(name, content)),
      activeTab().input.viewType
    );
    assert.deepEqual(
      [await viewTypeOf('a.nlf', nlfData('minimal.nlf')), await viewTypeOf('B.ONDA', nlfData('tone-mono.onda'))],
      ['nestedTree.nlf', 'nestedTree.nlf'],
    );
    assert.equal(await viewTypeOf('first.json', '1'), undefined);
    await run('toggleDefaultForJson');
    await viewTypeOf('second.json', '1');
    await expect(() => activeTab().input.viewType, 'nestedTree.view');
    await run('toggleDefaultForJson');
    assert.equal(await viewTypeOf('third.json', '1'), undefined);
  });

  it('keeps as bytes what a text model would change or be slow to open, and hands the rest over to that', async () => {
    const utf16 = Buffer.from('\ufeff["é"]', 'utf16le');
    for (const [content, viewType, name] of [
      ['[1,\r\n2]', 'view', 'CRLF'],
      ['\ufeff["é"]', 'view', 'a mark'],
      [utf16, 'view', 'UTF-16'],
      ['', 'view', 'empty'],
      ['[1,\r\n2]\n', 'json', 'mixed line ends'],
      ['[1,\r2]', 'json', 'a lone carriage return'],
      [Buffer.from('["\xe9"]', 'latin1'), 'json', 'a code page'],
      [utf16.subarray(2), 'json', 'UTF-16 without a mark'],
      ['[1]\0', 'json', 'a zero byte'],
      [`[${' '.repeat(3_000_000)}1]`, 'json', 'large'],
    ]) {
      const uri = write(`${name}.json`, content);
      await execute('vscode.openWith', uri, 'nestedTree.json');
      const open = () => vscode.window.tabGroups.activeTabGroup.tabs.map(({ input }) => input.viewType);
      await expect(() => [name, ...open()], [name, `nestedTree.${viewType}`]);
      if (content.length > 0) {
        await expect(() => copied('copyIndices'), '[]');
        assert.deepEqual([name, ...open()], [name, `nestedTree.${viewType}`]);
      }
      await closeAll();
    }
  });

  it('tries any file, and lets the content decide', async () => {
    await run('openAsTree', write('data.bin', nlfData('minimal.nlf')));
    assert.equal(await copied('copyPathname'), 'r');
  });

  it('goes from the text to the node in the tree, and back', async () => {
    await openTreeAt('there.json', '{"😀":[1,\n {"b":2}]}', '2');
    assert.equal(await copied('copyPointer'), '/😀/1/b');
    await run('openAsText');
    await expect(
      () => vscode.window.activeTextEditor?.document.getText(vscode.window.activeTextEditor.selection),
      '"b"',
    );
  });

  it('lists problems in the Problems panel for as long as the tree is open', async () => {
    const [json, nlf] = [
      write('problems.jsonl', '1\n\n{"a":1,2}\n'),
      write('problems.nlf', Buffer.concat([nlfData('minimal.nlf'), Buffer.of(0)])),
    ];
    const ours = (uri) =>
      vscode.languages.getDiagnostics(uri).map(({ code, range, severity }) => [code, range.start.line, severity]);
    for (const uri of [json, nlf]) await run('openAsTree', uri);
    await expect(
      () => [ours(json), ours(nlf)],
      [
        [['missing-key', 2, vscode.DiagnosticSeverity.Error]],
        [['trailing-bytes', 0, vscode.DiagnosticSeverity.Warning]],
      ],
    );
    await closeAll();
    await expect(() => ours(json), []);
  });

  it("guesses the encoding that VS Code's setting names", () =>
    withSetting('files', 'encoding', 'windows1251', async () => {
      await run('openAsTree', write('cyrillic.json', Buffer.from('22c4e022', 'hex')));
      assert.equal(await copied('copyValue'), 'Да');
    }));
});

describe('editing', () => {
  afterEach(closeAll);

  it('saves text with its mark, encoding and line ends', async () => {
    for (const encoding of ['utf8', 'utf16le']) {
      const uri = write(`${encoding}.json`, Buffer.from('\ufeff[\r\n"é"\r\n]', encoding));
      await run('openAsTree', uri);
      await run('wrapInArray');
      await isDirty(true);
      await save();
      assert.deepEqual(fs.readFileSync(uri.fsPath), Buffer.from('\ufeff[\r\n[\r\n"é"\r\n]\r\n]', encoding));
    }
  });

  for (const [kind, tail] of [
    ['text', ''],
    ['bytes', '\r\n\n'],
  ]) {
    it(`has undo, redo, the dirty mark, Save and Revert, and undoes past a save, as ${kind}`, async () => {
      const uri = await openTreeAt(`undo ${kind}.json`, `[1,2]${tail}`, '2');
      await run('duplicate');
      await isDirty(true);
      await execute('undo');
      await isDirty(false);
      await execute('redo');
      await isDirty(true);
      await save();
      await isDirty(false);
      assert.equal(onDisk(uri), `[1,2,2]${tail}`);
      await execute('undo');
      await isDirty(true);
      await save();
      assert.equal(onDisk(uri), `[1,2]${tail}`);
      await run('moveUp');
      await isDirty(true);
      await execute('workbench.action.files.revert');
      await isDirty(false);
      await expect(() => copied('copyValue'), '2');
    });

    it(`stays dirty after a save, an undo and one new edit, as ${kind}`, async () => {
      const uri = await openTreeAt(`trap ${kind}.json`, `[1,2]${tail}`, '2');
      await run('duplicate');
      await isDirty(true);
      await save();
      await execute('undo');
      await expect(() => copied('copyPointer'), '/1');
      await run('delete');
      await isDirty(true);
      await save();
      await isDirty(false);
      assert.equal(onDisk(uri), `[1]${tail}`);
    });
  }

  for (const [name, act, expected] of [
    ['an edit', () => run('duplicate'), '[1,NaN,NaN,NaN'],
    ['an undo', () => execute('undo'), '[1,NaN,"xxxxxx'],
    ['a second save', save, '[1,NaN,NaN,"xx'],
  ]) {
    it(`loses nothing to ${name} during a save`, async () => {
      const uri = write(`during ${name}.json`, `[1,NaN,"${'x'.repeat(60_000_000)}"]`);
      await run('openAsTree', uri);
      await expect(async () => (await run('nextProblem'), copied('copyValue')), 'NaN');
      await run('duplicate');
      await isDirty(true);
      const saving = save();
      await act();
      await saving;
      await expect(async () => {
        if (activeTab().isDirty) await save();
        return [onDisk(uri).slice(0, 14), activeTab().isDirty];
      }, [expected, false]);
    });
  }

  it('saves by itself under auto save', () =>
    withSetting('files', 'autoSave', 'afterDelay', async () => {
      const uri = await openTreeAt('auto.json', '[1]', '1');
      await run('duplicate');
      await expect(() => onDisk(uri), '[1,1]');
    }));

  it('uses the prefixes of the settings for new keys', () =>
    withSetting('nestedTree', 'noteKeyPrefix', '//', async () => {
      const uri = await openTreeAt('note.json', '{"//1":[0]}', '0');
      await run('addNote');
      await isDirty(true);
      await vscode.workspace.save(uri);
      assert.equal(onDisk(uri), '{"//2":"","//1":[0]}');
    }));

  it('reads and saves on a virtual file system, and refuses edits on a read-only one', async () => {
    let content = Buffer.from('[1]');
    const provider = {
      onDidChangeFile: new vscode.EventEmitter().event,
      watch: () => vscode.Disposable.from(),
      stat: ({ path }) => ({
        type: path === '/' ? vscode.FileType.Directory : vscode.FileType.File,
        ctime: 0,
        mtime: 0,
        size: content.length,
      }),
      readFile: () => content,
      writeFile: (_, bytes) => void (content = Buffer.from(bytes)),
      readDirectory: () => [],
      ...Object.fromEntries(['createDirectory', 'delete', 'rename'].map((name) => [name, () => undefined])),
    };
    for (const [scheme, isReadonly, expected] of [
      ['frozen', true, '[1]'],
      ['memory', false, '[[1]]'],
    ]) {
      const registration = vscode.workspace.registerFileSystemProvider(scheme, provider, { isReadonly });
      await run('openAsTree', vscode.Uri.parse(`${scheme}:/a.json`));
      await run('wrapInArray');
      assert.equal(await copied('copyValue'), expected);
      await isDirty(!isReadonly);
      await save();
      await expect(() => String(content), expected);
      await closeAll();
      registration.dispose();
    }
  });
});
