const assert = require('node:assert/strict');
const fc = require('fast-check');
const p3 = require('json-p3');
const { check, layout, sizes, spell, uniqueModel } = require('../../support/arbitrary');
const { core, openSession, treeOf } = require('../../support/core');
const { nlfData } = require('../../support/files');
const { writeNlf } = require('../../support/nlf');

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
