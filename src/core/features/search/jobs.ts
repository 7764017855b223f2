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
import { eachIn } from '../result/rows';
import { Notice, packHit } from './matches';
import type { BoundSearch } from './request';
import { runSearch } from './search';
import { Shown } from './shown';

export interface FoundNode {
  address: Address;
  kind: KindName;
  label: string;
  summary: string;
  path: string;
}

export function findAddresses(context: JobContext<number>, searching: BoundSearch): void {
  const trail = new Trail(context.tree);
  runSearch(context, searching, (node, _key, _value, place) => context.emit(...trail.packedAddress(node, place)));
}

export function walkAddresses({ tree, emit }: JobContext<number>, from: Node, order: WalkOrder): void {
  const trail = new Trail(tree);
  for (const node of walk(tree, from, order)) emit(...trail.packedAddress(node));
}

export function findNodes(context: JobContext<FoundNode>, searching: BoundSearch): void {
  const { tree, emit } = context;
  runSearch(context, searching, (node, _, valueHit) =>
    emit({
      address: addressOf(tree, node),
      kind: KIND_NAMES[tree.kind(node)],
      label: oneLine(shorten(labelOf(tree, node, 101), 100)),
      summary: summaryOf(tree, node, valueHit),
      path: oneLine(shorten(displayPath(tree, node), 300)),
    }),
  );
}

/** `since` is the record to begin with. Returns whether a later run may go on from where this has ended. */
export function findMatches(
  context: JobContext<number>,
  result: Result,
  withAncestors: boolean,
  since?: Node,
): boolean {
  const { tree, emit } = context;
  const keepsRecords = 'searching' in result && ['text', 'violations'].includes(result.searching.request.mode);
  const shown = new Shown(tree, keepsRecords, (node) => emit(Notice.Ancestor, node, 0));
  context.atPartEnd(() => shown.nameUpTo());
  let count = 0;
  eachIn(context, since === undefined ? result : rowsSince(result, since), (node, keyHit, valueHit, place) => {
    // Each thread counts its own. The receiver has the whole count.
    if (withAncestors && count++ < MAX_KEPT_MATCHES) shown.add(node, place);
    emit(node, packHit(keyHit), packHit(valueHit));
  });
  return growsByRecord(tree, result);
}
