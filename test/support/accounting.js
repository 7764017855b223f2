// The property that no reading drops text: each word of a file is in some row, and search finds it.
const assert = require('node:assert/strict');
const { nodesOf, search } = require('./core');

/** Runs of letters, but for those that an escape or a colour code begins, and those that Repair spells otherwise. */
function wordsOf({ bytes }) {
  // eslint-disable-next-line no-control-regex
  const text = bytes.text(0, bytes.size).replace(/\x1b\[[\d;]*[mK]|\\+[^]\w*/g, ' ');
  return [...new Set(text.match(/[a-z]{4,}/g))].filter(
    (word) => !/^(none|true|false|null|nfinity|[a-fx]+)$/.test(word),
  );
}

function assertAccountedFor(tree) {
  const { format } = tree;
  const shown = nodesOf(tree)
    .flatMap((node) => [
      tree.key(node),
      tree.isContainer(node) ? '' : tree.text(node),
      ...[format.textBeside, format.comments, format.remarks].flatMap((ask) => ask(tree, node)),
    ])
    .join('\n');
  for (const word of wordsOf(tree)) {
    assert.ok(shown.includes(word), `"${word}" is in no row`);
    const found = search(tree, { text: word, matchCase: true });
    assert.notEqual(found.length, 0, `"${word}" is not found`);
    // This pattern has no literal to skip to, so each node is looked at.
    const everywhere = search(tree, { text: `${word}|[^\\s\\S]`, regex: true, matchCase: true });
    assert.deepEqual(found, everywhere, `the quick search for "${word}" misses a row`);
  }
}

module.exports = { assertAccountedFor, wordsOf };
