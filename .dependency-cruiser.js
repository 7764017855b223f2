// The rules of docs/architecture.md. Imports of types count too.
const CORE = '^src/core/';
/** Top to bottom. Each uses only itself and those after it. */
const LAYERS = ['service', 'view', 'document', 'features', 'formats', 'tree', 'bytes', 'basics'];
/** The same for the extension host's folders. */
const HOST_LAYERS = ['outline', 'commands', 'schema', 'language', 'editor', 'workbench'];
const DOORS = `${CORE}(index|host|webview)\\.ts$`;

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    rule('no-circle', {}, { circular: true }),
    rule('no-unresolved', {}, { couldNotResolve: true, pathNot: '^vscode$' }),
    rule('only-known-layers', { path: CORE, pathNot: [DOORS, `${CORE}(${LAYERS.join('|')})/`] }, {}),
    rule('only-known-layers', {}, { path: CORE, pathNot: [DOORS, `${CORE}(${LAYERS.join('|')})/`] }),
    ...LAYERS.map((layer, index) =>
      rule(
        `${layer}-uses-only-lower-layers`,
        { path: `${CORE}${layer}/` },
        { path: '^(src|media)/', pathNot: `${CORE}(${LAYERS.slice(index).join('|')})/` },
      ),
    ),
    rule('only-known-host-folders', {}, { path: '^src/[^/]+/', pathNot: `^src/(core|${HOST_LAYERS.join('|')})/` }),
    ...HOST_LAYERS.slice(1).map((layer, index) =>
      rule(
        `${layer}-uses-only-lower-folders`,
        { path: `^src/${layer}/` },
        { path: `^src/(extension\\.ts|(${HOST_LAYERS.slice(0, index + 1).join('|')})/)` },
      ),
    ),
    rule('the-handover-machine-imports-nothing', { path: '^src/editor/handover/state\\.ts$' }, {}),
    rule(
      'only-the-register-names-a-format',
      { pathNot: `${CORE}formats/(register\\.ts|[^/]+/)` },
      { path: `${CORE}formats/[^/]+/` },
    ),
    rule(
      'no-format-names-another',
      { path: `${CORE}formats/([^/]+)/` },
      { path: `${CORE}formats/[^/]+/`, pathNot: `${CORE}formats/$1/` },
    ),
    rule('features-know-no-format', { path: `${CORE}features/` }, { path: `${CORE}formats/` }),
    rule(
      'only-the-service-and-unpacking-have-threads',
      { pathNot: `${CORE}(service|bytes/unpacking)/` },
      { path: '^(node:)?worker_threads$' },
    ),
    rule(
      'the-host-has-one-door',
      { path: '^src/', pathNot: [CORE, '^src/(extension|protocol|icons)\\.ts$'] },
      { path: CORE, pathNot: `${CORE}host\\.ts$` },
    ),
    // The extension hands the public API on, and the other two files are the webview's as well.
    rule('the-host-has-one-door', { path: '^src/(extension|protocol|icons)\\.ts$' }, { path: CORE, pathNot: DOORS }),
    rule(
      'the-webview-has-one-door',
      { path: '^media/' },
      { path: '^src/', pathNot: '^src/(core/webview|protocol|icons)\\.ts$' },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'default'] },
  },
};
