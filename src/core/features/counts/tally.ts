import { Kind, NO_NODE, type Node } from '../../tree/kind';
import type { JobContext } from '../feature';
import { memberPathOf } from '../query/batch-predicate';
import { compileRelative } from '../query/evaluate';
import { parseQuery, relativeQuery } from '../query/parse';
import type { OnBatch } from '../query/child-filter';
import type { Result } from '../result/result';
import { eachIn } from '../result/each-row';
import { mergeStats, type NumberStats, statsOfNumber } from './number-stats';
import { identityOf, MISSING, valueOf } from './identity';
import { STATS_FIELDS, SpellingCounter } from './spelling-counter';

/**
 * The job that counts values in the pool. Record batches are counted by their bytes in `SpellingCounter`, and all other
 * records node by node. Each part's counts are emitted as `Tallies`, which `Counter` merges.
 */

/**
 * What one thread has counted in a part. `identities` holds, by index into `values`, the identities of containers.
 * Those of leaves come from `identityOfLeaf`.
 */
export interface Tallies {
  values: string[];
  counts: number[];
  identities: Map<number, string>;
  /** The statistics of the summed member, by index into `values`. */
  stats?: Map<number, NumberStats>;
  /** More statistics, which fit in doubles: each index into `values`, followed by `STATS_FIELDS` numbers. */
  packedStats?: number[];
  textLines?: number;
}

const MAX_BUFFERED_VALUES = 50_000;
const MAX_BUFFERED_CHARACTERS = 2 ** 22;

/** Gathers tallies, and emits them before they grow large. */
class TallyBuffer {
  private indexByValue = new Map<string, number>();
  private tallies: Tallies = { values: [], counts: [], identities: new Map() };
  private characters = 0;

  constructor(private readonly emit: (tallies: Tallies) => void) {}

  /** Returns the value's index, which is valid until the next value is added. */
  add(value: string, count: number, identity?: () => string): number {
    const knownIndex = this.indexByValue.get(value);
    if (knownIndex !== undefined) {
      this.tallies.counts[knownIndex] += count;
      return knownIndex;
    }
    if (this.indexByValue.size === MAX_BUFFERED_VALUES || this.characters > MAX_BUFFERED_CHARACTERS) this.flush();
    const { indexByValue, tallies } = this;
    if (identity) tallies.identities.set(indexByValue.size, identity());
    indexByValue.set(value, indexByValue.size);
    tallies.counts.push(count);
    this.characters += value.length;
    return tallies.values.push(value) - 1;
  }

  addNumber(index: number, number: string): void {
    const stats = (this.tallies.stats ??= new Map());
    stats.set(index, mergeStats(stats.get(index), statsOfNumber(number, 1)));
  }

  addPacked(index: number, stats: Float64Array, at: number): void {
    const packed = (this.tallies.packedStats ??= []);
    packed.push(index);
    for (let each = at; each < at + STATS_FIELDS; each++) packed.push(stats[each]);
  }

  addTextLine(): void {
    this.tallies.textLines = (this.tallies.textLines ?? 0) + 1;
  }

  flush(): void {
    if (this.indexByValue.size > 0 || this.tallies.textLines) this.emit(this.tallies);
    this.indexByValue = new Map();
    this.tallies = { values: [], counts: [], identities: new Map() };
    this.characters = 0;
  }
}

/**
 * Compiles a path into a function that reports the nodes it selects from a node. Where the path names one member and
 * its key is repeated, the last counts, as in JSON parsers.
 */
function compileSelector(
  context: JobContext<Tallies>,
  path: string,
): (from: Node, onNode: (node: Node) => void) => void {
  const query = relativeQuery(path);
  const isSingle = parseQuery(query).singularQuery();
  let last = NO_NODE;
  let currentOnNode: (node: Node) => void;
  const select = compileRelative(context, query, (node) => (isSingle ? (last = node) : currentOnNode(node)));
  return (from, onNode) => {
    [last, currentOnNode] = [NO_NODE, onNode];
    select(from);
    if (last !== NO_NODE) onNode(last);
  };
}

/**
 * Two paths through the same array must use the same entry of it. Returns the length of their common prefix up to a
 * wildcard: that of `@.items[*]` for `@.items[*].name` and `@.items[*].price`, or 1, for the `@` alone.
 */
function sharedPrefixLength(by: string, of: string): number {
  const ends = [...by.matchAll(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(\[\*\]|\.\*)/g)].flatMap((match) =>
    match[1] ? [match.index + match[0].length] : [],
  );
  return ends.findLast((end) => of.startsWith(by.slice(0, end))) ?? 1;
}

/**
 * Counts the values at `by` and sums the numbers at `of`, both paths from each record. If a path selects several nodes,
 * each one counts.
 */
export function tallyValues(context: JobContext<Tallies>, result: Result, by: string, of?: string): void {
  const { tree } = context;
  const buffer = new TallyBuffer(context.emit);
  const spellings = new SpellingCounter((json, count, stats, at) => {
    const index = buffer.add(json.includes('\\') ? JSON.stringify(JSON.parse(json)) : json, count);
    if (stats[at] > 0) buffer.addPacked(index, stats, at);
  });
  context.atPartEnd(() => {
    spellings.flush();
    buffer.flush();
  });

  const shared = of === undefined ? 1 : sharedPrefixLength(by, of);
  const selectEntries = compileSelector(context, by.slice(0, shared));
  const selectValues = compileSelector(context, `@${by.slice(shared)}`);
  const selectNumbers = of === undefined ? undefined : compileSelector(context, `@${of.slice(shared)}`);
  let [entry, valueCount] = [NO_NODE, 0];
  const addValue = (node: Node): void => {
    valueCount++;
    const identity = node !== NO_NODE && tree.isContainer(node) ? () => identityOf(tree, node) : undefined;
    const index = buffer.add(node === NO_NODE ? MISSING : valueOf(tree, node), 1, identity);
    if (entry === NO_NODE) return;
    selectNumbers?.(entry, (number) => {
      if (tree.kind(number) === Kind.Number && /\d/.test(tree.text(number))) buffer.addNumber(index, tree.text(number));
    });
  };
  const addEntry = (node: Node): void => {
    const before = valueCount;
    entry = node;
    selectValues(node, addValue);
    if (valueCount === before) addValue(NO_NODE);
  };
  const onRecord = (record: Node): void => {
    // A line of text in a log is not counted as a record that lacks the member.
    if (by !== '@' && tree.kind(record) === Kind.Invalid) return buffer.addTextLine();
    if (shared === 1) return addEntry(record);
    [entry, valueCount] = [NO_NODE, 0];
    selectEntries(record, addEntry);
    if (valueCount === 0) addValue(NO_NODE);
  };

  const [path, other] = [by, of ?? by].map(relativeQuery).map((query) => memberPathOf(query, parseQuery(query)));
  const onBatch: OnBatch | undefined =
    path &&
    other &&
    ((records, verdicts) =>
      of === undefined
        ? records.tally(path, verdicts, spellings.add)
        : records.pair(path, other, verdicts, spellings.addWithNumber));
  eachIn({ ...context, scan: context.scanCoarsely }, result, onRecord, onBatch);
}
