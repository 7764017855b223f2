const assert = require('node:assert/strict');
const { parse: parseCsv } = require('csv-parse/sync');
const fc = require('fast-check');
const { check, layout, model, sizes, spell } = require('../../support/arbitrary');
const { at, core, exported, treeOf, openSession } = require('../../support/core');
const { scratchFile } = require('../../support/files');
const { writeNlf } = require('../../support/nlf');
const { parseXml } = require('../../support/xml');

const recover = (text, escaped) =>
  escaped ? JSON.parse(`"${text.replace(/["\n\r\t]/g, (each) => JSON.stringify(each).slice(1, -1))}"`) : text;
const keyOf = ({ attributes }) => attributes.key && recover(attributes.key, attributes['escaped-key']);
const textOf = (element) => recover(element.text, element.attributes.escaped);

function assertElement(element, value, w3c) {
  const kind = value.items
    ? 'array'
    : value.members
      ? 'map'
      : value.raw.startsWith('"')
        ? 'string'
        : value.raw === 'null'
          ? 'null'
          : /^[tf]/.test(value.raw)
            ? 'boolean'
            : 'number';
  if (w3c) assert.deepEqual([element.name, element.namespace], [kind, 'http://www.w3.org/2005/xpath-functions']);
  else assert.equal(element.attributes.nil, kind === 'null' ? 'true' : undefined);
  assert.equal(textOf(element), kind === 'string' ? JSON.parse(value.raw) : kind === 'null' ? '' : (value.raw ?? ''));
  const children = value.members ?? value.items?.map((item) => [undefined, item]) ?? [];
  assert.equal(element.children.length, children.length);
  children.forEach(([key, child], index) => {
    const inner = element.children[index];
    assert.equal(keyOf(inner) ?? (w3c ? undefined : inner.name), key ? JSON.parse(key) : w3c ? undefined : 'item');
    assertElement(inner, child, w3c);
  });
}

const csvOf = (text, name) => exported(treeOf(text, name), { format: 'csv' });

