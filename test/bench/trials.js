// One measurement in a process of its own: node trials.js NAME FILE. It prints its figures as JSON, times in milliseconds.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');
const { openDocument } = require('../../dist/core');
const { RARE } = require('./data');
const { count, indexed, median, scrollAbout, timed, viewOf, withOutput } = require('./tools');

const parseFile = (file) => {
  const text = fs.readFileSync(file, 'utf8');
  return file.endsWith('.jsonl')
    ? text
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line))
    : JSON.parse(text);
};

const TRIALS = {
  ...require('./scan-trials'),
  ...require('./growth-trials'),
  ...require('./log-trials'),

  parse: async (file) => ({ ms: await timed(() => parseFile(file)) }),

  /** In a process that has opened a file before, as the extension host has a thread waiting. */
  async open(file) {
    await (await openDocument(require.resolve('../../package.json'))).close();
    await setTimeout(2300);
    return TRIALS.openCold(file);
  },

  async openCold(file) {
    let document;
    const ms = await timed(async () => (document = await indexed(file)));
    assert.deepEqual(await document.problems(), []);
    return { ms };
  },

  async firstRows(file) {
    let ms;
    await viewOf(file, (elapsed) => (ms = elapsed));
    return { ms };
  },

  async rows(file) {
    const { client, act } = await viewOf(file);
    await client.read.whenIndexed();
    const collapsed = await scrollAbout(act);
    const expandAll = await timed(() => act({ type: 'expand', levels: 1e6, whole: true }));
    return {
      collapsed,
      expandAll,
      expanded: await scrollAbout(act),
      end: await timed(() => act({ type: 'move', to: 'last' })),
    };
  },

  async rowsDuringWork(file) {
    const { client, act } = await viewOf(file);
    await client.read.whenIndexed();
    await act({ type: 'find', request: { mode: 'text', text: '[z].*[z].*[z]', regex: true } });
    const ms = await scrollAbout(act);
    assert.equal((await act()).find.state, 'running');
    return { ms };
  },

  async search(file) {
    const document = await indexed(file);
    return { ms: await timed(async () => assert.equal(await count(document.search({ text: RARE })), 1)) };
  },

  /** Everything that a user does with a file, for the peak of memory. */
  async memory(file) {
    const { client, act } = await viewOf(file);
    await client.read.whenIndexed();
    await act({ type: 'expand', levels: 1e6, whole: true });
    await scrollAbout(act);
    assert.equal(await count(client.stream(({ search }) => search.nodes({ mode: 'text', text: RARE }, []))), 1);
    return {
      exportMs: await withOutput(file, (output) =>
        client.features.export.write({ root: [] }, { format: 'xml' }, output),
      ),
    };
  },

  xml: async (file) => ({
    ms: await withOutput(file, async (output) => (await openDocument(file)).exportTo(output, { format: 'xml' })),
  }),

  async xmlPeer(file) {
    const { XMLBuilder } = require('fast-xml-parser');
    return {
      ms: await withOutput(file, (output) =>
        fs.writeFileSync(output, new XMLBuilder({ format: true }).build({ root: { item: parseFile(file) } })),
      ),
    };
  },

  /** On a copy, which then gains single lines, and after those 10,000 a second under a filter that is followed. */
  async grow(file) {
    const log = path.join(path.dirname(file), 'growing.jsonl');
    fs.copyFileSync(file, log);
    process.on('exit', () => fs.rmSync(log));
    const { client, act } = await viewOf(log);
    await client.read.whenIndexed();
    const takeIn = () => client.file.follow({ name: log }, {});
    const lineOf = (id) => `${JSON.stringify({ id, level: id % 10 ? 'info' : RARE, text: 'x'.repeat(150) })}\n`;
    const singles = [];
    for (let id = 1; id <= 300; id++) {
      fs.appendFileSync(log, lineOf(id));
      singles.push(await timed(takeIn));
    }
    await act({ type: 'find', request: { mode: 'text', text: RARE }, filter: true }, { type: 'follow' });
    const batch = Array.from({ length: 1000 }, (_, id) => lineOf(id)).join('');
    let batches = 0;
    const writer = setInterval(() => fs.appendFile(log, batch, () => takeIn().then(() => batches++)), 100);
    const screens = [];
    for (; batches < 50; await setTimeout(16)) screens.push(await timed(act));
    clearInterval(writer);
    await setTimeout(500);
    const { find } = await act();
    assert.ok(find.total >= 5000, JSON.stringify(find));
    return {
      line: median(singles),
      screen: median(screens),
      slowScreen: screens.sort((a, b) => b - a)[Math.floor(screens.length / 20)],
    };
  },

  async unpack(file) {
    const start = performance.now();
    let firstRows;
    const { client } = await viewOf(file, (elapsed) => (firstRows = elapsed));
    await client.read.whenIndexed();
    assert.equal(client.status.errors, 0);
    return { firstRows, ms: performance.now() - start };
  },

  async edit(file) {
    const { client, act } = await viewOf(file);
    await client.read.whenIndexed();
    const records = await client.read.childCount([]);
    const [edits, undos] = [[], []];
    for (let place = 1; place <= 300; place++) {
      const address = [Math.floor(((place * 0.618_034) % 1) * (records - 1)), 0];
      edits.push(await timed(() => client.change.edit({ type: 'setValue', text: `-${place}` }, [address], 1)));
      undos.push(await timed(() => client.change.travel('undo', 1)));
      await client.change.travel('redo', 1);
      await act({ type: 'expand', levels: 1, whole: true });
    }
    const copyAndSync = (output) => {
      fs.copyFileSync(file, output);
      const descriptor = fs.openSync(output, 'r+');
      fs.fsyncSync(descriptor);
      fs.closeSync(descriptor);
    };
    // In turns, since the cost of a write depends on what the system's cache did just before.
    const [saves, copies] = [[], []];
    for (let round = 0; round < 5; round++) {
      copies.push(await withOutput(file, copyAndSync));
      saves.push(await withOutput(file, (output) => client.task((task) => client.file.save(task, output))));
    }
    return { edit: median(edits), undo: median(undos), save: median(saves), copy: median(copies) };
  },
};

/** Linux's own count, since the one from getrusage starts at the parent's. */
function peakMegabytes() {
  const status = fs.existsSync('/proc/self/status') && fs.readFileSync('/proc/self/status', 'utf8');
  return ((status ? Number(/VmHWM:\s*(\d+)/.exec(status)[1]) : process.resourceUsage().maxRSS) * 1024) / 1e6;
}

const [name, ...values] = process.argv.slice(2);
TRIALS[name](...values).then((figures) => {
  console.log(JSON.stringify({ ...figures, peak: peakMegabytes() }));
  process.exit(0);
});
