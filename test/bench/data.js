// The benchmark's files. Each repeats a seeded block of about 4 MB, and is kept in .cache/bench for the next run.
const fs = require('node:fs');
const path = require('node:path');
const { cache } = require('../../scripts/run');
const { SHARED_DATA } = require('../support/files');
const { writeNlf } = require('../support/nlf');

const FOLDER = path.join(cache, 'bench');
const RARE = 'zebrafinch';
const WORDS =
  'the of and a to in is you that it he was for on are as with his they at be this from have or by one had not but what all were when we there can an your which their said café naïve'.split(
    ' ',
  );

let state = 1;
const random = (below) => Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * below);
const words = (count) => Array.from({ length: count }, () => WORDS[random(WORDS.length)]).join(' ');

const record = () => ({
  id: random(1e9),
  name: `${words(2)} ${random(1e5)}`,
  email: `user${random(1e7)}@example.org`,
  active: random(2) === 0,
  score: random(1e5) / 100,
  tags: Array.from({ length: random(4) }, () => words(1)),
  address: { city: words(1), zip: String(10_000 + random(9e4)) },
  note: random(3) === 0 ? null : words(8),
});
const pick = (choices) => choices[random(choices.length)];
/** One in 20 is an error, and one in 1,000 a timeout. */
const logRecord = () => ({
  time: new Date(1.7e12 + random(1e9)).toISOString(),
  level: random(20) === 0 ? 'error' : pick(['info', 'info', 'debug', 'warn']),
  service: pick(['api', 'auth', 'billing', 'search', 'mail', 'storage']),
  msg: random(1000) === 0 ? `timeout after ${random(9000)} ms` : words(6),
  ms: random(1100),
  user: random(1e5),
  req: { id: `r${random(2e9).toString(16)}`, path: `/v1/${words(1)}`, status: pick([200, 200, 200, 404, 500]) },
});
const real = (name) => () => fs.readFileSync(path.join(SHARED_DATA, 'real-json', name), 'utf8').trim();

/** How each shape spells one entry. */
const SHAPES = {
  strings: () =>
    JSON.stringify({
      title: words(6),
      author: `${words(2)} ${random(1e6)}`,
      body: `${words(20 + random(60))}\n"${words(5)}"`,
    }),
  numbers: () => JSON.stringify([random(3.6e8) / 1e6 - 180, random(1.8e8) / 1e6 - 90, random(9000), random(1e9)]),
  records: () => JSON.stringify(record()),
  pretty: () => JSON.stringify(record(), null, 2),
  lines: () => JSON.stringify(record()),
  ...(fs.existsSync(SHARED_DATA) && {
    canada: real('canada.json'),
    citm: real('citm_catalog.json'),
    instruments: real('instruments.json'),
    amazon: real('amazon_cellphones.ndjson'),
  }),
};

/** How each form of one log spells a record, and the ending of its file. */
const LOGS = {
  lines: ['jsonl', (json) => `${json}\n`],
  array: ['json', (json) => `${json},`],
  NaN: ['jsonl', (json) => `${json.slice(0, -1)},"load":NaN}\n`],
  comments: ['jsonc', (json) => `${json}, // seen\n`],
  prefixes: ['log', (json) => `2026-01-02 03:04:05 [web.1] ${json}\n`],
  '1% cut lines': ['jsonl', (json, index) => `${index % 100 === 99 ? json.slice(0, 20 + (index % 97)) : json}\n`],
};

function cached(name, write) {
  const file = path.join(FOLDER, name);
  if (fs.existsSync(file)) return file;
  fs.mkdirSync(FOLDER, { recursive: true });
  const descriptor = fs.openSync(`${file}.part`, 'w');
  write((content) => fs.writeFileSync(descriptor, content), descriptor);
  fs.fsyncSync(descriptor);
  fs.closeSync(descriptor);
  fs.renameSync(`${file}.part`, file);
  return file;
}

/** A file of one shape. Its last entry holds the rare term. */
function shapeFile(shape, megabytes) {
  const isLines = shape === 'lines' || shape === 'amazon';
  return cached(`${shape}-${megabytes}.${isLines ? 'jsonl' : 'json'}`, (write) => {
    state = 1;
    let text = '';
    while (text.length < Math.min(4e6, megabytes * 2e5))
      text += SHAPES[shape]() + (isLines ? '\n' : shape === 'pretty' ? ',\n' : ',');
    const block = Buffer.from(text);
    write(isLines ? '' : '[');
    for (let count = Math.round((megabytes * 1e6) / block.length); count > 0; count--) write(block);
    write(`{"name":"${RARE}"}${isLines ? '\n' : ']'}`);
  });
}

