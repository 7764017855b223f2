import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import { pathOf } from '../../../tree/paths/write';
import { type Completion, keysCompleting } from '../../query/completion';
import { builtinSignatures } from '../builtins/catalog';

/** Suggests keys and builtins while a jq program is typed. */

/** The steps of a path such as `.a[].b`, whose last key is still being typed. */
const TYPED_PATH = /(?:\.[\p{L}_][\p{L}\d_]*|\.?\[[^[\]]*\])*\.([\p{L}_][\p{L}\d_]*)?$/u;
const TYPED_NAME = /(?<![\w.$@])(?:[a-z]\w*|@\w*)$/;
const MAX_TYPED_LENGTH = 500;

function completeBuiltin(before: string, typed: string): Completion[] {
  const arities = new Map<string, number>();
  for (const [name, arity] of builtinSignatures().map((signature) => signature.split('/')))
    if (name.startsWith(typed) && !arities.has(name)) arities.set(name, Number(arity));
  return [...arities]
    .sort(([a], [b]) => a.length - b.length)
    .map(([name, arity]) => ({
      label: arity > 0 ? `${name}(…)` : name,
      before: before.slice(0, -typed.length) + name + (arity > 0 ? '(' : ''),
    }));
}

/** `before` is the program up to the caret, and `records` is the container whose children it most likely goes through. */
export function completeProgram(tree: Tree, before: string, records: Node, isOnDocument: boolean): Completion[] {
  if (before.replace(/\\.|[^"\\]/g, '').length % 2 === 1) return [];
  const tail = before.slice(-MAX_TYPED_LENGTH);
  const [name] = TYPED_NAME.exec(tail) ?? [];
  if (name) return completeBuiltin(before, name);
  const [path, typed = ''] = TYPED_PATH.exec(tail) ?? [];
  if (path === undefined || records === NO_NODE || /\d\.$|\.\.$/.test(tail) || !tree.format.traits.isData) return [];
  const steps = path.replaceAll('.[', '[');
  const isFromRoot = isOnDocument && before.trimStart() === path;
  const isFirstStep = path === `.${typed}`;
  // Without running the program, what `.` is at the caret is only a guess, so all other keys follow.
  const keys = isFromRoot
    ? keysCompleting(tree, `$${steps}`)
    : [
        ...keysCompleting(tree, `${pathOf(tree, records, 'jsonpath')}[*]${steps}`),
        ...(isFirstStep ? keysCompleting(tree, `$.${path}`) : []),
      ];
  const stem = before.slice(0, before.length - typed.length);
  return [...new Set(keys)].map((key) => ({
    label: key,
    before: stem + (/^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key)),
  }));
}
