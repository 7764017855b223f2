// Runs the suites that are named: core (mocha), host (mocha inside VS Code), ui (a browser driving it), upgrade (the same,
// starting from each release) and windows (the tests of files and of the API, in Wine). Without names it runs the first
// three. With BUILT set it takes the build that is there. Other words go to mocha.
const os = require('node:os');
const path = require('node:path');
const { pack } = require('./package');
const { cache, run } = require('./run');
const { runMochaInWine } = require('./wine');

const USUAL = ['core', 'host', 'ui'];
const PATIENCE = ['--timeout', '120000', '--slow', '60000'];
/** Some test files take more than a gigabyte of memory each. */
const MAX_JOBS = 4;
const WINDOWS_TESTS = [
  'document/storage',
  'document/baseline',
  'document/growth',
  'bytes/writing',
  'bytes/unpacking',
  'index',
].map((name) => `test/core/${name}.test.js`);

const mocha = (pattern, flags, env) =>
  run(process.execPath, [require.resolve('mocha/bin/mocha.js'), pattern, ...PATIENCE, ...flags], {
    env: { ...process.env, ...env },
  });

async function test() {
  const words = process.argv.slice(2);
  const named = words.filter((word) => [...USUAL, 'upgrade', 'windows'].includes(word));
  const flags = words.filter((word) => !named.includes(word));
  const wanted = (suite) => (named.length > 0 ? named : USUAL).includes(suite);
  const isWindows = process.platform === 'win32';
  const vsix = path.join(cache, 'test.vsix');
  if (!process.env.BUILT) await pack(vsix, ['--test']);
  const inParallel = ['--parallel', '--jobs', String(Math.min(os.availableParallelism(), MAX_JOBS))];
  if (wanted('core')) mocha('test/core/**/*.test.js', ['--reporter', 'dot', ...inParallel, ...flags]);
  if (wanted('windows')) runMochaInWine([...WINDOWS_TESTS, ...PATIENCE, '--reporter', 'dot', ...flags]);
  if (wanted('host')) await require('../test/host/launch').runHostSuite();
  if (wanted('ui') && isWindows)
    console.log('The ui suite is skipped: it needs code-server, which does not run on Windows.');
  else if (wanted('ui')) mocha('test/ui/*.test.js', ['--require', './test/ui/hooks.js', ...flags], { VSIX: vsix });
  if (wanted('upgrade')) mocha('test/upgrade/*.test.js', flags, { VSIX: vsix });
  if (named.length === 0) console.log('Two suites run only by name: `npm test -- upgrade windows`.');
}

test().then(
  () => process.exit(0),
  (error) => {
    console.error(error.message);
    process.exit(1);
  },
);
