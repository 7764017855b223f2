// What the trials share.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { openDocument } = require('../../dist/core');

const SCREEN_ROWS = 50;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function count(iterable) {
  let total = 0;
  for await (const found of iterable) total += Math.sign((found.address ?? found).length);
  return total;
}

async function indexed(file) {
  const document = await openDocument(file);
  await document.whenIndexed();
  return document;
}

/** A document with a view, as a tab has it. */
async function viewOf(file, onFirstRows) {
  const { DocumentClient } = require('../../dist/internals');
  const start = performance.now();
  const client = new DocumentClient();
  await client.file.open({ name: file }, {});
  await client.view.open(1, 1);
  const act = (...actions) => client.view.act(1, actions);
  assert.ok((await act({ type: 'resize', height: SCREEN_ROWS })).rows.length > 1);
  onFirstRows?.(performance.now() - start);
  return { client, act };
}

/** The median time to a screen of rows at 200 scattered places. */
async function scrollAbout(act) {
  const { rowCount } = await act();
  const times = [];
  for (let place = 1; place <= 200; place++)
    times.push(await timed(() => act({ type: 'scroll', top: ((place * 0.618_034) % 1) * rowCount })));
  return median(times);
}

async function withOutput(file, write) {
  const output = path.join(path.dirname(file), 'output');
  try {
    return await timed(() => write(output));
  } finally {
    fs.rmSync(output, { force: true });
  }
}

module.exports = { count, indexed, median, scrollAbout, timed, viewOf, withOutput };
