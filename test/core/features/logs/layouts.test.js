const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { openLogs } = require('../../../../dist/core');
const { check } = require('../../../support/arbitrary');
const { collect, core } = require('../../../support/core');
const { sharedData } = require('../../../support/files');
const { arbitraryLog, entriesOf, readEntries, withDocument, writeFiles } = require('../../../support/logs');

const T = '2024-05-01T10:00:00.123Z';
const WHOLE = '2024-05-01T10:00:00.000Z';
const brief = ({ time, level, source, message }) => [time, level, source, message];
const _ = undefined;

/** A line, and the time, level, source and message of its entry. */
const LINES = [
  ['{"level":50,"time":1714557600123,"name":"api","msg":"m"}', T, 'error', 'api', 'm'],
  ['{"level":"dpanic","ts":1714557600.1239996,"logger":"db","msg":"m"}', T, 'fatal', 'db', 'm'],
  ['{"ts":1.714557600123e9,"msg":"m"}', T, _, _, 'm'],
  ['{"time":"2024-05-01T12:00:00.123999+02:00","level":"WARN+2","msg":"m"}', T, 'warn', _, 'm'],
  ['{"@t":"2024-05-01T10:00:00.1230000Z","@mt":"Hi {U}","SourceContext":"A.B"}', T, 'info', 'A.B', 'Hi {U}'],
  ['{"@t":"2024-05-01T10:00:00.123Z","@l":"Verbose","@m":"m"}', T, 'trace', _, 'm'],
  [`{"@timestamp":"${T}","log.level":"warn","message":"m","service":{"name":"s"}}`, T, 'warn', 's', 'm'],
  [`{"@timestamp":"${T}","log":{"level":"debug","logger":"l"},"message":"m"}`, T, 'debug', 'l', 'm'],
  ['{"timeUnixNano":"1714557600123999999","severityNumber":17,"body":{"stringValue":"m"}}', T, 'error', _, 'm'],
  [
    `{"timestamp":"${T}","severity":"NOTICE","jsonPayload":{"message":"m"},"resource":{"labels":{"container_name":"c"}}}`,
    T,
    'info',
    'c',
    'm',
  ],
  [`{"timestamp":"${T}","severity":"DEFAULT","textPayload":"m"}`, T, _, _, 'm'],
  [
    '{"__REALTIME_TIMESTAMP":"1714557600123456","PRIORITY":"4","SYSLOG_IDENTIFIER":"sshd","MESSAGE":[104,105]}',
    T,
    'warn',
    'sshd',
    'hi',
  ],
  ['{"event": "m", "level": "critical", "timestamp": "2024-05-01 10:00:00", "x": 1}', WHOLE, 'fatal', _, 'm'],
  ['{"levelno":30,"time":12,"msg":{"a":1},"event":"m"}', _, 'warn', _, 'm'],
  ['{"time":"0001-01-01T00:00:00Z","ts":"2024-02-30T10:00:00Z","level":"loud"}', _, _, _, _],
  [`time="${T}" level=warning msg="a \\"b\\"" component=db`, T, 'warn', 'db', 'a "b"'],
  ['2024-05-01 10:00:00,123 ERROR [worker-1] it broke', T, 'error', 'worker-1', 'it broke'],
  ['2024-05-01 10:00:00,123 - a.b - WARNING - m', T, 'warn', 'a.b', 'm'],
  ['[2024-05-01 10:00:00] app.INFO: hello [] []', WHOLE, 'info', 'app', 'hello'],
  ['[2024-05-01 10:00:00] app.ERROR: boom {"id":7} []', WHOLE, 'error', 'app', 'boom'],
  ['[2024-05-01 12:00:00.123 +02:00 INF] m', T, 'info', _, 'm'],
  ['[WARN] 2024/05/01 10:00:00 m', WHOLE, 'warn', _, 'm'],
  ['2024-05-01 12:00:00.123 CEST [77] ERROR:  no table', T, 'error', _, '[77] ERROR:  no table'],
  ['2024-05-01T10:00:00.123Z\tinfo\tm\t{"a": 1}', T, 'info', _, 'm'],
  ['\x1b[32m2024-05-01T10:00:00.123Z\x1b[0m \x1b[31mERROR\x1b[0m m', T, 'error', _, 'm'],
  ['2024-05-01 12:00:00 +0200 INFO m', WHOLE, 'info', _, 'm'],
  ['2024-05-01 05:00:00 EST INFO m', WHOLE, 'info', _, 'm'],
  ['2024-05-01 12:00:00.123 +02 [77] LOG:  m', T, _, _, '[77] LOG:  m'],
  ['2024-05-01 10:00:00 -1234 items', WHOLE, _, _, '-1234 items'],
  ['2024-05-01 10:00:00 PM ERROR m', '2024-05-01T22:00:00.000Z', 'error', _, 'm'],
  [' WARN [2024-05-01 10:00:00,123] m', T, 'warn', _, 'm'],
  [`<11>1 ${T} host app 1 - - m`, T, 'error', 'app', 'host app 1 - - m'],
  ['E, [2024-05-01T10:00:00.123456 #1] ERROR -- : m', T, 'error', _, '[#1] ERROR -- : m'],
  ['[2024-05-01T10:00:00Z WARN  app::db] m', WHOLE, 'warn', 'app::db', 'm'],
  ['[Wed May 01 10:00:00.123456 2024] [core:error] m', T, 'error', 'core', 'm'],
  ['1:M 01 May 2024 10:00:00.123 * m', T, _, _, '* m'],
  [`{"t":{"$date":"${T}"},"s":"E","msg":"m"}`, T, 'error', _, 'm'],
  ['{"timestamp":{"seconds":1714557600,"nanos":123999999},"s":"Info","message":"m"}', T, _, _, 'm'],
  [`${T} INFO got {"name":"Bob"}`, T, 'info', _, 'got'],
  [`  ts=${T} level=error msg=m`, T, 'error', _, 'm'],
  ['{"severity":400,"message":"m"}', _, 'warn', _, 'm'],
  [`${T} INFO got {"level":"error","msg":"payload"}`, T, 'info', _, 'got'],
  [`${T} body {"level":"error"} refused`, T, _, _, 'body {"level":"error"} refused'],
  ['2024-05-01 12:00:00 GMT+2 INFO m', WHOLE, 'info', _, 'm'],
  ['ERROR:root:m', _, 'error', 'root', 'm'],
  ['10:00:00 INFO m', _, 'info', _, '10:00:00 m'],
  ['Error reading the file', _, _, _, 'Error reading the file'],
  ['[1, 2] is a list', _, _, _, '[1, 2] is a list'],
  [
    '::1 - - [01/May/2024:12:00:00 +0200] "GET / HTTP/1.1" 200',
    WHOLE,
    _,
    _,
    '::1 - - [01/May/2024:12:00:00 +0200] "GET / HTTP/1.1" 200',
  ],
  ['INFO | m', _, 'info', _, 'm'],
  [`web-1  | ${T} WARN m`, T, 'warn', 'web-1', 'm'],
  [`[pod/web-5f/app] {"time":"${T}","level":"info","msg":"m"}`, T, 'info', 'web-5f/app', 'm'],
  ['{"log":"plain\\n","stream":"stderr","time":"2024-05-01T10:00:00.123456789Z"}', T, _, _, 'plain'],
  [`{"log":"m","time":"${T}","pod":"p"}`, T, _, _, 'm'],
];

