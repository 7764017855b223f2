// Work whose cost must grow no faster than its size. Each trial makes its own file, and takes a size.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { FOLDER } = require('./data');
const { count, indexed, timed, viewOf, withOutput } = require('./tools');

const range = (length, make) => Array.from({ length: Number(length) }, (_, index) => make(index));
const scattered = (index, length) => (index * 7919) % length;

/** Seeded, so that every run does the same work. */
function randomNumbers(seed) {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

function shuffled(items) {
  const random = randomNumbers(1);
  return items
    .map((item) => ({ item, rank: random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

function made(name, content) {
  const file = path.join(FOLDER, name);
  fs.writeFileSync(file, content);
  process.on('exit', () => fs.rmSync(file, { force: true }));
  return file;
}

const recordsFile = (length) =>
  made(
    'growth.json',
    JSON.stringify(range(length, (id) => ({ id, name: `name ${id}`, tags: ['a', 'b'], note: 'x'.repeat(40) }))),
  );

const OPERATIONS = {
  replace: (at) => ({ op: 'replace', path: `/${at}/name`, value: 'other' }),
  add: (at) => ({ op: 'add', path: `/${at}/fresh`, value: { a: 1 } }),
  remove: (at) => ({ op: 'remove', path: `/${at}` }),
  move: (at) => ({ op: 'move', from: `/${at}/name`, path: `/${at}/title` }),
};

const recordOf = (id) => ({ id, name: `name ${id}`, tags: ['a', 'b'], at: { x: id % 7, y: 2 }, note: 'x'.repeat(40) });

/** Patches an object of `size` empty objects, with some operations for each of them. */
async function patchedKeys(size, operationsAt) {
  const document = await indexed(made('growth.json', `{${range(size, (index) => `"k${index}":{}`)}}`));
  const operations = range(size, (index) => operationsAt(`/k${index}`)).flat();
  return { ms: await timed(() => document.patch(operations)) };
}

/** Compares two spellings of a text. With `differences`, they must differ in so many places. */
async function compared(textOf, differences) {
  const other = made('growth-other.json', textOf(0));
  const { client } = await viewOf(made('growth.json', textOf(1)));
  const compare = async () => {
    const { total } = await client.features.compare.differences({ name: other }, {});
    assert.ok(differences === undefined ? total > 0 : total === Number(differences), `${total} differences`);
  };
  return { ms: await timed(compare) };
}

module.exports = {
  async patch(size) {
    const document = await indexed(recordsFile(64_000));
    const kinds = Object.values(OPERATIONS);
    // From the end, so that each operation finds its record as it was.
    const operations = range(size, (index) => kinds[index % kinds.length](63_000 - index * 7));
    return { ms: await timed(() => document.patch(operations)) };
  },

  patchIntoAdded: (size) =>
    patchedKeys(size, (at) => [
      { op: 'add', path: `${at}/x`, value: {} },
      { op: 'add', path: `${at}/x/y`, value: 1 },
    ]),

  patchReadingWrites: (size) =>
    patchedKeys(size, (at) => [
      { op: 'add', path: `${at}/x`, value: { list: [1] } },
      { op: 'test', path: `${at}/x/list/0`, value: 1 },
      { op: 'copy', from: `${at}/x`, path: `${at}/y` },
      { op: 'move', from: `${at}/y/list`, path: `${at}/x` },
    ]),

  async singlePatches(size) {
    const document = await indexed(recordsFile(64_000));
    const patchAll = async () => {
      for (let index = 0; index < size; index++) await document.patch([OPERATIONS.replace(scattered(index, 64_000))]);
    };
    return { ms: await timed(patchAll) };
  },

  async editAfterReplace(size) {
    const { client, act } = await viewOf(recordsFile(size));
    await client.read.whenIndexed();
    await act({ type: 'find', request: { mode: 'text', text: 'name ', within: 'values' } });
    assert.equal((await client.task((task) => client.change.replace(task, 1, 'n', true))).replaced, Number(size));
    await act({ type: 'find' });
    return { ms: await timed(() => client.change.edit({ type: 'setValue', text: '-1' }, [[5, 0]], 1)) };
  },

  async rootInFilter(size) {
    const object = Object.fromEntries(range(size, (index) => [`k${index}`, index]));
    const items = range(size, (index) => ({ a: index % 2 ? Number(size) : { k1: 1 } }));
    const document = await indexed(made('growth.json', JSON.stringify({ items, ids: range(size, String), object })));
    const query = '$.items[?@.a==length($.ids) || @.a==$.object]';
    return { ms: await timed(async () => assert.equal(await count(document.query(query)), size / 2)) };
  },

  async deepHits(size) {
    const tree = (leaves) =>
      leaves < 2 ? '{"leaf":"some text here"}' : `[${tree(leaves >> 1)},${tree(leaves - (leaves >> 1))}]`;
    const document = await indexed(made('growth.json', tree(Number(size))));
    return { ms: await timed(async () => assert.equal(await count(document.query('$..leaf')), Number(size))) };
  },

  reorderedKeys(size) {
    const members = range(size, (id) => `"key${id}":${JSON.stringify(recordOf(id))}`);
    return compared((by) => `{${by ? members : shuffled(members)}}`, 0);
  },

  shuffledRecords(size) {
    const records = range(size, recordOf);
    return compared((by) => JSON.stringify(by ? records : shuffled(records)));
  },

  shuffledRows(size) {
    const rows = range(size, (id) => Object.values(recordOf(id)));
    return compared((by) => JSON.stringify(by ? rows : shuffled(rows)));
  },

  changedVectors(size) {
    const vectorsOf = (random) => range(size, (id) => ({ id, vector: range(768, () => Number(random().toFixed(6))) }));
    return compared((by) => JSON.stringify(vectorsOf(randomNumbers(by + 1))));
  },

  changedRecords: (size) =>
    compared((by) => JSON.stringify(range(size, (id) => ({ n: id + by, id, note: 'x'.repeat(40) }))), size),
  changedDeepDown: (depth) =>
    compared((by) => `${`[${by},"${'x'.repeat(2000)}",`.repeat(depth)}0${`,${by}]`.repeat(depth)}`, depth * 2),

  async repeatedKeyCsv(size) {
    const record = `{${range(size, (index) => `"k":${index}`)}}`;
    const file = made('growth.json', `[${range(20, () => record)}]`);
    const document = await indexed(file);
    return { ms: await withOutput(file, (output) => document.exportTo(output, { format: 'csv' })) };
  },

  /** The `enum` has a tenth as many objects as there are values. */
  async enumOfObjects(size) {
    const choices = range(size / 10, (id) => ({ id, name: `name ${id}` }));
    const values = range(size, (index) => choices[scattered(index, choices.length)]);
    const document = await indexed(made('growth.json', JSON.stringify(values)));
    return {
      ms: await timed(async () => assert.equal(await count(document.validate({ items: { enum: choices } })), 0)),
    };
  },

  async sortAndSave(encoding) {
    const text = `{${range(10_000, (index) => `"é${scattered(index, 10_000)}":"some text"`)}}`;
    const { client } = await viewOf(
      made('growth.json', Buffer.from(encoding === 'utf16le' ? `\ufeff${text}` : text, encoding)),
    );
    await client.read.whenIndexed();
    const sortAndSave = async () => {
      await client.change.edit({ type: 'sort' }, [[]], 1);
      await client.task((task) => client.file.save(task));
    };
    return { ms: await timed(sortAndSave) };
  },
};
