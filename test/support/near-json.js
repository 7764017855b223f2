// Seeded generators of what people have instead of JSON. Each gives { name, text, value }, with the value that is meant.
const fc = require('fast-check');

const string = fc.array(fc.constantFrom(...'ab 1,:[]{}()"\'\\/\n\té😀$'), { maxLength: 8 }).map((all) => all.join(''));
const key = fc.oneof(fc.constantFrom('a', 'b', 'id', '$x', 'é'), string);
const scalar = fc.oneof(string, fc.integer({ min: -300, max: 300 }), fc.constantFrom(true, false, null, 0.5, -1.5e-7));
const objectOf = (inner, minKeys = 0) => fc.dictionary(key, inner, { minKeys, maxKeys: 4, noNullPrototype: true });
const nest = (inner) => fc.oneof(fc.array(inner, { maxLength: 4 }), objectOf(inner));
const inner = fc.oneof(scalar, nest(fc.oneof(scalar, nest(scalar))));
const record = objectOf(inner, 1);

const singleQuoted = (text) =>
  `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (piece) => ({ '\\"': '"', "'": "\\'" })[piece] ?? piece)}'`;
const bare = (name) => (/^[a-zé$]+$/.test(name) ? name : singleQuoted(name));

const STYLES = {
  python: {
    string: (text) => (text.length % 2 ? 'u' : '') + singleQuoted(text).replaceAll('é', '\\xe9'),
    word: (value) => ({ true: 'True', false: 'False', null: 'None' })[value] ?? String(value),
    array: (parts) => (parts.length % 2 ? `[${parts.join(', ')}]` : `(${parts.join(', ')})`),
  },
  json5: {
    name: 'a.json5',
    key: bare,
    string: (text) => singleQuoted(text).replaceAll(' ', '\\\n '),
    word: (value) =>
      Number.isInteger(value) && value > 9 ? `+0x${value.toString(16)}` : String(value).replace(/^0\./, '.'),
    array: (parts) => `[ // entries\n${parts.map((part) => `${part},\n`).join('')}]`,
  },
  javascript: { key: bare, string: singleQuoted, object: (parts) => `{\n  /* c */ ${parts.join(',\n  ')}\n}` },
  webPage: { colon: ':\u00a0', object: (parts) => `{\n\u00a0\u2003${parts.join(',\n\u00a0\u00a0')}\n}` },
  wordProcessor: { string: (text) => (/^[ab 1é]*$/.test(text) ? `“${text}”` : JSON.stringify(text)) },
  terminal: {
    string: (text) => `\x1b[0;32m${JSON.stringify(text)}\x1b[0m`,
    object: (parts) => `\x1b[1;39m{${parts.join('\x1b[1;39m,')}\x1b[1;39m}\x1b[0m`,
  },
  noCommas: { object: (parts) => `{\n${parts.join('\n')}\n}` },
};

function spellIn(style, value) {
  const { string = JSON.stringify, key = string, word = String, colon = ': ' } = style;
  const { array = (parts) => `[${parts.join(', ')}]`, object = (parts) => `{${parts.join(', ')}}` } = style;
  if (typeof value === 'string') return string(value);
  if (typeof value !== 'object' || value === null) return word(value);
  if (Array.isArray(value)) return array(value.map((each) => spellIn(style, each)));
  return object(Object.entries(value).map(([name, each]) => key(name) + colon + spellIn(style, each)));
}

const nearJson = fc.tuple(fc.constantFrom(...Object.keys(STYLES)), record).map(([style, value]) => ({
  name: STYLES[style].name ?? 'a.json',
  text: spellIn(STYLES[style], value),
  value: structuredClone(value),
}));

const PREFIXES = [
  '',
  '2024-03-01T10:00:00Z ',
  'web-1  | ',
  'data: ',
  '[2024-03-01 10:00:00] [INFO] ',
  '[123] ',
  '[12][34]',
  '1709287200 ',
  '"GET /a[1]" 200 ',
  "{main} it's ",
  '{app="x", pod="y"} ',
  '<14>1 http://host/a ',
  '<info> ',
  '\x1b[32mINFO\x1b[0m ',
  '\x1e',
  '\ufeff',
  '\0\0\0\0\0',
];
const TEXT_LINES = [
  'Error: failed {',
  'at Object.<anonymous> (/app/a.js:1:2)',
  'at a.B.c(B.java:12) ~[app.jar:1.0]',
  '[123] Starting',
  '{main} done',
  'data: [DONE]',
  'File "a.py", line 3, in <module>',
  'x = items[0]',
  'z = {}',
  'java.lang.X: bad ids [1, 2]',
  '"b": [1],',
  '}',
];

const log = fc
  .record({
    name: fc.constantFrom('a.log', 'a.jsonl', 'a.json', 'a.txt'),
    prefix: fc.constantFrom(...PREFIXES),
    lineEnd: fc.constantFrom('\n', '\r\n', '\n\n'),
    lines: fc.array(fc.tuple(record, fc.subarray(TEXT_LINES, { maxLength: 2 })), { minLength: 3, maxLength: 6 }),
  })
  .map(({ name, prefix, lineEnd, lines }) => ({
    name,
    prefix,
    text: lines.flatMap(([value, texts]) => [prefix + JSON.stringify(value), ...texts]).join(lineEnd) + lineEnd,
    value: structuredClone(lines.flatMap(([value, texts]) => [value, ...texts])),
  }));

module.exports = { log, nearJson };