describe('exports', () => {
  for (const format of ['xml', 'xml-w3c']) {
    it(`writes ${format} from which every key and value can be recovered`, () =>
      check([model, layout, sizes, fc.boolean()], (value, style, options, commented) => {
        const root = parseXml(
          exported(treeOf(spell(value, style) + (commented ? '//' : ''), 'a.jsonc', options), { format }),
        );
        if (format === 'xml') assert.equal(root.name, 'root');
        assertElement(root, value, format === 'xml-w3c');
      }));
  }

  it('exports a subtree', () => {
    const tree = treeOf('{"a":{"1 a":null,"b":[1.0]}}');
    const lines = [
      '<?xml version="1.0" encoding="UTF-8"?>',
      '<root>',
      '  <item key="1 a" nil="true"/>',
      '  <b>',
      '    <item>1.0</item>',
      '  </b>',
      '</root>',
      '',
    ];
    assert.equal(exported(tree, { format: 'xml' }, at(tree, '/a')), lines.join('\n'));
  });

  it('writes JSON in three styles, keeping order, duplicates and the spelling of numbers', () =>
    check([model, layout, sizes], (value, style, options) => {
      const tree = treeOf(spell(value, style), 'a.json', options);
      const respelled = (text) => text.replace(/"(\\.|[^"\\])*"/g, (string) => JSON.stringify(JSON.parse(string)));
      const pretty = `${respelled(spell(value, { colon: ': ', lineEnd: '\n', unit: '  ' }))}\n`;
      assert.equal(exported(tree, { format: 'json' }), pretty);
      assert.equal(exported(tree, { format: 'json', style: 'compact' }), `${respelled(spell(value))}\n`);
      const ascii = exported(tree, { format: 'json', style: 'ascii' });
      assert.match(ascii, /^[\n -~]*$/);
      assert.equal(respelled(ascii), pretty);
    }));

  it('writes NLF as JSON', () => {
    const tree = treeOf(
      writeNlf({
        list: 'r',
        namespace: 'urn:x',
        chunks: [{ pairs: [['n', 'v']] }, { id: 'a', data: 'A' }, { list: 'e', chunks: [] }],
      }),
    );
    assert.deepEqual(JSON.parse(exported(tree, { format: 'json' })), {
      list: 'r',
      namespace: 'urn:x',
      chunks: [
        { id: '$ATTR', attributes: { n: 'v' } },
        { id: 'a', base64: 'QQ==' },
        { list: 'e', chunks: [] },
      ],
    });
  });

  it('writes CSV that an independent parser reads back', () => {
    const cell = fc.array(fc.constantFrom(...'a,"\n\r é'), { maxLength: 5 }).map((parts) => `x${parts.join('')}`);
    const record = fc.dictionary(fc.constantFrom('a', 'b,', '"c"'), cell, { minKeys: 1 });
    check([fc.array(record, { minLength: 1 })], (records) => {
      const headings = [...new Set(records.flatMap(Object.keys))];
      const expected = [headings, ...records.map((each) => headings.map((heading) => each[heading] ?? ''))];
      assert.deepEqual(parseCsv(csvOf(JSON.stringify(records)), { record_delimiter: '\r\n' }), expected);
    });
  });

  const CSV_CASES = [
    ['a column that first occurs last', '[{"a":1.0},{"a":-2E3,"z":null}]', 'a,z\r\n1.0,\r\n-2E3,\r\n'],
    ['formulas as text', '[{"=h":"=1+1","b":"-5","c":"@x","d":" +1"}]', "'=h,b,c,d\r\n'=1+1,-5,'@x,' +1\r\n"],
    ['nested values as JSON', '[{"a":{"b":[1]}}]', 'a\r\n"{""b"":[1]}"\r\n'],
    ['duplicate keys', '[{"k":1,"k":2}]', 'k,k\r\n1,2\r\n'],
    ['arrays and single values', '[[1,2],3]', '0,1,value\r\n1,2,\r\n,,3\r\n'],
    ['an empty cell alone on its line', '[{"a":""}]', 'a\r\n""\r\n'],
    ['named records', '{"x":{"a":1},"y":{"a":2}}', 'key,a\r\nx,1\r\ny,2\r\n'],
    ['named records that have a `key`', '{"u1":{"key":"k","v":1}}', '_key,key,v\r\nu1,k,1\r\n'],
    ['a key that repeats unevenly', '[{"k":1,"k":2,"k":3},{"k":4},{"k":5,"k":6}]', 'k,k,k\r\n1,2,3\r\n4,,\r\n5,6,\r\n'],
    ['one record', '{"a":1,"b":true}', 'a,b\r\n1,true\r\n'],
  ];
  for (const [name, text, expected] of CSV_CASES)
    it(`writes CSV with ${name}`, () => assert.equal(csvOf(text), expected));
});

