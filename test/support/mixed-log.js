// A seeded generator of logs that mix every layout. Each gives { name, text, records }: the whole records, in order.
// Every record has the key "seq" and no inner value has, so that one which poses as a record is told at once.
const fc = require('fast-check');

const word = fc.constantFrom(
  'alpha',
  'bravo',
  'kilo é',
  'say "tango"',
  'x{"y":1}',
  '[zulu]',
  'one, two',
  "it's",
  'p\\q\n',
);
const scalar = fc.oneof(word, fc.integer({ min: -99, max: 9999 }), fc.constantFrom(true, null, 0.5));
const objectOf = (inner) =>
  fc.dictionary(fc.constantFrom('host', 'items', 'user', 'tries'), inner, { maxKeys: 3, noNullPrototype: true });
const nest = (inner) => fc.oneof(fc.array(inner, { maxLength: 3 }), objectOf(inner));
const members = objectOf(fc.oneof(scalar, nest(fc.oneof(scalar, nest(scalar)))));

const PREFIXES = ['web-1  | ', '10:00 INFO reply ', '[2024-05-01 10:00:01] app.INFO: boom ', '\x1b[32mINFO\x1b[0m '];
const TEXTS = [
  'Traceback (most recent call last):\n  File "main.py", line 3, in <module>\n    totals = {}\nKeyError: [1]',
  'TypeError: failed\n    at Object.<anonymous> (/app/a.js:1:2) {\n  code: 5,\n  list: [ 1, 2 ]\n}',
  '[2024-05-01 10:00:01] a.ERROR: worse {"e":"Exception\n[stacktrace]\n#0 func()\n"} []',
  '[2024-05-01 10:00:01] app.INFO: hello [] []',
  'May  1 10:00:01 host sshd[812]: session closed for [1234]',
  '10.0.0.1 - - [01/May/2024:10:00:01 +0000] "GET /index?a[0]=1 HTTP/1.1" 200 12',
  'ts=2024-05-01T10:00:01Z level=info msg="started [main]"',
  '2024 entries were read',
];

/** The entries of arrays stay on one line each, as many printers have it. */
const halfPretty = (record) =>
  JSON.stringify(record, null, 2).replace(
    /\n {4}[[{]\n[^]*?\n {4}[\]}]/g,
    (inner) => `\n    ${inner.replace(/\n */g, '')}`,
  );
const cut = (text, place) => text.slice(0, 1 + (place % (text.length - 1)));

/** Each gives the text of an entry, and whether the record in it is to be read as one. */
const LAYOUTS = {
  line: ({ json }) => [json, true],
  prefixed: ({ json, prefix }) => [prefix + json, true],
  suffixed: ({ json, prefix }) => [`${prefix}${json} []`, true],
  pretty: ({ record, place }) => [JSON.stringify(record, null, ['\t', 1, 2, 4][place % 4]), true],
  prettyAfterPrefix: ({ record, prefix }) => [prefix + halfPretty(record), true],
  prefixOnEachLine: ({ record, place }) => [
    (place % 2 ? halfPretty(record) : JSON.stringify(record, null, 2)).replace(/^/gm, 'api-1  | '),
    false,
  ],
  inParts: ({ json, place }) => {
    const start = cut(json, place);
    return [`2024-05-01T10:00:01Z stdout P ${start}\n2024-05-01T10:00:01Z stdout F ${json.slice(start.length)}`, false];
  },
  text: ({ place }) => [TEXTS[place % TEXTS.length], false],
  torn: ({ json, place, prefix }) => [(place % 3 ? '' : prefix) + cut(json.replace('seq', 'torn'), place), false],
  tornPretty: ({ record, place }) => [cut(halfPretty(record).replace('seq', 'torn'), place), false],
  afterFragment: ({ json, place }) => [`{"seq":0,"note":"${cut('half a record', place)}${json}`, true],
};

const entry = fc.record({
  layout: fc.constantFrom('line', 'line', ...Object.keys(LAYOUTS)),
  members,
  prefix: fc.constantFrom(...PREFIXES),
  place: fc.nat(),
});

const mixedLog = fc
  .record({
    name: fc.constantFrom('a.log', 'app.log.1', 'a.jsonl', 'a.json', 'messages'),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    entries: fc.array(entry, { minLength: 2, maxLength: 8 }),
    more: fc.tuple(entry, entry, fc.constantFrom('line', 'prefixed', 'pretty')),
  })
  .map(({ name, lineEnd, entries, more: [one, two, layout] }) => {
    const records = [];
    // Two records at least make it a file of records under any name.
    const texts = [...entries, { ...one, layout }, { ...two, layout }].map((each, index) => {
      const record = structuredClone({ seq: index + 1, ...each.members });
      const [text, isRecord] = LAYOUTS[each.layout]({ ...each, record, json: JSON.stringify(record) });
      if (isRecord) records.push(record);
      return `${text}\n`;
    });
    return { name, text: texts.join('').replaceAll('\n', lineEnd), records };
  });

module.exports = { mixedLog };
