// The mutation fuzzer for both readers. The tests run it briefly, and `npm run fuzz` for as long as is asked.
const assert = require('node:assert/strict');
const { isUtf8 } = require('node:buffer');
const fc = require('fast-check');
const { json, model, spell } = require('../../support/arbitrary');
const { assertAccountedFor, wordsOf } = require('../../support/accounting');
const { compact, core, dump, exported, nodesOf, openSession, problemsOf, treeOf } = require('../../support/core');
const { mixedLog } = require('../../support/mixed-log');
const { log, nearJson } = require('../../support/near-json');
const { nlfModel, writeNlf } = require('../../support/nlf');
const { assertTwinsAgree } = require('../../support/twins');
const { parseXml } = require('../../support/xml');

const FRAGMENTS = [
  ...'"\',:[]{}()<>\n\t\\-+.e01 u\x1e\ufeff\u00a0\u2028“”',
  ...'\r\n \\u \\x // /* */ //wordy #wordy ... wordy true nul None NaN 0x f( ${ {{ }} \x1b[0m'.split(' '),
  ' '.repeat(61),
  ...[
    '00',
    '01',
    '80',
    'c0af',
    'e08080',
    'eda080',
    'f4908080',
    'f0',
    'ff',
    'ffffffffffffffff',
    '3fffffffffffffff',
    '05244c495354',
    '052441545452',
  ].map((hex) => Buffer.from(hex, 'hex')),
].map((fragment) => Buffer.from(fragment));

const mutation = fc.record({
  place: fc.nat(),
  removed: fc.constantFrom(0, 0, 1, 1, 2, 9, Infinity),
  fragment: fc.option(fc.constantFrom(...FRAGMENTS)),
  overwrites: fc.boolean(),
});

function mutate(original, mutations) {
  return mutations.reduce((bytes, { place, removed, fragment, overwrites }) => {
    const start = place % (bytes.length + 1);
    const inserted = fragment ?? Buffer.alloc(0);
    return Buffer.concat([
      bytes.subarray(0, start),
      inserted,
      bytes.subarray(start + (overwrites ? inserted.length : removed)),
    ]);
  }, Buffer.from(original));
}

const records = fc.array(model, { maxLength: 6 }).map((values) => values.map((value) => `${spell(value)}\n`).join(''));
const seeds = fc.oneof(
  ...[nearJson, log, mixedLog].map((files) => files.map(({ text, name }) => [text, name])),
  fc.tuple(json, fc.constantFrom('a.json', 'a.json', 'a.jsonc', 'a.json5')),
  fc.tuple(records, fc.constantFrom('a.jsonl', 'a.json')),
  fc.tuple(
    fc.tuple(nlfModel, fc.boolean()).map((values) => writeNlf(...values)),
    fc.constant('a.nlf'),
  ),
);
const mutated = fc
  .tuple(seeds, fc.array(mutation, { maxLength: 3 }))
  .map(([[original, name], mutations]) => ({ name, hex: mutate(original, mutations).toString('hex') }));

function isValidJson(bytes) {
  try {
    JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    return true;
  } catch {
    return false;
  }
}

/** Whatever the bytes are, every reading of them agrees, stays inside them, and can be used. */
function examine({ name, hex }, sizes) {
  const bytes = Buffer.from(hex, 'hex');
  const tree = treeOf(bytes, name, sizes);
  assertTwinsAgree(tree);
  assert.deepEqual(dump(tree), dump(treeOf(bytes, name, { kernel: false })), 'the result depends on where blocks end');
  assert.equal(tree.index.end.offset, tree.bytes.size);
  const problems = problemsOf(tree);
  for (const { offset } of problems) assert.ok(offset >= 0 && offset <= tree.bytes.size);
  if (name === 'a.json' && tree.bytes.size === bytes.length && isValidJson(bytes)) assert.deepEqual(problems, []);
  else if (name === 'a.json' && tree.bytes.size === bytes.length)
    assert.notEqual(problems.length, 0, 'invalid JSON has no problem');
  if (tree.root < 0) return assert.notEqual(problems.length, 0);
  for (const node of nodesOf(tree)) {
    const parent = Math.max(0, tree.parent(node));
    const edges = [
      tree.start(parent),
      tree.start(node),
      tree.keyEnd(node),
      tree.valueStart(node),
      tree.end(node),
      tree.end(parent),
    ];
    assert.deepEqual(
      edges,
      edges.toSorted((a, b) => a - b),
      `node ${node} is out of its bounds`,
    );
    for (const ask of ['preview', 'remarks', 'comments', 'textBeside']) tree.format[ask]?.(tree, node);
    core.inspect(tree, node, undefined, 0);
  }
  if (tree.format.traits.isText) assertAccountedFor(tree);
  JSON.parse(exported(tree, { format: 'json' }));
  parseXml(exported(tree, { format: 'xml' }));
  assert.equal(exported(tree, { format: 'text' }).split('\n').length - 1, nodesOf(tree).length);
}

/** Whatever has a tree is repaired into that tree, or refused for a cause. Returns 1 if anything was changed. */
async function examineRepair({ name, hex }, sizes) {
  const bytes = Buffer.from(hex, 'hex');
  const { session, tree, edit, change, bytes: stored } = await openSession(bytes, name, sizes);
  try {
    const { format, hasRoot, packing, encoding } = session.status;
    if (!format.isText || !hasRoot || packing) return 0;
    const [before, isLines] = [JSON.parse(compact(tree())), tree().root === 0];
    const [words, plan] = [wordsOf(tree()), await change.planRepair().catch(() => undefined)];
    const isChanged = await edit({ type: 'repair' }, []).catch((error) => assert.match(error.message, /never closed/));
    if (isChanged === undefined) return 0;
    const parse = () => {
      const text = tree()
        .bytes.text(0, tree().bytes.size)
        .replace(/^\ufeff/, '');
      const records = () => text.split('\n').filter((line) => line.trim() !== '');
      return isLines ? records().map((line) => JSON.parse(line)) : JSON.parse(text);
    };
    assert.deepEqual([parse(), JSON.parse(compact(tree()))], [before, before]);
    const left = tree().bytes.text(0, tree().bytes.size);
    const dropped = words.filter((word) => !left.includes(word));
    assert.ok(
      dropped.length === 0 || plan.drops.some((drop) => /text|comments/.test(drop)),
      `${dropped} is not listed`,
    );
    if (encoding === 'utf8') assert.ok(isUtf8(stored()));
    await change.travel('undo');
    assert.deepEqual(stored(), bytes);
    return Number(isChanged);
  } finally {
    await session.close();
  }
}

module.exports = { examine, examineRepair, mutated };
