const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { nodeBundle } = require('../../../esbuild');
const { collect, core } = require('../../support/core');
const { scratchFile, scratchFolder } = require('../../support/files');
const { by, tableOf } = require('../../support/table');

/** The core as it would be built with one more entry in its register, and no other change. */
async function buildWithPairs() {
  const format = JSON.stringify(path.join(__dirname, '../../data/pairs-format.ts'));
  const register = (build) =>
    build.onLoad({ filter: /formats.register\.ts$/ }, (file) => ({
      contents: `import { pairsFormat } from ${format};${fs.readFileSync(file.path, 'utf8').replace('= [', '= [pairsFormat, ')}`,
      loader: 'ts',
    }));
  const outdir = scratchFolder();
  const entryPoints = { ...nodeBundle.entryPoints, internals: 'test/support/internals.js' };
  await esbuild.build({ ...nodeBundle, entryPoints, outdir, plugins: [{ name: 'register', setup: register }] });
  fs.copyFileSync(path.join(nodeBundle.outdir, 'kernel.wasm'), path.join(outdir, 'kernel.wasm'));
  return require(path.join(outdir, 'internals.js'));
}

describe('a third format', () => {
  let DocumentClient, client;
  before(async () => {
    ({ DocumentClient } = await buildWithPairs());
    client = new DocumentClient();
    await client.file.open({ name: scratchFile('a.pairs', '#pairs\nname=Ada\ncity=Zürich <1>\n') }, {});
    await client.view.open(1, 1);
  });
  after(() => client.close());

  it('has rows and paths', async () => {
    const { rows } = await client.view.act(1, []);
    assert.deepEqual(
      rows.slice(1).map(({ label, value }) => `${label}: ${value}`),
      ['name: Ada', 'city: Zürich <1>'],
    );
    assert.deepEqual(
      [await client.read.pathOf([1], 'display'), (await client.read.resolvePath('$.city')).address],
      ['/city', [1]],
    );
    assert.equal((await client.featuresFor({ view: 1 }).inspect.value([1], undefined, 0)).content, 'Zürich <1>');
  });

  it('is searched and queried', async () => {
    const found = async (request) =>
      (await collect(client.stream(({ search }) => search.addresses(request, [])))).flatMap(core.unpackAddresses);
    assert.deepEqual(await found({ mode: 'text', text: 'ZÜR' }), [[1]]);
    assert.deepEqual(await found({ mode: 'query', text: '$[?@ == "Ada"]' }), [[0]]);
  });

  it('makes a table', async () => {
    const { read } = await tableOf(client.featuresFor({ view: 1 }));
    assert.deepEqual((await read(by('value', true))).labels, ['city', 'name']);
  });

  it('is compared, with JSON too', async () => {
    for (const earlier of ['#pairs\ncity=Zürich <1>\nname=Bob\n', '{"name":"Bob","city":"Zürich <1>"}']) {
      const { listed } = await client.features.compare.differences({ name: scratchFile('earlier', earlier) }, {});
      assert.deepEqual(listed, [{ change: 'changed', path: '/name', node: 2, before: '"Bob"', after: '"Ada"' }]);
    }
  });

  it('is exported', async () => {
    const exported = async (form) => (await client.features.export.write({ root: [] }, form)).text;
    assert.equal(await exported({ format: 'json', style: 'compact' }), '{"name":"Ada","city":"Zürich <1>"}\n');
    assert.equal(await exported({ format: 'csv' }), 'name,city\r\nAda,Zürich <1>\r\n');
    assert.match(await exported({ format: 'xml' }), /<name>Ada<\/name>\s*<city>Zürich &lt;1&gt;<\/city>/);
  });

  it('spans many blocks, which rows, search, the table, compare and export all cross', async () => {
    const pairs = Array.from({ length: 30_000 }, (_, n) => [`key${n}`, `value ${(n * 7919) % 30_000}`]);
    const fileOf = (list) => scratchFile('many.pairs', `#pairs\n${list.map((pair) => `${pair.join('=')}\n`).join('')}`);
    const large = new DocumentClient();
    try {
      await large.file.open({ name: fileOf(pairs) }, { blockSize: 500, partSize: 50_000 });
      await large.view.open(1, 1);
      const { text } = await large.features.export.write({ root: [] }, { format: 'json' });
      assert.deepEqual(Object.entries(JSON.parse(text)), pairs);
      const { rows } = await large.view.act(1, [{ type: 'move', to: 'last' }]);
      assert.deepEqual([rows.at(-1).label, rows.at(-1).value].flat(), pairs.at(-1));
      const found = await collect(large.stream(({ search }) => search.addresses({ mode: 'text', text: 'e 2999' }, [])));
      const expected = pairs.flatMap(([, value], index) => (value.includes('e 2999') ? [[index]] : []));
      assert.deepEqual(found.flatMap(core.unpackAddresses), expected);
      const sorted = await (await tableOf(large.featuresFor({ view: 1 }))).read(by('value', true), 1);
      assert.deepEqual(sorted.texts, [['value 29999']]);
      const earlier = pairs.with(20_000, ['key20000', 'old']).toSpliced(100, 1);
      const { listed } = await large.features.compare.differences({ name: fileOf(earlier) }, {});
      assert.deepEqual(listed.map(({ change, path }) => `${change} ${path}`).sort(), [
        'added /key100',
        'changed /key20000',
      ]);
    } finally {
      await large.close();
    }
  });

  it('is read-only without an editor', () =>
    assert.rejects(client.change.edit({ type: 'delete' }, [[0]]), /A file of pairs cannot be edited/));
});
