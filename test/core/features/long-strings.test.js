const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check } = require('../../support/arbitrary');
const { core, openSession, search } = require('../../support/core');

describe('long strings', () => {
  it('are ordered by code point, however they are cut into pieces', () => {
    const pieces = fc.array(fc.constantFrom('', 'a', 'ab', 'b', '\uffff', '😀', 'a😁'), { maxLength: 4 });
    check([pieces, pieces, pieces], (shared, first, second) => {
      const [a, b] = [
        [...shared, ...first],
        [shared.join(''), ...second],
      ];
      assert.equal(
        Math.sign(core.compareTexts(a, b)),
        Buffer.compare(Buffer.from(a.join('')), Buffer.from(b.join(''))),
      );
    });
  });

  it('are compared past the limit for text, which whatever needs them whole names', async () => {
    const { read, tree, features } = await openSession(`[{"s":"${'x'.repeat(2 ** 26)}","t":"xy"}]`, 'a.json', {});
    const info = await read.node([0, 0]);
    assert.deepEqual([info.kind, info.text], ['string', undefined]);
    assert.match(info.textOmitted, /limit .* is 64 MiB/);
    const query = (filter) => search(tree(), { mode: 'query', text: `$[?${filter}]` });
    assert.deepEqual(query('@.s > "xx" && @.s < @.t && @.s != "x" && !(@.s >= "y")'), ['/0']);
    assert.throws(() => query('match(@.s, ".*")'), /limit for match\(\) and search\(\) is 64 MiB/);
    await assert.rejects(features.counts.values('$[*]', '@.s', 1), /limit for a value that is counted is 64 MiB/);
  });
});
