// An NLF writer of the tests' own. A model is { list, namespace, chunks }, { pairs } for $ATTR, or { id, data }.
const fc = require('fast-check');

function writeNlf(root, littleEndian = false) {
  const integer = (value, width) => {
    const bytes = Buffer.from(value.toString(16).padStart(width * 2, '0'), 'hex');
    return littleEndian ? bytes.reverse() : bytes;
  };
  const text = (value, width) => Buffer.concat([integer(Buffer.byteLength(value), width), Buffer.from(value)]);
  const chunk = (model) => {
    const parts = model.chunks
      ? [text(model.list, 1), text(model.namespace ?? '', 2), ...model.chunks.map(chunk)]
      : (model.pairs?.flat().map((field) => text(field, 2)) ?? [Buffer.from(model.data ?? '')]);
    const data = Buffer.concat(parts);
    return Buffer.concat([
      text(model.chunks ? '$LIST' : model.pairs ? '$ATTR' : model.id, 1),
      integer(model.size ?? data.length, 8),
      data,
    ]);
  };
  return Buffer.concat([Buffer.from('954e4c463030', 'hex'), Buffer.of(Number(littleEndian), 0), chunk(root)]);
}

const name = fc.constantFrom('a', 'b', 'a.b', 'data', 'Zé', 'x-1', '_名');
const pairs = fc.uniqueArray(fc.tuple(name, fc.constantFrom('', 'v', 'a "b" <c>\n', 'é')), {
  selector: ([first]) => first,
  maxLength: 3,
});
const chunk = fc.record({ id: name, data: fc.uint8Array({ maxLength: 40 }).map(Buffer.from) });
const listOf = (inner) =>
  fc
    .tuple(
      name,
      fc.constantFrom('', '', 'urn:a', 'http://example.org/?a&b'),
      fc.array(inner, { maxLength: 4 }),
      fc.option(pairs, { freq: 2 }),
      fc.nat(),
    )
    .map(([list, namespace, chunks, attributes, place]) => ({
      list,
      namespace,
      chunks: attributes ? chunks.toSpliced(place % (chunks.length + 1), 0, { pairs: attributes }) : chunks,
    }));

const SURVEY_NLF = writeNlf({
  list: 'r',
  namespace: 'urn:x',
  chunks: [
    { pairs: [['title', 'Rivers']] },
    { list: 'site', chunks: [{ pairs: [['name', 'North']] }, { id: 'sample', data: 'hello river' }] },
    {
      list: 'site',
      namespace: 'urn:y',
      chunks: [{ pairs: [['name', 'South']] }, { id: 'sample', data: Buffer.of(0x89, 0x50) }],
    },
  ],
});

module.exports = {
  SURVEY_NLF,
  writeNlf,
  nlfName: name,
  nlfModel: listOf(fc.oneof(chunk, listOf(fc.oneof(chunk, listOf(chunk))))),
};
