// The trials of Read as Log.
const fs = require('node:fs');
const path = require('node:path');
const { median, timed } = require('./tools');

const APPENDS = 50;

module.exports = {
  /** Reads a folder of logs as a tab does, and then takes in single lines. */
  async readLogs(folder) {
    const { CombinedLogs, DocumentClient } = require('../../dist/internals');
    const start = performance.now();
    const live = path.join(folder, 'live.log');
    fs.writeFileSync(live, '');
    const client = new DocumentClient();
    const logs = new CombinedLogs(client, [folder], {}, {});
    await logs.read();
    await client.view.open(1, 1);
    await client.view.act(1, [{ type: 'resize', height: 50 }]);
    const first = performance.now() - start;
    await client.read.whenIndexed();
    const ms = performance.now() - start;
    const answer = await client.read.childCount([]);
    const timeline = await timed(() => client.featuresFor({ view: 1 }).logs.timeline());
    const appends = [];
    for (let count = 0; count < APPENDS; count++) {
      fs.appendFileSync(live, '{"time":"2100-01-01T00:00:00Z","level":"info","msg":"one more"}\n');
      appends.push(await timed(() => logs.refresh()));
    }
    fs.rmSync(live);
    return { first, ms, answer, timeline, line: median(appends) };
  },
};