describe('exports of results, and their options', () => {
  const DATA =
    '{"users":[{"id":1,"a":{"b":"-12.50","c":{}},"tags":["x",["y"]]},{"id":2,"a":null,"tags":[]}],"n":-Infinity}';
  const write = async (scope, form, text = DATA) => (await openSession(text)).features.export.write(scope, form);
  const users = { query: '$.users[*]' };

  it('write what a query selects as the entries of an array, in every format', async () => {
    for (const form of [
      { format: 'json' },
      { format: 'json', style: 'compact' },
      { format: 'jsonl' },
      { format: 'csv' },
      { format: 'xml' },
      { format: 'xml-w3c' },
    ])
      assert.equal((await write(users, form)).text, (await write({ root: [0] }, form)).text, form.format);
    assert.equal((await write({ query: '$..id' }, { format: 'jsonl' })).text, '1\n2\n');
    assert.equal((await write({ query: '$.none' }, { format: 'json' })).text, '[]\n');
    assert.equal((await write({ root: [0, 1] }, { format: 'jsonl' })).text, '{"id":2,"a":null,"tags":[]}\n');
  });

  it('flatten CSV, mark it for Excel, and leave a plain number alone', async () => {
    const { text, warnings } = await write(users, { format: 'csv', flatten: true, bom: true });
    assert.deepEqual(
      [text, warnings],
      ['\ufeffid,a,a.b,a.c,tags\r\n1,,-12.50,{},"[""x"",[""y""]]"\r\n2,,,,[]\r\n', []],
    );
  });

  it('give different members different headings', () => {
    const key = fc.constantFrom(
      'key',
      '_key',
      '_key_2',
      'a',
      'b',
      'a.b',
      "['a.b']",
      '=a',
      "'=a",
      "'=a_2",
      '',
      '\ud800',
      '\udc00',
    );
    const record = fc.dictionary(key, fc.oneof(fc.constant(1), fc.dictionary(key, fc.constant(1))), { minKeys: 1 });
    return check(
      [record, record, fc.boolean()],
      async (x, y, flatten) => {
        const { text } = await write({ root: [] }, { format: 'csv', flatten }, JSON.stringify({ x, y }));
        const [headings] = parseCsv(text);
        assert.equal(new Set(headings).size, headings.length, text);
      },
      100,
    );
  });

  const ALTERED = {
    rounded: ['9007199254740993', '"9007199254740993"', '0.30000000000000004', '1e400', '1E-0400'],
    number: ['"00123"', '"\\u00300"', '"1E5"', '"-01.5"'],
    date: ['"3-4"', '"1\\/2"', '"SEPT2"'],
    long: [`"${'x'.repeat(32_768)}"`, `[${'1,'.repeat(16_400)}1]`],
    none: [
      '100000000000000000000',
      '1e30',
      '123456789012345',
      '"0"',
      '"0.5"',
      '"2024-05-01"',
      '"e5"',
      '"-"',
      'true',
      `"${'é'.repeat(32_767)}"`,
      `[${' '.repeat(33_000)}]`,
    ],
  };

  it('count the cells that Excel alters, in any part of the file', async () => {
    const text = `[${Object.values(ALTERED).flatMap((values) => values.map((value) => `{"v":${value}}`))}]`;
    for (const options of [{}, { blockSize: 10, partSize: 20 }]) {
      const { features } = await openSession(text, 'a.json', options);
      const warningsOf = async (bom) =>
        (await features.export.write({ root: [] }, { format: 'csv', bom }, scratchFile('a.csv', ''))).warnings.join();
      assert.match(
        await warningsOf(true),
        /^Excel .*: 5 numbers .*; 4 strings .* number; 3 strings .* date; 2 cells over 32,767/,
      );
      assert.doesNotMatch(await warningsOf(false), /Excel/);
    }
  });

  it('count the rows that Excel leaves out', async () => {
    const { features } = await openSession(`[${'0,'.repeat(1_048_575)}0]`, 'a.json', {});
    const { warnings } = await features.export.write({ root: [] }, { format: 'csv', bom: true });
    assert.match(warnings[0], /: 1 row past 1,048,576 will be left out\.$/);
  });

  it('leave no white space in an element without children, wherever a part begins', async () => {
    const text = '{"o":{"t":[],"u":[],"v":[]},"p":{"t":[],"q":{"t":[]},"u":[]},"r":[{"t":[]},[[]]],"s":{"t":[]}}';
    const form = { format: 'xml', repeat: true };
    const whole = exported(treeOf(text), form);
    assert.doesNotMatch(whole, /<(\w+)>\s+<\/\1>/);
    const tree = treeOf(text);
    const inParts = (output) => ({
      ...core.singleThreadWriteContext(tree, output),
      scan(from, to, work) {
        for (let node = from; node < to; node++) work(node, node + 1);
      },
    });
    assert.equal(
      core.writeToString((output) => core.writeExport(inParts(output), { root: tree.root }, form)),
      whole,
    );
    assert.match((await write({ query: '$.none' }, form)).text, /<root><\/root>/);
  });

  it('name the root of XML, and repeat elements for entries', async () => {
    const { text } = await write({ root: [] }, { format: 'xml', rootName: 'data', repeat: true });
    assert.match(
      text.replace(/\n */g, ''),
      /<data><users><id>1<\/id>.*<tags>x<\/tags><tags><item>y<\/item><\/tags><\/users><users><id>2<\/id><a nil="true"\/><\/users><n>/,
    );
    await assert.rejects(write({ root: [] }, { format: 'xml', rootName: 'a b' }), /cannot be the name/);
  });

  it('keep to the names of XML’s fourth edition, and to finite numbers in the W3C form', async () => {
    const keys = ['价格（元）', '温度℃', 'price€', '１月', '😀', '价格', 'é1'];
    const { text } = await write(
      { root: [] },
      { format: 'xml' },
      JSON.stringify(Object.fromEntries(keys.map((key) => [key, 1]))),
    );
    assert.deepEqual(
      parseXml(text).children.map(({ name }) => name),
      ['item', 'item', 'item', 'item', 'item', '价格', 'é1'],
    );
    const w3c = await write({ root: [] }, { format: 'xml-w3c' });
    assert.deepEqual([w3c.text.includes('<string key="n">-Infinity</string>'), w3c.warnings.length], [true, 1]);
  });
});
