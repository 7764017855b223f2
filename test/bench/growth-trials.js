// Work whose cost must grow no faster than its size. Each trial makes its own file, and takes a size.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { FOLDER } = require('./data');
const { count, indexed, timed, viewOf } = require('./tools');

const range = (length, make) => Array.from({ length: Number(length) }, (_, index) => make(index));
const scattered = (index, length) => (index * 7919) % length;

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

/** Compares two spellings of a text, which must differ in so many places. */
async function compared(textOf, differences) {
  const other = made('growth-other.json', textOf(0));
  const { client } = await viewOf(made('growth.json', textOf(1)));
  const compare = async () =>
    assert.equal((await client.features.compare.differences({ name: other }, {})).total, Number(differences));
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
    const keyAt = (index, by) => (by ? index : scattered(index, size));
    return compared((by) => `{${range(size, (index) => `"key${keyAt(index, by)}":{"n":${keyAt(index, by)}}`)}}`, 0);
  },

  changedRecords: (size) =>
    compared((by) => JSON.stringify(range(size, (id) => ({ n: id + by, id, note: 'x'.repeat(40) }))), size),
  changedDeepDown: (depth) =>
    compared((by) => `${`[${by},"${'x'.repeat(2000)}",`.repeat(depth)}0${`,${by}]`.repeat(depth)}`, depth * 2),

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
