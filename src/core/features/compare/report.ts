import { Failure } from '../../basics/failure';
import { MAX_LISTED_DIFFERENCES } from '../../basics/limits';
import { formatCount, oneLine, shorten } from '../../basics/wording';
import { JsonWriter } from '../../bytes/json-writer';
import { writeToString } from '../../bytes/output';
import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { displayPath, type PathStep, toPointer } from '../../tree/paths/write';
import { firstAside } from '../../tree/problems';
import { writeAsJson } from '../../tree/values/as-json';
import { summaryOf } from '../../tree/values/preview';
import { type Difference, differences } from './differences';

/** Turns the output of `differences` into the two results of Compare: the list that users see, and a JSON Patch. */

export interface ListedDifference {
  change: Difference['change'];
  path: string;
  /** The node in the later document or, for a removed node, its parent there. */
  node: Node;
  before?: string;
  after?: string;
}

export interface Comparison {
  listed: ListedDifference[];
  total: number;
  /** A side was not wholly read, so there may be other differences, and there is no patch. */
  partial: boolean;
  /** What was not compared and why, as sentences. */
  caveats: string[];
}

function checkComparable(a: Tree, b: Tree, losses: string[]): void {
  if (a.root === NO_NODE || b.root === NO_NODE)
    throw new Failure(['One of the two files holds nothing that can be read.', ...losses].join(' '));
  if (a.format === b.format || (a.format.traits.isData && b.format.traits.isData)) return;
  const [first, second] = [a, b].map(({ format }) => format.traits).sort((x, y) => Number(y.isData) - Number(x.isData));
  throw new Failure(`${first.title} cannot be compared with ${second.title.replace(/^A/, 'a')}.`);
}

/** A path with more levels would be shortened anyway, so the path of the ancestor at this depth is shown. */
const MAX_SHOWN_DEPTH = 250;
const OPERATIONS = { added: 'add', removed: 'remove', changed: 'replace', moved: 'move' };

/** `losses` has a sentence for each side that was not wholly read. */
export function compareTrees(a: Tree, b: Tree, losses: string[] = []): Comparison {
  checkComparable(a, b, losses);
  const hasLogText = [a, b].some((tree) => firstAside(tree)?.code === 'log-text');
  const caveats = [
    ...losses,
    ...(hasLogText ? ['Any text before or after a record on its line was not compared.'] : []),
  ];
  const comparison: Comparison = { listed: [], total: 0, partial: losses.length > 0, caveats };
  const summary = (tree: Tree, node: Node): string | undefined =>
    node === NO_NODE ? undefined : summaryOf(tree, node);
  for (const { change, pair, ancestors } of differences(a, b)) {
    if (++comparison.total > MAX_LISTED_DIFFERENCES) continue;
    const { before, after, move } = pair;
    const shown = ancestors[MAX_SHOWN_DEPTH + 1] ?? pair;
    const places =
      change === 'moved' && move && [move.before, move.after].map((index) => `index ${formatCount(index)}`);
    comparison.listed.push({
      change,
      path: oneLine(shorten(shown.after === NO_NODE ? displayPath(a, shown.before) : displayPath(b, shown.after), 500)),
      node: after === NO_NODE ? ancestors[ancestors.length - 1].after : after,
      before: places ? places[0] : summary(a, before),
      after: places ? places[1] : summary(b, after),
    });
  }
  return comparison;
}

/** The JSON Patch that turns the first document into the second. Throws if there are `losses`. */
export function patchBetween(a: Tree, b: Tree, losses: string[] = []): string {
  checkComparable(a, b, losses);
  if (!a.format.traits.isData) throw new Failure('A JSON Patch can describe only JSON.');
  if (losses.length > 0) throw new Failure(`No patch was made. ${losses.join(' ')}`);
  return writeToString((output) => {
    const writer = new JsonWriter(output, 'pretty');
    writer.open('[');
    for (const { change, pair, ancestors } of differences(a, b)) {
      const { after, step, move, remainingMember } = pair;
      const pointerTo = (last: PathStep): string[] => [
        toPointer([...ancestors.map((outer) => outer.step), last].slice(1)),
      ];
      writer.next().open('{');
      writer.next('op').string([OPERATIONS[change]]);
      if (change === 'moved' && move) writer.next('from').string(pointerTo(move.from));
      writer.next('path').string(pointerTo(step));
      if (change === 'added' || change === 'changed') writeAsJson(writer.next('value'), b, after);
      writer.close('}');
      if (remainingMember === undefined) continue;
      // For a repeated key, `remove` took the last member with the key, and this `add` overwrites the member before it.
      // Together they leave one member fewer, and the patch is also valid for a library whose parser has kept only the
      // last.
      writer.next().open('{');
      writer.next('op').string(['add']);
      writer.next('path').string(pointerTo(step));
      if (remainingMember === NO_NODE) writer.next('value').literal('null');
      else writeAsJson(writer.next('value'), a, remainingMember);
      writer.close('}');
    }
    writer.close(']');
    output.text('\n');
  });
}