describe('the entries of a log', () => {
  it('have the time, level, source and message of each layout', async () => {
    const entries = await entriesOf(LINES.map(([line]) => `${line}\n`).join(''));
    LINES.forEach(([line, ...expected], index) => assert.deepEqual(brief(entries[index]), expected, line));
    assert.equal(entries.length, LINES.length);
  });

  it('are those that real programs logged', async () => {
    const folder = path.join(__dirname, '../../../data/logs');
    for (const name of fs.readdirSync(folder).filter((each) => each.endsWith('.log'))) {
      const entries = await readEntries([path.join(folder, name)]);
      const expected = [
        ['info', 'started'],
        ['warn', 'slow "disk" é'],
        ['error', 'failed'],
      ];
      assert.deepEqual(
        entries.map(({ level, message }) => [level, message.replace('./main.go:5\t', '')]),
        expected,
        name,
      );
      for (const { time } of entries) assert.match(time, /^2026-12-21T0[789]:\d\d:\d\d\.\d{3}Z$/, name);
      assert.equal(entries[2].trace !== undefined, name.includes('trace'), name);
    }
  });

  it('keep a record’s bytes, and take the members that the user chose', async () => {
    const record = '{"at":{"ms":1714557600123},"sev":"err", "id":12345678901234567890,"x":1.0,"y":NaN,"msg":"\\u00e9"}';
    const [file] = writeFiles({ 'a.log': `${record}\n{"level":"info"}\n` });
    const copy = `${file}.copy`;
    await withDocument(openLogs([file], { members: { time: 'at.ms', level: 'sev', source: 'id' } }), (log) =>
      log.save(copy),
    );
    const start = `{"time":"${T}","level":"error","source":"12345678901234567890","message":"é"`;
    const second = '{"level":"info","fields":{"level":"info"},"file":"a.log","line":2}';
    assert.equal(fs.readFileSync(copy, 'utf8'), `${start},"fields":${record},"file":"a.log","line":1}\n${second}\n`);
  });

  it('take a chosen member even where the line’s prefix says otherwise', async () => {
    const members = { level: 'sev', source: 'who', message: 'what' };
    const [entry] = await entriesOf(`web-1 | ${T} INFO got {"sev":"error","who":"me","what":"m"}\n`, { members });
    assert.deepEqual(brief(entry), [T, 'error', 'me', 'm']);
  });

  it('come from arrays, batches of OpenTelemetry, and the record behind a fragment', async () => {
    const records = [{ severity: 'ERROR', textPayload: 'a', list: [{ level: 'x' }] }, { textPayload: 'b' }];
    for (const indent of [0, 2])
      assert.deepEqual(
        (await entriesOf(JSON.stringify(records, null, indent))).map(({ fields }) => fields),
        records,
      );
    const resource = { attributes: [{ key: 'service.name', value: { stringValue: 'cart' } }] };
    const logRecords = ['a', 'b'].map((text) => ({ severityText: 'Info', body: { stringValue: text } }));
    const line = `${JSON.stringify({ resourceLogs: [{ resource, scopeLogs: [{ scope: { name: 's' }, logRecords }] }] })}\n`;
    const batch = await entriesOf(line + line);
    assert.deepEqual(
      batch.map(({ source, message, line }) => source + message + line),
      ['carta1', 'cartb1', 'carta2', 'cartb2'],
    );
    assert.deepEqual(batch[1].fields, { ...logRecords[1], scope: { name: 's' }, resource });
    const torn = await entriesOf('{"level":"warn","msg":"hal{"level":"error","n":2}\n{"a":{"level":"info"}\n');
    assert.deepEqual(
      torn.map(({ message, level }) => message ?? level),
      ['{"level":"warn","msg":"hal', 'error', '{"a":{"level":"info"}'],
    );
  });

  it('get a missing year from their file', async () => {
    const [file] = writeFiles({ syslog: 'Dec 31 23:59:59 host cron[1]: a\nE0101 00:00:01.500000 7 main.go:12] b\n' });
    fs.utimesSync(file, new Date(), new Date('2025-01-02'));
    assert.deepEqual((await readEntries([file])).map(brief), [
      ['2024-12-31T23:59:59.000Z', _, 'cron', 'host cron[1]: a'],
      ['2025-01-01T00:00:01.500Z', 'error', 'main.go:12', 'b'],
    ]);
  });

  it('are the same in every encoding and archive', async () => {
    const text = `${T} INFO café crème\r\n{"msg":"süß"}\r\n`;
    const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const bytes of [
      `\ufeff${text}`,
      wide,
      Buffer.from(wide).swap16(),
      Buffer.from(text, 'latin1'),
      zlib.gzipSync(wide),
    ])
      assert.deepEqual(
        (await entriesOf(bytes)).map(({ message }) => message),
        ['café crème', 'süß'],
      );
  });

  it('are those that were written, in any mix of layouts and wrappers, and wherever chunks end', () =>
    check(
      [arbitraryLog, fc.constantFrom(32, 256, 2048, undefined)],
      async ({ text, entries }, partSize) =>
        assert.deepEqual(
          await entriesOf(text, { partSize }),
          entries.map((entry) => ({ ...entry, file: 'app.log' })),
        ),
      60,
    ));

  it('lose no word of a damaged log, and do not depend on where chunks end', () => {
    const cuts = fc.array(fc.tuple(fc.nat(), fc.nat(60), fc.constantFrom('', '\n', '{', '"', ' ', '\n\n', '\t')), {
      maxLength: 6,
    });
    return check(
      [arbitraryLog, cuts, fc.constantFrom(32, 512)],
      async (log, damage, partSize) => {
        const cutOut = (text, [at, length, put]) =>
          text.slice(0, at % (text.length + 1)) + put + text.slice((at % (text.length + 1)) + length);
        const text = damage.reduce(cutOut, log.text).toWellFormed();
        const files = writeFiles({ 'app.log': text });
        const entries = await withDocument(openLogs(files), async (whole) => {
          assert.deepEqual(await whole.problems(), []);
          return collect(whole.jq('.'));
        });
        assert.deepEqual(
          await readEntries(files, { partSize }),
          entries.map((json) => JSON.parse(json)),
        );
        for (const [step] of text.matchAll(/Step \d+ /g)) assert.ok(entries.join().includes(step.trim()), step);
      },
      40,
    );
  });

  it('are found in the samples of hl', async function () {
    const folder = sharedData(this, 'logs');
    const counts = {
      cafe: 22,
      combined: 6,
      'kitchen-sink': 23,
      mixed_valid_invalid: 3,
      multiline_json: 3,
      pretty_json: 3,
      prometheus: 33,
    };
    for (const [name, count] of Object.entries(counts)) {
      const entries = await readEntries([path.join(folder, `${name}.log`)]);
      assert.equal(entries.length, count, name);
      assert.ok(
        entries.every(
          ({ message, fields, time }) => message === (fields?.msg ?? fields?.message ?? message) && (time || !fields),
        ),
        name,
      );
    }
  });

  it('name the limit of an entry, and show it in pieces', async () => {
    const files = writeFiles({ 'a.log': `first\n${'x'.repeat(33 * 2 ** 20)}\nlast\n` });
    await withDocument(openLogs(files), async (log) => {
      assert.match(
        (await log.problems())[0].message,
        /^a\.log has an entry near line [12] that passes the limit of 32 MiB/,
      );
      assert.deepEqual(
        await collect(log.jq('[inputs] | [map(.line), (map(.message | length) | add)]', { nullInput: true })),
        [`[[1,2,2,3],${33 * 2 ** 20 + 9}]`],
      );
    });
  });
});

