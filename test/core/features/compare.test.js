const assert = require('node:assert/strict');
const fc = require('fast-check');
const p3 = require('json-p3');
const { openDocument } = require('../../../dist/core');
const { check, layout, sizes, spell, uniqueModel } = require('../../support/arbitrary');
const { core, openSession, treeOf } = require('../../support/core');
const { nlfData, scratchFile } = require('../../support/files');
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
    ['[{"id":1,"v":1},{"id":2},{"id":3}]', '[{"id":2},{"id":3},{"id":1,"v":2}]', 'moved $[2], changed $[2].v'],
    [
      '[{"sku":"a","n":1},{"sku":"b","n":2}]',
      '[{"sku":"b","n":2,"x":0},{"sku":"a","n":1}]',
      'moved $[0], added $[0].x',
    ],
    ['[{"id":1,"v":"a"}]', '[{"id":2,"v":"a"}]', 'changed $[0].id'],
    ['[{"id":1,"v":"a"}]', '[{"id":2,"v":"b"}]', 'removed $[0], added $[0]'],
    ['[[1],[2],[3]]', '[[3],[1],[2]]', 'moved $[0]'],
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

  const RECORDS = {
    'an id': (n, v) => ({ v, id: n }),
    'nothing of their own': (n, v) => ({ v: (n % 50) + (v - n) * 45 * (n % 2 ? 1 : -1), w: n % 3 }),
    'a changing first member': (n, v) => ({ v: v * 7, text: `row ${n}` }),
    'no keys': (n, v) => [n * 2, v],
  };
  for (const [name, record] of Object.entries(RECORDS))
    it(`finds one difference for each of many changed records with ${name}`, () => {
      const [before, after] = [0, 1].map((by) =>
        treeOf(JSON.stringify(Array.from({ length: 20_000 }, (_, n) => record(n, n + by))), 'a.json', {}),
      );
      assert.equal(core.compareTrees(before, after).total, 20_000);
    });

  it('moves shuffled records, and changes in each only what has changed', () => {
    const ids = fc.shuffledSubarray([...Array(12).keys()]);
    check([ids, ids, fc.subarray([...Array(12).keys()])], (earlier, later, changed) => {
      const before = earlier.map((id) => ({ tags: [id, 'a'], id }));
      const after = later.map((id) => ({ tags: [id, changed.includes(id) ? 'b' : 'a'], id }));
      const patch = JSON.parse(core.patchBetween(treeOf(JSON.stringify(before)), treeOf(JSON.stringify(after))));
      const count = (op) => patch.filter((operation) => operation.op === op).length;
      const kept = later.filter((id) => earlier.includes(id));
      assert.deepEqual(
        [count('add'), count('remove'), count('replace')],
        [later.length - kept.length, earlier.length - kept.length, kept.filter((id) => changed.includes(id)).length],
      );
      assert.deepEqual(p3.jsonpatch.apply(patch, before), after);
    });
  });

  it('is patchFrom in the API', async () => {
    const document = await openDocument(scratchFile('later.json', '{"n":9007199254740993}'));
    const patch = await document.patchFrom(scratchFile('earlier.json', '{"n":9007199254740992}'));
    assert.equal(patch.replace(/\s/g, ''), '[{"op":"replace","path":"/n","value":9007199254740993}]');
    await assert.rejects(document.patchFrom(scratchFile('a.nlf', nlfData('minimal.nlf'))), /cannot be compared/);
    await document.close();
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
