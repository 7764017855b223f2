const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check, sizes } = require('../../support/arbitrary');
const { core, dump, openSession, treeOf } = require('../../support/core');

const addressesOf = (pieces) =>
  [...core.runsOf(pieces)].flatMap(({ start, end }) =>
    Array.from({ length: end - start }, (_, index) => start + index),
  );
const nodesOf = (pieces) => [pieces, ...(pieces.height > 0 ? pieces.items.flatMap(nodesOf) : [])];

/** Every second byte of some content, so that each is a run of its own. */
function shredded(runs) {
  const builder = new core.PiecesBuilder();
  for (let run = 0; run < runs; run++) builder.add({ start: run * 2, end: run * 2 + 1 });
  return builder.build();
}

describe('pieces', () => {
  it('follow any splices as a plain list does, and tell what two versions share', () =>
    check(
      [fc.nat(3000), fc.array(fc.tuple(fc.nat(), fc.nat(80), fc.nat(), fc.nat(2000), fc.boolean()), { minLength: 8 })],
      (runs, edits) => {
        const added = new core.AddedBytes();
        let pieces = shredded(runs);
        for (const [at, cut, from, length, copies] of edits) {
          const before = addressesOf(pieces);
          const range = (start, count) => ({
            start: start % (before.length + 1),
            end: Math.min(before.length, (start % (before.length + 1)) + count),
          });
          const [{ start, end }, copy, address] = [range(at, cut), range(from, length), added.nextAddress];
          const later = core.applySplices(pieces, [{ start, end, parts: [copies ? copy : 'x'] }], added).pieces;
          const after = before.toSpliced(
            start,
            end - start,
            ...(copies ? before.slice(copy.start, copy.end) : [address]),
          );
          assert.deepEqual(addressesOf(later), after);
          const kept = core.keptBetween(pieces, later);
          for (const run of kept)
            assert.deepEqual(after.slice(run.to, run.to + run.length), before.slice(run.from, run.from + run.length));
          if (!copies)
            assert.equal(
              kept.reduce((total, run) => total + run.length, 0),
              after.length - 1,
            );
          pieces = later;
        }
      },
      100,
    ));

  it('share all but a few nodes with the version before', () => {
    const added = new core.AddedBytes();
    let pieces = shredded(100_000);
    for (let edit = 0; edit < 20; edit++) {
      const known = new Set(nodesOf(pieces));
      pieces = core.applySplices(pieces, [{ start: edit * 4321, end: edit * 4321 + 1, parts: ['ab'] }], added).pieces;
      assert.ok(nodesOf(pieces).filter((node) => !known.has(node)).length < 20);
    }
  });

  it('give far undo steps their index again', () =>
    check(
      [sizes, fc.constantFrom('a.json', 'a.jsonl'), fc.array(fc.nat(), { minLength: 40, maxLength: 45 })],
      async (options, name, picks) => {
        const records = Array.from({ length: 60 }, (_, index) => `{"a":[${index},{"b":"some text"}]}`);
        const document = await openSession(
          name === 'a.json' ? `[${records}]` : `${records.join('\n')}\n`,
          name,
          options,
        );
        const edits = [
          { type: 'delete' },
          { type: 'duplicate' },
          { type: 'wrap', kind: 'array' },
          { type: 'setValue', text: '{"c":1}' },
        ];
        const texts = [document.text()];
        for (const pick of picks) if (await document.edit(edits[pick % 4], [pick % 19])) texts.push(document.text());
        const visit = async (direction, text) => {
          await document.change.travel(direction);
          assert.deepEqual([document.text(), dump(document.tree())], [text, dump(treeOf(text, name, {}))]);
        };
        for (const text of texts.toReversed().slice(1)) await visit('undo', text);
        for (const text of texts.slice(1)) await visit('redo', text);
      },
      6,
    ));
});
