// Writes logs in many layouts and knows their entries, and reads logs through the public API.
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { openLogs } = require('../../dist/core');
const { collect } = require('./core');
const { scratchFolder } = require('./files');

const START = Date.UTC(2024, 4, 1, 10);
const iso = (time) => new Date(time).toISOString();
const nanos = (time) => iso(time).replace('Z', '000000Z');

const recordsOf = async (document) => (await collect(document.jq('.'))).map((json) => JSON.parse(json));

/** Writes files into a new folder, and returns their paths. */
function writeFiles(contents, folder = scratchFolder()) {
  return Object.entries(contents).map(([name, content]) => {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
    return path.join(folder, name);
  });
}

async function withDocument(opening, use) {
  const document = await opening;
  try {
    return await use(document);
  } finally {
    await document.close();
  }
}

const readEntries = (files, options) => withDocument(openLogs(files, options), recordsOf);
const entriesOf = (text, options) => readEntries(writeFiles({ 'app.log': text }), options);

const PINO_LEVELS = { debug: 20, info: 30, warn: 40, error: 50 };

/** Each gives the lines of an entry, and its `fields`. */
const LAYOUTS = {
  pino({ time, level, message }) {
    const fields = { level: PINO_LEVELS[level], time, msg: message, req: { tags: ['a', {}] } };
    return { lines: [JSON.stringify(fields)], fields };
  },
  zap({ time, level, message }) {
    const fields = { level, ts: time / 1000, msg: message };
    return { lines: [JSON.stringify(fields)], fields };
  },
  pretty({ time, level, message }) {
    const fields = { severity: level.toUpperCase(), timestamp: iso(time), message, tries: [{ a: 1 }, { a: 2 }] };
    return { lines: JSON.stringify(fields, null, 2).split('\n'), fields };
  },
  logfmt: ({ time, level, message }) => ({
    lines: [`ts=${iso(time)} level=${level} msg=${JSON.stringify(message)} n=1`],
    fields: { ts: iso(time), level, msg: message, n: '1' },
  }),
  text: ({ time, level, message }) => ({ lines: [`${iso(time).replace('T', ' ')} ${level.toUpperCase()} ${message}`] }),
  prefixed: ({ time, level, message }) => ({
    lines: [`[${iso(time)}] [${level}] ${message} {"id":7}`],
    fields: { id: 7 },
  }),
};

const TRACES = [
  [],
  [],
  ['java.io.IOException: no', '\tat a.B.c(B.java:12)', 'Caused by: x.Y', '\t... 3 more'],
  ['Traceback (most recent call last):', '  File "a.py", line 1, in <module>', 'KeyboardInterrupt'],
  ['goroutine 1 [running]:', 'main.main()', '\t/src/main.go:8 +0x1d', '', 'goroutine 2 [idle]:'],
];

/** Cuts a line as a container runtime does with a long one. */
const halves = (line) => (line.length > 40 ? [[...line].slice(0, 20).join(''), [...line].slice(20).join('')] : [line]);

/** Each gives the lines that stand for one line of a program. */
const WRAPPERS = {
  none: (line) => [line],
  compose: (line, { source }) => [`${source.padEnd(6)} | ${line}`],
  kubectl: (line, { source, time }) => [`[pod/${source}] ${nanos(time)} ${line}`],
  cri: (line, { time }) =>
    halves(line).map((part, index, all) => `${nanos(time)} stdout ${index < all.length - 1 ? 'P' : 'F'} ${part}`),
  docker: (line, { time }) =>
    halves(line).map((part, index, all) =>
      JSON.stringify({ log: part + (index < all.length - 1 ? '' : '\n'), stream: 'stdout', time: nanos(time) }),
    ),
};

const event = fc.record({
  pause: fc.constantFrom(0, 1, 250, 60_000),
  level: fc.constantFrom(...Object.keys(PINO_LEVELS)),
  words: fc.constantFrom('done', 'café 日本 😀', 'said "no" \\ twice', 'x'.repeat(300)),
  layout: fc.constantFrom(...Object.keys(LAYOUTS)),
  trace: fc.constantFrom(...TRACES),
  source: fc.constantFrom('api-1', 'db-1'),
  overlaps: fc.boolean(),
});

function logOf({ events, wrapper, ending }) {
  const isNamed = wrapper === 'compose' || wrapper === 'kubectl';
  const lines = [];
  const entries = [];
  let time = START;
  // The lines of one container's entry that are still to come behind the first line of another's.
  let held = { lines: [] };
  events.forEach(({ pause, level, words, layout, trace, source, overlaps }, index) => {
    const message = `Step ${index} ${words}`;
    time += pause;
    const { lines: own, fields } = LAYOUTS[layout]({ time, level, message });
    const [first, ...rest] = [...own, ...trace].flatMap((line) => WRAPPERS[wrapper](line, { source, time }));
    if (held.source === source) lines.push(...held.lines.splice(0));
    const known = { time: iso(time), level, source: isNamed ? source : undefined, message, fields };
    entries.push({
      ...JSON.parse(JSON.stringify({ ...known, trace: trace.join('\n') || undefined })),
      line: lines.length + 1,
    });
    lines.push(first, ...held.lines);
    held = { source, lines: isNamed && overlaps ? rest : [] };
    if (held.lines !== rest) lines.push(...rest);
  });
  return { text: [...lines, ...held.lines].map((line) => line + ending).join(''), entries };
}

/** A log's text, and its entries without `file`. */
const arbitraryLog = fc
  .record({
    events: fc.array(event, { minLength: 1, maxLength: 25, size: 'max' }),
    wrapper: fc.constantFrom(...Object.keys(WRAPPERS)),
    ending: fc.constantFrom('\n', '\r\n'),
  })
  .map(logOf);

module.exports = { START, arbitraryLog, entriesOf, iso, readEntries, recordsOf, withDocument, writeFiles };