describe('the quick readers of logs', () => {
  const mutated = (texts, characters) =>
    fc.tuple(texts, fc.nat(), fc.nat(1), fc.constantFrom('', ...characters)).map(([text, at, length, put]) => {
      const place = at % (text.length + 1);
      return (text.slice(0, place) + put + text.slice(place + length)).toWellFormed();
    });

  it('take a record just if JSON.parse does', () => {
    const scanner = new core.RecordScanner(['a']);
    const isJson = (text) => {
      try {
        return JSON.parse(text) !== undefined;
      } catch {
        return false;
      }
    };
    check(
      [mutated(fc.json(), '{}[]",:\\0-.eu \t\x01')],
      (text) => {
        const bytes = Buffer.from(`${text.replace(/^[ \t]+|[ \t]+$/g, '')}\n`);
        assert.equal(bytes.length > 1 && scanner.scan(bytes, 0) === bytes.length - 1, isJson(text));
      },
      5000,
    );
  });

  it('give the entries of the plain parser, which reads a line that a blank one follows', () => {
    const parser = new core.LogParser({ members: {}, fallbackEncoding: 'windows1252' });
    const [input, output] = [new Uint8Array(2 ** 12), new Uint8Array(2 ** 14)];
    const parse = (text) => {
      const length = Buffer.from(input.buffer).write(text);
      const request = {
        input,
        output,
        length,
        from: { offset: 0, line: 1 },
        until: length,
        isLast: true,
        file: '',
        writtenAt: 0,
      };
      const { rows, assumed } = parser.parse(request);
      return [JSON.parse(Buffer.from(output.subarray(0, rows[0])).toString()), assumed];
    };
    const texts = [
      '2024-05-01 10:00:00,123 ERROR [db] it broke',
      '2024-05-01T10:00:00+02:00 [warn] a b=1 []',
      `${T} INFO  x é`,
    ];
    const line = fc.constantFrom(...texts, ...texts, ...LINES.map(([each]) => each));
    const characters = [...'[]{}"= \t:-|Z1a\\é', 'UTC ', 'INFO '];
    const damaged = mutated(mutated(line, characters), characters);
    check(
      [fc.oneof(line, mutated(line, characters), damaged)],
      (text) => {
        const next = text.startsWith('{') ? '{"a":1}' : `${T} INFO next`;
        assert.deepEqual(parse(`${text}\n${next}\n`), parse(`${text}\n\n${next}\n`));
      },
      20_000,
    );
  });

  it('give the times of the plain ones, and of Date', () => {
    const time = fc.integer({ min: 1e12, max: 4e12 });
    const spelled = fc
      .tuple(time, fc.constantFrom('Z', '+05:30', '-08:00', '999Z'))
      .map(([ms, zone]) => new Date(ms).toISOString().replace('Z', zone));
    const agrees = (quick, plain, text) =>
      [NaN, plain].some((each) => Object.is(each, quick(Buffer.from(`${text}"`), 0, text.length)));
    check([spelled], (text) => core.timeOfIso(Buffer.from(text), 0, text.length) === Date.parse(text), 500);
    check([mutated(spelled, '09:.Z-')], (text) => agrees(core.timeOfIso, core.leadingTime(text, 0)?.time, text), 3000);
    const number = fc.tuple(time, fc.constantFrom(1, 1000)).map(([ms, unit]) => String(ms / unit));
    check([mutated(number, '09.e')], (text) => agrees(core.timeOfDigits, core.timeOfNumber(text), text), 3000);
  });
});
