import { bisect } from '../../basics/bisect';
import type { Range } from '../../bytes/source';
import type { Node } from '../../tree/kind';
import type { ScanContext } from '../scan';
import { ViolationFinder } from './violation-finder';
import { compileRules, type Schema } from './schema';

/**
 * Lets search and results select the nodes that violate a schema. It uses the violations that a tab has already found,
 * and validates only the ranges that those do not cover.
 */

/** A snapshot of the violations found so far in a document. Plain data, and cheap to send. */
export interface KnownViolations {
  schema: Schema;
  /** The violating nodes in document order. `causeNumbers` has the number of each one's cause at the same index. */
  nodes: Float64Array;
  causeNumbers: Uint32Array;
  /** The number of the cause to filter by, if any. */
  wantedCauseNumber: number | undefined;
  /** The ranges of nodes that `nodes` does not cover. The last range has no end. */
  uncheckedRanges: Range[];
}

export function createViolationFinder({ tree, guard }: ScanContext, schema: Schema): ViolationFinder {
  const { root, hasUnevaluated } = compileRules(schema);
  return new ViolationFinder(tree, guard, root, hasUnevaluated);
}

/**
 * Returns a function that calls `onNode` once for each node in a range that has a violation (with `cause`, if that is
 * given). Only the unchecked ranges are validated.
 */
export function createViolationScan(
  context: ScanContext,
  { schema, nodes, causeNumbers, wantedCauseNumber, uncheckedRanges }: KnownViolations,
  cause: string | undefined,
): (from: Node, to: Node, onNode: (node: Node) => void) => void {
  let finder: ViolationFinder | undefined;
  return (from, to, onNode) => {
    let [at, lastEmitted] = [from, -1];
    const emitOnce = (node: Node): void => {
      if (node !== lastEmitted) onNode(node);
      lastEmitted = node;
    };
    // Each pass emits the known violations before the next unchecked range, and then validates that range.
    for (let range = bisect(uncheckedRanges.length, (index) => uncheckedRanges[index].end <= from); at < to; range++) {
      const [start, end] = [uncheckedRanges[range].start, uncheckedRanges[range].end].map((edge) =>
        Math.min(to, Math.max(at, edge)),
      );
      for (let index = bisect(nodes.length, (each) => nodes[each] < at); nodes[index] < start; index++)
        if (cause === undefined || causeNumbers[index] === wantedCauseNumber) emitOnce(nodes[index]);
      if (start < end) finder ??= createViolationFinder(context, schema);
      finder?.check(start, end, (node, violation) => (cause ?? violation.cause) === violation.cause && emitOnce(node));
      at = end;
    }
  };
}

/** The predicate scans this many nodes at once, since the next call is mostly about a node nearby. */
const WINDOW_NODES = 2 ** 14;

/**
 * Returns a predicate for whether a node or any of its descendants has a violation (with `cause`, if that is given).
 */
export function createViolationPredicate(
  context: ScanContext,
  known: KnownViolations | undefined,
  cause: string | undefined,
): (subtreeRoot: Node) => boolean {
  if (!known) return () => false;
  const { tree } = context;
  const scanViolations = createViolationScan(context, known, cause);
  let window = { start: 0, end: 0, found: [] as Node[] };
  return (subtreeRoot) => {
    for (let at = subtreeRoot, end = tree.after(subtreeRoot); at < end; at = window.end) {
      if (at < window.start || at >= window.end) {
        window = { start: at, end: Math.min(at + WINDOW_NODES, tree.nodeCount), found: [] };
        scanViolations(at, window.end, (node) => window.found.push(node));
      }
      const { found } = window;
      if (found[bisect(found.length, (index) => found[index] < subtreeRoot)] < end) return true;
    }
    return false;
  };
}