/** Every form of a size holds the same records. */
function logFile(form, megabytes) {
  const [ending, spell] = LOGS[form];
  const isArray = ending.startsWith('json') && ending !== 'jsonl';
  return cached(`log-${form.replace(/\W+/g, '-')}-${megabytes}.${ending}`, (write) => {
    state = 1;
    const records = Array.from({ length: 20_800 }, () => JSON.stringify(logRecord()));
    const block = Buffer.from(records.map(spell).join(''));
    write(isArray ? '[' : '');
    for (let count = megabytes / 4; count > 0; count--) write(block);
    write(isArray ? `${records[0]}]` : spell(records[0], 0));
  });
}

/** How a record is spelled in each layout for Read as Log. `TIME` stands for its time. */
const LOG_LAYOUTS = {
  JSON: (record) => JSON.stringify(record),
  text: ({ level, service, msg, ms, user, req }) =>
    `TIME ${level.toUpperCase()} [${service}] ${msg} for user ${user} in ${ms} ms, request ${req.id} to ${req.path} with status ${req.status}`,
  Docker: (record) => JSON.stringify({ log: `${JSON.stringify(record)}\n`, stream: 'stdout', time: 'TIME' }),
};

/** A folder of logs that are in the order of time, and whose entries alternate. */
function logFolder(layout, files, megabytes) {
  const name = `logs-${layout}-${files}-${megabytes}`;
  fs.mkdirSync(path.join(FOLDER, name), { recursive: true });
  state = 1;
  const lines = Array.from({ length: 5000 }, () =>
    `${LOG_LAYOUTS[layout]({ ...logRecord(), time: 'TIME' })}\n`.split('TIME'),
  );
  for (let file = 0; file < files; file++)
    cached(`${name}/service-${file}.log`, (write) => {
      for (let entry = 0, bytes = 0; bytes < (megabytes * 1e6) / files;) {
        const timeOfNext = () => new Date(1.7e12 + (entry++ * files + file) * 7).toISOString();
        const block = Buffer.from(
          Array.from({ length: 100 }, () => lines[entry % lines.length].join(timeOfNext())).join(''),
        );
        write(block);
        bytes += block.length;
      }
    });
  return path.join(FOLDER, name);
}

const repeated = (name, head, block, times, tail) =>
  cached(name, (write) => {
    write(head);
    for (let count = 0; count < times; count++) write(block(count));
    write(tail);
  });

const HARD_SHAPES = {
  '50 million numbers': () => repeated('hard-numbers.json', '[', () => '7,42,'.repeat(500_000), 50, `"${RARE}"]`),
  '5 million keys': () =>
    repeated(
      'hard-keys.json',
      '{',
      (block) => Array.from({ length: 1e5 }, (_, index) => `"key${block * 1e5 + index}":1,`).join(''),
      50,
      `"${RARE}":1}`,
    ),
  'one 500 MB string': () => repeated('hard-string.json', '["', () => 'some text\\n'.repeat(1e6), 45, ` ${RARE}"]`),
  '10,000 levels': () => repeated('hard-depth.json', '['.repeat(10_000), () => '', 0, `"${RARE}"${']'.repeat(10_000)}`),
};

/** A root list of one chunk, whose payload is a hole in the file. */
function sparseNlf(payloadBytes) {
  return cached(`payload-${payloadBytes}.nlf`, (write, descriptor) => {
    const head = writeNlf({ list: 'r', size: 4 + 13 + payloadBytes, chunks: [{ id: 'data', size: payloadBytes }] });
    write(head);
    fs.ftruncateSync(descriptor, head.length + payloadBytes);
  });
}

function chunksNlf(count) {
  return cached(`chunks-${count}.nlf`, (write) =>
    write(
      writeNlf({
        list: 'r',
        chunks: Array.from({ length: count }, (_, index) => ({ id: 'sample', data: `value ${index}` })),
      }),
    ),
  );
}

module.exports = { FOLDER, HARD_SHAPES, LOGS, RARE, SHAPES, chunksNlf, logFile, logFolder, shapeFile, sparseNlf };
