const assert = require('node:assert/strict');
const { at, compact, core, nodesOf, openSession, problemsOf, treeOf } = require('../../../support/core');

describe('odd and damaged JSON', () => {
  it('names causes that are hard to see', () => {
    const CAUSES = [
      ['{\n\u00a0"a": 1}', /non-breaking space/],
      ['{“a”: 1}', /typographic quotes/],
      ['1\n2\n\ufeff3\n', /byte-order mark/],
      ['{\n "a":1\n },\n "b":2\n}', /one closing bracket too many/],
    ];
    for (const [text, cause] of CAUSES) assert.match(problemsOf(treeOf(text))[0].message, cause);
  });

  // A problem is its code and its line and column. A code in capitals is a warning.
  const CASES = [
    [
      'a.jsonl',
      '{"a":1}\n\n{bad\n{"a":2}\n',
      '[{"a":1},{"":"bad"},{"a":2}]',
      'missing-key 3:2, bad-value 3:2, line-ends 3:5',
    ],
    ['a.NDJSON', '{"a":1}', '[{"a":1}]', ''],
    ['a.jsonl', '\ufeff1\r\n"x"\r\n[2,\r\nnull', '[1,"x",[2],null]', 'line-ends 3:4'],
    [
      'a.jsonl',
      'INFO start\n{"a":1} extra\n{"a":2}\n{"a":',
      '["INFO start",{"a":1},{"a":2},{"a":""}]',
      'LOG-TEXT 1:1, CUT-OFF 4:6',
    ],
    ['a.jsonl', '{\n  "a": 1\n}\n{\n  "a": 2\n}', '[{"a":1},{"a":2}]', ''],
    ['a.jsonl', '{\n{"a":1}\n{"a":2}\n', '["{",{"a":1},{"a":2}]', 'LOG-TEXT 1:1'],
    ['a.jsonl', '\n', '[]', 'EMPTY 1:1'],
    ['a.json', '{"a":1}\n{"a":\n{"a":3}\n', '[{"a":1},{"a":""},{"a":3}]', 'SEVERAL-VALUES 2:1, line-ends 2:6'],
    ['a.json', '{\n "a": 1\n}\n{\n "a": 2\n}', '[{"a":1},{"a":2}]', 'SEVERAL-VALUES 4:1'],
    ['a.json', '[\n{"a":1},\n{"a":2}\n]', '[{"a":1},{"a":2}]', ''],
    ['a.jsonc', '// top\n{/*c*/"a":1, // one\n}', '{"a":1}', ''],
    ['tsconfig.json', '{"a":1, /* c */ }', '{"a":1}', ''],
    ['a.json', '{/*c*/"a":[1,],}', '{"a":[1]}', 'COMMENT 1:2, TRAILING-COMMA 1:13, TRAILING-COMMA 1:15'],
    ['a.json', '[NaN,-Infinity]', '["NaN","-Infinity"]', 'NOT-A-NUMBER 1:2, NOT-A-NUMBER 1:6'],
    ['a.json', '{"a":1,"b":[2,', '{"a":1,"b":[2]}', 'cut-off 1:15'],
    ['a.json', '{"a":"te', '{"a":"te"}', 'cut-off 1:9'],
    ['a.json', Buffer.from('["é", "€').subarray(0, -1), '["é","\ufffd"]', 'cut-off 1:9'],
    ['a.json', '{"a":1\n "b":2}', '{"a":1,"b":2}', 'missing-comma 2:2'],
    ['a.json', `{"r":[\n${Array(12).fill('{}').join('\n,\n')}\n]}`, `{"r":[${Array(12).fill('{}')}]}`, ''],
    [
      'a.json',
      '{"a":1}\n{bad\n',
      '[{"a":1},{"":"bad"}]',
      'SEVERAL-VALUES 2:1, missing-key 2:2, bad-value 2:2, line-ends 2:5',
    ],
    ['a.jsonc', '[100 /* c */,\n[101],\n102]', '[100,[101],102]', ''],
    ['a.jsonc', '// c\r{"a":1, // d\r"b":2}', '{"a":1,"b":2}', ''],
    ['a.jsonl', '{"a":1}\r{"a":2}\r', '[{"a":1},{"a":2}]', ''],
    ['a.json', '{\n "a":[1,2,\n "b":3\n}', '{"a":[1,2],"b":3}', 'missing-bracket 3:2'],
    ['a.json', '[\n {"a":1,\n {"a":2},\n {"a":3}\n]', '[{"a":1},{"a":2},{"a":3}]', 'missing-bracket 3:2'],
    ['a.json', 'var x = [1,2];', '[1,2]', 'text-before 1:1, text-after 1:14'],
    ['a.json', '1[]', '[1,[]]', 'SEVERAL-VALUES 1:2'],
    ['a.json', '[1,,2]', '[1,2]', 'extra-comma 1:4'],
    ['a.json', '{"a" 1}', '{"a":1}', 'missing-colon 1:5'],
    ['a.json', '{"a":,"b":2}', '{"a":"","b":2}', 'missing-value 1:6'],
    ['a.json', '{\n "a": "one,\n "b": 2\n}', '{"a":"one","b":2}', 'missing-quote 2:7'],
    ['a.json', '{"a":"one,"b":2}', '{"a":"one","b":2}', 'missing-quote 1:6'],
    ['a.json', '{"a:1,"b":2}', '{"a":1,"b":2}', 'missing-quote 1:2'],
    ['a.json', '{"a":one two",b":2}', '{"a":"one two","b":2}', 'missing-quote 1:6, missing-quote 1:15'],
    ['a.json', '["say "hi" now",1]', '["say \\"hi\\" now",1]', 'inner-quote 1:7'],
    ['a.json', "{'a':'it\\'s'}", '{"a":"it\'s"}', 'single-quotes 1:2, single-quotes 1:6'],
    ['a.json', '{a: True}', '{"a":true}', 'unquoted-key 1:2, bad-literal 1:5'],
    ['a.json', '["one\ntwo", 3]', '["one\\ntwo",3]', 'line-break 1:6'],
    ['a.json', '["C:\\dir",01]', '["C:\\\\dir","01"]', 'bad-escape 1:5, bad-number 1:11'],
    ['a.json', '[{"a":[1,2},3]', '[{"a":[1,2]},3]', 'missing-bracket 1:11'],
    ['a.json', '2026-01-01 INFO ready\n{"a":1}', '{"a":1}', 'text-before 1:1'],
    ['a.json', '[INFO] got [3] items\n[\n 1\n]', '[1]', 'text-before 1:1'],
    ['a.json', 'Response: {"a":1}\ndone', '{"a":1}', 'text-before 1:1, text-after 2:1'],
    ['a.json', ' \n', undefined, 'empty 1:1'],
    ['a.json', '<!DOCTYPE html><title>502 Bad Gateway</title>', undefined, 'html 1:1'],
    ['a.json', Buffer.from('89504e470d0a1a0a0000', 'hex'), undefined, 'binary 1:1'],
  ];
  for (const [name, content, expected, problems] of CASES) {
    it(`reads ${JSON.stringify(String(content).slice(0, 40))} in ${name}`, async () => {
      const { tree, read } = await openSession(content, name);
      const found = read
        .locatedProblems()
        .map(
          ({ severity, code, position }) =>
            `${severity === 'warning' ? code.toUpperCase() : code} ${position.line + 1}:${position.character + 1}`,
        );
      assert.deepEqual([compact(tree()), found.join(', ')], [expected, problems]);
    });
  }

  it('gives a snippet, and marks the row and the collapsed rows above it', async () => {
    const { read, act } = await openSession('{"a":{"b":[1 2]}}');
    assert.deepEqual(read.locatedProblems()[0].snippet, ['{"a":{"b":[1 ', '2]}}']);
    assert.deepEqual(
      act().rows.map((row) => row.hides === 'error'),
      [false, true],
    );
    const { rows, focus } = act({ type: 'nextProblem', by: 1 });
    assert.equal(rows[focus.row].problem.message, 'Line 1: A comma is missing between two values.');
  });

  it('caps the list of problems, with errors first, and still counts them all', () => {
    const tree = treeOf(`[${'NaN,'.repeat(3000)}x]`, 'a.json', { blockSize: 500 });
    assert.deepEqual(
      [problemsOf(tree).length, problemsOf(tree).at(-1).code, tree.index.warnings],
      [1000, 'bad-value', 3000],
    );
  });

  it('shows each comment at exactly one node', () => {
    const tree = treeOf(
      '// 0\n{ // 1\n  // 2\n  "a" /*3*/: 1, // 4\n  "b": [/*5*/], /*6*/ "c": [1 /*7*/, /*8*/ 2 /*9*/]\n  // 10\n} // 11',
      'a.jsonc',
    );
    const comments = (node) => tree.format.comments(tree, node).join('').match(/\d+/g)?.join(' ') ?? '';
    assert.deepEqual(
      Object.fromEntries(nodesOf(tree).map((node) => [core.pathOf(tree, node, 'pointer'), comments(node)])),
      {
        '': '0 1 11',
        '/a': '2 3 4',
        '/b': '5',
        '/c': '6 10',
        '/c/0': '7',
        '/c/1': '8 9',
      },
    );
    assert.equal(tree.text(at(tree, '/c/1')), '2');
  });
});
