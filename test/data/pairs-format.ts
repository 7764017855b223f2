import { Kind } from '../../src/core/tree/kind';
import type { Format } from '../../src/core/tree/format';

const MAGIC = '#pairs\n';
const [LINE_FEED, EQUALS] = Buffer.from('\n=');

/** A format for the test of the register: after its first line, one `key=value` a line, read as one object. */
export const pairsFormat: Format = {
  traits: {
    name: 'pairs',
    title: 'A file of pairs',
    isText: false,
    isData: true,
    shownNotation: 'pointer',
    notations: ['pointer'],
    searchParts: { all: 'Keys and values' },
    kinds: { string: 'Values' },
  },
  recognizeBytes: (head) => (head.toString('latin1').startsWith(MAGIC) ? { format: 'pairs' } : undefined),
  reader: (bytes) => ({
    records: false,
    scan(table, { cutAt, blockSize }) {
      let start = table.offset;
      if (table.firstNode === 0) {
        table.add(Kind.Array, 0, 0, 0);
        table.add(Kind.Object, 0, 0, 0);
        start = MAGIC.length;
      }
      const stop = Math.min(cutAt, table.offset + blockSize);
      while (start < bytes.size && (start < stop || table.count === 0)) {
        const end = bytes.find(LINE_FEED, start);
        const equals = bytes.find(EQUALS, start, end);
        table.add(Kind.String, start, equals, equals + 1, end);
        start = end + 1;
      }
      table.endOffset = Math.min(start, bytes.size);
      table.last = start >= bytes.size;
      if (!table.last) return;
      table.close(bytes.size);
      table.close(bytes.size);
    },
    summarize: (table) => table.summarize(0, () => 0),
    key: ({ starts, keyEnds }, row) => (keyEnds[row] > starts[row] ? bytes.text(starts[row], keyEnds[row]) : undefined),
    text: ({ valueStarts, ends }, row) => bytes.text(valueStarts[row], ends[row]),
    textPieces: ({ start, end }) => [bytes.text(start, end)],
  }),
};
