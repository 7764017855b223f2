// The entry that VS Code loads into its extension host.
const fs = require('node:fs');
const path = require('node:path');
const { format } = require('node:util');
const Mocha = require('mocha');

async function run() {
  // The host's console passes each argument on by itself, so mocha's format strings are resolved here.
  Mocha.reporters.Base.consoleLog = (...values) => console.log(format(...values));
  const mocha = new Mocha({ timeout: 60_000, slow: 30_000, color: false, failZero: true });
  for (const name of fs.readdirSync(__dirname).filter((each) => each.endsWith('.test.js')))
    mocha.addFile(path.join(__dirname, name));
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} tests failed.`);
}

module.exports = { run };
