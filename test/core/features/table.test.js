const assert = require('node:assert/strict');
const { at, openSession } = require('../../support/core');

describe('table', () => {
  it('has the union of keys as columns, sorts exactly, and leads back to nodes', async () => {
    const {
      features: { table },
      tree,
    } = await openSession(
      '{"n":9007199254740993}\n{"s":"b"}\n{"n":9007199254740992,"s":"a"}\n{"n":null}\n{"n":2}\n',
      'a.jsonl',
    );
    assert.deepEqual((await table.open([])).headings, ['n', 's']);
    const labels = async () => (await table.rows(0, 10, 0, 2)).map(({ label }) => label).join('');
    await table.sort({ column: 0, descending: false });
    assert.equal(await labels(), '42031');
    await table.sort({ column: 0, descending: true });
    assert.equal(await labels(), '02431');
    assert.deepEqual((await table.rows(1, 1, 1, 1))[0].cells, [
      { node: at(tree(), '/2/s'), kind: 'string', text: '"a"' },
    ]);
  });
});
