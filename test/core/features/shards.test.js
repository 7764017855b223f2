const assert = require('node:assert/strict');
const fs = require('node:fs');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { openDocuments } = require('../../../dist/core');
const { check } = require('../../support/arbitrary');
const { collect } = require('../../support/core');
const { recordsOf, withDocument, writeFiles } = require('../../support/logs');

describe('several files as one tree', () => {
  it('have the records of all in their order, whatever the form of each', () => {
    const forms = {
      jsonl: (records) => records.map((record) => `${JSON.stringify(record)}\n`).join(''),
      json: (records) => JSON.stringify(records, null, 2),
      jsonc: (records) => `// note\n${JSON.stringify(records)}`,
      'json.gz': (records) => zlib.gzipSync(JSON.stringify(records)),
    };
    const shard = fc.tuple(
      fc.constantFrom(...Object.keys(forms)),
      fc.array(fc.record({ value: fc.jsonValue({ maxDepth: 2 }) })),
    );
    return check(
      [fc.array(shard, { minLength: 1 })],
      async (shards) => {
        const files = writeFiles(
          Object.fromEntries(shards.map(([form, records], index) => [`${20 - index}.${form}`, forms[form](records)])),
        );
        return withDocument(openDocuments(files), async (all) => {
          assert.deepEqual(await recordsOf(all), JSON.parse(JSON.stringify(shards.flatMap(([, records]) => records))));
          assert.deepEqual(await all.problems(), []);
        });
      },
      20,
    );
  });

  it('keep digits, name what is damaged or missing, refuse edits, and are read again after a change', async () => {
    const files = writeFiles({
      'one.json': '{"n":12345678901234567890}',
      'lists.jsonl': '[1]\n{"a":\n{"b":2}\n',
      'cut.json': '[3,\n4,',
    });
    await withDocument(openDocuments([...files, `${files[0]}.gone`]), async (all) => {
      assert.deepEqual(await collect(all.jq('.')), [
        '{"n":12345678901234567890}',
        '[1]',
        JSON.stringify('{"a":'),
        '{"b":2}',
        '3',
        '4',
      ]);
      const [, cut, gone] = await all.problems();
      assert.match(
        `${cut.message} ${gone.message}`,
        /^cut\.json is damaged at line \d.* one\.json\.gone cannot be read/,
      );
      await assert.rejects(all.patch([{ op: 'remove', path: '/0' }]), /read-only/);
      fs.writeFileSync(files[2], '[5]');
      await all.refresh();
      assert.deepEqual(
        [(await recordsOf(all)).slice(1), (await all.problems()).length],
        [[[1], '{"a":', { b: 2 }, 5], 2],
      );
    });
    await assert.rejects(openDocuments([`${files[0]}.gone`]), /cannot be read/);
    await assert.rejects(openDocuments([]), /at least one path/);
  });
});
