import { Failure } from '../../basics/failure';
import { MAX_LISTED_DIFFERENCES } from '../../basics/limits';
import { oneLine, shorten } from '../../basics/wording';
import { JsonWriter } from '../../bytes/json-writer';
import { writeToString } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { type Address, NO_NODE, type Node } from '../../tree/kind';
import { displayPath, toPointer } from '../../tree/paths/write';
import { addressOf } from '../../tree/relatives';
import { writeAsJson } from '../../tree/values/as-json';
import { summaryOf } from '../../tree/values/preview';
import { type Difference, differences } from './differences';

export interface ListedDifference {
  change: 'added' | 'removed' | 'changed';
  path: string;
  /** The node in the later document or, for one that is gone, its parent. */
  address: Address;
  before?: string;
  after?: string;
}

export interface Comparison {
  listed: ListedDifference[];
  total: number;
  /** One side has errors, so only what could be read was compared. */
  partial: boolean;
}

function checkComparable(a: Tree, b: Tree): void {
  if (a.root === NO_NODE || b.root === NO_NODE)
    throw new Failure('One of the two files holds nothing that can be read.');
  if (a.format === b.format || (a.format.traits.isData && b.format.traits.isData)) return;
  const [first, second] = [a, b].map(({ format }) => format.traits).sort((x, y) => Number(y.isData) - Number(x.isData));
  throw new Failure(`${first.title} cannot be compared with ${second.title.replace(/^A/, 'a')}.`);
}

function changeOf({ before, after }: Difference): ListedDifference['change'] {
  return before === NO_NODE ? 'added' : after === NO_NODE ? 'removed' : 'changed';
}

export function compareTrees(a: Tree, b: Tree): Comparison {
  checkComparable(a, b);
  const comparison: Comparison = { listed: [], total: 0, partial: a.index.errors + b.index.errors > 0 };
  const summary = (tree: Tree, node: Node): string | undefined =>
    node === NO_NODE ? undefined : summaryOf(tree, node);
  for (const difference of differences(a, b)) {
    if (++comparison.total > MAX_LISTED_DIFFERENCES) continue;
    const { before, after, parent } = difference;
    comparison.listed.push({
      change: changeOf(difference),
      path: oneLine(shorten(after === NO_NODE ? displayPath(a, before) : displayPath(b, after), 500)),
      address: addressOf(b, after === NO_NODE ? parent : after),
      before: summary(a, before),
      after: summary(b, after),
    });
  }
  return comparison;
}

/** The JSON Patch that turns the first document into the second. */
export function patchBetween(a: Tree, b: Tree): string {
  checkComparable(a, b);
  if (!a.format.traits.isData) throw new Failure('A JSON Patch can describe only JSON.');
  return writeToString((output) => {
    const writer = new JsonWriter(output, 'pretty');
    writer.open('[');
    for (const difference of differences(a, b)) {
      writer.next().open('{');
      writer.next('op').string([{ added: 'add', removed: 'remove', changed: 'replace' }[changeOf(difference)]]);
      writer.next('path').string([toPointer(difference.steps)]);
      if (difference.after !== NO_NODE) writeAsJson(writer.next('value'), b, difference.after);
      writer.close('}');
    }
    writer.close(']');
    output.text('\n');
  });
}
