const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { openDocument } = require('../../../dist/core');
const { check, sizes } = require('../../support/arbitrary');
const { compact, core, dump, nodesOf, openSession, treeOf } = require('../../support/core');
const { nlfData, scratchFile } = require('../../support/files');
const { filterQuery, recordFile } = require('../../support/records');
const { tableOf } = require('../../support/table');

/** Runs some work on a document through the API, and gives its outcome with what is saved. */
async function saved(name, content, work, encoding = 'utf8') {
  const file = scratchFile(name, Buffer.from(content, encoding));
  const document = await openDocument(file);
  try {
    const outcome = await work(document);
    await document.save();
    return [outcome, fs.readFileSync(file, encoding)];
  } finally {
    await document.close();
  }
}

/** Each node that is not inside one of `gone`, with its depth, key and value. */
function outline(tree, { gone = [], keyOf = (node) => tree.key(node), textOf = () => undefined } = {}) {
  return nodesOf(tree)
    .filter((node) => !gone.some((each) => core.isAncestor(tree, each, node)))
    .flatMap((node) => {
      const value = textOf(node) ?? (tree.isContainer(node) ? tree.kind(node) : compact(tree, node));
      return gone.includes(node) && !textOf(node) ? [] : [[tree.depth(node), keyOf(node), value]];
    });
}

