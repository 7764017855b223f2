const assert = require('node:assert/strict');
const Ajv = require('ajv');
const fc = require('fast-check');
const ts = require('typescript');
const { check, json, uniqueJson } = require('../../support/arbitrary');
const { core, search, treeOf, shapeOf } = require('../../support/core');
const { scratchFile } = require('../../support/files');

const EVENTS = JSON.stringify([
  { type: 'click', x: 1, tags: 'a' },
  { type: 'click', x: null, tags: ['b'] },
  { type: 'key', code: 'K', id: 'BIG', note: 'n' },
  { type: 'key', code: 'LL', id: 2 },
]).replace('"BIG"', '9007199254740993');

describe('shape', () => {
  it('makes plain what breaks deserialisers', () => {
    const lines = core.shapeLinesOf(shapeOf(treeOf(EVENTS)), '$');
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
      for (const { steps, count, kinds } of core.shapeLinesOf(shapeOf(tree), '$')) {
        assert.equal(search(tree, { mode: 'shape', steps }).length, count);
        for (const { kind, count: ofKind } of kinds)
          assert.equal(search(tree, { mode: 'shape', steps, kind }).length, ofKind);
      }
    }));

  it('collapses dictionaries to one line, and ignores a tag that changes nothing', () => {
    const users = Object.fromEntries(
      Array.from({ length: 5000 }, (_, index) => [`user ${index.toString(36)}`, { type: `t${index % 3}` }]),
    );
    const lines = core.shapeLinesOf(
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
