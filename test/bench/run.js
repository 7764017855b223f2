// npm run bench -- [section…] [--quick]. It prints Markdown tables. --quick leaves out the files of 5 and 10 GB.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { findOnPath } = require('../../scripts/run');
const {
  FOLDER,
  HARD_SHAPES,
  LOGS,
  RARE,
  SHAPES,
  chunksNlf,
  logFile,
  logFolder,
  shapeFile,
  sparseNlf,
} = require('./data');
const { JQ_PROGRAMS, QUESTIONS, REGEX } = require('./questions');

const words = process.argv.slice(2);
const isQuick = words.includes('--quick');
const GENERATED = ['strings', 'numbers', 'records', 'pretty', 'lines'];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const ms = (value) => (value >= 1000 ? `${(value / 1000).toFixed(2)} s` : `${value.toFixed(value < 10 ? 1 : 0)} ms`);
const mb = (value) => `${value.toFixed(0)} MB`;
const size = (megabytes) => (megabytes >= 1000 ? `${megabytes / 1000} GB` : `${megabytes} MB`);
const ratio = (value, isMet) => `${value.toFixed(value < 3 ? 2 : 1)}×${isMet ? '' : ' (missed)'}`;

/** Reads a file once, so that every contender finds it in the system's cache. */
function warm(file) {
  const [descriptor, buffer] = [fs.openSync(file), Buffer.alloc(2 ** 20)];
  if (!file.endsWith('.nlf')) while (fs.readSync(descriptor, buffer) > 0);
  fs.closeSync(descriptor);
}

/** The median of each figure over several processes. */
function trial(name, file, runs = 5, ...values) {
  if (fs.statSync(String(file), { throwIfNoEntry: false })?.isFile()) warm(file);
  const once = () =>
    JSON.parse(
      execFileSync(process.execPath, [
        ...(name.match(/parse|Peer/) ? ['--max-old-space-size=8192'] : []),
        require.resolve('./trials'),
        name,
        String(file),
        ...values,
      ]),
    );
  const results = Array.from({ length: runs }, once);
  return Object.fromEntries(
    Object.keys(results[0]).map((figure) => [figure, median(results.map((result) => result[figure]))]),
  );
}

function peer(command, values, runs) {
  let output;
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    output = execFileSync(command, values, { encoding: 'utf8', maxBuffer: 2 ** 30 });
    return performance.now() - start;
  });
  return { ms: median(times), output };
}

