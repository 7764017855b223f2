// Runs the suites that are named, or all three: core (mocha), host (mocha inside VS Code) and ui (a browser driving it).
const path = require('node:path');
const { pack } = require('./package');
const { cache, run } = require('./run');

const mocha = (pattern, flags, env) =>
  run(
    process.execPath,
    [require.resolve('mocha/bin/mocha.js'), pattern, '--timeout', '120000', '--slow', '60000', ...flags],
    { env: { ...process.env, ...env } },
  );

async function test() {
  const words = process.argv.slice(2);
  const named = words.filter((word) => ['core', 'host', 'ui'].includes(word));
  const flags = words.filter((word) => !named.includes(word));
  const wanted = (suite) => named.length === 0 || named.includes(suite);
  const vsix = await pack(path.join(cache, 'test.vsix'), ['--test']);
  if (wanted('core')) mocha('test/core/*.test.js', ['--reporter', 'dot', ...flags]);
  if (wanted('host')) await require('../test/host/launch').runHostSuite();
  if (wanted('ui') && process.platform === 'win32')
    console.log('The ui suite is skipped: it needs code-server, which does not run on Windows.');
  else if (wanted('ui')) mocha('test/ui/*.test.js', ['--require', './test/ui/hooks.js', ...flags], { VSIX: vsix });
}

test().then(
  () => process.exit(0),
  (error) => {
    console.error(error.message);
    process.exit(1);
  },
);
