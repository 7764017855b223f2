// Builds the extension and packs it into a .vsix.
const fs = require('node:fs');
const path = require('node:path');
const { root, run } = require('./run');
const { name, version } = require('../package.json');

const LARGEST_VSIX = 1_500_000;

async function pack(vsix = path.join(root, `${name}-${version}.vsix`), buildFlags = []) {
  // vsce runs the plain build itself.
  if (buildFlags.length > 0) run(process.execPath, ['esbuild.js', ...buildFlags]);
  fs.mkdirSync(path.dirname(vsix), { recursive: true });
  await require('@vscode/vsce').createVSIX({ cwd: root, packagePath: vsix });
  const { size } = fs.statSync(vsix);
  if (size > LARGEST_VSIX) throw new Error(`The .vsix is ${size} bytes, and must stay under ${LARGEST_VSIX}.`);
  return vsix;
}

module.exports = { pack };

if (require.main === module) {
  pack().catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
}
