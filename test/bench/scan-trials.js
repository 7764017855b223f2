// Whole-file work on the log, by us and by DuckDB.
const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');
const { openDocument } = require('../../dist/core');
const { cache, run } = require('../../scripts/run');
const { JQ_PROGRAMS, QUESTIONS, REGEX, SCHEMA } = require('./questions');
const { count, indexed, timed, viewOf, withOutput } = require('./tools');

const DUCKDB = path.join(cache, 'duckdb');
const DUCKDB_VERSION = '1.5.6-r.1';

const schemaFor = (file) => (file.endsWith('.json') ? { type: 'array', items: SCHEMA } : SCHEMA);
const hashOf = (values) => createHash('sha1').update(values.join()).digest('hex');

/** Times one statement, with default settings. `log` in it stands for the file. */
async function askDuckDb(file, sql) {
  const module = path.join(DUCKDB, 'node_modules/@duckdb/node-api');
  if (!fs.existsSync(module)) {
    fs.mkdirSync(DUCKDB, { recursive: true });
    run('npm', ['install', '--prefix', DUCKDB, `@duckdb/node-api@${DUCKDB_VERSION}`], { stdio: 'ignore' });
  }
  const connection = await (await require(module).DuckDBInstance.create()).connect();
  const source = `${file.endsWith('.json') ? 'read_json' : 'read_ndjson'}('${file}')`;
  let rows;
  const ms = await timed(
    async () => (rows = (await connection.runAndReadAll(sql.replace(/\blog\b/, source))).getRows()),
  );
  return { ms, rows };
}

function linesIn(file) {
  const [descriptor, buffer] = [fs.openSync(file), Buffer.alloc(2 ** 20)];
  let lines = 0;
  for (let read; (read = fs.readSync(descriptor, buffer)) > 0;)
    for (let at = buffer.indexOf(10); at >= 0 && at < read; at = buffer.indexOf(10, at + 1)) lines++;
  fs.closeSync(descriptor);
  return lines;
}

/** Writes a file, and counts its lines outside the time. */
async function exportTrial(file, write) {
  let [ms, answer] = [0, 0];
  await withOutput(file, async (output) => {
    ms = await timed(() => write(output));
    answer = linesIn(output);
  });
  return { ms, answer };
}

