// One measurement in a process of its own: node trials.js NAME FILE. It prints its figures as JSON, times in milliseconds.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');
const { openDocument } = require('../../dist/core');

const { RARE } = require('./data');
const QUERY = '$[?@.score > 999 && @.active == true].id';
const SCREEN_ROWS = 50;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function count(iterable) {
  let total = 0;
  for await (const address of iterable) total += Math.sign(address.length);
  return total;
}

async function indexed(file) {
  const document = await openDocument(file);
  await document.whenIndexed();
  return document;
}

/** A document with a view, as a tab has it. */
async function viewOf(file, onFirstRows) {
  const { DocumentClient } = require('../../dist/internals');
  const start = performance.now();
  const client = new DocumentClient();
  await client.file.open({ name: file }, {});
  await client.view.open(1, 1);
  const act = (...actions) => client.view.act(1, actions);
  assert.ok((await act({ type: 'resize', height: SCREEN_ROWS })).rows.length > 1);
  onFirstRows?.(performance.now() - start);
  return { client, act };
}

/** The median time to a screen of rows at 200 scattered places. */
async function scrollAbout(act) {
  const { rowCount } = await act();
  const times = [];
  for (let place = 1; place <= 200; place++)
    times.push(await timed(() => act({ type: 'scroll', top: ((place * 0.618_034) % 1) * rowCount })));
  return median(times);
}

const parseFile = (file) => {
  const text = fs.readFileSync(file, 'utf8');
  return file.endsWith('.jsonl')
    ? text
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line))
    : JSON.parse(text);
};

async function withOutput(file, write) {
  const output = path.join(path.dirname(file), 'output');
  try {
    return await timed(() => write(output));
  } finally {
    fs.rmSync(output, { force: true });
  }
}

const TRIALS = {
  parse: async (file) => ({ ms: await timed(() => parseFile(file)) }),

  async open(file) {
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
    await act({ type: 'find', request: { mode: 'text', text: 'z.*z.*z', regex: true } });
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
    assert.equal(await count(client.stream(({ search }) => search.addresses({ mode: 'text', text: RARE }, []))), 1);
    return {
      exportMs: await withOutput(file, (output) => client.features.export.write([], { format: 'xml' }, output)),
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

  async query(file) {
    let matches;
    const ms = await timed(async () => (matches = await count((await openDocument(file)).query(QUERY))));
    return { ms, matches };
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
    assert.ok((await act()).find.total > 4500);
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

const [name, file] = process.argv.slice(2);
TRIALS[name](file).then((figures) => {
  console.log(JSON.stringify({ ...figures, peak: peakMegabytes() }));
  process.exit(0);
});
