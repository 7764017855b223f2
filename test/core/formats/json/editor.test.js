const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const jsonc = require('jsonc-parser');
const { check, layout, leaf, sizes, spell, uniqueModel } = require('../../../support/arbitrary');
const { compact, core, dump, nodesOf, openSession, problemsOf, treeOf } = require('../../../support/core');
const { sharedData } = require('../../../support/files');

const insert = (placement, content) => ({ type: 'insert', placement, content });
const entry = (json, key) => [{ json, key }];
const PRETTY = '{\n  "a": 1,\n  "b": [\n    1\n  ]\n}\n';

describe('editing JSON', () => {
  // The text before, the edit, the paths that it applies to, and the text after or the refusal.
  const CASES = [
    ['{"id":9007199254740993,"n":0}', { type: 'setValue', text: '1.10' }, ['/n'], '{"id":9007199254740993,"n":1.10}'],
    ['["\\u00e9\\/",0]', { type: 'setValue', text: 'é/"x' }, ['/0'], '["\\u00e9\\/\\"x",0]'],
    ['["\\ud83d\\ude00"]', { type: 'setValue', text: '😁' }, ['/0'], '["😁"]'],
    ['["a\\rb"]', { type: 'setValue', text: '"a\\rc"' }, ['/0'], '["a\\rc"]'],
    ['{/*c*/"a":1,}', { type: 'setValue', text: '2' }, ['/a'], '{/*c*/"a":2,}'],
    ['{"k":1,"k":2}', { type: 'setValue', text: '3' }, [[0]], '{"k":3,"k":2}'],
    [
      PRETTY,
      { type: 'setValue', text: '{"x":[]}' },
      ['/a'],
      '{\n  "a": {\n    "x": []\n  },\n  "b": [\n    1\n  ]\n}\n',
    ],
    [PRETTY, { type: 'setValue', text: '[\n  1,\n  2\n]' }, ['/b'], '{\n  "a": 1,\n  "b": [\n    1,\n    2\n  ]\n}\n'],
    ['[1]', { type: 'setValue', text: '01' }, ['/0'], /not a number/],
    ['[1]', { type: 'setValue', text: '1 2' }, ['/0'], /more than one/],
    ['[1]', { type: 'setValue', text: '[1,' }, ['/0'], /text ends in the middle of an array. \(character 4\)/],
    ['{"\\u0061b":1}', { type: 'rename', key: 'ac' }, ['/ab'], '{"\\u0061c":1}'],
    ['{"a":1,"b":2}', { type: 'rename', key: 'b' }, ['/a'], /already has the key "b"/],
    ['{"a":1,"b":2}', { type: 'rename', key: 'a', onClash: 'replace' }, ['/b'], '{"a":2}'],
    ['{"a":1,"b":2}', { type: 'rename', key: 'b', onClash: 'keep-both' }, ['/a'], '{"b":1,"b":2}'],
    ['["12.50","true",null,false]', { type: 'changeType', kind: 'number' }, ['/0', '/2', '/3'], '[12.50,"true",0,0]'],
    ['["true",0]', { type: 'changeType', kind: 'boolean' }, ['/0', '/1'], '[true,false]'],
    ['[1.0,{"a":1}]', { type: 'changeType', kind: 'string' }, ['/0', '/1'], '["1.0","{\\"a\\":1}"]'],
    ['["[1,2]",{"a":1},7]', { type: 'changeType', kind: 'array' }, ['/0', '/1', '/2'], '[[1,2],[1],[7]]'],
    ['[1, 2]', { type: 'changeType', kind: 'object' }, [''], '{"0": 1, "1": 2}'],
    ['["abc"]', { type: 'changeType', kind: 'number' }, ['/0'], /"abc" cannot be read as a number/],
    ['[1.0,2.50,1E3,-0]', insert('inside', entry('2')), [''], '[1.0,2.50,1E3,-0,2]'],
    ['[1]', insert('after', entry('2')), ['/0'], '[1,2]'],
    [
      '{\r\n\t"key1": 1\r\n}',
      insert('inside', entry('[2]')),
      [''],
      '{\r\n\t"key1": 1,\r\n\t"key2": [\r\n\t\t2\r\n\t]\r\n}',
    ],
    ['{\n    "a": {}\n}', insert('inside', entry('1')), ['/a'], '{\n    "a": {\n        "key1": 1\n    }\n}'],
    ['{}', insert('inside', entry('1')), [''], '{\n  "key1": 1\n}'],
    ['[\n  { "a": 1 }\n]', insert('inside', entry('{"a":2}')), [''], '[\n  { "a": 1 },\n  {"a": 2}\n]'],
    ['{"a":1}', insert('before', entry('2', 'a')), ['/a'], '{"a2":2,"a":1}'],
    ['{"a":1,"b":2}', insert('inside', '"c": 3, "a": 4,'), [''], '{"a":4,"b":2,"c":3}'],
    ['[\n  1 // one\n]', insert('inside', entry('2')), [''], '[\n  1, // one\n  2\n]'],
    ['[\n  // one\n  1,\n]', insert('before', entry('0')), ['/0'], '[\n  0,\n  // one\n  1,\n]'],
    ['[\n  1,\n]', insert('inside', entry('2')), [''], '[\n  1,\n  2,\n]'],
    [PRETTY, { type: 'duplicate' }, ['/b'], '{\n  "a": 1,\n  "b": [\n    1\n  ],\n  "b2": [\n    1\n  ]\n}\n'],
    [PRETTY, { type: 'delete' }, ['/b'], '{\n  "a": 1\n}\n'],
    [PRETTY, { type: 'delete' }, ['/a', '/b/0'], '{\n  "b": []\n}\n'],
    ['[1,2,3,4]', { type: 'delete' }, ['/0', '/2', '/3'], '[2]'],
    ['[\n  1, // one\n  // two\n  2\n]', { type: 'delete' }, ['/1'], '[\n  1 // one\n  // two\n]'],
    ['[1]', { type: 'delete' }, [''], /root cannot be deleted/],
    ['[\n  // one\n  1, // uno\n  2\n]', { type: 'shift', by: 1 }, ['/0'], '[\n  2,\n  // one\n  1 // uno\n]'],
    [PRETTY, { type: 'move', placement: 'inside' }, ['/a', '/b'], '{\n  "b": [\n    1,\n    1\n  ]\n}\n'],
    [PRETTY, { type: 'move', placement: 'before' }, ['/b/0', '/a'], '{\n  "key1": 1,\n  "a": 1,\n  "b": []\n}\n'],
    ['[[[]]]', { type: 'move', placement: 'inside' }, ['/0', '/0/0'], /into itself/],
    [
      '{"b":{"z":1,"y":2}, "a":[{"d":1.0,"c":2}]}',
      { type: 'sort', recursive: false },
      [''],
      '{"a":[{"d":1.0,"c":2}], "b":{"z":1,"y":2}}',
    ],
    [
      '{"b":{"z":1,"y":2}, "a":[{"d":1.0,"c":2}]}',
      { type: 'sort', recursive: true },
      [''],
      '{"a":[{"c":2,"d":1.0}], "b":{"y":2,"z":1}}',
    ],
    ['{"a":1,"b":2,"c":3,"d":4}', { type: 'keepOnly' }, ['/b', '/c'], '{"b":2,"c":3}'],
    [
      PRETTY,
      { type: 'wrap', kind: 'object' },
      ['/b'],
      '{\n  "a": 1,\n  "b": {\n    "key1": [\n      1\n    ]\n  }\n}\n',
    ],
    [
      '{\n  "a": {\n    "x": 1,\n    "y": 2\n  },\n  "b": 3\n}',
      { type: 'unwrap' },
      ['/a'],
      '{\n  "x": 1,\n  "y": 2,\n  "b": 3\n}',
    ],
    ['{"a":{"b":1},"b":3}', { type: 'unwrap' }, ['/a'], /already has the key "b"/],
    ['{"a":{"b":1},"b":3}', { type: 'unwrap', onClash: 'replace' }, ['/a'], '{"b":1}'],
    ['{"a":1,"b":[2,', { type: 'setValue', text: '5' }, ['/a'], '{"a":5,"b":[2,'],
    ['{"a":1,"b":[2,', insert('inside', entry('3')), ['/b'], /not safe next to damage at byte 14: The file ends/],
    ['[1 2,3]', { type: 'delete' }, ['/1'], /not safe next to damage.*comma is missing/],
    ["{'a': True}", { type: 'setValue', text: 'true' }, ['/a'], "{'a': true}"],
    ['{"a":1}\r\n{"a":2}\r\n', insert('inside', '{\n  "a": 3\n}'), [''], '{"a":1}\r\n{"a":2}\r\n{"a":3}\r\n'],
    ['{"a":1}\n{bad\n{"a":2}\n', { type: 'setValue', text: '[]' }, ['/1'], '{"a":1}\n[]\n{"a":2}\n'],
    ['{"a":1}\n{bad\n{"a":2}\n', { type: 'delete' }, ['/1'], '{"a":1}\n{"a":2}\n'],
    ['[[NaN,1]]', { type: 'setValue', text: '[NaN,2]' }, ['/0'], '[[NaN,2]]'],
    ['[[1],NaN]', { type: 'setValue', text: '[NaN]' }, ['/0'], /no NaN/],
    ['[1]', { type: 'setValue', text: '2 // why' }, ['/0'], /only inside an object/],
    [
      '[\n  [\r\n    1,\n// 2,\n  \n    3\n  ]\n]',
      { type: 'setValue', text: '[\n  5,\n// 2,\n\n  6\n]' },
      ['/0'],
      '[\n  [\r\n    5,\r\n// 2,\n  \n    6\r\n  ]\n]',
    ],
    ['[1]', insert('inside', [{ json: '[NaN,\n 2]', keepsLayout: true }]), [''], '[1,[NaN,\n 2]]'],
    ['[\n  1\n]', insert('inside', '[2,]'), [''], '[\n  1,\n  [\n    2,\n  ]\n]'],
    ['[0]', insert('inside', '1, 2, 3'), [''], '[0,1,2,3]'],
    [
      '{\n  "a": 1\n}',
      insert('inside', '// b\n"b": 2, // why\n"c": 3'),
      [''],
      '{\n  "a": 1,\n  // b\n  // why\n  "b": 2,\n  "c": 3\n}',
    ],
    ['{"a":{\n// off\n}}', { type: 'changeType', kind: 'array' }, ['/a'], '{"a":[\n// off\n]}'],
    ['{"a": /*c*/ 1}', { type: 'changeType', kind: 'array' }, [''], '[/*c*/ 1]'],
    ['["[draft]"]', { type: 'changeType', kind: 'array' }, ['/0'], '[["[draft]"]]'],
    ['{"a":/*c*/1,"b":[]}', { type: 'move', placement: 'inside' }, ['/a', '/b'], '{"b":[/*c*/ 1]}'],
    ['[\n  // one\n  1, 2\n]', { type: 'move', placement: 'before' }, ['/0', '/0'], '[\n  // one\n  1, 2\n]'],
    ['[1,[],2]', { type: 'unwrap' }, ['/1'], '[1,2]'],
    ['{"a":{/* todo */},"b":1}', { type: 'unwrap' }, ['/a'], /nothing but comments/],
    ['{\n  "a": {\n    "x": 1 // c\n  },\n  "b": 2\n}', { type: 'unwrap' }, ['/a'], '{\n  "x": 1, // c\n  "b": 2\n}'],
    ['[\n  1,\n  2,\n\n  3\n]', { type: 'delete' }, ['/1'], '[\n  1,\n\n  3\n]'],
    ['[\n  1, 2,\n  3, 4\n]', { type: 'delete' }, ['/1'], '[\n  1,\n  3, 4\n]'],
    ['{"a":1,"b":2,"a2":3}', { type: 'duplicate' }, ['/a', '/a2'], '{"a":1,"a3":1,"b":2,"a2":3,"a22":3}'],
  ];
  for (const [before, edit, paths, after] of CASES) {
    it(`${edit.type} at ${JSON.stringify(paths)} in ${JSON.stringify(before)}`, async () => {
      const document = await openSession(before, 'a.jsonc');
      if (after instanceof RegExp) await assert.rejects(document.edit(edit, ...paths), after);
      else await document.edit(edit, ...paths);
      assert.equal(document.text(), after instanceof RegExp ? before : after);
    });
  }

  it('refuses to edit as text what holds bytes that are not UTF-8', async () => {
    const document = await openSession(Buffer.from('\xef\xbb\xbf{"a":"caf\xe9","n":1}', 'latin1'));
    for (const path of ['', '/a'])
      await assert.rejects(document.edit({ type: 'setValue', text: '2' }, path), /not valid UTF-8/);
    await document.edit({ type: 'setValue', text: '2' }, '/n');
    assert.equal(document.bytes().toString('latin1', 3), '{"a":"caf\xe9","n":2}');
  });

  it('scans only the blocks around an edit, however much it moves', async () => {
    const big = JSON.stringify(Array.from({ length: 200_000 }, (_, index) => ({ index })));
    const { edit, session, tree, text } = await openSession(`{"a":${big},"b":{"c":${big}}}`, 'a.json', {});
    let read = 0;
    session.model.base.onRead = () => read++;
    await edit({ type: 'move', placement: 'inside' }, [0], [1]);
    await edit({ type: 'setValue', text: '7' }, [0, 0, 100_000, 0]);
    assert.ok(read < 100, `${read} reads`);
    const fresh = treeOf(text(), 'a.json', {});
    assert.deepEqual([tree().index.end, tree().end(3), tree().childCount(3)], [fresh.index.end, fresh.end(3), 200_000]);
  });
});

