// Seeded schemas and values over so few keys and numbers that they often meet.
const fc = require('fast-check');
const { core } = require('./core');

const key = fc.constantFrom('a', 'b', 'c', 'ab');
const leaf = fc.constantFrom(null, true, false, 0, 1, 2, 2.5, -3, 6, '', 'a', 'ab', 'é😀', 'b\n');
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  ),
}));

const TYPES = ['object', 'array', 'string', 'number', 'integer', 'boolean', 'null'];
const small = fc.nat(3);
const keys = fc.uniqueArray(key, { minLength: 1, maxLength: 2 });

/** Schemas of a draft, which may refer to their root from inside a child. */
function schemaOf(draft, { unevaluated = false } = {}) {
  const { schema } = fc.letrec((tie) => {
    const inner = tie('schema');
    const child = fc.oneof({ arbitrary: inner, weight: 6 }, fc.constant({ $ref: '#' }));
    const list = (of) => fc.array(of, { minLength: 1, maxLength: 3 });
    const named = (of, names = key) => fc.dictionary(names, of, { maxKeys: 3, noNullPrototype: true });
    const one = (keywords) => Object.entries(keywords).map(([name, of]) => of.map((drawn) => ({ [name]: drawn })));
    const plain = one({
      type: fc.oneof(fc.constantFrom(...TYPES), fc.uniqueArray(fc.constantFrom(...TYPES), { minLength: 2 })),
      enum: fc.array(value, { minLength: 1, maxLength: 4 }),
      ...Object.fromEntries(['minimum', 'maximum'].map((name) => [name, fc.constantFrom(0, 1, 2.5)])),
      ...Object.fromEntries(
        ['Length', 'Items', 'Properties'].flatMap((ending) => ['min', 'max'].map((side) => [side + ending, small])),
      ),
      multipleOf: fc.constantFrom(2, 0.5, 3),
      pattern: fc.constantFrom('^a', 'b$', '^.{2}$'),
      required: keys,
      uniqueItems: fc.boolean(),
      ...(draft >= 6 && { const: value, exclusiveMinimum: small, exclusiveMaximum: small }),
      ...(draft >= 2019 ? { dependentRequired: named(keys) } : { dependencies: named(keys) }),
    });
    const nested = [
      ...one({
        properties: named(child),
        patternProperties: named(child, fc.constantFrom('^a', 'b')),
        additionalProperties: fc.oneof(child, fc.constant(false)),
        items: child,
        ...Object.fromEntries(['allOf', 'anyOf', 'oneOf'].map((name) => [name, list(inner)])),
        not: inner,
        [draft >= 2019 ? 'dependentSchemas' : 'dependencies']: named(inner),
        ...(draft >= 6 && { propertyNames: inner }),
        ...(unevaluated && { unevaluatedProperties: inner, unevaluatedItems: inner }),
      }),
      fc.record(
        draft === 2020 ? { prefixItems: list(child), items: child } : { items: list(child), additionalItems: child },
      ),
      ...(draft >= 6 ? [fc.record({ contains: child, ...(draft >= 2019 && { minContains: small }) })] : []),
      ...(draft >= 7 ? [fc.record({ if: inner, then: inner, else: inner }, { requiredKeys: ['if'] })] : []),
    ];
    const merged = (parts) =>
      fc.array(fc.oneof(...parts), { maxLength: 3 }).map((drawn) => Object.assign({}, ...drawn));
    return {
      schema: fc.oneof({ maxDepth: 3, depthSize: 'max' }, merged(plain), merged([...plain, ...nested, ...nested])),
    };
  });
  return schema;
}

const META = {
  4: 'http://json-schema.org/draft-04/schema#',
  6: 'http://json-schema.org/draft-06/schema#',
  7: 'http://json-schema.org/draft-07/schema#',
  2019: 'https://json-schema.org/draft/2019-09/schema',
  2020: 'https://json-schema.org/draft/2020-12/schema',
};

function load(tree, value, options) {
  const schema = core.loadSchema(core.singleThreadWriteContext(tree), { source: { value }, supplied: [], ...options });
  if (schema.missing) throw new Error(`${schema.missing} is missing.`);
  return schema;
}

/** The violations of a tree, as `pointer message`, checked in this thread and in ranges of some nodes. */
function violationsOf(tree, value, { step = Infinity, ...options } = {}) {
  const reach = core.singleThreadWriteContext(tree);
  const schema = load(tree, value, options);
  const checker = core.createViolationFinder(reach, schema);
  const found = [];
  const take = (node, { message }) => found.push(`${core.pathOf(tree, node, 'pointer')} ${message}`);
  for (let from = tree.root; from < tree.nodeCount; from += step)
    checker.check(from, Math.min(from + step, tree.nodeCount), take);
  return found;
}

module.exports = { load, META, schemaOf, value, violationsOf };
