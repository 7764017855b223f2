// Schemas as people write them: against ajv and VS Code rather than the drafts, and with mistakes.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const Ajv = require('ajv');
const addFormats = require('ajv-formats');
const fc = require('fast-check');
const { openDocument } = require('../../../dist/core');
const { check } = require('../../support/arbitrary');
const { collect, core, treeOf } = require('../../support/core');
const { scratchFile, scratchFolder } = require('../../support/files');
const { load, META, schemaOf, value, violationsOf } = require('../../support/schemas');

const treeOfValue = (data) => treeOf(JSON.stringify(data), 'a.json', {});
const passes = (schema, data, options) =>
  violationsOf(treeOfValue(data), core.jsonOfValue(schema), options).length === 0;
const loaded = (schema, options) => load(treeOf('1'), core.jsonOfValue(schema), options);

async function validate(name, content, ...values) {
  const document = await openDocument(scratchFile(name, content));
  return collect(document.validate(...values)).finally(() => document.close());
}

describe('a schema from practice', () => {
  const text = { type: 'string' };
  const ACCEPTED = [
    [{ $schema: META[4], oneOf: [{ const: 'a' }, { const: 'b' }] }, 'a', 'c'],
    [{ $schema: META[4], if: text, then: { minLength: 2 }, contains: text }, 'ab', [1]],
    [{ $schema: META[4], exclusiveMinimum: 1 }, 2, 1],
    [{ $schema: META[7], maximum: 1, exclusiveMaximum: true }, 0, 1],
    [{ minimum: 1, exclusiveMinimum: true }, 2, 1],
    [{ items: [text], additionalItems: false }, ['a'], ['a', 'b']],
    [{ type: 'boolean', nullable: true }, null, 1],
    [{ type: 'string', nullable: true, enum: ['a'] }, 'a', null],
    [{ properties: { a: { ...text, required: false } } }, {}, { a: 1 }],
    [{ type: 'object', properties: { a: { $recursiveRef: '#' } } }, { a: {} }, { a: 1 }],
    [{ $ref: '#a', definitions: { a: { id: '#a', ...text } } }, 'a', 1],
    [{ id: 'http://x.test/s', items: { $ref: 'http://x.test/s#/$defs/a' }, $defs: { a: text } }, ['a'], [1]],
    [{ items: { $id: 'entry', $ref: '#/$defs/100%' }, $defs: { '100%': text } }, ['a'], [1]],
    [{ patternProperties: { '\\A[[:upper:]]+\\z': text }, additionalProperties: false }, { A: 'a' }, { a: 'a' }],
  ];
  for (const [schema, good, bad] of ACCEPTED)
    it(`works: ${JSON.stringify(schema)}`, () =>
      assert.deepEqual([loaded(schema).problems, passes(schema, good), passes(schema, bad)], [[], true, false]));

  it('names what its draft ignores', () => {
    const properties = { a: { $ref: '#', title: 'A', maxLength: 1 } };
    const { notes } = loaded({ $schema: META[7], properties, unevaluatedProperties: false });
    assert.match(notes.join('\n'), /beside `\$ref`.*: `#\/properties\/a\/maxLength`\.\n.*`#\/unevaluatedProperties`/);
  });

  it('has the keywords beside $ref applied where the text editor applies them', () => {
    const old = { $schema: META[7], $ref: '#/definitions/a', definitions: { a: {} }, maxLength: 1 };
    const supplied = [['http://x.test/old', { value: core.jsonOfValue(old) }]];
    const editor = { likeTextEditor: true, supplied };
    assert.equal(passes(old, 'ab', editor), true);
    assert.equal(passes(old, 'ab', { ...editor, further: [{ value: true }] }), false);
    assert.equal(passes({ $ref: 'http://x.test/old' }, 'ab', editor), false);
    assert.equal(passes({ $ref: 'http://x.test/old' }, 'ab', { supplied }), true);
  });

  it('applies beside others, each fitted to the file and with its own definitions', () => {
    const having = (key) => ({ $id: 'http://x.test/s', $defs: { a: { required: [key] } } });
    const further = [{ value: core.jsonOfValue({ ...having('b'), type: 'array', items: { $ref: '#/$defs/a' } }) }];
    const first = core.jsonOfValue({ ...having('a'), $ref: '#/$defs/a' });
    assert.deepEqual(violationsOf(treeOf('{"a":1}\n{"b":1}\n', 'a.jsonl'), first, { further, mayBeFitted: true }), [
      '/0 A record must have `b`',
      '/1 A record must have `a`',
    ]);
  });

  it('with an address on the web finds the files beside it', async () => {
    const folder = scratchFolder();
    const write = (name, schema) => {
      fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), JSON.stringify(schema));
      return path.join(folder, name);
    };
    for (const name of ['a/größe.json', 'a/x y.json', 'b/u.json']) write(name, text);
    write('b/t.json', { $ref: 'u.json' });
    for (const [$id, $ref] of [
      ['https://x.test/s/a/s.json', 'größe.json'],
      ['https://x.test/s/a/s.json', 'https://x.test/s/a/x%20y.json'],
      ['https://x.test/s/a/s.json', '/s/b/t.json'],
      ['https://x.test/s.json', '../b/t.json'],
      ['urn:x:s', '../b/t.json'],
    ]) {
      const found = await validate('a.json', '1', write('a/s.json', { $id, $ref }));
      assert.deepEqual(
        found.map(({ keyword }) => keyword),
        ['type'],
        $ref,
      );
    }
    const elsewhere = write('a/s.json', { $id: 'https://x.test/v1/s.json', $ref: 'https://x.test/b/t.json' });
    await assert.rejects(validate('a.json', '1', elsewhere), /nothing is fetched/);
  });

  it('is matched to files as in VS Code', () => {
    const uri = 'file:///ws/app/(shop)/a+b.json';
    const matching = ['*.json', 'file:///ws/**/*.json', '/ws/app/(shop)/*', 'app/**', '{x,a+b}.js?n', '[a-c]+b.*'];
    const others = ['b.json', 'ws/*.json', 'file:///ws/*.json', 'app/shop/*', '@(a+b).json', '*.JSON', '[', '', '!x'];
    assert.deepEqual(
      [...matching, ...others].filter((pattern) => core.matchesFile([pattern], uri)),
      matching,
    );
    assert.equal(core.matchesFile(['*.json', '!/app/**'], uri), false);
    assert.equal(core.matchesFile(['!/app/**', '*.json'], uri), true);
  });

  describe('with formats', () => {
    const has = (format, data) => passes({ format }, data, { formats: true });

    it('is checked in the API only on request', async () => {
      const schema = { format: 'date-time' };
      assert.deepEqual(await validate('a.json', '"soon"', schema), []);
      assert.deepEqual(await validate('a.json', '"soon"', schema, { formats: true }), [
        { address: [], keyword: 'format', message: 'The document must have the format `date-time`' },
      ]);
      assert.ok(passes({ oneOf: [{ format: 'uri' }, { enum: ['none'] }] }, 'none', { formats: true }));
    });

    it("gives ajv's verdicts", () => {
      const ajv = addFormats(new Ajv({ strict: false }));
      const samples = [
        ...'2024-02-29 2023-02-29 10:00:00Z 2024-05-01T10:00:00Z 2024-05-01T10:00:00 P1D a@b.co a.b'.split(' '),
        ...'http://a.co/b?c 10.0.0.1 ::1 /a~0 0/a #/a ( YQ== YQ= {a} 123e4567-e89b-12d3-a456-426614174000'.split(' '),
        ...['', 'a b', 1, 1.5, 2 ** 31, -(2 ** 31), null],
      ];
      for (const format of Object.keys(ajv.formats))
        for (const data of samples)
          assert.equal(has(format, data), ajv.validate({ format }, data), `${format} ${data}`);
    });

    it('is right where ajv-formats is wrong or silent', () => {
      for (const [format, good, bad] of [
        ['byte', 'QUJD'.repeat(1_500_000), 'not base64!\n'],
        ['url', 'http://localhost:8080/a', `http://${'a:'.repeat(100_000)} `],
        ['int64', 2 ** 62, 2 ** 64],
        ['iri', 'http://a.test/größe', 'größe'],
        ['idn-email', 'jörg@müller.de', 'jörg'],
        ['idn-hostname', 'müller.de', 'mül ler.de'],
        ['color-hex', '#fff', '#ff'],
      ])
        assert.deepEqual([has(format, good), has(format, bad)], [true, false], format);
      assert.match(loaded({ format: 'constructor' }, { formats: true }).notes[0], /not checked: `constructor`/);
    });
  });

  describe('with a broken keyword', () => {
    const BROKEN = [
      [{ properties: { a: { type: 'text' } } }, /at #\/properties\/a\/type: "text" is no type/],
      [{ minimum: '1' }, /at #\/minimum: "minimum" must be a number/],
      [{ required: true }, /must list keys/],
      [{ pattern: '(' }, /at #\/pattern: "\(" is no regular expression/],
      [{ patternProperties: { '\\h': {} }, additionalProperties: false }, /Dialects differ on the meaning of \\h/],
      [{ $ref: '#/$defs/gone', unevaluatedProperties: false }, /"#\/\$defs\/gone" leads to nothing/],
      [{ not: 3 }, /at #\/not: a schema must be an object/],
      [{ anyOf: [] }, /must not be empty/],
      [{ $schema: 'https://x.test/dialect' }, /read as draft 2020-12, which is a guess/],
      [{ $ref: '#/$defs/a', $defs: { a: { anyOf: [{ $ref: '#' }] } } }, /loop of references.*# → #\/\$defs\/a → /],
    ];
    for (const [broken, message] of BROKEN)
      it(`reports ${JSON.stringify(broken)} once, and checks the rest`, async () => {
        const found = await validate('a.jsonl', '{"a":1}\n{"a":1,"b":2}\n{"a":1}\n', { ...broken, maxProperties: 1 });
        assert.deepEqual(
          found.map(({ keyword, address }) => `${keyword} ${address}`),
          ['schema ', 'maxProperties 1'],
        );
        assert.match(found[0].message, message);
      });

    it('is refused only if nothing of it can be used', () => {
      assert.throws(() => loaded([]), /a schema must be an object/);
      assert.throws(() => loaded({ $schema: 'http://json-schema.org/draft-03/schema#' }), /known drafts are/);
    });

    it('refuses no value that the sound schema accepts', () => {
      const keywordsIn = (schema) =>
        Object.entries(schema).flatMap(([keyword, inner]) => {
          if (keyword === 'const' || keyword === 'dependentRequired') return [];
          const isNamed = /^(properties|patternProperties|dependentSchemas)$/.test(keyword);
          const parts = keyword === 'enum' ? [] : isNamed ? Object.values(inner) : [inner].flat();
          return [[schema, keyword], ...parts.filter((part) => part instanceof Object).flatMap(keywordsIn)];
        });
      check(
        [schemaOf(2020, { unevaluated: true }), fc.nat(), fc.array(value, { minLength: 8, maxLength: 8 })],
        (schema, pick, values) => {
          const damaged = JSON.parse(JSON.stringify(schema));
          const places = keywordsIn(damaged);
          fc.pre(places.length > 0);
          const [holder, keyword] = places[pick % places.length];
          holder[keyword] = keyword === 'required' ? true : null;
          for (const data of values) assert.ok(!passes(schema, data) || passes(damaged, data), JSON.stringify(damaged));
        },
        500,
      );
    });
  });

  // Without remembered verdicts, each of these would take years.
  describe('that asks about one value in many ways', () => {
    const nested = (depth, wrap, inner) => (depth === 0 ? inner : wrap(nested(depth - 1, wrap, inner)));
    const self = { $ref: '#' };
    const forms = [...'abcdef'].map((tag) => ({ properties: { children: { items: self }, tag: { const: tag } } }));
    const SCHEMAS = {
      oneOf: { oneOf: forms },
      unevaluatedProperties: { anyOf: forms, unevaluatedProperties: false },
      allOf: { allOf: [forms[5], { properties: { children: { contains: self, minContains: 0, items: self } } }] },
      if: { if: forms[5], then: forms[5], else: forms[4] },
      patternProperties: { ...forms[5], patternProperties: { '^c': { items: self } } },
    };
    for (const [name, schema] of Object.entries(SCHEMAS))
      it(`ends with ${name}, in either order of keys`, () => {
        for (const wrap of [(inner) => ({ children: [inner], tag: 'f' }), (inner) => ({ tag: 'f', children: [inner] })])
          for (const tag of 'fx') assert.equal(passes(schema, nested(80, wrap, { tag })), tag === 'f');
      });

    it('ends with definitions that each use the next twice', () => {
      const twice = (n) => ({ allOf: [{ $ref: `#/$defs/${n + 1}` }, { $ref: `#/$defs/${n + 1}` }] });
      const $defs = { ...Array.from({ length: 60 }, (_, n) => twice(n)), 60: { minProperties: 1 } };
      const schema = { $defs, oneOf: [{ $ref: '#/$defs/0' }, { required: ['b'] }], unevaluatedProperties: true };
      assert.deepEqual([passes(schema, { a: 1 }), passes(schema, {})], [true, false]);
    });

    it('gives the verdict of the same schema written out without sharing', () =>
      check([schemaOf(2020, { unevaluated: true }), value], (drawn, data) => {
        const plain = JSON.parse(JSON.stringify(drawn).replaceAll('{"$ref":"#"}', '{}'));
        // The padding makes each verdict costly enough to be remembered.
        const $defs = { a: { allOf: [...Array(70).fill(true), plain] } };
        const using = (part) => ({
          anyOf: [{ not: part }, { not: part }, part],
          if: part,
          unevaluatedProperties: false,
        });
        assert.equal(passes({ $defs, ...using({ $ref: '#/$defs/a' }) }, data), passes(using(plain), data));
      }));
  });

  it('finds a value among the objects of an enum however it is spelled', () => {
    const schema = core.jsonOfValue({ items: { enum: [{ a: 1, b: ['x', null] }, { 'a":1,"b': 2 }, [[], {}]] } });
    const entries = ['{"b":["\\u0078",null],"a":10e-1}', '{"a":[1,2,3],"b":["x",null],"a":1}', '[[],{}]'];
    const others = ['{"a":1,"b":2}', '{"a":1,"b":["x",null,1]}', `{"a":1,"b":["${'x'.repeat(99)}",null]}`, '[{},[]]'];
    const found = violationsOf(treeOf(`[${[...entries, ...others]}]`), schema);
    assert.deepEqual(
      found.map((each) => each.slice(0, 2)),
      ['/3', '/4', '/5', '/6'],
    );
  });

  it('never passes a file that has an error as a whole', async () => {
    const cut = (content, length) => gzipSync(content).subarray(0, length);
    for (const [name, content, message] of [
      ['a.jsonl.gz', cut('{}\n{}\n', -4), /cut off/],
      ['a.json.gz', cut('{}', -4), /cut off/],
      ['b.jsonl.gz', cut('{}', 11), /cut off/],
      ['b.json.gz', cut('{}', 11), /cut off/],
      ['empty.json', '', /is empty/],
      ['page.json', '<a/>', /XML/],
    ]) {
      const found = await validate(name, content, true);
      assert.deepEqual([found[0].address, found[0].keyword], [[], 'syntax'], name);
      assert.match(found.map((each) => each.message).join(), message);
    }
    assert.deepEqual(await validate('empty.jsonl', '', true), []);
  });
});