describe('an edit of all matches', () => {
  const query = fc.oneof(filterQuery, fc.constantFrom('$..a', '$[*].b', '$[*]', '$[::-2]', '$[*][*]', '$..*'));

  it('changes just the nodes of its query or refuses, in clean and dirty files, and is one step', () =>
    check(
      [recordFile, query, sizes, fc.constantFrom('removeAll', 'renameAll', 'setAll')],
      async ([name, text], path, sized, type) => {
        const tab = await openSession(text, name, { ...sized, partSize: 120 });
        const before = tab.tree();
        if (before.root < 0) return;
        const found = [];
        core.runSearch(
          core.singleThreadWriteContext(before),
          { request: { mode: 'query', text: path }, from: 0 },
          (node) => found.push(node),
        );
        const edit = { type, rows: { query: path }, steps: [], key: 'new', json: '"v"' };
        const changed = await tab.bulk.apply(1, edit).catch((error) => {
          assert.equal(error.code, 'refused', error.stack);
          const isClean = before.index.irregular === 0 && type !== 'renameAll';
          assert.ok(!isClean, error.message);
          return undefined;
        });
        if (!changed) return assert.equal(tab.text(), text);
        const wanted = {
          removeAll: { gone: found },
          renameAll: { keyOf: (node) => (found.includes(node) ? 'new' : before.key(node)) },
          setAll: { gone: found, textOf: (node) => (found.includes(node) ? '"v"' : undefined) },
        }[type];
        assert.deepEqual(outline(tab.tree()), outline(before, wanted));
        await tab.change.travel('undo');
        assert.equal(tab.text(), text);
        await tab.session.close();
      },
      400,
    ));

  it('changes no other byte, and takes a comment along with its line', async () => {
    const text =
      '{\r\n  // about a\r\n  "a": true, // why\r\n  "b": [ 1.0 , {"a":"\\u00e9"} ], // because\r\n  "c": 1e3\r\n}';
    assert.deepEqual(await saved('a.jsonc', text, (document) => document.removeAll('$..a')), [
      2,
      '{\r\n  // about a\r\n  "b": [ 1.0 , {} ], // because\r\n  "c": 1e3\r\n}',
    ]);
    assert.deepEqual(await saved('a.jsonc', text, (document) => document.renameAll('$..a', 'é"')), [
      2,
      text.replaceAll('"a"', '"é\\""'),
    ]);
    assert.deepEqual(await saved('a.jsonc', text, (document) => document.setAll('$.c', '9007199254740993')), [
      1,
      text.replace('1e3', '9007199254740993'),
    ]);
  });

  it('is all or nothing in the API, and names the node that is in the way', async () => {
    const text = '[{"a":1},{"a":2,"b":3}]';
    const refused = async (document) => {
      await assert.rejects(document.renameAll('$[*].a', 'b'), /\$\[1\]\.a: The object already has the key/);
      await assert.rejects(document.renameAll('$[*]', 'b'), /Only the members of an object/);
      await assert.rejects(document.setAll('$[*].a', 'tru'), /not a JSON value/);
      await assert.rejects(document.removeAll('$'), /root cannot be deleted/);
      await assert.rejects(document.removeAll('$['), { code: 'bad-query' });
      return document.removeAll('$[*].none');
    };
    assert.deepEqual(await saved('a.json', text, refused), [0, text]);
  });

  it('reaches a member of a line that is torn further on', async () => {
    const text = '{"a":1,"b":2}\n{"a":1,"b":2,"c":"ha\n{"z":0,"a":1,"b":[\n{"a":1}\n';
    assert.deepEqual(await saved('a.jsonl', text, (document) => document.removeAll('$[*].a')), [
      4,
      '{"b":2}\n{"b":2,"c":"ha\n{"z":0,"b":[\n{}\n',
    ]);
  });

  it('removes duplicates as values, and leaves lines of text, other times and records without the member', async () => {
    const lines = ['{"a":1,"b":2}', '{"b":2.0,"a":1}', '  at f', '  at f', '10:00 {"a":1,"b":2}', '{"b":3}', '{"b":4}'];
    const remaining = (gone) => lines.filter((_, index) => !gone.includes(index)).join('\n');
    for (const [options, gone] of [
      [undefined, [1]],
      [{ by: '@.a' }, [1, 4]],
      [{ by: '@.a', records: '$[0, 0, 4]' }, [4]],
    ])
      assert.deepEqual(await saved('a.log', lines.join('\n'), (document) => document.removeDuplicates(options)), [
        gone.length,
        remaining(gone),
      ]);
  });

  it('keeps the sizes of a Nested List File right', async () => {
    for (const [edit, path, count] of [
      [{ type: 'removeAll' }, "$.site['$ATTR'].name", 0],
      [{ type: 'renameAll', key: 'place-of-work' }, '$.site', 0],
      [{ type: 'setAll', json: '"a longer name"' }, "$.site['$ATTR'].name", 2],
    ]) {
      const tab = await openSession(nlfData('survey-le.nlf'), 'a.nlf');
      assert.ok((await tab.bulk.apply(1, { ...edit, rows: { query: path }, steps: [] })) > 1);
      const fresh = treeOf(tab.bytes(), 'a.nlf');
      assert.deepEqual([dump(fresh).problems, dump(fresh)], [[], dump(tab.tree())]);
      assert.deepEqual(await tab.features.counts.values(path, '@', 9), count ? [{ value: edit.json, count }] : []);
    }
  });

  describe('past a million changes', () => {
    const COUNT = 1_100_000;
    const text = '{"a":"é","b":1}\n'.repeat(COUNT);

    it('goes through a spool, and can be undone, backed up, added to and saved', async () => {
      const file = scratchFile('a.jsonl', text);
      const tab = await openSession(undefined, file, {});
      assert.equal(await tab.bulk.apply(1, { type: 'removeAll', rows: { query: '$[*].b' }, steps: [] }), COUNT);
      await tab.edit({ type: 'setValue', text: 'x' }, '/5/a');
      fs.appendFileSync(file, '{"b":2}\n');
      await tab.filing.follow({ name: file }, {});
      const expected = `${'{"a":"é"}\n'.repeat(5)}{"a":"x"}\n${'{"a":"é"}\n'.repeat(COUNT - 6)}{"b":2}\n`;
      const backup = scratchFile('backup', '');
      await tab.filing.backUp(backup);
      assert.ok((await openSession(undefined, file, {}, backup)).text() === expected);
      await tab.filing.save(1, undefined, 'growth');
      assert.ok(fs.readFileSync(file, 'utf8') === expected);
      await tab.change.travel('undo');
      await tab.change.travel('undo');
      assert.ok(tab.text() === `${text}{"b":2}\n`);
    });

    it('is open to Replace All and Repair, and can be cancelled', async () => {
      const tab = await openSession(`[${"'a',".repeat(COUNT / 2)}'a']`, 'a.json', {});
      await tab.edit({ type: 'repair' }, '');
      assert.ok(tab.text() === `[${'"a",'.repeat(COUNT / 2)}"a"]`);
      const many = await openSession(`[${'"aaaa",'.repeat(COUNT / 4)}0]`, 'a.json', {});
      await many.find({ text: 'a' });
      const stopped = many.change.replace(7, 1, 'b', true);
      many.work.cancel(7);
      await assert.rejects(stopped, { code: 'cancelled' });
      assert.equal((await many.change.replace(1, 1, 'bb', true)).replaced, COUNT);
      assert.ok(many.text() === `[${'"bbbbbbbb",'.repeat(COUNT / 4)}0]`);
    });

    it('keeps the encoding', async () => {
      const some = text.slice(0, text.length / 10);
      for (const [encoding, mark, key] of [
        ['utf16le', '\ufeff', '"→"'],
        ['latin1', '', '"\\u2192"'],
      ]) {
        const [, after] = await saved(
          'a.jsonl',
          mark + some,
          (document) => document.renameAll('$[*].b', '→'),
          encoding,
        );
        assert.ok(after === mark + some.replaceAll('"b"', key), encoding);
      }
    });
  });
});

