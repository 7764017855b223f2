// Builds everything into dist/. --watch keeps the bundles fresh; --test adds the internals that the core tests reach.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');

const flags = new Set(process.argv.slice(2));
const dist = path.join(__dirname, 'dist');

const common = {
  absWorkingDir: __dirname,
  bundle: true,
  outdir: dist,
  sourcemap: true,
  logLevel: 'warning',
  metafile: true,
};

const bundles = [
  {
    ...common,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
    mainFields: ['module', 'main'],
    minify: !flags.has('--watch'),
    entryPoints: {
      extension: 'src/extension.ts',
      core: 'src/core/index.ts',
      'document-worker': 'src/core/service/document-worker.ts',
      'job-worker': 'src/core/service/jobs/job-worker.ts',
      'unpack-worker': 'src/core/bytes/unpacking/worker.ts',
      'log-worker': 'src/core/service/combined/log-worker.ts',
      'code-pages': 'src/core/bytes/text/code-pages.ts',
      'job-libraries': 'src/core/basics/job-libraries.ts',
      ...(flags.has('--test') && { internals: 'test/support/internals.js' }),
    },
  },
  {
    ...common,
    target: 'chrome120',
    minify: !flags.has('--watch'),
    loader: { '.ttf': 'dataurl' },
    entryPoints: { webview: 'media/main.tsx' },
  },
];

async function compileKernel() {
  const sources = path.join(__dirname, 'src/core/formats/json/kernel/assembly');
  const output = path.join(dist, 'kernel.wasm');
  const changedAt = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const inputs = [__filename, ...fs.readdirSync(sources).map((name) => path.join(sources, name))];
  if (inputs.every((file) => changedAt(file) < changedAt(output))) return;
  const { default: asc } = await import('assemblyscript/asc');
  const { error, stderr } = await asc.main([
    ...[path.join(sources, 'index.ts'), '--outFile', output],
    ...['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='],
  ]);
  if (error) throw new Error(stderr.toString());
}

/** The package zstddec carries libzstd as Base64 in its script. Only that WebAssembly is used. */
function extractLibzstd() {
  const script = fs.readFileSync(path.join(__dirname, 'node_modules/zstddec/dist/zstddec-stream.mjs'), 'utf8');
  fs.writeFileSync(path.join(dist, 'zstd.wasm'), Buffer.from(/"(AGFzbQ[^"]+)"/.exec(script)[1], 'base64'));
}

/** The bundles hold other people's code, whose licences ask to travel with it. */
function writeNotices(results) {
  const inputs = ['node_modules/zstddec', ...results.flatMap(({ metafile }) => Object.keys(metafile.inputs))];
  const packages = new Set(inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean));
  const notices = [...packages].sort().map((folder) => {
    const files = fs.readdirSync(path.join(__dirname, folder)).filter((name) => /^licen[cs]e/i.test(name));
    const texts = files.map((name) => fs.readFileSync(path.join(__dirname, folder, name), 'utf8'));
    return [`===== ${folder.replace(/^.*node_modules\//, '')} =====`, ...texts].join('\n\n');
  });
  fs.writeFileSync(path.join(dist, 'THIRD-PARTY-NOTICES.txt'), notices.join('\n\n'));
}

/** The manual that the Help command shows, under the README's table of contents. Its pictures stay out, to keep the package small. */
function writeManual() {
  const [docs, manual] = [path.join(__dirname, 'docs'), path.join(dist, 'manual')];
  fs.mkdirSync(manual, { recursive: true });
  const contents = fs.readFileSync(path.join(__dirname, 'README.md'), 'utf8').split('## Documentation')[1];
  fs.writeFileSync(path.join(manual, 'index.md'), `# Nested Tree manual${contents.replaceAll('(docs/', '(')}`);
  for (const name of fs.readdirSync(docs).filter((each) => each.endsWith('.md')))
    fs.writeFileSync(path.join(manual, name), fs.readFileSync(path.join(docs, name), 'utf8').replace(/^!\[.*\n/gm, ''));
}

async function build() {
  fs.mkdirSync(dist, { recursive: true });
  await compileKernel();
  extractLibzstd();
  writeManual();
  if (flags.has('--watch')) for (const options of bundles) await (await esbuild.context(options)).watch();
  else writeNotices(await Promise.all(bundles.map((options) => esbuild.build(options))));
}

module.exports = { nodeBundle: bundles[0] };

if (require.main === module) {
  build().catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
}
