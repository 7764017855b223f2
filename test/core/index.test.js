const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { openDocument } = require('../../dist/core');
const { collect } = require('../support/core');
const { scratchFile, scratchFolder } = require('../support/files');

const ROOT = path.resolve(__dirname, '../..');

/** What a script prints. Its output goes to a file, since Wine has no pipes for it. */
function runNode(words, cwd = ROOT) {
  const output = scratchFile('output', '');
  const descriptor = fs.openSync(output, 'w');
  try {
    execFileSync(process.execPath, words, { cwd, stdio: ['ignore', descriptor, descriptor], timeout: 100_000 });
  } finally {
    fs.closeSync(descriptor);
  }
  return fs.readFileSync(output, 'utf8');
}

const runScript = (script, ...words) => runNode(['-e', script, ...words]).trim();

describe('the public API', () => {
  const documents = [];
  const open = async (content, name = 'a.json') => {
    const file = scratchFile(name, content);
    documents.push(await openDocument(file));
    return { ...documents.at(-1), file };
  };
  afterEach(() => Promise.all(documents.splice(0).map((document) => document.close())));

  it('reads, searches, queries, patches, exports and saves', async () => {
    const document = await open('{"b":[1.0,"Cat"],"10":null,"__proto__":{"x":9007199254740993}}');
    assert.deepEqual(await document.node([]), { label: '', kind: 'object', childCount: 3 });
    assert.deepEqual(await document.node([0, 0]), { label: '0', kind: 'number', childCount: 0, text: '1.0' });
    assert.deepEqual(
      [await document.node([3]), await document.node([0, -1]), await document.node([1, 0])],
      [undefined, undefined, undefined],
    );
    assert.deepEqual(await document.findPath('$.__proto__.y'), { address: [2], missing: 'y' });
    assert.deepEqual(await collect(document.walk('breadth-first')), [[], [0], [1], [2], [0, 0], [0, 1], [2, 0]]);
    await document.patch([{ op: 'add', path: '/__proto__/cat', value: [2] }]);
    assert.deepEqual(await collect(document.search({ text: 'cat' })), [
      [0, 1],
      [2, 1],
    ]);
    assert.deepEqual(await collect(document.query('$..[?@ == 2]')), [[2, 1, 0]]);
    assert.equal(await document.pathOf([2, 1, 0], 'jq'), '.__proto__.cat[0]');
    const out = path.join(scratchFolder(), 'out');
    await document.exportTo(out, { format: 'json', style: 'compact', root: [2] });
    assert.equal(fs.readFileSync(out, 'utf8'), '{"x":9007199254740993,"cat":[2]}\n');
    await document.save(out);
    await document.save();
    for (const file of [out, document.file])
      assert.equal(
        fs.readFileSync(file, 'utf8'),
        '{"b":[1.0,"Cat"],"10":null,"__proto__":{"x":9007199254740993,"cat":[2]}}',
      );
  });

  it('gives clear errors for bad calls', async () => {
    const document = await open('[1]');
    await assert.rejects(openDocument(path.join(scratchFolder(), 'none.json')), { code: 'ENOENT' });
    await assert.rejects(openDocument(scratchFolder()), /not a regular file/);
    await assert.rejects(collect(document.query('$[')), { code: 'bad-query', position: 2 });
    await assert.rejects(
      collect(document.search({ text: '(', regex: true })),
      /not a valid regular expression: Unterminated group/,
    );
    await assert.rejects(document.pathOf([5], 'pointer'), /no node at \[5\]/);
    await assert.rejects(document.exportTo(document.file, { format: 'xml' }), /cannot replace the file/);
    await assert.rejects(document.exportTo(`${document.file}.out`, { format: 'yaml' }), /no export format/);
    assert.deepEqual(fs.readdirSync(path.dirname(document.file)), ['a.json']);
    await document.close();
    await assert.rejects(document.node([]), /closed/);
  });

  it('reports damage without throwing, and calls an export of it partial', async () => {
    const [empty, cut] = [await open(''), await open('[1,')];
    assert.deepEqual(
      [await empty.node([]), await collect(empty.search({ text: 'a' })), await collect(empty.query('$'))],
      [undefined, [], []],
    );
    assert.deepEqual(await cut.problems(), [
      {
        severity: 'error',
        code: 'cut-off',
        message: 'The file ends in the middle of an array. It looks cut off.',
        offset: 3,
      },
    ]);
    const warnings = [];
    await cut.exportTo(`${cut.file}.xml`, {
      format: 'xml',
      onWarning: (message) => warnings.push([message, fs.existsSync(`${cut.file}.xml`)]),
    });
    assert.deepEqual(warnings, [['The file is damaged, so the export holds only what could be read.', false]]);
  });

  it('stops a regular expression that never ends, and answers meanwhile', async () => {
    const document = await open(`["${'a'.repeat(60)}!"]`);
    const order = [];
    const stopped = (results) =>
      assert.rejects(collect(results), /regular expression was stopped/).then(() => order.push('stopped'));
    const runaways = [
      stopped(document.search({ text: '(a+)+$', regex: true })),
      stopped(document.query("$[?match(@, '(a+)+b')]")),
    ];
    await new Promise((resolve) => setTimeout(resolve, 300));
    order.push((await collect(document.search({ text: '!' }))).length);
    await Promise.all(runaways);
    assert.deepEqual(order, [1, 'stopped', 'stopped']);
  });

  it('ends a search when its loop is left, and leaves no file when an export is cancelled', async () => {
    const document = await open(`[${'{"a":1},'.repeat(2_000_000)}1]`);
    for await (const address of document.search({ text: 'a' })) {
      assert.deepEqual(address, [0, 0]);
      break;
    }
    const controller = new AbortController();
    const watcher = fs.watch(path.dirname(document.file), () => controller.abort());
    await assert
      .rejects(document.exportTo(`${document.file}.xml`, { format: 'xml', signal: controller.signal }), {
        code: 'cancelled',
      })
      .finally(() => watcher.close());
    assert.deepEqual(fs.readdirSync(path.dirname(document.file)), ['a.json']);
  });

  it('frees the file when it is closed in the middle of indexing', async function () {
    if (process.platform !== 'linux') this.skip();
    const document = await open(`[${'NaN,'.repeat(6_000_000)}1]`);
    const isOpen = () =>
      fs
        .readdirSync('/proc/self/fd')
        .some(
          (name) =>
            fs.existsSync(`/proc/self/fd/${name}`) && fs.readlinkSync(`/proc/self/fd/${name}`) === document.file,
        );
    const indexing = assert.rejects(document.whenIndexed(), /closed/);
    assert.equal(isOpen(), true);
    await document.close();
    await indexing;
    assert.equal(isOpen(), false);
  });

  it('says what is wrong with an argument', async () => {
    const document = await open('[["a"],"a"]');
    const MISUSES = [
      [() => document.node('/a'), /array of child indices/],
      [() => collect(document.search('a')), /must be a string/],
      [() => collect(document.search({ text: 'a', within: 'value' })), /There are all, keys, values/],
      [() => collect(document.walk('bfs')), /"bfs" is no order/],
      [() => document.exportTo('out.xml'), /no export format/],
      [() => document.patch([{ op: 'add', path: '/0', value: NaN }]), /JSON has no NaN/],
      [() => document.patch(undefined), /array of operations/],
    ];
    for (const [call, message] of MISUSES) await assert.rejects(call, message);
    assert.deepEqual(await collect(document.search({ text: 'a', from: [0] })), [[0, 0]]);
  });

  it('warns of numbers that a JSON export turns into strings', async () => {
    const { exportTo, file } = await open('{"a":NaN}');
    const warnings = [];
    await exportTo(`${file}.out`, { format: 'json', onWarning: (message) => warnings.push(message) });
    assert.deepEqual(warnings, ['$.a: Standard JSON has no NaN, so it is written as a string.']);
  });

  it('lets a script end that took one result and left the rest', () => {
    const file = JSON.stringify(scratchFile('many.json', `[${Array(50_000).fill(1)}]`));
    const script = `require('./dist/core').openDocument(${file}).then((d) => d.query('$.*').next()).then((r) => console.log(r.value[0]))`;
    assert.equal(runScript(script), '0');
  });

  it('throws into a loop whose search fails while the loop awaits another call', () => {
    const file = scratchFile('many.json', `[${Array(5_000_000).fill('"abc"')}]`);
    const script = `(async () => {
      const document = await require('./dist/core').openDocument(process.argv[1]);
      let isCut = false;
      try {
        for await (const address of document.search({ text: 'abc' })) {
          if (!isCut) require('fs').truncateSync(process.argv[1], 1000);
          isCut = true;
          await document.node(address).catch(() => {});
        }
      } catch (error) {
        console.log(error.code);
      }
    })()`;
    assert.equal(runScript(script, file), 'file-changed');
  });

  it('takes calls in their order when they are not awaited', async () => {
    const document = await open(`[0,${'NaN,'.repeat(500_000)}1]`);
    const [copy, exported] = ['copy', 'exported'].map((name) => path.join(scratchFolder(), name));
    const setFirst = (value) => document.patch([{ op: 'replace', path: '/0', value }]);
    const results = await Promise.all([
      document.save(copy),
      setFirst(1),
      document.exportTo(exported, { format: 'json', root: [0] }),
      collect(document.query('$[?@ == 2]')),
      setFirst(2),
      document.node([0]),
    ]);
    await Promise.all([document.save(), document.close()]);
    const [saved, copied, value] = [document.file, copy, exported].map((file) =>
      fs.readFileSync(file, 'utf8').slice(0, 2),
    );
    assert.deepEqual([copied, value, results[3], results[5].text, saved], ['[0', '1\n', [], '2', '[2']);
  });

  it('leaves no temporary file when it is closed during an export', async () => {
    for (let delay = 0; delay < 8; delay++) {
      const document = await open(`[${'{"a":1},'.repeat(300_000)}1]`);
      await document.whenIndexed();
      const exporting = assert.rejects(document.exportTo(`${document.file}.xml`, { format: 'xml' }), {
        code: 'cancelled',
      });
      await new Promise((resolve) => setTimeout(resolve, delay));
      await document.close();
      assert.deepEqual(fs.readdirSync(path.dirname(document.file)), ['a.json']);
      await exporting;
    }
  });

  it('saves a large file that was touched right after a patch', async () => {
    const document = await open(`[0,"${'x'.repeat(20_000_000)}"]`);
    await document.patch([{ op: 'remove', path: '/1' }]);
    fs.utimesSync(document.file, 1, 1);
    await document.save();
    assert.equal(fs.readFileSync(document.file, 'utf8'), '[0]');
  });

  it('counts values, and exports what a query selects', async () => {
    const document = await open('{"rows":[{"r":{"s":200}},{"r":{"s":500}},{"r":{"s":200.0}},{}]}');
    assert.deepEqual(await document.countValues({ by: '@.r.s', records: '$.rows[*]' }), [
      { value: '200', count: 2 },
      { value: '500', count: 1 },
      { value: undefined, count: 1 },
    ]);
    await assert.rejects(document.countValues({ by: 'r' }), { code: 'bad-query' });
    await document.exportTo(`${document.file}.csv`, { format: 'csv', query: '$.rows[?@.r.s < 300]', flatten: true });
    assert.equal(fs.readFileSync(`${document.file}.csv`, 'utf8'), 'r.s\r\n200\r\n200.0\r\n');
  });

  it('gives every match to more paused loops than keep their threads', async () => {
    const document = await open(JSON.stringify(Array.from({ length: 60_000 }, () => [1])));
    const loops = Array.from({ length: 8 }, () => document.walk('postorder')[Symbol.asyncIterator]());
    const firsts = [];
    for (const loop of loops) firsts.push((await loop.next()).value);
    const whole = (await collect(document.walk('postorder'))).join(' ');
    for (const [index, loop] of loops.entries())
      assert.ok([firsts[index], ...(await collect(loop))].join(' ') === whole);
  });

  it('frees the threads of loops and documents that a script drops', function () {
    if (process.platform !== 'linux') this.skip();
    const file = scratchFile('dropped.json', `[${'[1],'.repeat(4_500_000)}1]`);
    const script = `
      const threads = () => require('fs').readdirSync('/proc/self/task').length;
      const { openDocument } = require(${JSON.stringify(require.resolve('../../dist/core'))});
      const drop = async () => (await openDocument(process.argv[1])).walk('postorder')[Symbol.asyncIterator]().next();
      const files = () => require('fs').readdirSync('/proc/self/fd').filter((fd) => {
        try { return require('fs').readlinkSync('/proc/self/fd/' + fd).endsWith('dropped.json'); } catch { return false; }
      }).length;
      (async () => {
        await drop();
        const before = threads();
        for (let count = 0; count < 8; count++) await drop();
        while (files() > 0 || threads() > before + require('os').availableParallelism()) {
          gc();
          await new Promise((resolve) => setTimeout(resolve, 50));
        }
      })();`;
    execFileSync(process.execPath, ['--expose-gc', '-e', script, file], { timeout: 25_000 });
  });

  it('takes values of many escapes and of 70 MiB, and names the limit of a regular expression', async () => {
    const document = await open('[]');
    const [escapes, long] = ['\n'.repeat(6_000_000), `=${'"é'.repeat(1000)}${'x'.repeat(70 * 2 ** 20)}`];
    await document.patch([{ op: 'add', path: '/-', value: { a: escapes } }]);
    await assert.rejects(collect(document.search({ text: '^(.|\\n)*[yz]', regex: true })), /passed the limit/);
    await document.patch([{ op: 'replace', path: '/0', value: { a: 'b,c', b: long, c: [long] } }]);
    await document.exportTo(`${document.file}.csv`, { format: 'csv' });
    const cells = [`'${long}`, JSON.stringify([long])].map((cell) => `"${cell.replaceAll('"', '""')}"`);
    assert.ok(fs.readFileSync(`${document.file}.csv`, 'utf8') === `a,b,c\r\n"b,c",${cells}\r\n`);
  });

  it('works where there are no addresses for the kernel', function () {
    if (process.platform !== 'linux') this.skip();
    const script = `(async () => {
      const document = await require('./dist/core').openDocument(process.argv[1]);
      for await (const address of document.search({ text: 'needle' })) console.log(String(address));
    })()`;
    const file = scratchFile('a.json', `[${'{"a":1},'.repeat(20_000)}{"a":"needle"}]`);
    const limited = ['-c', 'ulimit -v 8000000 && exec "$0" -e "$1" "$2"', process.execPath, script, file];
    assert.equal(execFileSync('sh', limited, { cwd: ROOT, encoding: 'utf8' }), '20000,0\n');
  });

  it('runs the example in docs/api.md', () => {
    const [, script, output] = /```js\n([^]*?)```[^]*?```text\n([^]*?)```/.exec(
      fs.readFileSync(path.join(ROOT, 'docs/api.md'), 'utf8'),
    );
    const folder = scratchFolder();
    fs.cpSync(path.join(ROOT, 'samples'), path.join(folder, 'samples'), { recursive: true });
    fs.cpSync(path.join(ROOT, 'dist'), path.join(folder, 'dist'), { recursive: true });
    fs.writeFileSync(path.join(folder, 'example.mjs'), script);
    assert.equal(runNode(['example.mjs'], folder), output);
  });

  it('answers the queries in docs/search.md as that page says', async () => {
    const sections = fs
      .readFileSync(path.join(ROOT, 'docs/search.md'), 'utf8')
      .split(/On `(samples\/[^`]+)`:/)
      .slice(1);
    let checked = 0;
    for (let index = 0; index < sections.length; index += 2) {
      const document = await open(fs.readFileSync(path.join(ROOT, sections[index])), path.basename(sections[index]));
      for (const [, query, expected] of sections[index + 1].matchAll(/^\| `(\$.*?)` +\|.*\| `(.*)` +\|$/gm)) {
        const nodes = await Promise.all(
          (await collect(document.query(query.replaceAll('\\|', '|')))).map((address) => document.node(address)),
        );
        assert.equal(nodes.map(({ text, label }) => text ?? label).join(', '), expected, query);
        checked++;
      }
    }
    assert.ok(checked >= 10);
  });
});
