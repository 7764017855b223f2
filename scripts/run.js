const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const path = require('node:path');

const root = path.resolve(__dirname, '..');
/** Holds what is too large to be a dependency. Git ignores it. */
const cache = path.join(root, '.cache');

/** Runs a command in the foreground and throws if it fails. */
function run(command, args, options = {}) {
  // On Windows npm and code are batch files, which only a shell starts.
  const shell = process.platform === 'win32' && !path.isAbsolute(command);
  const words = shell ? args.map((word) => `"${word}"`) : args;
  const result = spawnSync(command, words, { cwd: root, stdio: 'inherit', shell, ...options });
  if (result.status !== 0) {
    throw new Error(`${command} ${args.join(' ')} failed: ${result.error?.message ?? result.signal ?? result.status}`);
  }
}

/** The full path of the first of these commands that is on PATH. */
function findOnPath(...names) {
  const endings = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => path.join(folder, name + ending))))
    .find((file) => existsSync(file));
}

module.exports = { root, cache, run, findOnPath };
