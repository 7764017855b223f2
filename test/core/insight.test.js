const assert = require('node:assert/strict');
const Ajv = require('ajv');
const fc = require('fast-check');
const p3 = require('json-p3');
const ts = require('typescript');
const { check, json, layout, sizes, spell, uniqueJson, uniqueModel } = require('../support/arbitrary');
const { at, core, openSession, search, treeOf } = require('../support/core');
const { nlfData, scratchFile } = require('../support/files');
const { writeNlf } = require('../support/nlf');

const shapeOf = (tree) => core.inferShape(tree, tree.root);
const EVENTS = JSON.stringify([
  { type: 'click', x: 1, tags: 'a' },
  { type: 'click', x: null, tags: ['b'] },
  { type: 'key', code: 'K', id: 'BIG', note: 'n' },
  { type: 'key', code: 'LL', id: 2 },
]).replace('"BIG"', '9007199254740993');

describe('shape', () => {
  it('makes plain what breaks deserialisers', () => {
    const lines = core.linesOf(shapeOf(treeOf(EVENTS)), '$');
    assert.deepEqual(
      lines.map(({ depth, label, presence, cautions }) =>
        [' '.repeat(depth) + label, presence, ...cautions].filter(Boolean).join(' | '),
      ),
      [
        '$',
        ' [each] | members depend on "type"',
        '  type = "click"',
        '   type',
        '   x | 1 null among numbers',
        '   tags | mixed types: string or array',
        '    [each]',
        '  type = "key"',
        '   type',
        '   code',
        '   id | 1 integer past 2^53',
        '   note | 0.5',
      ],
    );
    assert.deepEqual(
      [lines[9].range, lines[9].example, lines[10].range],
      ['length 1 to 2', '"K"', '2 to 9007199254740993'],
    );
  });

  it('finds exactly the nodes that each line counts', () =>
    check([fc.oneof(json, fc.constant(EVENTS))], (text) => {
      const tree = treeOf(text);
      for (const { steps, count, kinds } of core.linesOf(shapeOf(tree), '$')) {
        assert.equal(search(tree, { mode: 'shape', steps }).length, count);
        for (const { kind, count: ofKind } of kinds)
          assert.equal(search(tree, { mode: 'shape', steps, kind }).length, ofKind);
      }
    }));

  it('collapses dictionaries to one line, and ignores a tag that changes nothing', () => {
    const users = Object.fromEntries(
      Array.from({ length: 5000 }, (_, index) => [`user ${index.toString(36)}`, { type: `t${index % 3}` }]),
    );
    const lines = core.linesOf(
      shapeOf(
        treeOf(JSON.stringify({ users, days: { '2026-01-01': 1, '2026-01-02': 2, '2026-01-03': 3 } }), 'a.json', {}),
      ),
      '$',
    );
    assert.deepEqual(
      lines.map(({ label, count }) => `${label} ${count}`),
      ['$ 1', 'users 1', '{any key} 5000', 'type 5000', 'days 1', '{any key} 3'],
    );
  });

  const tagged = fc
    .array(
      fc.dictionary(fc.constantFrom('type', 'kind', 'a', '123'), fc.constantFrom('x', 'y', 1, 1.5, null, [], [{}])),
    )
    .map(JSON.stringify);
  const documents = fc.oneof(uniqueJson, tagged, fc.constant(EVENTS), fc.constant('['.repeat(80) + ']'.repeat(80)));

  it('prefers type to other tags, and tells variants apart by what their arrays hold', () => {
    const tagOf = (text) => shapeOf(treeOf(text)).entries.tag;
    assert.equal(tagOf('[{"method":"GET","type":"a","x":1},{"method":"GET","type":"b","y":1}]'), 'type');
    assert.equal(tagOf('[{"type":"Point","at":[1,2]},{"type":"Line","at":[[1,2]]}]'), 'type');
  });

  it('gives a JSON Schema that the document validates against, and a wrong one does not', () => {
    const validatorOf = (text) =>
      new Ajv({ allowUnionTypes: true }).compile(JSON.parse(core.toJsonSchema(shapeOf(treeOf(text)))));
    // Ajv cannot name a property that holds half a character.
    check(
      [documents.filter((text) => !text.includes('\\udc00'))],
      (text) => assert.ok(validatorOf(text)(JSON.parse(text))),
      150,
    );
    assert.equal(validatorOf(EVENTS)([{ type: 'key', x: 1, tags: 'a' }]), false);
  });

  it('gives TypeScript types that compile and accept the document, and a wrong one not', () => {
    const source = (text, value = text) =>
      scratchFile('types.ts', `${core.toTypeScript(shapeOf(treeOf(text)))}\nexport const value: Root = ${value};\n`);
    const wrong = source(EVENTS, '[{ "type": "key", "x": 1, "tags": "a" }]');
    const files = [wrong, ...fc.sample(documents, { seed: 1, numRuns: 80 }).map((text) => source(text))];
    const program = ts.createProgram(files, { strict: true, noEmit: true, lib: ['lib.es5.d.ts'], types: [] });
    const failures = ts
      .getPreEmitDiagnostics(program)
      .map(({ file, messageText }) =>
        file.fileName === wrong ? 'wrong' : `${ts.flattenDiagnosticMessageText(messageText, '\n')}\n${file.text}`,
      );
    assert.deepEqual(failures, ['wrong']);
  });
});