describe('the cells of a table', () => {
  const TEXT = '{"id":"007","n":1,"u":{"x":true}}\n{"id":"b","n":"n/a"}\n{}\n';

  async function put(first, count, headings, content, width = headings.length) {
    const tab = await openSession(TEXT, 'a.jsonl');
    const { rowsKey, columns } = await (await tableOf(tab.features)).read();
    const range = {
      first,
      count,
      width,
      rowsKey,
      columns: columns.filter(({ heading }) => headings.includes(heading)),
    };
    const given = content ?? (await tab.features.table.valuesIn({ ...range, first: 0, count: 1 }));
    const { edit, targets } = await tab.features.table.editOfCells(range, given);
    await tab.change.edit(edit, targets, 1);
    return tab.text().split('\n').slice(0, 3);
  }

  it('take a range from a spreadsheet in the types of their columns, and missing ones are filled', async () => {
    assert.deepEqual((await put(1, 1, ['id', 'n', 'u.x'], '12\t0.5\tfalse\r\n"a\tb ""c"""\t3\t\r\n', 1)).slice(1), [
      '{"id":"12","n":0.5,"u":{"x":false}}',
      '{"id":"a\\tb \\"c\\"","n":3}',
    ]);
  });

  it('take one value or their own copy over a whole range, and are cleared', async () => {
    assert.deepEqual(await put(0, 3, ['n'], '5'), ['{"id":"007","n":5,"u":{"x":true}}', '{"id":"b","n":5}', '{"n":5}']);
    assert.deepEqual((await put(1, 2, ['id', 'n'])).slice(1), Array(2).fill('{"id":"007","n":1}'));
    assert.deepEqual(await put(0, 3, ['id', 'n'], [[null]]), ['{"u":{"x":true}}', '{}', '{}']);
    await assert.rejects(put(2, 1, ['n'], '1\n2\n'), /2 rows of 1 cell, and from here the table has only 1 row/);
  });

  it('show a string in quotes where it looks like something else', async () => {
    const { features } = await openSession('[{"v":"0.5"},{"v":0.5},{"v":"null"},{"v":"0.5 m"}]');
    assert.deepEqual((await (await tableOf(features)).read()).texts.flat(), ['"0.5"', '0.5', '"null"', '0.5 m']);
  });
});
