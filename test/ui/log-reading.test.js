// Read as Log and Open as One Tree by the user's route.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const axe = require('axe-core');
const { expect } = require('../support/eventually');
const { START, iso, writeFiles } = require('../support/logs');

const TRACE =
  'TimeoutError: pool\n    at charge (/srv/app/billing/charge.js:2:7)\n    at run (/srv/app/node_modules/x/billing/charge.js:9:1)\n';
const SPELLINGS = {
  api: (time, level, text) =>
    `${JSON.stringify({ level: level === 'error' ? 50 : 30, time, name: 'api', msg: text })}\n`,
  db: (time, level, text) => `ts=${iso(time)} level=${level} service=db msg="${text}"\n`,
  pay: (time, level, text) => `${iso(time)} ${level.toUpperCase()} [pay] ${text}\n${level === 'error' ? TRACE : ''}`,
};

/** Each request passes the three services. From request 50 on, at 10:50, `pay` fails all and `api` every other. */
function lineOf(service, request) {
  const isError = request >= 50 && (service === 'pay' || (service === 'api' && request % 2 === 0));
  const time = START + request * 60_000 + Object.keys(SPELLINGS).indexOf(service) * 100;
  return SPELLINGS[service](time, isError ? 'error' : 'info', `req-${request}; ${isError ? 'failed' : 'done'}`);
}

const linesOf = (service, from, to) => Array.from({ length: to - from }, (_, n) => lineOf(service, from + n)).join('');