describe('compare', () => {
  const differences = (before, after) =>
    core
      .compareTrees(treeOf(before), treeOf(after))
      .listed.map(({ change, path }) => `${change} ${path}`)
      .join(', ');
  const numbers = Array.from({ length: 6000 }, (_, index) => index);
  const CASES = [
    ['{"a":1.0,"b":"\\u0061"}', '{ "b": "a", "a": 10e-1 }', ''],
    ['[9007199254740993]', '[9007199254740992]', 'changed $[0]'],
    ['[{"a":1},{"a":2},{"a":3}]', '[{"a":0}, {"a":1}, {"a":2}, {"a":3}]', 'added $[0]'],
    ['[1,2,3]', '[1,23]', 'changed $[1], removed $[2]'],
    ['{"a":[1,{"x":1}],"gone":1}', '{"a":[1,{"x":2}],"new":[]}', 'removed $.gone, changed $.a[1].x, added $.new'],
    ['{"a":[]}', '{"a":{}}', 'changed $.a'],
  ];
  for (const [before, after, expected] of CASES)
    it(`finds "${expected}" from ${before} to ${after}`, () => assert.equal(differences(before, after), expected));

  it('pairs a changed record with itself, not with one inserted before it', () => {
    const { listed } = core.compareTrees(
      treeOf('[{"v":"a","id":1},2]'),
      treeOf('[{"v":"z","id":0},{"v":"A","id":1},2]'),
    );
    assert.deepEqual(
      listed.map(({ change, path }) => `${change} ${path}`),
      ['added $[0]', 'changed $[1].v'],
    );
  });

  it('counts each of thousands of insertions once', () => {
    const after = numbers.flatMap((number) => (number % 3 === 0 ? ['new', number] : [number]));
    assert.equal(
      core.compareTrees(treeOf(JSON.stringify(numbers), 'a.json', {}), treeOf(JSON.stringify(after), 'a.json', {}))
        .total,
      2000,
    );
  });

  it('gives a patch that turns one file into the other, here and in another library', () => {
    const similar = fc.tuple(
      fc.array(uniqueModel, { minLength: 1, maxLength: 4 }),
      fc.array(fc.nat()),
      fc.array(fc.nat()),
    );
    const pairs = fc.oneof(
      fc.tuple(uniqueModel, uniqueModel),
      similar.map(([pool, ...picks]) => picks.map((list) => ({ items: list.map((pick) => pool[pick % pool.length]) }))),
    );
    return check(
      [pairs, layout, fc.boolean(), sizes],
      async ([first, second], style, sameStyle, options) => {
        const [before, after] = [spell(first, style), spell(second, sameStyle ? style : undefined)];
        const document = await openSession(before, 'a.json', options);
        const patch = core.patchBetween(document.tree(), treeOf(after, 'a.json', options));
        await document.edit({ type: 'patch', json: patch }, '');
        assert.equal(core.compareTrees(document.tree(), treeOf(after)).total, 0);
        const plain = (text) => JSON.parse(text, (_, value) => (value === 0 ? 0 : value));
        assert.deepEqual(plain(document.text()), plain(after));
        if (!/"path": ".*\\\\/.test(patch))
          assert.deepEqual(p3.jsonpatch.apply(plain(patch), plain(before)), plain(after));
      },
      300,
    );
  });

  it('compares NLF, whatever its byte order', () => {
    assert.equal(differences(nlfData('survey-be.nlf'), nlfData('survey-le.nlf')), '');
    const file = (pairs, ...chunks) => writeNlf({ list: 'r', chunks: [{ pairs }, ...chunks] });
    const before = file(
      [
        ['m', '1'],
        ['n', '2'],
      ],
      { id: 'a', data: 'x' },
      { id: 'b' },
    );
    assert.equal(
      differences(
        before,
        file(
          [
            ['n', '2'],
            ['m', '1'],
          ],
          { id: 'a', data: 'y' },
          { id: 'b' },
          { id: 'c' },
        ),
      ),
      'changed r.a, added r.c',
    );
    assert.throws(() => differences(before, '[]'), /cannot be compared/);
  });
});

describe('table', () => {
  it('has the union of keys as columns, sorts exactly, and leads back to nodes', async () => {
    const { view, tree } = await openSession(
      '{"n":9007199254740993}\n{"s":"b"}\n{"n":9007199254740992,"s":"a"}\n{"n":null}\n{"n":2}\n',
      'a.jsonl',
    );
    assert.deepEqual((await view.openTable(1, 1, [])).headings, ['n', 's']);
    const labels = () =>
      view
        .tableRows(1, 0, 10, 0, 2)
        .map(({ label }) => label)
        .join('');
    await view.sortTable(1, 1, { column: 0, descending: false });
    assert.equal(labels(), '42031');
    await view.sortTable(1, 1, { column: 0, descending: true });
    assert.equal(labels(), '02431');
    assert.deepEqual(view.tableRows(1, 1, 1, 1, 1)[0].cells, [
      { node: at(tree(), '/2/s'), kind: 'string', text: '"a"' },
    ]);
  });
});

describe('inspector', () => {
  const inspect = (tree, path, mode, page = 0) => core.inspect(tree, at(tree, path), mode, page);

  it('pages a huge string so that the pages join to its text', () => {
    for (let shift = 0; shift < 24; shift++) {
      const spelled = `"${'x'.repeat(shift)}${'é\\ud83d\\ude00\\\\\\n😀'.repeat(3500)}"`;
      const tree = treeOf(`[${spelled}]`, 'a.json', {});
      const pages = Array.from(
        { length: inspect(tree, '/0').pages },
        (_, page) => inspect(tree, '/0', 'value', page).content,
      );
      assert.ok(
        pages.length === 3 && pages.every((page) => page.isWellFormed()) && pages.join('') === JSON.parse(spelled),
      );
    }
  });

  it('shows a damaged string that begins the file with a backslash', () => {
    const tree = treeOf(Buffer.from('\\\xe9":{}}', 'latin1'));
    assert.match(core.inspect(tree, 1, undefined, 0).content, /é/);
  });

  it('shows payloads and Base64 as text, hex or an image', () => {
    const survey = treeOf(nlfData('survey-be.nlf'));
    const image = inspect(survey, 'survey.thumbnail');
    assert.deepEqual(
      [image.modes, image.content.slice(0, 27)],
      [['image', 'hex', 'text'], 'data:image/png;base64,iVBOR'],
    );
    const tree = treeOf(JSON.stringify([image.content, 'aGkKdGhlcmU=', 'plainword']));
    assert.equal(inspect(tree, '/0').content, image.content);
    assert.equal(inspect(tree, '/1', 'text').content, 'hi\nthere');
    assert.match(inspect(tree, '/1', 'hex').content, /^00000000 {2}68 69 0A 74 68 65 72 65 +hi\.there$/);
    assert.deepEqual(inspect(tree, '/2').modes, ['value']);
  });

  it('gives the JSON inside a string, a Base64 string or a payload', () => {
    const tree = treeOf('{"p":"{\\"n\\":1}","b":"eyJuIjoxfQ==","x":"{not"}');
    for (const path of ['/p', '/b'])
      assert.equal(Buffer.from(core.embeddedJson(tree, at(tree, path))).toString(), '{"n":1}');
    assert.equal(inspect(treeOf(nlfData('survey-be.nlf')), 'survey.config').holdsJson, true);
    assert.throws(() => core.embeddedJson(treeOf('["text"]'), 2), /holds no JSON/);
  });
});
