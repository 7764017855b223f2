import type { Tree } from '../format';
import { isIndexed, Kind, NO_NODE, type Node } from '../kind';
import { lineAt, lineStart } from '../positions';
import { children, member } from '../relatives';
import { unescape } from '../values/escapes';
import { JAVASCRIPT_ROOT, type PathStep } from './write';

/** Parses a path in any notation and finds its node, for Go to Path and the API. `write.ts` does the reverse. */

export interface Resolution {
  /** The node at the path, or the deepest one on the way to it. */
  node: Node;
  /** The first step that does not exist. */
  missing?: string;
}

const INDEX = /^(0|[1-9]\d*)$/;
const ACCESSOR =
  /\.?\[\s*(?:(-?\d+)|"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)')\s*\]|\."((?:[^"\\]|\\.)*)"|\.([^.[\]"]+)/y;

/** The reference tokens of a JSON Pointer, or undefined if the text is not a pointer. */
export function parsePointer(pointer: string): string[] | undefined {
  if ((pointer !== '' && !pointer.startsWith('/')) || /~(?![01])/.test(pointer)) return undefined;
  return pointer
    .split('/')
    .slice(1)
    .map((token) => token.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** Parses the dots and brackets that JSONPath, jq and JavaScript share. Undefined on a syntax error. */
function parseAccessors(text: string): PathStep[] | undefined {
  const steps: PathStep[] = [];
  for (ACCESSOR.lastIndex = 0; ACCESSOR.lastIndex < text.length;) {
    const match = ACCESSOR.exec(text);
    if (!match) return undefined;
    const [, index, doubleQuoted, singleQuoted, dotQuoted, name] = match;
    steps.push(index ? Number(index) : (name ?? unescape(doubleQuoted ?? singleQuoted ?? dotQuoted)));
  }
  return steps;
}

/**
 * The child for one step of a path, or NO_NODE. A string is a key, or an index if the parent is an array or list. A
 * negative number counts from the end.
 */
export function childAt(tree: Tree, parent: Node, step: PathStep): Node {
  const kind = tree.kind(parent);
  if (isIndexed(kind) && (typeof step === 'number' || INDEX.test(step))) {
    return tree.child(parent, Number(step) < 0 ? tree.childCount(parent) + Number(step) : Number(step));
  }
  if (kind !== Kind.List) return kind === Kind.Array ? NO_NODE : member(tree, parent, String(step));
  for (const child of children(tree, parent)) if (tree.key(child) === step) return child;
  return NO_NODE;
}

function follow(tree: Tree, steps: readonly PathStep[], child = childAt): Resolution {
  let node = tree.root;
  for (const step of steps) {
    const next = child(tree, node, step);
    if (next === NO_NODE) return { node, missing: String(step) };
    node = next;
  }
  return { node };
}

/** Resolves a dotted pathname. Labels may hold dots and repeat among siblings, so it backtracks, in file order. */
function followPathname(tree: Tree, pathname: string): Resolution {
  const candidates = (parent: Node, rest: string): Iterator<Node> => {
    const indexed = tree.kind(parent) === Kind.Array && childAt(tree, parent, rest.split('.', 1)[0]);
    return (indexed === false ? children(tree, parent) : indexed === NO_NODE ? [] : [indexed])[Symbol.iterator]();
  };
  const top = tree.key(tree.root) === undefined ? candidates(tree.root, pathname) : [tree.root].values();
  const stack = [{ nodes: top, rest: pathname }];
  let deepest = { node: tree.root, rest: pathname };
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    const next = frame.nodes.next();
    if (next.done) {
      stack.pop();
      continue;
    }
    const node = next.value;
    const label = tree.key(node, pathname.length + 1) ?? String(tree.childIndex(node));
    if (frame.rest === label) return { node };
    if (!frame.rest.startsWith(`${label}.`)) continue;
    const rest = frame.rest.slice(label.length + 1);
    if (rest.length < deepest.rest.length) deepest = { node, rest };
    stack.push({ nodes: candidates(node, rest), rest });
  }
  return { node: deepest.node, missing: deepest.rest.split('.', 1)[0] };
}

/** Resolves the text in each notation that it could be in, starting with the notations that `pathOf` writes. */
function* resolutions(tree: Tree, input: string): Generator<Resolution, void, void> {
  const pointer = parsePointer(input.replace(/^\s*#?/, ''));
  if (pointer) return yield follow(tree, pointer);
  const text = input.trim();
  if (/^\[\s*(\d+\s*(,\s*\d+\s*)*)?\]$/.test(text)) {
    return yield follow(tree, text.match(/\d+/g) ?? [], (_, parent, index) => tree.child(parent, Number(index)));
  }
  if (text === '.') return yield { node: tree.root };
  if (tree.format.traits.shownNotation === 'nlf' && !/^[$.[]/.test(text)) yield followPathname(tree, text);
  const afterRoot = new RegExp(`^(\\$|${JAVASCRIPT_ROOT})(?=[.[]|$)`).exec(text)?.[0].length;
  for (const candidate of [afterRoot ? text.slice(afterRoot) : undefined, /^[.[]/.test(text) ? text : `.${text}`]) {
    const steps = candidate === undefined ? undefined : parseAccessors(candidate);
    if (steps) yield follow(tree, steps);
  }
  yield followPathname(tree, text);
}

/** The first node on a line, counted from 1, or else the one that the line lies in or follows. */
function atLine(tree: Tree, line: number): Resolution {
  const start = lineStart(tree, Math.max(0, line - 1));
  const before = Math.max(tree.root, tree.nodeFrom(start));
  if (start >= tree.index.end.offset) return { node: before, missing: `line ${line}` };
  const isEarlier = before === 0 || tree.start(before) < start;
  const hasNext = before + 1 < tree.nodeCount && lineAt(tree, tree.start(before + 1)) < Math.max(1, line);
  return { node: isEarlier && hasNext ? before + 1 : before };
}

/** Finds a node by a path in any notation, or by a line as in `:12`. The tree must have a root. */
export function resolvePath(tree: Tree, path: string): Resolution {
  let best: Resolution | undefined;
  for (const resolution of resolutions(tree, path)) {
    if (resolution.missing === undefined) return resolution;
    if (!best || tree.depth(resolution.node) > tree.depth(best.node)) best = resolution;
  }
  const line = tree.format.traits.isText ? /^\s*:\s*(\d[\d,]*)\s*$/.exec(path)?.[1] : undefined;
  if (line) return atLine(tree, Number(line.replaceAll(',', '')));
  return best ?? { node: tree.root, missing: path };
}