module.exports = {
  /** From a cold start, and then once more on the open document. */
  async filter(file, question) {
    const query = QUESTIONS[question].path;
    let document;
    const withOpening = await timed(async () => count((document = await indexed(file)).query(query)));
    let answer;
    const ms = await timed(async () => (answer = await count(document.query(query))));
    if (question === 'errors') return { withOpening, ms, answer };
    const values = [];
    for await (const address of document.query(query)) values.push((await document.node(address)).text);
    return { withOpening, ms, answer: hashOf(values) };
  },

  async filterDuckDb(file, question) {
    const { ms, rows } = await askDuckDb(file, QUESTIONS[question].sql);
    return { ms, answer: question === 'errors' ? Number(rows[0][0]) : hashOf(rows) };
  },

  async counts(file, key) {
    const document = await indexed(file);
    let counts;
    const ms = await timed(async () => (counts = await document.countValues({ by: `@.${key}` })));
    return { ms, answer: hashOf(counts.map(({ value, count: amount }) => `${JSON.parse(value)},${amount}`).sort()) };
  },

  async countsDuckDb(file, key) {
    const { ms, rows } = await askDuckDb(file, `SELECT "${key}", count(*) FROM log GROUP BY 1`);
    return { ms, answer: hashOf(rows.map(String).sort()) };
  },

  async sums(file, key) {
    const document = await indexed(file);
    let rows;
    const ms = await timed(async () => (rows = await document.countValues({ by: `@.${key}`, of: '@.ms' })));
    const spell = ({ value, count: amount, sum, min, max }) => `${[JSON.parse(value), amount, sum, min, max]}`;
    return { ms, answer: hashOf(rows.map(spell).sort()) };
  },

  async sumsDuckDb(file, key) {
    const sql = `SELECT "${key}", count(*), sum(ms), min(ms), max(ms), avg(ms) FROM log GROUP BY 1`;
    const { ms, rows } = await askDuckDb(file, sql);
    return { ms, answer: hashOf(rows.map((row) => `${row.slice(0, -1)}`).sort()) };
  },

  /** From a cold start until a script has every output. */
  async jq(file, index) {
    const { program, nullInput } = JQ_PROGRAMS[index];
    let answer = 0;
    const ms = await timed(async () => {
      for await (const output of (await openDocument(file)).jq(program, { nullInput })) answer += output.length + 1;
    });
    return { ms, answer };
  },

  async jqDuckDb(file, index) {
    return exportTrial(file, (output) =>
      askDuckDb(file, `COPY (${JQ_PROGRAMS[index].sql}) TO '${output}' (FORMAT JSON)`),
    );
  },

  async dropKey(file) {
    const document = await indexed(file);
    let answer;
    const ms = await timed(async () => (answer = await document.removeAll('$[*].user')));
    return { ms, answer };
  },

  async dropKeyDuckDb(file) {
    return exportTrial(file, (output) =>
      askDuckDb(file, `COPY (SELECT * EXCLUDE ("user") FROM log) TO '${output}' (FORMAT JSON)`),
    );
  },

  /** The first rows of a table from a cold start, and then all rows in the order of a column. */
  async table(file) {
    const start = performance.now();
    const { client } = await viewOf(file);
    const { table } = client.featuresFor({ view: 1 });
    const request = { first: 0, count: 50, columns: [] };
    const columns = (await table.page(request)).columns.map(({ id }) => id);
    assert.equal((await table.page({ ...request, columns })).rows.length, 50);
    const first = performance.now() - start;
    await client.read.whenIndexed();
    const sort = async () => {
      const order = { column: [['user', 0]], descending: true };
      while ((await table.page({ ...request, order })).activity === 'Sorting') await setTimeout(50);
    };
    return { first, ms: await timed(sort) };
  },

  async validate(file) {
    const document = await openDocument(file);
    let answer;
    return { ms: await timed(async () => (answer = await count(document.validate(schemaFor(file))))), answer };
  },

  /** It cuts the lines itself, to spare the peer the cost of readline. */
  async validateAjv(file) {
    const isValid = new (require('ajv/dist/2020'))().compile(SCHEMA);
    let [answer, rest] = [0, ''];
    const ms = await timed(async () => {
      for await (const piece of fs.createReadStream(file, { encoding: 'utf8', highWaterMark: 2 ** 16 })) {
        const lines = (rest + piece).split('\n');
        rest = lines.pop();
        for (const line of lines) if (!isValid(JSON.parse(line))) answer++;
      }
    });
    return { ms, answer };
  },

  async regex(file) {
    const document = await indexed(file);
    let answer;
    return {
      ms: await timed(async () => (answer = await count(document.search({ text: REGEX, regex: true })))),
      answer,
    };
  },

  exported: (file, format) => exportTrial(file, async (output) => (await indexed(file)).exportTo(output, { format })),
  csvDuckDb: (file) =>
    exportTrial(file, (output) => askDuckDb(file, `COPY (SELECT * FROM log) TO '${output}' (FORMAT csv)`)),

  async shape(file) {
    const { DocumentClient } = require('../../dist/internals');
    const client = new DocumentClient();
    const start = performance.now();
    await client.file.open({ name: file }, {});
    let first;
    const onItems = async () => (first ??= performance.now() - start);
    await client.featuresFor({ onItems }).shape.report([]);
    return { first, ms: performance.now() - start };
  },

  /** The memory that 20 small trees add, and the time to the rows of one more. */
  async smallTrees(file) {
    const { DocumentClient, keepThreadWarm } = require('../../dist/internals');
    const before = process.memoryUsage.rss();
    keepThreadWarm();
    const open = async () => {
      const client = new DocumentClient();
      await client.file.open({ name: file }, {});
      await client.view.open(1, 1);
      await client.view.act(1, [{ type: 'resize', height: 50 }]);
    };
    await setTimeout(500);
    const ms = await timed(open);
    for (let count = 1; count < 20; count++) await open();
    await setTimeout(2500);
    return { ms, added: (process.memoryUsage.rss() - before) / 1e6 };
  },
};
