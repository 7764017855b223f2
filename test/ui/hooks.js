// One VS Code with the packaged extension serves all tests, and each test leaves it with no editor open.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { cache } = require('../../scripts/run');
const { Workbench } = require('../support/workbench');

function commitOneFile(folder) {
  fs.writeFileSync(path.join(folder, 'committed.json'), '{"state":"committed"}');
  fs.writeFileSync(path.join(folder, '.gitignore'), '*\n!committed.json\n');
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', '-c', 'commit.gpgsign=false'];
  for (const words of [
    ['init', '-q'],
    ['add', '.'],
    [...identity, 'commit', '-qm', 'Add a file'],
  ])
    execFileSync('git', words, { cwd: folder });
  fs.writeFileSync(path.join(folder, 'committed.json'), '{"state":"changed"}');
}

exports.mochaHooks = {
  async beforeAll() {
    this.timeout(600_000);
    this.code = await Workbench.start({ vsix: process.env.VSIX, prepare: commitOneFile });
  },
  async afterEach() {
    const { code, currentTest } = this;
    const name = `${currentTest.title.replace(/\W+/g, '-').slice(0, 60)}.png`;
    const takePicture = () => code.page.screenshot({ path: path.join(cache, 'failures', name) });
    if (currentTest.state === 'failed') await takePicture();
    await code.reset().catch(async (error) => {
      await takePicture();
      throw error;
    });
    assert.deepEqual(code.errors.splice(0), []);
  },
  async afterAll() {
    await this.code?.stop();
    console.log(
      `\n  Reloads that VS Code refused while it wrote a backup, and that were repeated: ${Workbench.refusedReloads}`,
    );
  },
};