/** The same edits on the model. Each returns the request, and the containers outside which nothing may change. */
const MODEL_EDITS = {
  set({ node, address, value }) {
    if (node.raw?.startsWith('"') || node.raw === undefined) return undefined;
    node.raw = value.raw;
    return [{ type: 'setValue', text: value.raw }, [address], address];
  },
  insert({ siblings, index, address, value, parent, serial }) {
    siblings.splice(index, 0, parent.items ? value : [`"new${serial}"`, value]);
    return [insert('before', entry(value.raw, `new${serial}`)), [address]];
  },
  append({ node, address, value, serial }) {
    if (node.raw !== undefined) return undefined;
    (node.items ?? node.members).push(node.items ? value : [`"new${serial}"`, value]);
    return [insert('inside', entry(value.raw, `new${serial}`)), [address], address];
  },
  remove({ siblings, index, address }) {
    siblings.splice(index, 1);
    return [{ type: 'delete' }, [address]];
  },
  duplicate({ parent, index, address, node }) {
    return parent.items?.splice(index, 0, structuredClone(node)) && [{ type: 'duplicate' }, [address]];
  },
  shift({ siblings, index, address }) {
    if (index > 0) siblings.splice(index - 1, 2, siblings[index], siblings[index - 1]);
    return [{ type: 'shift', by: -1 }, [address]];
  },
  sort({ node, address }) {
    const [nameOf, order] = [([key]) => JSON.parse(key), (a, b) => (a < b ? -1 : a > b ? 1 : 0)];
    return (
      node.members?.sort((a, b) => order(nameOf(a), nameOf(b))) && [
        { type: 'sort', recursive: false },
        [address],
        address,
      ]
    );
  },
  wrap({ node, address }) {
    const inner = { ...node };
    for (const field of Object.keys(node)) delete node[field];
    node.items = [inner];
    return [{ type: 'wrap', kind: 'array' }, [address], address];
  },
  unwrap({ parent, node, index, address }) {
    // An empty one may hold comments, and is then refused.
    if (!node.items?.length) return undefined;
    return parent.items?.splice(index, 1, ...node.items) && [{ type: 'unwrap' }, [address]];
  },
  move({ siblings, index, node, address, other }) {
    if (!other.node.items || address.every((step, depth) => step === other.address[depth])) return undefined;
    siblings.splice(index, 1);
    other.node.items.push(node);
    return [{ type: 'move', placement: 'inside' }, [address, other.address], []];
  },
};

