// Writes dist/core.d.ts: the types of the public API in one file, which needs no other package.
const fs = require('node:fs');
const path = require('node:path');
const { generateDtsBundle } = require('dts-bundle-generator');
const { root } = require('./run');

const output = { noBanner: true, exportReferencedTypes: false };
const [text] = generateDtsBundle([{ filePath: path.join(root, 'src/core/index.ts'), output }], {
  preferredConfigPath: path.join(root, 'tsconfig.json'),
});
fs.writeFileSync(path.join(root, 'dist/core.d.ts'), text);
