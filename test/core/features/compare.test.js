const assert = require('node:assert/strict');
const zlib = require('node:zlib');
const fc = require('fast-check');
const p3 = require('json-p3');
const { openDocument } = require('../../../dist/core');
const { check, layout, model, sizes, spell, uniqueModel } = require('../../support/arbitrary');
const { compact, core, nodesOf, openSession, treeOf } = require('../../support/core');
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
    ['{"a":1,"a":2}', '{"a":2}', 'removed $.a'],
    ['{"a":1,"a":2}', '{"a":1.0, "a":3}', 'changed $.a'],
    ['[{"a":2}]', '[{"a":1,"a":2}]', 'changed $[0]'],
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

  it('gives a patch that leaves exactly the target’s repeated keys, and suits a library that sees none', () => {
    const canonical = ({ raw, items, members }) =>
      items?.map(canonical) ??
      members?.map(([key, value]) => [JSON.parse(key), canonical(value)]).sort(([a], [b]) => a.localeCompare(b)) ??
      raw;
    const modelOf = (tree, node) => {
      const inner = [...core.children(tree, node)];
      if (!tree.isContainer(node)) return { raw: tree.text(node) };
      if (compact(tree, node)[0] === '[') return { items: inner.map((child) => modelOf(tree, child)) };
      return { members: inner.map((child) => [JSON.stringify(tree.key(child)), modelOf(tree, child)]) };
    };
    const leaf = fc.constantFrom({ raw: '1' }, { raw: '2' });
    const objectOf = (inner) =>
      fc
        .array(fc.tuple(fc.constantFrom('"a"', '"\\u0061"', '"b"'), inner), { maxLength: 4 })
        .map((members) => ({ members }));
    const object = objectOf(
      fc.oneof(
        leaf,
        objectOf(leaf),
        objectOf(leaf).map((item) => ({ items: [item] })),
      ),
    );
    return check([object, object], async (first, second) => {
      const document = await openSession(spell(first));
      const patch = core.patchBetween(document.tree(), treeOf(spell(second)));
      await document.edit({ type: 'patch', json: patch }, '');
      assert.deepEqual(canonical(modelOf(document.tree(), 1)), canonical(second));
      assert.deepEqual(p3.jsonpatch.apply(JSON.parse(patch), JSON.parse(spell(first))), JSON.parse(spell(second)));
    });
  });

  it('refuses a patch, and marks a comparison, where either side could not be read in full', async () => {
    const lines = Array.from({ length: 3000 }, (_, n) => `{"n":${n}}\n`).join('');
    const python = `[${"{'a':'b'},".repeat(5000)}{'a':True}]`;
    const packed = zlib.gzipSync(lines);
    const whole = scratchFile('whole.jsonl', lines);
    const DAMAGED = [
      ['trailer.jsonl.gz', packed.subarray(0, -4)],
      ['cut.jsonl.gz', packed.subarray(0, packed.length >> 1)],
      ['unreadable.jsonl.gz', Buffer.concat([packed.subarray(0, 10), Buffer.alloc(50, 255)])],
      ['cut.json', '[1,2'],
      ['last-line.jsonl', `${lines}{"n":`],
      ['page.json', '<!DOCTYPE html><html></html>'],
      ['call.json', '[ObjectId("aa")]'],
      ['many-errors.json', python.slice(0, -2)],
    ];
    const sound = await openSession(undefined, whole, {});
    for (const [name, content] of DAMAGED) {
      const file = scratchFile(name, content);
      const damaged = await openSession(undefined, file, {});
      const causes = (await damaged.read.problems()).map(({ message }) => message);
      for (const [{ features }, other, side] of [
        [sound, file, name],
        [damaged, whole, 'This document'],
      ]) {
        const says = (text) => text.includes(`${side} could not be read in full. `);
        const refusal = await features.compare
          .patchFrom({ name: other }, {})
          .then(assert.fail, ({ message }) => message);
        assert.ok(says(refusal), refusal);
        if (name.endsWith('.gz'))
          assert.ok(
            causes.some((cause) => refusal.includes(cause)),
            refusal,
          );
        const caveats = await features.compare.differences({ name: other }, {}).then(
          (comparison) => comparison.partial && comparison.caveats.join(),
          ({ message }) => message,
        );
        assert.ok(says(caveats), name);
      }
    }
    const standard = await openSession(python.replaceAll("'", '"').replace('True', 'true'), 'a.json', {});
    assert.equal(await standard.features.compare.patchFrom({ name: scratchFile('a.json', python) }, {}), '[]\n');
  });

  it('says that it leaves out the text around a log’s records', () => {
    const [before, after] = ['10:00', '11:00'].map((time) => treeOf(`${time} INFO {"n":1}\n`.repeat(3), 'a.log'));
    assert.match(core.compareTrees(before, after).caveats.join(), /not compared/);
  });

  it('reads a container alike when it is indexed in small blocks', () =>
    check(
      [fc.array(model, { minLength: 2, maxLength: 4 }), sizes, fc.nat(), fc.constantFrom('\n', '//\n')],
      (values, options, pick, between) => {
        const tree = treeOf(values.map((value) => spell(value)).join(between), 'a.json', options);
        const containers = nodesOf(tree).filter((node) => tree.isContainer(node));
        const top = containers[pick % containers.length];
        const small = core.withSmallBlocks(tree, top, 8);
        const facts = (of, node) => [
          of.key(node),
          of.value(node),
          of.after(node),
          of.childCount(node),
          core.hashOf(of, node),
        ];
        for (let node = tree.after(top) - 1; node > top; node--)
          assert.deepEqual(facts(small, node), facts(tree, node));
      },
    ));

  it('finds the few changes among more reordered members than the cache holds', () => {
    const count = 10_007;
    const member = (n, last) => `"k${n}":[${'0,'.repeat(90)}${last}]`;
    const before = Array.from({ length: count }, (_, index) => member((index * 7919) % count, 0));
    const after = Array.from({ length: count }, (_, n) => member(n, Number(n % 5000 === 1)));
    const [a, b] = [before, after].map((members) => treeOf(`[{${members}},${members === after}]`, 'a.json', {}));
    assert.deepEqual(
      JSON.parse(core.patchBetween(a, b)).map(({ path }) => path),
      ['/0/k1/90', '/0/k5001/90', '/0/k10001/90', '/1'],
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
