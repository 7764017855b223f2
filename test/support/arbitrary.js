// Seeded generators. A JSON model is { raw } for a leaf, { items } for an array and { members } for an object, where
// `raw` and each member's key are spelled as in the file.
const fc = require('fast-check');

/** SEED=n tries other inputs, and RUNS=n that many times as many. NO_SHRINK=1 reports a failure as it was found. */
function check(arbitraries, predicate, numRuns = 200) {
  const parameters = {
    seed: Number(process.env.SEED ?? 20_260_101),
    numRuns: numRuns * Number(process.env.RUNS ?? 1),
    includeErrorInReport: true,
    endOnFailure: Boolean(process.env.NO_SHRINK),
  };
  const isAsync = predicate.constructor.name === 'AsyncFunction';
  return fc.assert((isAsync ? fc.asyncProperty : fc.property)(...arbitraries, predicate), parameters);
}

const SPELLINGS = [
  ..."abcA1 .,:[]{}<&~/'$é€😀",
  '\\"',
  '\\\\',
  '\\/',
  '\\n',
  '\\r',
  '\\t',
  '\\u0061',
  '\\u00e9',
  '\\u0001',
  '\\ud83d\\ude00',
  '\\udc00',
  '\uffff',
];
const stringOf = (maxLength) =>
  fc.array(fc.constantFrom(...SPELLINGS), { maxLength, size: 'max' }).map((parts) => `"${parts.join('')}"`);
const key = fc.oneof(fc.constantFrom('"a"', '"b"', '"c"', '"10"', '"2"', '"item"'), stringOf(4));
const digits = fc.stringMatching(/^[0-9]{1,22}$/);
const number = fc
  .tuple(
    fc.constantFrom('', '-'),
    fc.oneof(
      fc.constant('0'),
      digits.map((rest) => `1${rest}`),
    ),
    fc.option(digits, { freq: 2 }),
    fc.constantFrom('', '', '', 'e5', 'E-07', 'e+0'),
  )
  .map(([sign, whole, fraction, exponent]) => sign + whole + (fraction ? `.${fraction}` : '') + exponent);
const leaf = fc
  .oneof(stringOf(6), stringOf(60), number, fc.constantFrom('true', 'false', 'null', '1', '2'))
  .map((raw) => ({ raw }));

function modelOf(uniqueKeys) {
  const nest = (inner) => {
    const member = fc.tuple(key, inner);
    const members = uniqueKeys
      ? fc.uniqueArray(member, { maxLength: 5, selector: ([name]) => JSON.parse(name) })
      : fc.array(member, { maxLength: 5 });
    return fc.oneof(
      fc.array(inner, { maxLength: 5 }).map((items) => ({ items })),
      members.map((list) => ({ members: list })),
    );
  };
  return nest(fc.oneof(leaf, nest(fc.oneof(leaf, leaf, nest(fc.oneof(leaf, leaf, nest(leaf)))))));
}

const layout = fc.constantFrom(
  { comma: ',', colon: ':' },
  { comma: ', ', colon: ': ' },
  { comma: ' , ', colon: ' : ', padding: ' ' },
  { colon: ': ', lineEnd: '\n', unit: '  ' },
  { colon: ': ', lineEnd: '\r\n', unit: '\t' },
);

function spell(model, style = { comma: ',', colon: ':' }, indent = '') {
  if (model.raw !== undefined) return model.raw;
  const inner = indent + (style.unit ?? '');
  const parts =
    model.items?.map((item) => spell(item, style, inner)) ??
    model.members.map(([name, value]) => name + style.colon + spell(value, style, inner));
  const [open, close] = model.items ? '[]' : '{}';
  if (parts.length === 0) return open + close;
  if (!style.lineEnd) return open + (style.padding ?? '') + parts.join(style.comma) + (style.padding ?? '') + close;
  return open + parts.map((part) => style.lineEnd + inner + part).join(',') + style.lineEnd + indent + close;
}

const model = modelOf(false);
const uniqueModel = modelOf(true);
const textOf = (models) => fc.tuple(models, layout).map(([value, style]) => spell(value, style));
const sizes = fc.record({ pageSize: fc.constantFrom(5, 16, 4096), blockSize: fc.constantFrom(1, 10, 50, 300, 32_768) });

module.exports = {
  check,
  layout,
  leaf,
  model,
  sizes,
  spell,
  uniqueModel,
  json: textOf(model),
  uniqueJson: textOf(uniqueModel),
};