function table(title, headings, inputs, rowOf) {
  const print = (cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n`);
  print(headings);
  print(headings.map(() => '---'));
  for (const input of inputs) print(rowOf(input));
}

const SECTIONS = {
  open: () =>
    table(
      'Open to a validated index, 400 MB (target: 25× faster)',
      ['Shape', 'Nested Tree', 'readFile + JSON.parse', 'Faster by'],
      Object.keys(SHAPES),
      (shape) => {
        const [ours, theirs] = [
          trial('open', shapeFile(shape, 400), 3).ms,
          trial('parse', shapeFile(shape, 400), 1).ms,
        ];
        return [shape, ms(ours), ms(theirs), ratio(theirs / ours, theirs / ours >= 25)];
      },
    ),

  first() {
    let smallest;
    table(
      'First rows (target: at most 1.5× the time at 5 MB)',
      ['Size', 'First rows', 'Against 5 MB'],
      isQuick ? [5, 1000] : [5, 1000, 5000],
      (megabytes) => {
        const time = trial('firstRows', shapeFile('records', megabytes), 9).ms;
        smallest ??= time;
        return [size(megabytes), ms(time), ratio(time / smallest, time / smallest <= 1.5)];
      },
    );
  },

  scale: () =>
    table(
      'Time and memory by size (targets: linear; 300 MB)',
      ['Size', 'Open', 'Open per GB', 'XML export', 'Export per GB', 'Peak memory'],
      isQuick ? [100, 1000] : [100, 1000, 10_000],
      (megabytes) => {
        const file = shapeFile('records', megabytes);
        const [open, { peak, exportMs }] = [trial('openCold', file, 3).ms, trial('memory', file, 1)];
        const perGigabyte = (time) => ms((time * 1000) / megabytes);
        return [
          size(megabytes),
          ms(open),
          perGigabyte(open),
          ms(exportMs),
          perGigabyte(exportMs),
          mb(peak) + (peak <= 300 ? '' : ' (missed)'),
        ];
      },
    ),

  rows() {
    const files = {
      'records, 1 GB': () => shapeFile('records', 1000),
      'numbers, 150 MB': () => shapeFile('numbers', 150),
      'NLF, 10 chunks': () => chunksNlf(10),
      'NLF, 1,000 chunks': () => chunksNlf(1000),
      'NLF, 1,000,000 chunks': () => chunksNlf(1e6),
    };
    table(
      'A screen of 50 rows anywhere (target: 16 ms at the median)',
      ['File', 'Collapsed', 'Expand All itself', 'After Expand All'],
      Object.keys(files),
      (name) => {
        const { collapsed, expandAll, expanded } = trial('rows', files[name](), 3);
        return [name, ...[collapsed, expandAll, expanded].map((time) => ms(time) + (time <= 16 ? '' : ' (missed)'))];
      },
    );
    console.log(
      `\nWhile a search runs over the 1 GB file, a screen takes ${ms(trial('rowsDuringWork', shapeFile('records', 1000), 3).ms)}.`,
    );
  },

  search() {
    if (!findOnPath('rg')) return console.log('\nThe search section needs ripgrep (rg) on PATH.');
    const inputs = [...Object.keys(SHAPES).map((shape) => [shape, 150]), ['records', 1000]];
    table(
      'Literal search for a rare term (target: within 5× of rg -ci)',
      ['File', 'Nested Tree', 'rg -ci', 'Time against rg'],
      inputs,
      ([shape, megabytes]) => {
        const file = shapeFile(shape, megabytes);
        const [ours, theirs] = [trial('search', file).ms, peer('rg', ['-ci', RARE, file], 5).ms];
        return [`${shape}, ${size(megabytes)}`, ms(ours), ms(theirs), ratio(ours / theirs, ours / theirs <= 5)];
      },
    );
  },

  xml: () =>
    table(
      'Open and export as XML, 100 MB (target: 3× faster)',
      ['Shape', 'Nested Tree', 'JSON.parse + fast-xml-parser', 'Faster by'],
      GENERATED,
      (shape) => {
        const [ours, theirs] = [
          trial('xml', shapeFile(shape, 100), 3).ms,
          trial('xmlPeer', shapeFile(shape, 100), 1).ms,
        ];
        return [shape, ms(ours), ms(theirs), ratio(theirs / ours, theirs / ours >= 3)];
      },
    ),

  all() {
    const file = logFile('lines', 1000);
    table(
      'Sums, and an edit of all records (targets: no slower than DuckDB; the edit in 10 s and 400 MB)',
      ['Work', 'Nested Tree', 'Peak memory', 'DuckDB', 'Time against DuckDB'],
      [
        ['Sum of `ms` by `service`', 'sums', 3, 'service'],
        ['Sum of `ms` by `user`', 'sums', 3, 'user'],
        ['Delete `user` from every record', 'dropKey', 1],
      ],
      ([work, name, ...values]) => {
        const [ours, theirs] = [trial(name, file, ...values), trial(`${name}DuckDb`, file, ...values)];
        assert.equal(ours.answer, theirs.answer, work);
        const isMet = name === 'sums' ? ours.ms <= theirs.ms : ours.ms <= 10_000 && ours.peak <= 400;
        return [work, ms(ours.ms), mb(ours.peak), ms(theirs.ms), ratio(ours.ms / theirs.ms, isMet)];
      },
    );
  },

  jq() {
    if (!findOnPath('jq')) return console.log('\nThe jq section needs jq on PATH.');
    table(
      `jq programs on the log, from a cold start, beside ${peer('jq', ['--version'], 1).output.trim()}`,
      ['Program', 'Log as', 'Nested Tree', 'Peak memory', 'jq', 'Faster by', 'Target', 'DuckDB'],
      JQ_PROGRAMS.entries(),
      ([index, { program, nullInput, form = 'lines', faster, peak = 300, sql }]) => {
        const file = logFile(form, 1000);
        const ours = trial('jq', file, faster ? 3 : 1, index);
        const theirs =
          faster && peer('sh', ['-c', 'jq "$@" | wc -m', 'jq', nullInput ? '-cn' : '-c', program, file], 1);
        if (theirs) assert.equal(ours.answer, Number(theirs.output), program);
        return [
          `\`${program.replaceAll('|', '\\|')}\``,
          form,
          ms(ours.ms),
          mb(ours.peak) + (ours.peak <= peak ? '' : ' (missed)'),
          ...(theirs
            ? [ms(theirs.ms), ratio(theirs.ms / ours.ms, theirs.ms / ours.ms >= faster), `${faster}×`]
            : ['', '', '']),
          sql ? ms(trial('jqDuckDb', file, 1, index).ms) : '',
        ];
      },
    );
  },

  log() {
    // For the array too, the peer has the lines: it could not hold the array.
    let ajv;
    for (const form of ['lines', 'array']) {
      const file = logFile(form, 1000);
      const against = (work, ours, peerName, theirs, most) => {
        assert.equal(ours.answer, theirs.answer, work);
        const peak = mb(ours.peak) + (ours.peak <= 300 ? '' : ' (missed)');
        return [
          work,
          ms(ours.ms),
          peak,
          `${peerName} ${ms(theirs.ms)}`,
          ratio(ours.ms / theirs.ms, ours.ms / theirs.ms <= most),
          `${most}×`,
        ];
      };
      const duckDb = {};
      const filter = (question, mostOpen, mostWithOpening) => {
        const [ours, theirs] = [trial('filter', file, 3, question), trial('filterDuckDb', file, 3, question)];
        duckDb[question] = theirs;
        return [
          against(`\`${QUESTIONS[question].path}\`, open`, ours, 'DuckDB', theirs, mostOpen),
          against('The same, with opening', { ...ours, ms: ours.withOpening }, 'DuckDB', theirs, mostWithOpening),
        ];
      };
      const rows = [...filter('errors', 0.5, 1), ...filter('slow', 1, 1.5)];
      if (findOnPath('rg') && form === 'lines') {
        const theirs = peer('rg', ['-ci', REGEX, file], 3);
        rows.push(
          against(
            `Search \`${REGEX}\`, open`,
            trial('regex', file, 3),
            'rg -ci',
            { ms: theirs.ms, answer: Number(theirs.output) },
            2,
          ),
        );
      }
      rows.push(
        against(
          'CSV export, with opening',
          trial('exported', file, 1, 'csv'),
          'DuckDB COPY',
          trial('csvDuckDb', file, 1),
          2,
        ),
      );
      for (const key of ['service', 'user'])
        rows.push(
          against(
            `Counts by \`${key}\`, open`,
            trial('counts', file, 3, key),
            'DuckDB GROUP BY',
            trial('countsDuckDb', file, 3, key),
            1,
          ),
        );
      ajv ??= trial('validateAjv', file, 1);
      rows.push(against('Validation, with opening', trial('validate', file, 3), 'JSON.parse + ajv', ajv, 1));
      const shape = trial('shape', file, 3);
      rows.push(against('Shape, with opening', shape, 'DuckDB filter', { ms: duckDb.errors.ms }, 4));
      table(
        `A log of 5.2 million records, as ${form}`,
        ['Work', 'Nested Tree', 'Peak memory', 'Peer', 'Time against peer', 'Target'],
        rows,
        (row) => row,
      );
      console.log(
        `\nThe shape's first picture takes ${ms(shape.first)} with opening. XML export takes ${ms(trial('exported', file, 1, 'xml').ms)}.`,
      );
      const sorted = trial('table', file, 1);
      console.log(
        `A table has its first rows in ${ms(sorted.first)} with opening, and is sorted in ${ms(sorted.ms)}, at a peak of ${mb(sorted.peak)}.`,
      );
    }
    if (!isQuick)
      console.log(
        `\nAt 10 GB, filtering peaks at ${mb(trial('filter', logFile('lines', 10_000), 1, 'errors').peak)}, and validation at ${mb(trial('validate', logFile('lines', 10_000), 1).peak)}.`,
      );
  },

  entries() {
    if (!findOnPath('lnav')) return console.log('\nThe entries section needs lnav on PATH.');
    // lnav reads JSON only by a format that it has been given.
    const settings = path.join(FOLDER, 'lnav');
    const format = {
      json: true,
      'timestamp-field': 'time',
      'level-field': 'level',
      'body-field': 'msg',
      value: { level: { kind: 'string' } },
    };
    fs.mkdirSync(path.join(settings, 'formats/bench'), { recursive: true });
    fs.writeFileSync(path.join(settings, 'formats/bench/format.json'), JSON.stringify({ bench: format }));
    table(
      `Read as Log, beside ${peer('lnav', ['-V'], 1).output.trim()} (targets: first entries in 0.5 s; 1 GB in 8 s and 300 MB)`,
      ['Logs', 'First entries', 'All', 'Peak memory', 'Timeline', 'One more line', 'lnav', 'Faster by'],
      [
        ['JSON', 1, 1],
        ['JSON', 1, 1000],
        ['JSON', 3, 1000],
        ['JSON', 1000, 1000],
        ['text', 1, 1000],
        ['Docker', 1, 1000],
      ],
      ([layout, files, megabytes]) => {
        const folder = logFolder(layout, files, megabytes);
        for (const name of fs.readdirSync(folder)) warm(path.join(folder, name));
        const ours = trial('readLogs', folder, 3);
        const hasPeer = layout !== 'Docker' && files < 1000;
        const theirs =
          hasPeer &&
          peer(
            'lnav',
            ['-I', settings, '-n', '-c', ';SELECT max(log_line) + 1 FROM all_logs WHERE log_line < 1', folder],
            1,
          );
        const judged = (text, isMet) => text + (isMet ? '' : ' (missed)');
        return [
          `${layout}, ${size(megabytes)} in ${files.toLocaleString('en')}`,
          judged(ms(ours.first), ours.first <= 500),
          judged(ms(ours.ms), ours.ms <= 8000),
          judged(mb(ours.peak), ours.peak <= 300),
          ms(ours.timeline),
          ms(ours.line),
          ...(theirs ? [ms(theirs.ms), ratio(theirs.ms / ours.ms, true)] : ['', '']),
        ];
      },
    );
  },

  forms() {
    let clean;
    table(
      'The log in other forms (target: within 2× of clean lines)',
      ['Form', 'Open and filter', 'Against clean', 'Filter alone', 'Against clean'],
      Object.keys(LOGS).filter((form) => form !== 'array'),
      (form) => {
        const ours = trial('filter', logFile(form, 1000), 3, 'errors');
        clean ??= ours;
        const [whole, alone] = [ours.withOpening / clean.withOpening, ours.ms / clean.ms];
        return [form, ms(ours.withOpening), ratio(whole, whole <= 2), ms(ours.ms), ratio(alone, alone <= 2)];
      },
    );
  },

  growth() {
    const works = [
      ['A patch of that many operations', 'patch', 400, 4000],
      ['A patch that adds a parent, then its child, at that many keys', 'patchIntoAdded', 5000, 50_000],
      ['A patch that tests, copies and moves what it added, likewise', 'patchReadingWrites', 5000, 50_000],
      ['That many single patches on 6 MB', 'singlePatches', 1200, 12_000],
      ['One edit after a Replace All of that many', 'editAfterReplace', 3000, 300_000],
      ['A filter that refers to the root, over that many', 'rootInFilter', 20_000, 200_000],
      ['That many hits in a deep binary tree', 'deepHits', 70_000, 2_200_000],
      ['Compare with that many keys reordered', 'reorderedKeys', 100_000, 300_000],
      ['Compare with that many records shuffled', 'shuffledRecords', 100_000, 300_000],
      ['The same without ids', 'shuffledRows', 100_000, 300_000],
      ['Compare of that many records of 768 numbers, all changed', 'changedVectors', 60, 600],
      ['Compare with that many records changed', 'changedRecords', 20_000, 200_000],
      ['Compare with changes at that many levels', 'changedDeepDown', 900, 9000],
      ['CSV of 20 records with one key that many times', 'repeatedKeyCsv', 500, 5000],
      ['Validating that many values by an `enum` of a tenth as many objects', 'enumOfObjects', 340, 3340],
      ['Sort Keys and save, 10,000 keys', 'sortAndSave', 'utf8', 'utf16le'],
      ['The same', 'sortAndSave', 'utf8', 'latin1'],
    ];
    table(
      'Growth',
      ['Work', 'Small', 'Time', 'Large', 'Time', 'Time against small'],
      works,
      ([work, name, small, large]) => {
        const [first, second] = [small, large].map(
          (amount) => trial(name, amount, name === 'singlePatches' ? 1 : 3).ms,
        );
        return [
          work,
          small.toLocaleString('en'),
          ms(first),
          large.toLocaleString('en'),
          ms(second),
          ratio(second / first, true),
        ];
      },
    );
    const { added, ms: time } = trial('smallTrees', require.resolve('../../package.json'), 3);
    console.log(`\n20 small trees add ${mb(added)} (target: 60 MB). The first has its rows in ${ms(time)}.`);
  },

  edit: () =>
    table(
      'Editing (targets: the same at any size; a save about one copy)',
      ['Size', 'Edit', 'Undo', 'Save', 'Copy and sync', 'Save against copy'],
      [1, 1000],
      (megabytes) => {
        const file = shapeFile('records', megabytes);
        const { edit, undo, save, copy } = trial('edit', file, 1);
        return [size(megabytes), ms(edit), ms(undo), ms(save), ms(copy), ratio(save / copy, true)];
      },
    ),

  grow() {
    let smallest;
    table(
      'A log that grows (targets: a line within 2× the cost at 1 MB; a screen within 16 ms at 10,000 lines a second)',
      ['Size', 'One line', 'Against 1 MB', 'A screen, median', '95th percentile'],
      [1, 1000],
      (megabytes) => {
        const { line, screen, slowScreen } = trial('grow', shapeFile('lines', megabytes), 3);
        smallest ??= line;
        const screens = [screen, slowScreen].map((time) => ms(time) + (time <= 16 ? '' : ' (missed)'));
        return [size(megabytes), ms(line), ratio(line / smallest, line / smallest <= 2), ...screens];
      },
    );
  },

  unpack() {
    if (!findOnPath('gzip')) return console.log('\nThe unpack section needs gzip on PATH.');
    const packed = (program, ending) => {
      const file = shapeFile('lines', 1000);
      if (!fs.existsSync(file + ending)) execFileSync(program, ['-k', '-q', '-3', file]);
      return file + ending;
    };
    const output = `${FOLDER}/output`;
    const gunzip = peer('sh', ['-c', 'gzip -dc "$0" > "$1" && rm "$1"', packed('gzip', '.gz'), output], 3).ms;
    table(
      'Unpack and index 1 GB of JSON Lines (target: no longer than gzip -dc to a file)',
      ['Compression', 'First rows', 'All of it', 'Peak memory', 'gzip -dc', 'Time against gzip'],
      Object.entries({ gzip: '.gz', zstd: '.zst' }).filter(([program]) => findOnPath(program)),
      ([program, ending]) => {
        const ours = trial('unpack', packed(program, ending), 3);
        return [
          program,
          ms(ours.firstRows),
          ms(ours.ms),
          mb(ours.peak),
          ms(gunzip),
          ratio(ours.ms / gunzip, ours.ms <= gunzip),
        ];
      },
    );
  },

  nlf: () =>
    table(
      'Opening NLF (target: independent of payload size)',
      ['File', 'Open'],
      [
        ['1 kB payload', () => sparseNlf(1000)],
        ['100 GB payload', () => sparseNlf(1e11)],
        ['1,000,000 chunks', () => chunksNlf(1e6)],
      ],
      ([name, make]) => [name, ms(trial('openCold', make()).ms)],
    ),

  hard: () =>
    table(
      'Hard shapes',
      ['File', 'Open', 'A screen', 'End', 'Search', 'XML export', 'Peak memory'],
      Object.entries(HARD_SHAPES),
      ([name, make]) => {
        const [rows, memory] = [trial('rows', make(), 1), trial('memory', make(), 1)];
        return [
          name,
          ms(trial('openCold', make(), 3).ms),
          ms(rows.expanded),
          ms(rows.end),
          ms(trial('search', make(), 1).ms),
          ms(memory.exportMs),
          mb(memory.peak),
        ];
      },
    ),
};

const named = words.filter((word) => !word.startsWith('--'));
console.log(
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}. The files are kept in ${FOLDER}.`,
);
for (const name of named.length > 0 ? named : Object.keys(SECTIONS)) SECTIONS[name]();
