// Seeded files of many records, clean and dirty, with questions to ask of them.
const fc = require('fast-check');

const oneOf = (...choices) => fc.constantFrom(...choices);
const mostly = (usual, rare, weight = 8) => fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

const NUMBERS = [
  '0',
  '-0',
  '1',
  '1.0',
  '1e0',
  '2',
  '-3.5',
  '10',
  '0.1',
  '9007199254740992',
  '9007199254740993',
  '0.10000000000000001',
];
const STRINGS = [
  '',
  'a',
  'ab',
  'b',
  'error',
  'Error 12',
  'é',
  '😀',
  '\uffff',
  'a,',
  'x // y',
  '{[',
  '=1',
  ' a',
  '\u212a',
  'NaN',
].map((text) => JSON.stringify(text));
const ESCAPED = String.raw`"\u0061" "err\u006fr" "a\"b" "a\\" "a\nb" "\ud800"`.split(' ');
const SCALARS = [...NUMBERS, ...STRINGS, ...ESCAPED, 'true', 'false', 'null'];
const LOOSE = ['NaN', 'Infinity', '-Infinity'];
const BROKEN = ['-NaN', 'nan', 'None', '0x0A', "'error'", String.raw`'\x61'`, 'tru', 'NaNa', '01', '', '"a', '[,]'];

function recordOf(scalar, gap, ending) {
  const key = mostly(oneOf('"a"', '"b"', '"c"', '"type"'), oneOf('"\\u0061"', '"é"', '""', '"a:b"'));
  const list = (open, item, close) =>
    fc
      .tuple(fc.array(fc.tuple(gap, item, gap), { maxLength: 4 }), ending)
      .map(
        ([items, last]) =>
          open + items.map((parts) => parts.join('')).join(',') + (items.length > 0 ? last : '') + close,
      );
  const object = (value) =>
    list(
      '{',
      fc.tuple(key, gap, value).map(([name, space, text]) => `${name}${space}:${text}`),
      '}',
    );
  const inner = fc.oneof(scalar, scalar, scalar, object(scalar), list('[', scalar, ']'));
  return mostly(object(inner), fc.oneof(list('[', inner, ']'), scalar));
}

const none = fc.constant('');
const clean = recordOf(oneOf(...SCALARS), mostly(none, fc.constant(' ')), none);
const looseScalar = mostly(oneOf(...SCALARS), oneOf(...LOOSE), 4);
const comma = mostly(none, oneOf(',', ', '));
const commented = recordOf(
  looseScalar,
  mostly(none, oneOf(' ', '\n', '/* " */', '/**/', '// é "\n', '/* a\n*/', '//\r\n'), 4),
  comma,
);
const broken = recordOf(
  mostly(looseScalar, oneOf(...BROKEN), 3),
  mostly(none, oneOf('/*', '/', '/* c */', ',', '\u00a0'), 30),
  comma,
);

const prefixPiece = oneOf(
  '12:00:01',
  ' ',
  ' ',
  'INFO',
  '[web.1]',
  '[1]',
  '[2026-01-02 3]',
  '[1 2]',
  '[',
  ']',
  '"GET /"',
  "it's",
  ',',
  '12',
  'http://a',
  '//',
  '}',
  '{',
  'é',
  '\x1b[32m',
  '=',
  '|',
  '\t',
);
const prefix = fc.array(prefixPiece, { maxLength: 5 }).map((pieces) => pieces.join(''));
const cut = fc.tuple(clean, fc.nat()).map(([text, at]) => text.slice(0, at % text.length));
const line = fc
  .tuple(
    mostly(none, prefix, 1),
    mostly(fc.oneof(clean, recordOf(looseScalar, none, comma)), fc.oneof(cut, broken, none), 4),
    mostly(none, oneOf(' ', '\r', ' // c', '/* c */', ',', ' took 3 ms', '{}', '\n', '\n  // c')),
  )
  .map((parts) => parts.join(''));

const many = (record) => fc.array(record, { minLength: 1, maxLength: 40, size: 'max' });
/** Each is a name and its content. */
const recordFile = fc.oneof(
  many(clean).map((records) => ['a.jsonl', `${records.join('\n')}\n`]),
  many(clean).map((records) => ['a.json', `[${records.join(',')}]`]),
  fc
    .tuple(oneOf('a.json', 'a.jsonc'), many(mostly(commented, broken, 40)))
    .map(([name, records]) => [name, `[${records.join(',')}]`]),
  many(commented).map((records) => ['a.json', `{"a":{"b":[${records.join(', ')}]},"c":1}`]),
  many(line).map((lines) => ['a.jsonl', lines.join('\n')]),
  many(line).map((lines) => ['a.jsonl', `${lines.join('\n')}\n`]),
);

const member = oneOf('@.a', '@.a', '@.b', '@.a.b', '@[0]', '@.a[1]', '@.b[-1]', '@', "@['é']", "@['']");
const operand = mostly(
  oneOf(...NUMBERS, ...STRINGS, 'true', 'false', 'null'),
  oneOf('@.c', '$[0].a', '$.c', 'length($)'),
);
const operator = oneOf('==', '==', '!=', '<', '<=', '>', '>=');
const test = fc.oneof(
  fc.tuple(member, operator, operand).map((parts) => parts.join(' ')),
  fc.tuple(operand, operator, member).map((parts) => parts.join(' ')),
  member,
  member.map((path) => `search(${path}, 'err|^ab?')`),
);
const maybeNot = mostly(
  test,
  test.map((inner) => `!(${inner})`),
  3,
);
const condition = fc.oneof(
  maybeNot,
  fc.tuple(maybeNot, oneOf('&&', '||'), maybeNot).map((parts) => parts.join(' ')),
);
const filterQuery = fc
  .tuple(oneOf('$', '$', '$', '$.a.b', '$..'), condition, oneOf('', '', '.a'))
  .map(([start, inner, end]) => `${start}[?${inner}]${end}`);

const textSearch = fc.oneof(
  fc.record({
    text: oneOf('error', 'a', 'null', 'nan', '10', 'inf', 'INFO', 'took', 'é', 'a"b'),
    matchCase: fc.boolean(),
  }),
  fc.record({
    text: oneOf(
      'error \\d+',
      'err(or)?',
      '^a$',
      'ab|true',
      '(?:é|😀)+',
      'k',
      'a(?!b)',
      '[e]rr',
      'x*',
      'nul{2}',
      'a\\nb',
    ),
    regex: fc.constant(true),
    matchCase: fc.boolean(),
  }),
);

module.exports = { filterQuery, recordFile, textSearch };
