// Skipping, columns and several threads, each against the plain way.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { check, sizes } = require('../../support/arbitrary');
const { core, dump, exported, openSession, search, shapeOf, treeOf } = require('../../support/core');
const { scratchFolder } = require('../../support/files');
const { filterQuery, recordFile, textSearch } = require('../../support/records');
const { assertTwinsAgree, twinOf } = require('../../support/twins');

const request = fc.oneof(
  textSearch,
  filterQuery.map((text) => ({ mode: 'query', text })),
);
const inParts = fc.tuple(sizes, fc.constantFrom(30, 100, 400)).map(([options, partSize]) => ({ ...options, partSize }));

describe('scanning', () => {
  it('finds with the kernel what the plain evaluator finds', () =>
    check(
      [recordFile, sizes, fc.array(request, { minLength: 6 })],
      ([name, text], options, requests) => {
        const tree = treeOf(text, name, options);
        for (const each of requests)
          assert.deepEqual(search(twinOf(tree, false), each), search(twinOf(tree, true), each), each.text);
      },
      600,
    ));

  it('gives in parts, on several threads, the matches, exports and shape of one plain pass', async () => {
    const file = path.join(scratchFolder(), 'out');
    await check(
      [recordFile, inParts, request, fc.constantFrom('xml', 'xml-w3c', 'json', 'csv')],
      async ([name, text], options, wanted, format) => {
        const plain = twinOf(treeOf(text, name, { kernel: false }), true);
        if (plain.root < 0) return;
        const { session, features, find, tree } = await openSession(text, name, options);
        await find(wanted, true);
        const { matches } = session.view(1).finder;
        const nodes = Array.from({ length: matches.length }, (_, index) => matches.at(index));
        const pointers = search(plain, wanted);
        assert.deepEqual(
          nodes.map((node) => core.pathOf(tree(), node, 'pointer')),
          pointers,
        );
        const lineages = new Set(nodes.flatMap((node) => core.lineage(plain, node)));
        const shown = [...matches.shown];
        const isMember = (node) => wanted.mode !== 'query' && lineages.has(plain.parent(node));
        assert.deepEqual(
          shown.filter((node) => lineages.has(node) || !isMember(node)),
          [...lineages].sort((a, b) => a - b),
        );
        await find(wanted);
        await features.export.write({ result: true }, { format: 'json' }, file);
        assert.equal(
          fs.readFileSync(file, 'utf8'),
          (await features.export.write({ result: true }, { format: 'json' })).text,
        );
        assert.equal(JSON.parse(fs.readFileSync(file, 'utf8')).length, pointers.length);
        await features.export.write({ root: [] }, { format }, file);
        assert.equal(fs.readFileSync(file, 'utf8'), exported(plain, { format }));
        assert.equal((await features.shape.report([])).schema, core.toJsonSchema(shapeOf(plain)));
        await session.close();
      },
      150,
    );
  });

  it('adds the shapes of parts up to that of the whole', () =>
    check([recordFile, fc.nat(), fc.nat()], ([name, text], ...cuts) => {
      const tree = twinOf(treeOf(text.replaceAll('type', 'd'), name, {}), false);
      if (tree.root < 0) return;
      const edges = [
        ...new Set([tree.root, ...cuts.map((cut) => tree.root + (cut % (tree.nodeCount - tree.root))), tree.nodeCount]),
      ].sort((a, b) => a - b);
      const sum = new core.ShapeAccumulator();
      edges.slice(1).forEach((to, index) => sum.add(core.shapeOfPart(tree, tree.root, { from: edges[index], to })));
      assert.deepEqual(core.shapeLinesOf(sum.shape, ''), core.shapeLinesOf(shapeOf(twinOf(tree, true)), ''));
    }));

  it('keeps the tag of the first objects in every part', async () => {
    const text = '{"type":"a","x":1}\n{"type":"b","y":1}\n{"method":"GET"}\n'.repeat(40);
    const { features } = await openSession(text, 'a.jsonl', { blockSize: 1, partSize: 70 });
    assert.equal((await features.shape.report([])).types, core.toTypeScript(shapeOf(treeOf(text, 'a.jsonl'))));
  });

  it('takes only true stretches from those that were indexed ahead', () => {
    let taken = 0;
    check(
      [recordFile, inParts],
      ([name, text], options) => {
        const loading = new core.Loading(core.Base.open(name, core.memoryOrigin(Buffer.from(text)), options));
        const { tree, base } = loading;
        const { partSize } = options;
        for (let start = Math.floor(tree.bytes.size / partSize) * partSize; start > 0; start -= partSize) {
          const stretch = tree.reader.indexAhead({ start, end: start + partSize }, base.blockSize);
          if (stretch)
            loading.offer(new Proxy(stretch, { get: (all, key) => ((taken += key === 'records'), all[key]) }));
        }
        while (loading.step());
        assertTwinsAgree(loading.tree);
        assert.deepEqual(dump(loading.tree), dump(treeOf(text, name, { kernel: false })));
      },
      800,
    );
    assert.ok(taken > 800, `${taken} stretches`);
  });

  it('gives each node of a trail its address, in any order', () =>
    check([recordFile, sizes, fc.array(fc.nat(), { minLength: 20 })], ([name, text], options, picks) => {
      const tree = treeOf(text, name, options);
      if (tree.root < 0) return;
      const trail = new core.Trail(tree);
      const nodes = picks.map((pick) => tree.root + (pick % (tree.nodeCount - tree.root)));
      const order = [...nodes, ...nodes.toSorted((a, b) => a - b)];
      assert.deepEqual(
        core.unpackAddresses(order.flatMap((node) => trail.packedAddress(node))),
        order.map((node) => core.addressOf(tree, node)),
      );
    }));
});
