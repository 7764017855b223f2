// The kernel against its plain twin.
const assert = require('node:assert/strict');
const { core, dump, nodesOf } = require('./core');

/** The same bytes and index, read as a job reads them, or by the plain scanner alone. */
function twinOf({ bytes, format, dialect, index, constructor }, isPlain) {
  const tree = new constructor(bytes, format, dialect, index, 'streaming');
  if (isPlain) tree.reader.decode = undefined;
  if (isPlain) tree.format = { ...format, candidates: undefined, recordsFrom: undefined };
  return tree;
}

const recordOf = ({ levels, opened, ...counts }) => ({
  ...counts,
  levels: [...levels],
  opened: [...opened],
  hasBadBytes: 0,
});

/** Each block of the index is what the plain scanner makes of its bytes, and the decoder gives that scanner's nodes. */
function assertTwinsAgree(tree) {
  const { index, reader } = tree;
  const table = new core.DecodedBlock();
  for (const cursor = index.atNode(0); !cursor.atEnd; cursor.next()) {
    table.begin(cursor);
    const cutAt = cursor.endNode === index.end.node ? Infinity : cursor.endOffset;
    reader.scan(table, { open: index.openAt(cursor.node), cutAt, blockSize: Infinity });
    assert.deepEqual(recordOf(cursor.block), recordOf(reader.summarize(table)), `the block at ${cursor.offset}`);
  }
  const read = (twin) => [
    dump(twin),
    nodesOf(twin).map((node) => [twin.key(node), twin.isContainer(node) || twin.text(node)]),
  ];
  assert.deepEqual(read(twinOf(tree, false)), read(twinOf(tree, true)), 'the decoder and the plain scanner differ');
}

module.exports = { assertTwinsAgree, twinOf };
