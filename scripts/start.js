// Opens samples/ with the extension: in desktop VS Code if `code` is on PATH, else in code-server.
const { randomBytes } = require('node:crypto');
const path = require('node:path');
const { startCodeServer } = require('./code-server');
const { pack } = require('./package');
const { cache, findOnPath, root, run } = require('./run');

const samples = path.join(root, 'samples');

async function start() {
  if (findOnPath('code')) {
    run(process.execPath, ['esbuild.js']);
    run('code', ['--new-window', `--extensionDevelopmentPath=${root}`, samples, path.join(samples, 'survey.nlf')]);
    return;
  }
  const vsix = await pack(path.join(cache, 'start.vsix'));
  const password = randomBytes(12).toString('hex');
  const flags = ['--disable-workspace-trust'];
  const { url } = await startCodeServer({ profile: path.join(cache, 'start-profile'), vsix, password, flags });
  console.log(`\nNested Tree is running in VS Code. Ctrl+C stops it.\n`);
  console.log(`  URL:      ${url}/?folder=${encodeURIComponent(samples)}\n  Password: ${password}\n`);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));
start().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
