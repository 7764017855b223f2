// A program as an edit.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { openDocument } = require('../../../../dist/core');
const { check, json, sizes } = require('../../../support/arbitrary');
const { openSession } = require('../../../support/core');
const { scratchFile } = require('../../../support/files');
const { runOnTree } = require('../../../support/jq');
const { editingProgram } = require('../../../support/jq-programs');
const { recordFile } = require('../../../support/records');

const editOf = (program, options) => ({ type: 'transform', rows: { node: [] }, jq: { program, ...options } });
/** Values in one spelling. Sorted keys would hide a wrong order. */
const valuesOf = (tree, program) => runOnTree(tree, `(${program}) | walk(if type == "number" then . + 0 end) | tojson`);

async function transformed(name, content, program, options) {
  const { bulk, text } = await openSession(content, name);
  await bulk.apply(1, editOf(program, options));
  return text();
}

const file = fc.oneof(
  recordFile,
  recordFile,
  json.map((text) => ['a.json', text]),
);

describe('a jq program as an edit', () => {
  it('leaves the outputs as the content, or refuses and changes nothing', () =>
    check(
      [file, editingProgram, fc.boolean(), sizes],
      async ([name, content], each, isPerEntry, options) => {
        const { bulk, text, tree, session } = await openSession(content, name, { ...options, partSize: 60 });
        const program = isPerEntry && tree().root > 0 ? `map(${each})` : each;
        const [before, expected] = [text(), valuesOf(tree(), program)];
        const error = await bulk.apply(1, editOf(program)).then(
          () => undefined,
          (thrown) => thrown,
        );
        if (error) {
          const { errors, asides } = tree().index;
          assert.match(error.code, /refused|bad-query/, error.stack);
          assert.ok(
            expected.error || errors + asides > 0 || /cannot be empty|read-only/.test(error.message),
            error.message,
          );
          assert.equal(text(), before);
        } else assert.deepEqual(valuesOf(tree(), '.'), expected);
        await session.close();
      },
      400,
    ));

  it('changes no byte if the values stay the same', () =>
    check(
      [
        file,
        fc.constantFrom(
          '.',
          'walk(.)',
          '(.. | strings) |= . + ""',
          '[.] | .[0]',
          '(.. | arrays) |= (reverse | reverse)',
          '(.. | objects) |= (. + {})',
        ),
      ],
      async ([name, content], program) => {
        const { bulk, text, tree, session } = await openSession(content, name);
        const before = text();
        await bulk.apply(1, editOf(program)).catch((error) => assert.ok(tree().index.errors > 0, error.message));
        assert.equal(text(), before);
        await session.close();
      },
    ));

  const SETTINGS = `// Servers
{
  "ports": [
    // public
    {"n": 443, "w": 1.50}, // TLS
    {"n": 0x50, "s": 'é'}, /* plain */
    {"n": 22,   "s": "\\u00e9"},
  ],
  "on": true // for now
}
`;
  for (const [program, from, to] of [
    ['.ports[0].n += 1', '443', '444'],
    ['.ports |= map(select(.n != 80))', `    {"n": 0x50, "s": 'é'}, /* plain */\n`, ''],
    ['.ports[2].t = [1]', '"\\u00e9"}', '"\\u00e9",   "t": [1]}'],
    ['with_entries(.key |= sub("on"; "enabled"))', '"on"', '"enabled"'],
    ['.more = {a: 1}', 'true // for now\n', 'true, // for now\n  "more": {\n    "a": 1\n  }\n'],
    [
      '.ports |= sort_by(.n)',
      /^ {4}\/\/ public[^]*"},\n/m,
      `    {"n": 22,   "s": "\\u00e9"},\n    {"n": 0x50, "s": 'é'}, /* plain */\n    // public\n    {"n": 443, "w": 1.50}, // TLS\n`,
    ],
  ])
    it(`keeps comments, spelling and layout in ${program}`, async () =>
      assert.equal(await transformed('a.jsonc', SETTINGS, program), SETTINGS.replace(from, to)));

  it('rewrites, repeats and removes the records of a log, and leaves its other text', async () => {
    const log = '10:00 {"n": 1.0, "x": 1}\r\nstarting\r\n10:01 {"n": 2}\r\n10:02 {"n": 3}\r\n';
    assert.equal(
      await transformed('a.log', log, 'if .n == 1 then del(.x) elif .n == 2 then empty else ., {n: 4} end'),
      '10:00 {"n": 1.0}\r\nstarting\r\n10:02 {"n": 3}\r\n{"n": 4}\r\n',
    );
    assert.equal(
      await transformed('a.jsonl', '{"n": 2}\n{ "n":1e0 }\n', 'sort_by(.n)[]', { slurp: true }),
      '{ "n":1e0 }\n{"n": 2}\n',
    );
  });

  const TIMES = '[\n  30, // connect\n  30, // read\n  60 // write\n]';
  const FLAGS = '{\n  "debug": true, // never\n  "tls": true // audit\n}';
  const PEOPLE = '[\n  // Bob\n  {"n": "b"},\n  // Al\n  {"n": "a"} // young\n]';
  for (const [name, content, program, expected, slurp] of [
    ['a.jsonc', PEOPLE, 'sort_by(.n) | map({m: .n})', '[\n  // Al\n  {"m": "a"}, // young\n  // Bob\n  {"m": "b"}\n]'],
    ['a.jsonc', PEOPLE, 'map(.n) | sort', '[\n  // Al\n  "a", // young\n  // Bob\n  "b"\n]'],
    ['a.jsonc', PEOPLE, 'INDEX(.n)', '{\n  // Bob\n  "b": {"n": "b"},\n  // Al\n  // young\n  "a": {"n": "a"}\n}'],
    ['a.jsonc', '{\n  // one\n  "a": 1\n}', '{w: .}', '{\n  "w": {\n  // one\n  "a": 1\n}\n}'],
    ['a.jsonc', '{\n  "a": 1, // A\n  /* B */ "b": 2\n}', '{b, a}', '{\n  /* B */ "b": 2,\n  "a": 1 // A\n}'],
    ['a.jsonc', '[1, /*x*/ 2, 3]', 'del(.[1])', '[1, 3]'],
    ['a.jsonc', TIMES, 'del(.[0])', '[\n  30, // read\n  60 // write\n]'],
    ['a.jsonc', TIMES, '[30] + .', '[\n  30,\n  30, // connect\n  30, // read\n  60 // write\n]'],
    ['a.jsonc', TIMES, '[.[] | . * 2] | reverse | .[:2]', '[\n  120, // write\n  60 // read\n]'],
    ['a.jsonc', TIMES, '. - [30] | sort | map({t: .})', '[\n  {\n    "t": 60\n  } // write\n]'],
    ['a.jsonc', FLAGS, 'del(.debug) | .metrics = true', '{\n  "tls": true, // audit\n  "metrics": true\n}'],
    ['a.jsonc', FLAGS, 'with_entries(.key |= "a" + .)', FLAGS.replace(/"(?=debug|tls)/g, '"a')],
    ['a.jsonc', PEOPLE, '.[0] as $base | .[1:] | map($base + .)', '[\n  // Al\n  {"n": "a"} // young\n]'],
    ['a.log', 'A {"j":1,"s":0}\nB {"j":1,"s":1}\n', 'group_by(.j) | map(add)[]', /not clear which/, true],
    ['a.jsonc', '{\n  // A\n  "a": 1,\n  "b": 2\n}', '{in: {a}, b}', '{\n  "in": {\n    "a": 1\n  },\n  "b": 2\n}'],
    ['a.log', 'A {"n":1}\ntext\nB {"n":2}\n', '.[1:][]', 'text\nB {"n":2}\n', true],
    ['a.json', '{"v": 1.000}', '.v |= floor', '{"v": 1}'],
    ['a.log', 'A {"n":1} tail\nB {"n":2}\n', '., {n: 0}', 'A {"n":1} tail\n{"n":0}\nB {"n":2}\n{"n":0}\n'],
    ['a.log', 'A {"n":2}\nB {"n":1}\n', 'sort_by(.n)[] | {m: .n}', /not clear which/, true],
    ['a.log', 'A {"n":2}\nB {"n":1}\n', '.', /not clear which/, true],
    ['a.log', 'A {"n":2}\nB {"n":1}\n', 'sort_by(.n)[]', /cannot be reordered/, true],
    ['a.jsonl', '{"n":1}\n{"n":25', '.n', /damaged value/],
  ])
    it(`leaves text with its own value, or refuses: ${program}`, async () => {
      const outcome = transformed(name, content, program, { slurp });
      if (typeof expected === 'string') assert.equal(await outcome, expected);
      else await assert.rejects(outcome, { code: 'refused', message: expected });
    });

  it('edits only the rows of the result, shows its first changes beforehand, and is one undo step', async () => {
    const content = '{"items": [\n{"k": "a", "n": 1},\n{"k": "b", "n": 2},\n{"k": "a", "n": 3}]}';
    const { bulk, text, act, session } = await openSession(content);
    act({ type: 'addCondition', condition: { steps: ['k'], value: '"a"' } });
    const edit = { type: 'transform', rows: { result: true }, jq: { program: 'select(.n > 1) | .n *= 10' } };
    const preview = await bulk.preview(1, edit, 1);
    assert.deepEqual(preview.transform.samples, [
      { line: 2, before: '{"k":"a","n":1}', after: [] },
      { line: 4, before: '{"k":"a","n":3}', after: ['{"k":"a","n":30}'] },
    ]);
    assert.equal(text(), content);
    await bulk.apply(1, edit, 1, preview);
    assert.equal(text(), '{"items": [\n{"k": "b", "n": 2},\n{"k": "a", "n": 30}]}');
    await session.history.travel('undo');
    assert.equal(text(), content);
  });

  it('edits a large file on all cores, and changes nothing after an error', async () => {
    const lineOf = (id, extra) => `{ "id": ${id}, "price": 1.50${extra} }\n`;
    const ids = Array.from({ length: 30_000 }, (_, id) => id);
    const target = scratchFile('a.jsonl', ids.map((id) => lineOf(id, ', "x": 1')).join(''));
    const document = await openDocument(target, { partSize: 100_000 });
    await assert.rejects(document.transform('del(.x) | select(1 / (.id - 29000) > 0)'), /at \$\[29000\]/);
    await document.transform('select(.id % 7 > 0) | del(.x) | .id += $step', { variables: { step: 1 } });
    await document.save();
    await document.close();
    assert.equal(
      fs.readFileSync(target, 'utf8'),
      ids
        .filter((id) => id % 7)
        .map((id) => lineOf(id + 1, ''))
        .join(''),
    );
  });
});