describe('Read as Log', () => {
  let code;
  let writer;
  before(function () {
    ({ code } = this);
    writeFiles({ 'billing/charge.js': 'function charge() {\n  throw new Error();\n}\n' }, code.folder);
  });
  afterEach(() => clearInterval(writer));

  /** Rotated logs of three services, to which a writer keeps adding lines that are no errors. */
  function startLogs(name) {
    const folder = path.join(code.folder, name);
    for (const service of Object.keys(SPELLINGS)) {
      const [old, middle, live] = [linesOf(service, 0, 30), linesOf(service, 30, 55), linesOf(service, 55, 60)];
      writeFiles(
        { [`${service}.log.2.gz`]: zlib.gzipSync(old), [`${service}.log.1`]: middle, [`${service}.log`]: live },
        folder,
      );
    }
    let beats = 0;
    writer = setInterval(
      () => fs.appendFileSync(path.join(folder, 'db.log'), SPELLINGS.db(START + 3_599_000 + beats++, 'info', 'beat')),
      150,
    );
    return { folder, stop: () => (clearInterval(writer), beats) };
  }

  const cells =
    (tab, row = '.row.entry') =>
    async () =>
      (await tab.text(`${row} :is(.clock, .level, .source, .message)`)).replace(/\n+/g, ' ');
  const selected = (tab) => cells(tab, '.row[aria-selected=true]');
  const REQUEST =
    '10:54:00.000 ERROR api req-54; failed 10:54:00.100 INFO db req-54; done 10:54:00.200 ERROR pay req-54; failed';

  async function expectExport(name) {
    const file = path.join(code.folder, name);
    await code.answer('Export', file);
    await expect(() => code.notifications(), /with 3 entries/);
    assert.equal(
      fs.readFileSync(file, 'utf8'),
      Object.keys(SPELLINGS)
        .map((service) => lineOf(service, 54))
        .join(''),
    );
  }

  it('finds by mouse when errors began, who has most, and all of one request, while the logs are written', async () => {
    const logs = startLogs('a-logs');
    await code.explorerMenu('a-logs', 'Read as Log');
    let tab = await code.tree('a-logs (log).jsonl');
    await expect(() => tab.text('.banner .text'), /^The entries of 9 files, merged by time\./);
    await tab.button(/^Warnings and Worse/).click();
    await expect(cells(tab), /^10:50:00.000 ERROR api req-50; failed 10:50:00.200 ERROR pay/);
    await tab.button('Count by Source').click();
    await expect(() => tab.text('.bar .text, .bar .amount'), 'pay\n10\napi\n5');
    await tab.button(/^Warnings and Worse/).click();
    await expect(() => tab.text('.timeline .axis'), /^2024-05-01 10:00\s+2024-05-01 11:00 UTC$/);

    const bars = tab.locator('.time-bar');
    await bars.nth(2 * 53).dragTo(bars.nth(2 * 55 + 1));
    await expect(() => tab.text('.result .chip, .result .total'), /^9 of \d+ entries\n2024-05-01 10:53 to 10:56 UTC/);
    await code.titleButton('Find').click();
    await tab.locator('.find input:focus').fill('req-54;');
    await expect(cells(tab), REQUEST);
    await tab.locator('.result').getByRole('button', { name: 'Export…' }).click();
    await code.pick('Result');
    await code.pick('Original lines');
    await expectExport('by-mouse.log');

    await tab.locator('.row.entry').last().click({ button: 'right' });
    await code.choose('Show Surrounding Entries');
    await expect(
      async () => [await tab.locator('.row.nearby').count(), await tab.text('.result .total')].join(),
      /^8,3 of/,
    );
    fs.renameSync(path.join(logs.folder, 'db.log'), path.join(logs.folder, 'db.log.0'));
    await expect(() => tab.text('.banner .text'), /10 files.*1 log has been rotated/);
    const total = `3 of ${180 + logs.stop()} entries`;
    await expect(() => tab.text('.result .total'), total);
    await code.reload();
    tab = await code.tree('a-logs (log).jsonl');
    await expect(async () => [await cells(tab)(), await tab.text('.result .total')], [REQUEST, total]);
  });

  it('does the same by keyboard alone', async () => {
    const logs = startLogs('a-more');
    const choose = async (text) => {
      await expect(async () => (await code.picks().allInnerTexts()).some((each) => each.startsWith(text)), true);
      await code.page.keyboard.type(text);
      await expect(() => code.text('.quick-input-widget .monaco-list-row.focused .label-name'), text);
      await code.press('Enter');
    };
    const run = async (title) => {
      await code.showPalette(`>Nested Tree: ${title}`);
      await expect(
        () => code.text('.quick-input-widget .monaco-list-row.focused .label-name'),
        `Nested Tree: ${title}`,
      );
      await code.press('Enter');
    };
    await run('Read Folder as Log…');
    await code.answer('Read Folder as Log', `${logs.folder}/`);
    const tab = await code.tree('a-more (log).jsonl');
    await run('Toggle Warnings and Worse');
    await expect(cells(tab), /^10:50:00.000 ERROR api/);
    await run('Count by Source');
    await expect(() => tab.text('.bar .text, .bar .amount'), 'pay\n10\napi\n5');
    await run('Toggle Warnings and Worse');
    await expect(() => tab.text('.timeline .axis'), /^2024-05-01 10:00\s/);
    await run('Go to Time');
    await tab.locator('.go-to-time:focus').pressSequentially('10:20:30\n');
    await expect(selected(tab), '10:21:00.000 INFO api req-21; done');
    await run('Focus on Timeline');
    await tab.locator('.time-bars:focus').waitFor();
    await code.press('End', 'Shift+PageUp', 'Shift+PageUp');
    await expect(() => tab.text('.timeline .axis'), /^2024-05-01 10:49:30 to 11:00 UTC: \d+ entries, 15 error$/);
    await code.press('Enter');
    await expect(cells(tab), /^10:50:00.000 ERROR api/);
    await code.press('Control+f');
    await tab.locator('.find input:focus').pressSequentially('req-54;');
    await expect(cells(tab), REQUEST);
    await run('Export Results…');
    await choose('Original lines');
    await expectExport('by-keys.log');

    await run('Show as Table');
    await run('Go to Time');
    await tab.locator('.go-to-time:focus').pressSequentially('10:54\n');
    await expect(() => tab.text('[role=grid]:focus .cell.focused'), /10:54:00.000/);
    await code.press('Shift+ArrowDown');
    await expect(() => tab.text('.status'), /New records wait/);
    await code.press('ArrowDown', 'F12');
    await code.tree('pay.log.1');
  });

  it('is offered for a log, leads to its lines and to code, takes other members, and passes axe', async () => {
    const odd = '{"at":1714557660,"level":"warn","msg":"<b>odd</b>"}\n';
    const plain = await code.openTree('single.log', lineOf('api', 0) + odd + lineOf('pay', 50));
    await plain.button('Read as Log').click();
    let tab = await code.tree('single.log (log).jsonl');
    await tab.button(/^Warnings and Worse/).click();
    await tab.button('Choose Members…').click();
    await code.pick('Time');
    await code.pick('at');
    await expect(
      async () => cells((tab = await code.tree('single.log (log).jsonl')))(),
      /^10:01:00.000 WARN <b>odd<\/b> 10:50/,
    );
    await tab.locator('.row.entry').last().click();
    await expect(() => tab.text('.place'), '/srv/app/billing/charge.js:2:7');
    for (const [theme, bodyClass] of [
      ['Light Modern', 'vscode-light'],
      ['Dark Modern', 'vscode-dark'],
    ]) {
      await code.useTheme(theme, bodyClass, tab);
      await tab.frame.evaluate(axe.source);
      const { violations } = await tab.frame.evaluate(() => window.axe.run(document));
      assert.deepEqual(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
        [],
        theme,
      );
    }
    await tab.locator('.place').click();
    await expect(() => code.text('.statusbar-item[id="status.editor.selection"]'), /Ln 2, Col 7/);
    await code.page.locator('.tab', { hasText: '(log)' }).click();
    await code.focusHasSettled();
    await tab.locator('.row.entry').last().click({ button: 'right' });
    await code.choose('Reveal in Source');
    await expect(() => plain.path(), '2');
  });

  it('has a kin, Open as One Tree, which names the file that it cannot read', async () => {
    writeFiles(
      {
        'a-shards/part-10.json': '[{"n":3}]',
        'a-shards/part-2.jsonl': '{"n":1}\n{"n":2}\n',
        'a-shards/part-3.json': Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01', 'latin1'),
      },
      code.folder,
    );
    await code.explorerMenu('a-shards', 'Open as One Tree');
    const tab = await code.tree('a-shards (all).jsonl');
    await expect(() => tab.text('.banner .text'), /^part-3\.json cannot be read[^]*The records of 3 files/);
    await expect(() => tab.text('.row .preview'), /\{n: 1\}\n\{n: 2\}\n\{n: 3\}$/);
    await tab.menu('1', 'Reveal in Source');
    await expect(async () => (await code.tree('part-2.jsonl')).path(), '1');
  });
});
