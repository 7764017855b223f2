const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { root } = require('../../../scripts/run');
const { scratchFile } = require('../../support/files');

describe('a runaway thread in desktop VS Code', () => {
  it('ends alone, long before the heap that all extensions share is full', () => {
    const dist = path.join(root, 'dist');
    const runaway = scratchFile(
      'runaway.js',
      `const { parentPort } = require('node:worker_threads');
      for (const held = []; ; parentPort.postMessage(held.length)) held.push(new Array(2 ** 20).fill(0.5));`,
    );
    const script = `process.versions.electron = '37';
      let megabytes;
      require(${JSON.stringify(path.join(dist, 'internals.js'))})
        .startThread(${JSON.stringify(path.relative(dist, runaway))})
        .on('message', (count) => (megabytes = count * 8))
        .on('error', ({ code }) => console.log(JSON.stringify({ code, megabytes })))
        .ref();`;
    const { code, megabytes } = JSON.parse(execFileSync(process.execPath, ['-e', script]));
    assert.equal(code, 'ERR_WORKER_OUT_OF_MEMORY');
    assert.ok(megabytes < 1200, `${megabytes} MB`);
  });
});
