import { MAX_KEPT_MATCHES } from '../../basics/limits';
import { oneLine, shorten } from '../../basics/wording';
import { type Address, KIND_NAMES, type KindName, type Node } from '../../tree/kind';
import { displayPath } from '../../tree/paths/write';
import { addressOf, labelOf } from '../../tree/relatives';
import { Trail } from '../../tree/trail';
import { summaryOf } from '../../tree/values/preview';
import { walk, type WalkOrder } from '../../tree/walk';
import type { JobContext } from '../feature';
import { growsByRecord, type Result, rowsSince } from '../result/result';
import { eachIn } from '../result/each-row';
import { EntryTag, packHit } from './matches';
import type { BoundSearch } from './request';
import { runSearch } from './search';
import { VisibleNodeEmitter } from './visible-nodes';

/**
 * The jobs that run a search or a walk in the pool. They differ in what they emit for each node: a packed address, a
 * description, or an entry for `Matches`.
 */

export interface FoundNode {
  address: Address;
  kind: KindName;
  label: string;
  summary: string;
  path: string;
}

export function findAddresses(context: JobContext<number>, search: BoundSearch): void {
  const trail = new Trail(context.tree);
  runSearch(context, search, (node, _key, _value, place) => context.emit(...trail.packedAddress(node, place)));
}

export function walkAddresses({ tree, emit }: JobContext<number>, from: Node, order: WalkOrder): void {
  const trail = new Trail(tree);
  for (const node of walk(tree, from, order)) emit(...trail.packedAddress(node));
}

export function findNodes(context: JobContext<FoundNode>, search: BoundSearch): void {
  const { tree, emit } = context;
  runSearch(context, search, (node, _, valueHit) =>
    emit({
      address: addressOf(tree, node),
      kind: KIND_NAMES[tree.kind(node)],
      label: oneLine(shorten(labelOf(tree, node, 101), 100)),
      summary: summaryOf(tree, node, valueHit),
      path: oneLine(shorten(displayPath(tree, node), 300)),
    }),
  );
}

/**
 * Emits the rows of a result as entries for `Matches`, starting at the record `since`. `withAncestors` adds the nodes
 * that the filtered tree shows. Returns whether a later run can resume at appended records.
 */
export function findMatches(
  context: JobContext<number>,
  result: Result,
  withAncestors: boolean,
  since?: Node,
): boolean {
  const { tree, emit } = context;
  const keepsRecords = 'searching' in result && ['text', 'violations'].includes(result.searching.request.mode);
  const visibleNodes = new VisibleNodeEmitter(tree, keepsRecords, (node) => emit(EntryTag.Ancestor, node, 0));
  context.atPartEnd(() => visibleNodes.emitMembersBefore());
  let count = 0;
  eachIn(context, since === undefined ? result : rowsSince(result, since), (node, keyHit, valueHit, place) => {
    // This count is per thread. The receiver applies the limit to the total.
    if (withAncestors && count++ < MAX_KEPT_MATCHES) visibleNodes.add(node, place);
    emit(node, packHit(keyHit), packHit(valueHit));
  });
  return growsByRecord(tree, result);
}
