const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, json } = require('../../../support/arbitrary');
const { core, TINY, treeOf } = require('../../../support/core');
const { loadOracle, runJq, runOnTree } = require('../../../support/jq');
const { program, value } = require('../../../support/jq-programs');

/** `-0` is among the listed differences, also inside strings. */
const withoutNegativeZero = (outputs) => outputs.map((output) => output.replace(/-0(?![.\d])/g, '0'));

describe('the jq language', () => {
  let oracle;
  before(async () => (oracle = await loadOracle()));

  it('agrees with jq on random programs', () =>
    check(
      [program, value],
      async (text, input) => {
        const theirs = await oracle(text, JSON.stringify(input));
        fc.pre(theirs !== undefined);
        const ours = runJq(text, JSON.stringify(input));
        assert.deepEqual(withoutNegativeZero(ours.outputs), withoutNegativeZero(theirs.outputs));
        assert.equal(ours.error !== undefined, theirs.error !== undefined, `${ours.error?.message} / ${theirs.error}`);
      },
      600,
    ));

  it('has every builtin of jq, except those for modules', async () => {
    const { outputs } = await oracle('builtins[]', 'null');
    const ours = new Set(core.builtinSignatures());
    const missing = outputs.map((each) => JSON.parse(each)).filter((signature) => !ours.has(signature));
    assert.deepEqual(missing.sort(), ['get_jq_origin/0', 'get_prog_origin/0', 'get_search_list/0', 'modulemeta/0']);
  });

  it('accepts and refuses mutated programs as jq does, and gives each refusal a place', () => {
    const insertion = fc.constantFrom('', '', ...'.|,()[]{}"\\$?:;@#-=e1 \n', 'as', 'def', '\\(', '?//', 'end', '😀');
    return check(
      [program, fc.array(fc.tuple(fc.nat(), fc.nat(2), insertion), { minLength: 1, maxLength: 2 })],
      async (whole, changes) => {
        const mutated = changes.reduce((text, [place, cut, added]) => {
          const [characters, at] = [[...text], place % text.length];
          return characters.toSpliced(at, cut, added).join('');
        }, whole);
        const text = `empty | ${mutated}`;
        const [{ error }, theirs] = [runJq(text, 'null'), await oracle(text, 'null')];
        // jq takes `.a.[1]` but not `.a.[1:]`. We take both.
        fc.pre(theirs !== undefined && !/unexpected ':', expecting '\|'/.test(theirs.error));
        assert.equal(error !== undefined, theirs.error !== undefined, `${error?.message} / ${theirs.error}`);
        if (error) assert.ok(error.position >= 0 && error.position <= text.length);
      },
      400,
    );
  });

  it('reads the same values from bytes as through the tree', () =>
    check([fc.array(json, { minLength: 1, maxLength: 4 }), sizesAndPrograms()], (texts, [blockSize, text]) => {
      const plain = treeOf(texts.join('\n'), 'test.json', { ...TINY, blockSize });
      // A comment makes a block irregular, and irregular blocks are read through the tree.
      const commented = treeOf(`${texts.join('/**/\n')}/**/`, 'test.jsonc', {});
      assert.deepEqual(runOnTree(plain, text).outputs, runOnTree(commented, text).outputs);
    }));

  it('keeps the spelling of what it does not change', () => {
    const input = '{"big": 12345678901234567890123, "price": 1.50, "e": 1E+2, "text": "\\u00e9\\/", "n": 1}';
    assert.deepEqual(runJq('.n += 1', input).outputs, [
      '{"big":12345678901234567890123,"price":1.50,"e":1E+2,"text":"\\u00e9\\/","n":2}',
    ]);
    assert.deepEqual(runJq('[.big, .price, .e, .price + 0]', input).outputs, [
      '[12345678901234567890123,1.50,1E+2,1.5]',
    ]);
  });

  it('never lets a new version of a long array change an older one', () => {
    const step = fc.tuple(
      fc.nat(),
      fc.constantFrom(
        '.[3] = $n',
        '.[39] += 1',
        '.[-1] = $n',
        '. + [$n]',
        '.[1:]',
        '.[length] = $n',
        '.[] as $x | .[5] = $x | select($x == 7)',
        'map(. + 1)',
        '.[2, 4] = $n',
        'sort',
      ),
    );
    return check([fc.array(step, { minLength: 5, maxLength: 25, size: 'max' })], async (steps) => {
      const versions = steps.map(
        ([from, change], n) =>
          `(${n} as $n | $v${from % 3 ? n : from % (n + 1)} | first((${change}), .)) as $v${n + 1} | `,
      );
      const text = `. as $v0 | ${versions.join('')}${steps.map((_, n) => `$v${n}`).join(', ')}`;
      const input = JSON.stringify(Array.from({ length: 50 }, (_, n) => n));
      assert.deepEqual(runJq(text, input).outputs, (await oracle(text, input)).outputs);
    });
  });

  it('sees no value where a record is cut off', () =>
    assert.deepEqual(runOnTree(treeOf('{"n":1}\n{"n":\n{"n":3}\n{"n":25', 'a.jsonl'), '.n').outputs, [
      '1',
      'null',
      '3',
      'null',
    ]));

  it('reaches neither the environment nor other files', () => {
    assert.deepEqual(runJq('env, $ENV, $ENV.PATH, input_filename', 'null').outputs, ['{}', '{}', 'null', 'null']);
    for (const text of ['import "a" as a; .', 'include "a"; .', 'import "a" as $a; .', '"a" | modulemeta'])
      assert.match(runJq(text, 'null').error.message, /modules|other files/);
  });

  it('names the place in the program and the record of an error, after the outputs before it', () => {
    const { outputs, error } = runJq('.id, .a + 1', '{"id":1,"a":1}\n\n{"id":2,"a":"x"}\n{"id":3}');
    assert.deepEqual(outputs, ['1', '2', '2']);
    assert.equal(error.message, 'string ("x") and number (1) cannot be added, at $[1] in line 3.');
    assert.equal(error.position, '.id, .a '.length);
  });
});

function sizesAndPrograms() {
  return fc.tuple(
    fc.constantFrom(1, 50, 32_768),
    fc.constantFrom(
      'tojson',
      '[paths]',
      '[..|scalars]',
      '[.. | .a?, .item?] | tojson',
      '[.[]?] | length',
      '[tostream] | tojson',
    ),
  );
}
