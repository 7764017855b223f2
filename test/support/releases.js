const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { cache, root, run } = require('../../scripts/run');

/** Builds the .vsix of an earlier commit with the packages of its own lock file. Undefined where the history does not have it. */
function packRelease(commit) {
  const folder = path.join(cache, `release-${commit}`);
  const vsix = path.join(cache, `release-${commit}.vsix`);
  if (fs.existsSync(vsix)) return vsix;
  if (spawnSync('git', ['cat-file', '-e', commit], { cwd: root }).status !== 0) return undefined;
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  run('git', ['archive', '--output', `${folder}.tar`, commit]);
  run('tar', ['-xf', `${folder}.tar`, '-C', folder]);
  const there = { cwd: folder, stdio: ['ignore', 'ignore', 2] };
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--prefer-offline', '--no-audit'], there);
  run(process.execPath, ['-e', 'require("./scripts/package").pack(process.argv[1])', vsix], there);
  for (const made of [folder, `${folder}.tar`]) fs.rmSync(made, { recursive: true });
  return vsix;
}

module.exports = { packRelease };
