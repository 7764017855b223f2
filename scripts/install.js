// Installs the dependencies unless node_modules already matches the lock file.
const fs = require('node:fs');
const path = require('node:path');
const { root, run } = require('./run');

const changedAt = (file) => fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts']);
}
