const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { openDocument } = require('../../../dist/core');
const { check, json, sizes } = require('../../support/arbitrary');
const { at, collect, core, shapeOf, treeOf } = require('../../support/core');
const { sharedData, scratchFile } = require('../../support/files');
const { load, META, schemaOf, value, violationsOf } = require('../../support/schemas');

const violations = (text, schema, name) => violationsOf(treeOf(text, name), core.jsonOfValue(schema));
const exactly = (text) => core.jsonOfNode(treeOf(text), 1);

describe('validation', () => {
  describe('passes the JSON Schema Test Suite', () => {
    const filesIn = (folder) => fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.json'));
    for (const [name, draft] of Object.entries({ draft4: 4, draft6: 6, draft7: 7, 'draft2020-12': 2020 })) {
      it(name, function () {
        const suite = sharedData(this, 'json-schema');
        const supplied = filesIn(path.join(suite, 'remotes')).map((file) => [
          `http://localhost:1234/${file.replaceAll(path.sep, '/')}`,
          { value: exactly(fs.readFileSync(path.join(suite, 'remotes', file))) },
        ]);
        const wrong = [];
        let count = 0;
        for (const file of filesIn(path.join(suite, 'tests', name))) {
          const text = fs.readFileSync(path.join(suite, 'tests', name, file));
          const tree = treeOf(text, 'a.json', {});
          JSON.parse(text).forEach((group, index) => {
            const schema = core.jsonOfNode(tree, at(tree, `/${index}/schema`));
            if (schema instanceof Map && !schema.has('$schema')) schema.set('$schema', META[draft]);
            wrong.push(...load(tree, schema, { supplied }).problems);
            group.tests.forEach(({ valid, description }, number) => {
              const { start, end } = tree.value(at(tree, `/${index}/tests/${number}/data`));
              const found = violationsOf(treeOf(text.subarray(start, end)), schema, { supplied });
              if ((found.length === 0) !== valid) wrong.push(`${file}: ${group.description}: ${description}`);
              count++;
            });
          });
        }
        assert.deepEqual(wrong, []);
        assert.ok(count > 500);
      });
    }
  });

  const ORACLES = { 4: 'ajv-draft-04', 7: 'ajv', 2019: 'ajv/dist/2019', 2020: 'ajv/dist/2020' };
  for (const [draft, module] of Object.entries(ORACLES)) {
    it(`gives ajv's verdict on each record, in draft ${draft}`, () => {
      // Without allErrors, ajv skips some keywords after a tuple that is longer than its array.
      const ajv = new (require(module))({ strict: false, validateSchema: false, allErrors: true });
      check(
        [schemaOf(Number(draft)), fc.array(value, { minLength: 8, maxLength: 8 }), sizes],
        (drawn, records, options) => {
          const schema = { $schema: META[draft], ...drawn };
          const tree = treeOf(records.map((record) => JSON.stringify(record)).join('\n'), 'a.jsonl', options);
          const invalid = new Set(violationsOf(tree, core.jsonOfValue(schema)).map((each) => Number(each[1])));
          const isValid = ajv.compile(schema);
          assert.deepEqual(
            records.map((_, index) => !invalid.has(index)),
            records.map((record) => isValid(record)),
          );
        },
      );
    });
  }

  it('finds the same in any ranges, and explains just what its quick verdict refuses', () =>
    check(
      [schemaOf(2020, { unevaluated: true }), value, fc.integer({ min: 1, max: 5 })],
      (schema, data, step) => {
        const [tree, rules] = [treeOf(JSON.stringify(data)), core.jsonOfValue(schema)];
        const whole = violationsOf(tree, rules);
        assert.deepEqual(violationsOf(tree, rules, { step }), whole);
        const negated = JSON.parse(JSON.stringify({ not: schema }).replaceAll('"#"', '"#/not"'));
        assert.equal(violationsOf(tree, core.jsonOfValue(negated)).length === 0, whole.length > 0);
      },
      600,
    ));

  it('accepts any document under the schema of its own shape, repeated keys and all', () =>
    check([json], (text) => {
      const tree = treeOf(text);
      assert.deepEqual(violationsOf(tree, exactly(core.toJsonSchema(shapeOf(tree)))), []);
    }));

  it('hashes equal values alike', () => {
    const hashes = (...texts) => new Set(texts.map((text) => core.hashOf(treeOf(text), 1))).size;
    assert.equal(hashes('{"a":1,"b":["\\u0061"]}', '{"b":0,"b":["a"],"a":10e-1}'), 1);
    assert.equal(
      hashes('[1,2]', '[2,1]', '[[1],2]', '{"a":1,"b":2}', '{"a":2,"b":1}', '[]', '{}', '""', '"1"', '1'),
      10,
    );
  });

  const cat = { properties: { kind: { const: 'cat' }, lives: { maximum: 9 } } };
  const dog = { properties: { kind: { const: 'dog' }, bark: { type: 'string' } } };
  const WORDS = [
    ['{"age":"9"}', { properties: { age: { type: 'number', enum: [9] } } }, '/age `age` must be a number'],
    ['[{"u":{}}]', { items: { properties: { u: { required: ['id'] } } } }, '/0/u `u` must have `id`'],
    [
      '{"a":{"k":[1.5]}}',
      { properties: { a: { additionalProperties: { items: { type: 'integer' } } } } },
      '/a/k/0 `a.*[*]` must be a whole number',
    ],
    ['{"x y":1}', { additionalProperties: false }, "/x y `['x y']` is not allowed"],
    ['{"kind":"cat","lives":10}', { oneOf: [dog, cat] }, '/lives `lives` must be at most 9'],
    ['3', { anyOf: [{ type: 'string' }, { type: 'null' }] }, ' The document must be a string or null'],
    ['"c"', { oneOf: [{ const: 'a' }, { const: 1 }] }, ' The document must be "a" or 1'],
    ['{}', { anyOf: [{ required: ['a'] }, { required: ['b'] }] }, ' The document must have `a` or `b`'],
    [
      '[1,{"a":1},{"a":1.0}]',
      { uniqueItems: true },
      ' The document must not repeat an entry: entries 1 and 2 are equal',
    ],
    ['{"Ab":1}', { propertyNames: { pattern: '^[a-z]+$' } }, '/Ab The key of `*` must match `^[a-z]+$`'],
    ['9223372036854775808', { maximum: 9223372036854775807n }, ' The document must be at most 9223372036854775807'],
    ['[0.3,0.07,1e400,0.305]', { items: { multipleOf: 0.01 } }, '/3 A record must be a multiple of 0.01'],
    ['{"a":"x","a":1,"b":1,"b":"x"}', { additionalProperties: { type: 'number' } }, '/b `*` must be a number'],
  ];
  for (const [text, schema, expected] of WORDS)
    it(`says${expected.replace(/^\S*/, '')}`, () => assert.deepEqual(violations(text, schema), [expected]));

  it('passes over the text of a log, and not over damage', () => {
    const log = 'INFO {"n":1}\n  at main\nWARN {"n":"x"}\nINFO {"n":2,\nINFO {"n":3}\n';
    const found = violations(log, { type: 'object', properties: { n: { type: 'number' } } }, 'a.log');
    assert.deepEqual(
      found.map((each) => each.slice(0, 18)),
      ['/2/n `n` must be a', '/3 This is damaged'],
    );
  });

  describe('in the API', () => {
    const validate = async (name, text, ...values) => {
      const document = await openDocument(scratchFile(name, text), { partSize: 2 ** 12, blockSize: 2 ** 10 });
      return collect(document.validate(...values)).finally(() => document.close());
    };

    it('streams the violations of many records in order, with a schema in files', async () => {
      const schema = scratchFile(
        's.json',
        '{"$id":"https://example.com/s.json","properties":{"id":{"$ref":"id.json"}}}',
      );
      fs.writeFileSync(path.join(schema, '../id.json'), '// Exact.\n{"exclusiveMaximum": 9007199254740993}');
      const lines = Array.from({ length: 20_000 }, (_, n) => `{"n":${n},"id":900719925474099${n % 7 ? 2 : 3}}\n`);
      const message = '`id` must be less than 9007199254740993';
      assert.deepEqual(
        await validate('a.jsonl', lines.join(''), schema),
        lines.flatMap((_, n) => (n % 7 ? [] : [{ address: [n, 1], keyword: 'exclusiveMaximum', message }])),
      );
    });

    it('fetches nothing, and says how to supply a schema', async () => {
      const schema = { $ref: 'https://example.com/a.json' };
      await assert.rejects(validate('b.json', '1', schema), /refers to https:\/\/example.com\/a.json.*"schemas"/);
      await assert.rejects(validate('b.json', '1', { $ref: 'file://host/share/a.json' }), /nothing is fetched/);
      const found = await validate('b.json', '1', schema, { schemas: { 'https://example.com/a.json#': false } });
      assert.deepEqual(found, [{ address: [], keyword: '$ref', message: 'The document is not allowed' }]);
      await assert.rejects(
        validate('b.json', '1', scratchFile('cut.json', '{\n"type":')),
        /cut.json cannot be read. Line 2/,
      );
    });

    it('follows a recursive schema to the deepest level, and says where a limit keeps it from more', async () => {
      const deep = `${'['.repeat(9_999)}1${']'.repeat(9_999)}`;
      const [found] = await validate('c.json', deep, { type: 'array', items: { $ref: '#' } });
      assert.deepEqual([found.address.length, found.keyword], [9_999, 'type']);
      const wrapped = (inner, times) => (times ? { allOf: [wrapped(inner, times - 1)] } : inner);
      const [{ address, message }] = await validate('c.json', deep, { not: wrapped({ items: { $ref: '#/not' } }, 6) });
      assert.deepEqual(address, []);
      assert.match(message, /was not checked for not: .* limit of 50,000/);
    });

    it('names a pattern that never ends, and its value', () =>
      assert.rejects(
        validate('d.json', `{"s":"${'a'.repeat(60)}!"}`, { properties: { s: { pattern: '^(a+)+$' } } }),
        /pattern `\^\(a\+\)\+\$` was stopped after 3 s at \$\.s/,
      ));
  });
});
