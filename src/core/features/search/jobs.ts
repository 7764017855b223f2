import { MAX_KEPT_MATCHES } from '../../basics/limits';
import { oneLine, shorten } from '../../basics/wording';
import { JsonWriter } from '../../bytes/json-writer';
import { writeToEither } from '../../bytes/output';
import { type Address, KIND_NAMES, type KindName, type Node } from '../../tree/kind';
import type { Notation } from '../../tree/paths/notations';
import { displayPath, pathOf } from '../../tree/paths/write';
import { addressOf, labelOf, lineage } from '../../tree/relatives';
import { writeAsJson } from '../../tree/values/as-json';
import { summaryOf } from '../../tree/values/preview';
import { walk, type WalkOrder } from '../../tree/walk';
import type { JobContext } from '../feature';
import { Notice, packHit } from './matches';
import type { Searching } from './request';
import { goesByRecord, runSearch } from './search';

export interface FoundNode {
  address: Address;
  kind: KindName;
  label: string;
  summary: string;
  path: string;
}

export function findAddresses({ tree, guard, emit }: JobContext<Address>, { request, from }: Searching): void {
  runSearch(tree, request, from, guard, (node) => emit(addressOf(tree, node)));
}

export function walkAddresses({ tree, emit }: JobContext<Address>, from: Node, order: WalkOrder): void {
  for (const node of walk(tree, from, order)) emit(addressOf(tree, node));
}

export function findNodes({ tree, guard, emit }: JobContext<FoundNode>, { request, from }: Searching): void {
  runSearch(tree, request, from, guard, (node, _, valueHit) =>
    emit({
      address: addressOf(tree, node),
      kind: KIND_NAMES[tree.kind(node)],
      label: oneLine(shorten(labelOf(tree, node, 101), 100)),
      summary: summaryOf(tree, node, valueHit),
      path: oneLine(shorten(displayPath(tree, node), 300)),
    }),
  );
}

/** `room` is how many matches can still be kept. Returns whether a later run may go on from where this has ended. */
export function findMatches(
  { tree, guard, emit }: JobContext<number>,
  { request, from, since }: Searching,
  withAncestors: boolean,
  room = MAX_KEPT_MATCHES,
): boolean {
  const entry = (...numbers: [number, number, number]): void => numbers.forEach(emit);
  let count = 0;
  let previous: Node[] = since && room < MAX_KEPT_MATCHES ? [0] : [];
  let uncounted = 0;
  runSearch(
    tree,
    request,
    from,
    guard,
    (node, keyHit, valueHit) => {
      if (++count > room) {
        if (++uncounted < 1000) return;
        entry(Notice.Uncounted, uncounted, 0);
        uncounted = 0;
        return;
      }
      if (withAncestors) {
        const nodes = lineage(tree, node);
        nodes.forEach((step, depth) => step !== previous[depth] && entry(Notice.Ancestor, step, 0));
        previous = nodes;
      }
      entry(node, packHit(keyHit), packHit(valueHit));
    },
    since,
  );
  if (uncounted > 0) entry(Notice.Uncounted, uncounted, 0);
  return tree.root === 0 && goesByRecord(request);
}

/** Without a descriptor it returns the text. */
export function writeMatches(
  { tree, guard }: JobContext,
  { request, from }: Searching,
  as: 'values' | Notation,
  descriptor?: number,
): string {
  return writeToEither(descriptor, (output) => {
    if (as !== 'values')
      return runSearch(tree, request, from, guard, (node) => output.text(`${pathOf(tree, node, as)}\n`));
    const writer = new JsonWriter(output, 'pretty');
    writer.open('[');
    runSearch(tree, request, from, guard, (node) => writeAsJson(writer.next(), tree, node));
    writer.close(']');
    output.text('\n');
  });
}
