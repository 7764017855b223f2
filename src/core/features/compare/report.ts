import { Failure } from '../../basics/failure';
import { MAX_LISTED_DIFFERENCES } from '../../basics/limits';
import { formatCount, oneLine, shorten } from '../../basics/wording';
import { JsonWriter } from '../../bytes/json-writer';
import { writeToString } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { displayPath, type Step, toPointer } from '../../tree/paths/write';
import { writeAsJson } from '../../tree/values/as-json';
import { summaryOf } from '../../tree/values/preview';
import { type Difference, differences } from './differences';

export interface ListedDifference {
  change: Difference['change'];
  path: string;
  /** The node in the later document or, for one that is gone, its parent. */
  node: Node;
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

/** A deeper path is longer than what is shown of it. */
const DEEPEST_SHOWN = 250;
const OPERATIONS = { added: 'add', removed: 'remove', changed: 'replace', moved: 'move' };

export function compareTrees(a: Tree, b: Tree): Comparison {
  checkComparable(a, b);
  const comparison: Comparison = { listed: [], total: 0, partial: a.index.errors + b.index.errors > 0 };
  const summary = (tree: Tree, node: Node): string | undefined =>
    node === NO_NODE ? undefined : summaryOf(tree, node);
  for (const difference of differences(a, b)) {
    if (++comparison.total > MAX_LISTED_DIFFERENCES) continue;
    const { change, before, after, way } = difference;
    const shown = way[DEEPEST_SHOWN + 1] ?? difference;
    const places =
      change === 'moved' && [a.childIndex(before), b.childIndex(after)].map((index) => `index ${formatCount(index)}`);
    comparison.listed.push({
      change,
      path: oneLine(shorten(shown.after === NO_NODE ? displayPath(a, shown.before) : displayPath(b, shown.after), 500)),
      node: after === NO_NODE ? way[way.length - 1].after : after,
      before: places ? places[0] : summary(a, before),
      after: places ? places[1] : summary(b, after),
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
    for (const { change, after, way, step, movesFrom = 0 } of differences(a, b)) {
      const pointerTo = (last: Step): string[] => [toPointer([...way.map((outer) => outer.step), last].slice(1))];
      writer.next().open('{');
      writer.next('op').string([OPERATIONS[change]]);
      if (change === 'moved') writer.next('from').string(pointerTo(movesFrom));
      writer.next('path').string(pointerTo(step));
      if (change === 'added' || change === 'changed') writeAsJson(writer.next('value'), b, after);
      writer.close('}');
    }
    writer.close(']');
    output.text('\n');
  });
}
