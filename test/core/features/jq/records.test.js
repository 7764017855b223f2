// Programs on files of records and on large arrays, through the pool.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { openDocument } = require('../../../../dist/core');
const { check, sizes } = require('../../../support/arbitrary');
const { collect, core, openSession, treeOf } = require('../../../support/core');
const { nlfData, scratchFile } = require('../../../support/files');
const { loadOracle, runOnTree } = require('../../../support/jq');
const { recordFile } = require('../../../support/records');

const RECORDS = Array.from({ length: 6000 }, (_, id) => ({
  id,
  kind: 'abc'[id % 3],
  size: (id * 7919) % 101,
  tags: id % 5 ? ['é', id] : [],
}));
const LINES = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join('');

async function withDocument(name, content, use, options = { partSize: 40_000 }) {
  const file = scratchFile(name, content);
  const document = await openDocument(file, options);
  try {
    return await use(document, file);
  } finally {
    await document.close();
  }
}

describe('jq on many records', () => {
  let oracle;
  before(async () => (oracle = await loadOracle()));
  const agrees = (name, content, cases) =>
    withDocument(name, content, async (document) => {
      for (const [program, options] of cases.map((each) => [each].flat()))
        assert.deepEqual(
          await collect(document.jq(program, options)),
          (await oracle(program, content, options)).outputs,
          program,
        );
    });

  it('gives the outputs of jq for a file of records, in their order', () =>
    agrees('a.jsonl', LINES, [
      'select(.kind == "b" and .size > 50) | {id, size}',
      'del(.tags[0]) | .size += 1',
      '[., input | .id]',
      'if .id == 4000 then halt else .id end',
      ['reduce inputs as $r ({}; .[$r.kind] += $r.size)', { nullInput: true }],
      ['inputs | .tags[]', { nullInput: true }],
      ['[inputs | length]', { nullInput: true, slurp: true }],
      ['group_by(.size) | map([.[0].size, length, max_by(.id).id])', { slurp: true }],
      ['map(select(.size < 3)), length, .[-1]', { slurp: true }],
      ['map(.size) | add', { slurp: true }],
      ['map(empty)', { slurp: true }],
    ]));

  it('gives them for the entries of a large array', () =>
    agrees('a.json', JSON.stringify({ first: 1, items: [...RECORDS, ...RECORDS], last: [] }, null, 1), [
      '.items[] | select(.size == 7) | .id',
      '.items | map({id}) | map(select(.id % 2 == 0))',
      '[.items[].tags[]] | length',
      '.items | sort_by(.size, .kind) | .[:20]',
      '.items | unique_by(.size) | map(.id)',
      '.items[] |= .id',
      '[.items[], 1, .items[]] | sort_by(.size?), (group_by(.kind?, .size?) | map(map(.id?) | add))',
      '.items[11999].id = "x" | del(.items[3:11990])',
      '[.items[] | select(false)], keys',
      'first(.items[]), [limit(2; .. | numbers)]',
    ]));

  it('lets the kernel drop only records for which the program gives nothing', () => {
    const member = fc.constantFrom('.a', '.a', '.b', '.a.b', '.[0]', '.a[1]', '.["é"]');
    const operand = fc.constantFrom(
      '0',
      '1',
      '1.0',
      '-3.5',
      '9007199254740992',
      '"a"',
      '"error"',
      '"é"',
      '"\\uffff"',
      'null',
      'true',
    );
    const test = fc
      .tuple(member, fc.constantFrom('==', '==', '!=', '<', '>='), operand)
      .map((parts) => parts.join(' '));
    const condition = fc.oneof(
      test,
      fc.tuple(test, fc.constantFrom('and', 'or'), test).map((parts) => parts.join(' ')),
    );
    return check(
      [recordFile, condition, sizes],
      ([name, content], text, options) => {
        const tree = treeOf(content, name, options);
        const start = tree.root === 0 ? '' : '.[] | ';
        const [fast, plain] = [`select(${text})`, `if ${text} then . else empty end`].map((each) =>
          runOnTree(tree, start + each),
        );
        assert.deepEqual([fast.outputs, fast.error?.message], [plain.outputs, plain.error?.message]);
      },
      600,
    );
  });

  it('throws the first error after the outputs before it', () =>
    withDocument('a.jsonl', LINES, async (document) => {
      const ids = [];
      const run = async () => {
        for await (const id of document.jq('if .id % 3000 == 2999 then error("no") else .id end')) ids.push(id);
      };
      await assert.rejects(run, { message: 'no, at $[2999] in line 3,000.', position: 27 });
      assert.equal(ids.length, 2999);
    }));

  it('answers the recipes in docs/jq.md as that page says', async () => {
    const root = path.join(__dirname, '../../../..');
    const sections = fs
      .readFileSync(path.join(root, 'docs/jq.md'), 'utf8')
      .split('## Speed')[0]
      .split(/On `(samples\/[^`]+)`:/)
      .slice(1);
    let checked = 0;
    for (let index = 0; index < sections.length; index += 2) {
      const document = await openDocument(path.join(root, sections[index]));
      for (const [, program, expected] of sections[index + 1].matchAll(/^\| `(.*?)` +\|.*\| `(.*)` +\|$/gm)) {
        assert.equal((await collect(document.jq(program.replaceAll('\\|', '|')))).join(' '), expected);
        checked++;
      }
      await document.close();
    }
    assert.equal(checked, 12);
  });

  it('takes variables, and refuses those that JSON cannot hold', () =>
    withDocument('a.json', '1', async (document) => {
      const variables = { a: { b: [1] }, big: 12345678901234567890n };
      assert.deepEqual(await collect(document.jq('$a.b, $big, $ARGS.named.a', { variables })), [
        '[1]',
        '12345678901234567890',
        '{"b":[1]}',
      ]);
      await assert.rejects(collect(document.jq('$a', { variables: { a: NaN } })), /JSON has no NaN/);
      await assert.rejects(collect(document.jq('$b')), { message: '$b is not defined.', position: 0 });
    }));

  it('sees in NLF the JSON that an export writes', () =>
    withDocument('a.nlf', nlfData('minimal.nlf'), async (document, file) => {
      await document.exportTo(`${file}.json`, { format: 'json', style: 'compact' });
      assert.deepEqual(await collect(document.jq('.')), [fs.readFileSync(`${file}.json`, 'utf8').trim()]);
      await assert.rejects(document.transform('.'), /cannot edit/);
    }));

  it('exports the outputs as the entries of an array', () =>
    withDocument('a.jsonl', `started\n${LINES}`, async (document, file) => {
      const [target, warnings] = [path.join(path.dirname(file), 'out'), []];
      const exported = async (format, program, slurp) => {
        await document.exportTo(target, {
          format,
          style: 'compact',
          jq: { program, slurp },
          onWarning: (text) => warnings.push(text),
        });
        return fs.readFileSync(target, 'utf8');
      };
      assert.equal(await exported('csv', 'select(.id < 2) | {id, kind}'), 'id,kind\r\n0,a\r\n1,b\r\n');
      assert.match(warnings[0], /only the JSON records/);
      assert.equal(await exported('json', 'map(.id)[:2]', true), '[[0,1]]\n');
      assert.equal(await exported('json', 'empty'), '[]\n');
      assert.equal(await exported('jsonl', 'select(.id == 1).tags'), '["é",1]\n');
      await assert.rejects(exported('json', 'error("no")'), /^Error: no, at/);
      assert.equal(fs.readFileSync(target, 'utf8'), '["é",1]\n');
      await assert.rejects(document.exportTo(file, { format: 'json', jq: { program: '.' } }), /cannot replace/);
    }));

  it('can be stopped in an endless loop, and names each limit that a program passes', () =>
    withDocument('a.json', '1', async (document, file) => {
      for await (const output of document.jq('recurse(. + 1)')) if (output === '50') break;
      const endless = { format: 'json', jq: { program: 'last(repeat(.))' }, signal: AbortSignal.timeout(50) };
      await assert.rejects(document.exportTo(`${file}.out`, endless), { code: 'cancelled' });
      for (const [program, message] of [
        ['def f: 1 + f; f', /calls itself too deeply/],
        ['"ab" | last(limit(40; recurse(. + .)))', /string of more than/],
        ['.[1e8] = 1', /Cannot index number/],
        ['null | .[1e8] = 1', /array of more than/],
        ['reduce range(20000) as $_ (0; [.])', /10,000 levels/],
        [`${'['.repeat(5000)}${']'.repeat(5000)}`, /1,000/],
      ])
        await assert.rejects(collect(document.jq(program)), message);
      assert.deepEqual(await collect(document.jq('last(limit(300000; recurse(. + 1)))')), ['300000']);
    }));

  it('derives a document from the result of a tab, with the origin of each row', async () => {
    const { features, act, read } = await openSession(JSON.stringify({ items: RECORDS.slice(0, 9) }));
    act({ type: 'addCondition', condition: { steps: ['kind'], value: '"b"' } });
    for (const [wanted, text, origins] of [
      [{ program: '.id, .id', input: 'each' }, '1\n1\n4\n4\n7\n7\n', [1, 1, 4, 4, 7, 7]],
      [
        { program: 'sort_by(-.id) | map(del(.tags, .size, .kind))', input: 'all' },
        '[{"id":7},{"id":4},{"id":1}]\n',
        [7, 4, 1],
      ],
    ]) {
      const stored = JSON.parse(JSON.stringify(await features.jq.store(wanted)));
      const derivation = await core.Derivation.make((files) => features.jq.derive(stored, files));
      assert.equal(Buffer.from(derivation.read()).toString(), text);
      for (const [row, index] of origins.entries())
        assert.deepEqual(await read.addressAtOffset(derivation.originOf(row)), [0, index]);
      derivation.close();
    }
  });

  it('writes programs for a column that pass over records of another kind', () => {
    const tree = treeOf('{"u":{"n":"[1]","t":[1,2]},"x":2}\n{"u":"text","x":1}\n7\n', 'a.jsonl');
    const column = (...steps) => ({ steps, isUneven: true });
    const outputsOf = ({ program, input }) => runOnTree(tree, program, { slurp: input === 'all' }).outputs.join(' ');
    assert.equal(
      outputsOf(core.rowForEachEntry(column('u', 't'))),
      '{"u":{"n":"[1]","t":1},"x":2} {"u":{"n":"[1]","t":2},"x":2}',
    );
    assert.equal(outputsOf(core.parseAsJson(column('u', 'n'))), '{"u":{"n":[1],"t":[1,2]},"x":2} {"u":"text","x":1} 7');
    assert.equal(
      outputsOf(core.groupBy([column('u', 'n')], [column('x')])),
      '[{"u_n":null,"count":2,"sum_x":1},{"u_n":"[1]","count":1,"sum_x":2}]',
    );
  });

  it('gives a first page that says when it is cut, and completes keys and builtins', async () => {
    const { features } = await openSession(LINES, 'a.jsonl', {});
    const page = (program, input = 'each') => features.jq.firstPage({ program, input });
    assert.deepEqual(await page('map(.id)[:2]', 'all'), {
      lines: ['[', '  0,', '  1', ']'],
      isCut: false,
      error: undefined,
      warnings: [],
    });
    const endless = await page('repeat(.)');
    assert.deepEqual([endless.lines.length, endless.isCut], [50, true]);
    assert.equal((await page('.id |')).error.position, 5);
    assert.equal(await page('select(.id > 1)'), undefined);
    const completed = async (program) =>
      (await features.jq.complete({ program, input: 'each' })).map(({ before }) => before);
    assert.deepEqual(await completed('select(.k'), ['select(.kind']);
    assert.deepEqual(await completed('. | group'), ['. | group_by(']);
    assert.deepEqual(await completed('"group'), []);
  });
});