function placesOf(parent, above = []) {
  const siblings = parent.items ?? parent.members ?? [];
  return siblings.flatMap((child, index) => {
    const [node, address] = [parent.items ? child : child[1], [...above, index]];
    return [{ parent, siblings, index, node, address }, ...placesOf(node, address)];
  });
}

function tokensOf(text, wanted) {
  const scanner = jsonc.createScanner(text);
  const tokens = [];
  for (let kind = scanner.scan(); kind !== jsonc.SyntaxKind.EOF; kind = scanner.scan()) {
    const token = text.substr(scanner.getTokenOffset(), scanner.getTokenLength());
    if (token.trim() && token.startsWith('/') === (wanted === 'comments')) tokens.push(token);
  }
  return tokens;
}

describe('random edits of JSON', () => {
  const step = fc.record({
    name: fc.constantFrom(...Object.keys(MODEL_EDITS)),
    choice: fc.nat(),
    otherChoice: fc.nat(),
    value: leaf,
  });
  const FORMS = {
    plain: (model, style) => spell(model, style),
    commented: (model) => {
      let count = 0;
      const text = spell(model, { colon: ': ', lineEnd: '\n', unit: '  ' });
      return text.replace(
        /\n */g,
        (lineEnd) =>
          [
            lineEnd,
            ` // c${count}${lineEnd}`,
            `${lineEnd}/* c${count} */ `,
            `${lineEnd}// c${count}${lineEnd}`,
            lineEnd,
          ][(count++ * 7 + text.length) % 5],
      );
    },
    records: (model) => model.items.map((item) => `${spell(item)}\n`).join(''),
  };

  for (const [form, write] of Object.entries(FORMS)) {
    it(`match a simple model in ${form} text, touch nothing else, and undo to the original`, () =>
      check([uniqueModel, layout, sizes, fc.array(step, { maxLength: 8 })], async (given, style, options, steps) => {
        const model = structuredClone(form === 'records' ? { items: [given, { raw: '1' }] } : given);
        const [name, original] = [form === 'records' ? 'a.jsonl' : 'a.jsonc', write(model, style)];
        const { change, edit, text, bytes, tree } = await openSession(original, name, options);
        const history = [];
        for (const [serial, { name: edited, choice, otherChoice, value }] of steps.entries()) {
          const places = placesOf(model);
          if (places.length === 0) break;
          const place = {
            ...places[choice % places.length],
            other: places[otherChoice % places.length],
            value: { ...value },
            serial,
          };
          const [request, targets, within = place.address.slice(0, -1)] = MODEL_EDITS[edited](place) ?? [];
          if (!request) continue;
          const [before, { start, end }] = [bytes(), tree().value(core.nodeAt(tree(), within))];
          history.push(await edit(request, ...targets));

          const after = bytes();
          assert.deepEqual(
            [after.subarray(0, start), after.subarray(after.length - (before.length - end))],
            [before.subarray(0, start), before.subarray(end)],
          );
          if (form === 'records')
            assert.deepEqual(
              text()
                .split('\n')
                .filter(Boolean)
                .map((line) => tokensOf(line).join('')),
              model.items.map((item) => spell(item)),
            );
          else assert.equal(tokensOf(text()).join(''), spell(model));
          if (!['remove', 'duplicate'].includes(edited))
            assert.deepEqual(tokensOf(text(), 'comments').sort(), tokensOf(String(before), 'comments').sort());
          if (style.lineEnd === '\r\n' && form === 'plain' && before.includes('\n'))
            assert.doesNotMatch(text(), /[^\r]\n/);
          if (nodesOf(tree()).length > 1) assert.deepEqual(dump(tree()), dump(treeOf(after, name, {})));
        }
        for (let left = history.filter(Boolean).length; left > 0; left--) await change.travel('undo');
        assert.equal(text(), original);
      }));
  }
});

