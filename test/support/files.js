const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { findOnPath } = require('../../scripts/run');

const NLF_DATA = path.resolve(__dirname, '../data/nlf');
const SHARED_DATA = path.resolve(__dirname, '../../../shared/data');

/** A new folder that is removed when the process ends. */
function scratchFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'nested-tree-test-')));
  scratchFolders.push(folder);
  return folder;
}
const scratchFolders = [];
process.on('exit', () => scratchFolders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A file alone in a new folder. */
function scratchFile(name, content) {
  const file = path.join(scratchFolder(), name);
  fs.writeFileSync(file, content);
  return file;
}

function nlfData(name) {
  return fs.readFileSync(path.join(NLF_DATA, name));
}

/** The path of an outside test set. Without the set the test is skipped, or fails where the sets are required. */
function sharedData(test, name) {
  const location = path.join(SHARED_DATA, name);
  if (fs.existsSync(location)) return location;
  if (process.env.REQUIRE_SHARED_DATA) throw new Error(`The test set ${name} is missing from ../shared/data.`);
  return test.skip();
}

/** Runs a program of the system. Without it the test is skipped, or fails on Linux where the outside sets are required. */
function systemProgram(test, name) {
  const program = findOnPath(name);
  if (program) return (args, input) => execFileSync(program, args, { input, maxBuffer: 2 ** 30, stdio: 'pipe' });
  if (process.env.REQUIRE_SHARED_DATA && process.platform === 'linux') throw new Error(`${name} is not installed.`);
  return test.skip();
}

module.exports = { NLF_DATA, SHARED_DATA, systemProgram, nlfData, scratchFile, scratchFolder, sharedData };
