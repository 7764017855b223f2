import { bisect } from '../../basics/bisect';
import type { Range } from '../../bytes/source';
import type { Node } from '../../tree/kind';
import type { ScanContext } from '../scan';
import { Checker } from './checker';
import { rulesOf, type Schema } from './schema';

/** What is known of a document's violations at one moment. Plain data, and cheap to send. */
export interface KnownViolations {
  schema: Schema;
  /** In document order, each with the number of its cause. */
  nodes: Float64Array;
  causeNumbers: Uint32Array;
  /** The number of the cause that is asked for, if one is. */
  wanted: number | undefined;
  /** The nodes that the list does not speak for. The last range has no end. */
  open: Range[];
}

export function checkerOf({ tree, guard }: ScanContext, schema: Schema): Checker {
  const { root, hasRests } = rulesOf(schema);
  return new Checker(tree, guard, root, hasRests);
}

/** Gives the nodes in a range that have a violation, or one of some cause. It checks only what is not known. */
export function violatorsOf(
  reach: ScanContext,
  { schema, nodes, causeNumbers, wanted, open }: KnownViolations,
  cause: string | undefined,
): (from: Node, to: Node, take: (node: Node) => void) => void {
  let checker: Checker | undefined;
  return (from, to, take) => {
    let [at, last] = [from, -1];
    const once = (node: Node): void => {
      if (node !== last) take(node);
      last = node;
    };
    for (let range = bisect(open.length, (index) => open[index].end <= from); at < to; range++) {
      const [start, end] = [open[range].start, open[range].end].map((edge) => Math.min(to, Math.max(at, edge)));
      for (let index = bisect(nodes.length, (each) => nodes[each] < at); nodes[index] < start; index++)
        if (cause === undefined || causeNumbers[index] === wanted) once(nodes[index]);
      if (start < end) checker ??= checkerOf(reach, schema);
      checker?.check(start, end, (node, violation) => (cause ?? violation.cause) === violation.cause && once(node));
      at = end;
    }
  };
}

/** So many nodes are looked through at once, since the next question is mostly about a node nearby. */
const WINDOW_NODES = 2 ** 14;

/** Tells whether a node has a violation somewhere in it. */
export function holderOfViolations(
  reach: ScanContext,
  known: KnownViolations | undefined,
  cause: string | undefined,
): (top: Node) => boolean {
  if (!known) return () => false;
  const { tree } = reach;
  const violators = violatorsOf(reach, known, cause);
  let window = { start: 0, end: 0, found: [] as Node[] };
  return (top) => {
    for (let at = top, end = tree.after(top); at < end; at = window.end) {
      if (at < window.start || at >= window.end) {
        window = { start: at, end: Math.min(at + WINDOW_NODES, tree.nodeCount), found: [] };
        violators(at, window.end, (node) => window.found.push(node));
      }
      const { found } = window;
      if (found[bisect(found.length, (index) => found[index] < top)] < end) return true;
    }
    return false;
  };
}