describe('JSON Patch', () => {
  const patch = (document, operations) =>
    document.edit(
      { type: 'patch', json: typeof operations === 'string' ? operations : JSON.stringify(operations) },
      '',
    );

  it('passes json-patch-tests', async function () {
    const tests = ['tests.json', 'spec_tests.json'].flatMap((name) =>
      JSON.parse(fs.readFileSync(sharedData(this, `json-patch/${name}`))),
    );
    assert.ok(tests.length > 100);
    for (const test of tests.filter(({ disabled }) => !disabled)) {
      const before = JSON.stringify(test.doc, null, 2);
      const document = await openSession(before);
      if ('error' in test) await assert.rejects(patch(document, test.patch), { code: 'refused' }, JSON.stringify(test));
      else await patch(document, test.patch);
      assert.deepEqual(JSON.parse(document.text()), test.expected ?? test.doc, JSON.stringify(test));
    }
  });

  it('is all or nothing, and keeps digits', async () => {
    const document = await openSession('{"a":1.0}');
    await assert.rejects(
      patch(document, [
        { op: 'add', path: '/b', value: 1 },
        { op: 'remove', path: '/c' },
      ]),
      /Operation 2 .* "\/c" does not exist/,
    );
    await patch(document, '[{"op":"test","path":"/a","value":1},{"op":"add","path":"/b","value":9007199254740993}]');
    assert.equal(document.text(), '{"a":1.0,"b":9007199254740993}');
  });

  it('reads the path of a move after the removal', () =>
    check(
      [fc.array(fc.nat(3), { minLength: 1, maxLength: 2 }), fc.array(fc.nat(3), { minLength: 1, maxLength: 2 })],
      async (from, to) => {
        const before = '[[1,2],[3],[4,5,6]]';
        const operations = [{ op: 'move', from: `/${from.join('/')}`, path: `/${to.join('/')}` }];
        // The RFC defines a move as a removal and then an addition.
        const expected = JSON.parse(before);
        const holderOf = (path) => (path.length === 1 ? expected : expected[path[0]]);
        const moved = holderOf(from)?.splice(from.at(-1), 1)[0];
        const isValid =
          moved !== undefined && to.at(-1) <= holderOf(to)?.length && !(to.length > from.length && to[0] === from[0]);
        if (isValid) holderOf(to).splice(to.at(-1), 0, moved);
        const document = await openSession(before);
        await (isValid ? patch(document, operations) : assert.rejects(patch(document, operations)));
        assert.deepEqual(
          [compact(document.tree()), problemsOf(document.tree())],
          [isValid ? JSON.stringify(expected) : before, []],
        );
      },
      300,
    ));
});
