const assert = require('node:assert/strict');
const core = require('../../dist/internals');

/** Sizes that put a boundary in nearly every token. */
const TINY = { pageSize: 7, blockSize: 10, detachedBytes: 0 };

/** A fully indexed tree, made in this thread. */
function treeOf(content, name = 'test.json', options = TINY) {
  const loading = new core.Loading(core.Base.open(name, core.memoryOrigin(Buffer.from(content)), options));
  while (loading.step());
  return loading.tree;
}

function nodesOf(tree) {
  return tree.root < 0 ? [] : [...core.walk(tree, tree.root, 'preorder')];
}

function kindOf(tree, node) {
  return core.KIND_NAMES[tree.kind(node)];
}

function problemsOf(tree) {
  return core.listProblems(tree, tree.format.notices?.(tree) ?? []);
}

/** All that a tree says about its content, for comparing two readings of it. */
function dump(tree) {
  const nodes = nodesOf(tree).map((node) =>
    [
      kindOf(tree, node),
      tree.depth(node),
      tree.start(node),
      tree.keyEnd(node),
      tree.valueStart(node),
      tree.end(node),
      tree.after(node),
    ].join(),
  );
  return { nodes, problems: problemsOf(tree), lines: tree.index.end.line, size: tree.index.end.offset };
}

function exported(tree, form, root = tree.root) {
  const columns = [];
  const reach = core.singleThreadWriteContext(tree);
  const named = form.format === 'csv' && core.hasNamedRows(reach, root);
  const result = form.format === 'csv' ? core.entriesOf(root, named || kindOf(tree, root) === 'array') : undefined;
  if (result) core.surveyColumns({ ...reach, emit: (column) => columns.push(column) }, result, 'closed');
  const wanted = { root, result, layout: result && { named, columns, nesting: 'closed' } };
  return core.writeToString((output) =>
    core.writeExport(core.singleThreadWriteContext(tree, output), wanted, form, () => undefined),
  );
}

function compact(tree, root = tree.root) {
  return tree.root < 0 ? undefined : exported(tree, { format: 'json', style: 'compact' }, root).trimEnd();
}

/** The pointers of a search's matches. */
function search(tree, request, from = tree.root) {
  const found = [];
  const trail = new core.Trail(tree);
  core.runSearch(
    core.singleThreadWriteContext(tree),
    { request: { mode: 'text', ...request }, from },
    (node, _key, _value, place) => {
      assert.deepEqual(trail.packedAddress(node, place).slice(1), core.addressOf(tree, node));
      found.push(core.pathOf(tree, node, 'pointer'));
    },
  );
  return found;
}

function shapeOf(tree) {
  const sum = new core.ShapeAccumulator();
  sum.add(core.shapeOfPart(tree, tree.root, { from: tree.root, to: tree.nodeCount }));
  return sum.shape;
}

function at(tree, path) {
  const { node, missing } = core.resolvePath(tree, path);
  if (missing !== undefined) throw new Error(`The test's path ${path} lacks ${missing}.`);
  return node;
}

const openSessions = [];
if (typeof afterEach === 'function')
  afterEach(() => Promise.all(openSessions.splice(0).map((session) => session.close())));

/** The document service without its thread, with one view whose id is 1. `content` is undefined for a file on disk. */
async function openSession(content, name = 'test.json', options = TINY, backup = undefined) {
  const quiet = () => undefined;
  const session = new core.Session(
    { changed: quiet, viewChanged: quiet, progressed: quiet, found: quiet },
    core.handlePoolRequest,
  );
  if (typeof afterEach === 'function') openSessions.push(session);
  const [read, view, work, change, filing] = [
    core.ReadService,
    core.ViewService,
    core.FeatureService,
    core.EditService,
    core.FileService,
  ].map((Group) => new Group(session));
  await filing.open({ name, content: content === undefined ? undefined : Buffer.from(content) }, options, backup);
  await read.whenIndexed();
  view.open(1, 1);
  const target = (path) =>
    typeof path === 'string' ? core.addressOf(session.model.tree, at(session.model.tree, path)) : path;
  const settle = async () => {
    while (view.act(1, []).find?.state === 'running') await new Promise((resolve) => setTimeout(resolve, 2));
    return view.act(1, []);
  };
  return {
    session,
    read,
    view,
    work,
    change,
    bulk: new core.BulkEditService(session),
    filing,
    features: core.createCallProxy(async (...call) => work.call({ task: 1, view: 1 }, ...call)),
    target,
    tree: () => session.model.tree,
    bytes: () => Buffer.from(session.storage.storedBytes()),
    text: () => Buffer.from(session.storage.storedBytes()).toString(),
    edit: (edit, ...paths) => change.edit({ keyPrefix: 'key', ...edit }, paths.map(target), 1),
    act: (...actions) => view.act(1, actions, session.model.revision),
    /** Starts the view's search and gives the frame once it has ended. */
    async find(request, filter = false) {
      view.act(1, [{ type: 'find', request: { mode: 'text', ...request }, filter }]);
      return settle();
    },
    settle,
  };
}

async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

module.exports = {
  TINY,
  at,
  collect,
  compact,
  core,
  dump,
  exported,
  kindOf,
  nodesOf,
  openSession,
  problemsOf,
  search,
  shapeOf,
  treeOf,
};
