import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { Verdict } from '../../tree/record-batch';
import type { OnBatch } from '../query/child-filter';
import { childContaining, eachIn } from '../result/each-row';
import type { Result } from '../result/result';
import type { ScanContext } from '../scan';
import { LEVELS } from './entry';
import { timeOfIso } from './parse/times';

/** Reads the time and level of many entries straight from their first bytes, where `parse/entry-writer.ts` puts them. */

/** Stands for an entry without a level, after the indexes of `LEVELS`. */
export const NO_LEVEL = LEVELS.length;

const TIME_START = '{"time":"'.length;
const TIME_END = TIME_START + '2024-05-01T10:00:00.000Z'.length;
const LEVEL_START = '"level":"'.length;
const READ_BYTES = TIME_END + 2 + LEVEL_START + 1;
const [I, E] = [...Buffer.from('ie')];
/** The levels begin with different letters. */
const LEVEL_BY_LETTER = new Map(LEVELS.map((level, index) => [level.charCodeAt(0), index]));

/** `time` is NaN for an entry without one. `offset` is where the entry begins. */
type OnEntry = (time: number, level: number, offset: number) => void;

function readEntry({ bytes }: Tree, offset: number, onEntry: OnEntry): void {
  const head = bytes.slice(offset, offset + READ_BYTES);
  // The keys `time` and `level` differ from all others in these letters, of which `"line` has the first too.
  const hasTime = head[2] === 0x74 && head[3] === I;
  const key = hasTime ? TIME_END + 2 : 1;
  const hasLevel = head[key + 1] === 0x6c && head[key + 2] === E;
  const level = hasLevel ? (LEVEL_BY_LETTER.get(head[key + LEVEL_START]) as number) : NO_LEVEL;
  onEntry(hasTime ? timeOfIso(head, TIME_START, TIME_END) : NaN, level, offset);
}

/** Calls back for each entry that is a row of a result, or has rows inside it. */
export function eachEntry(context: ScanContext, result: Result, onEntry: OnEntry): void {
  const { tree } = context;
  let last = NO_NODE;
  const onRow = (row: Node): void => {
    const entry = childContaining(tree, tree.root, row);
    if (entry !== last && entry !== NO_NODE) readEntry(tree, tree.start(entry), onEntry);
    last = entry;
  };
  const onBatch: OnBatch = (records, verdicts) => {
    const starts = verdicts.subarray(0, records.count).includes(Verdict.Maybe) ? undefined : records.startsOf(verdicts);
    if (!starts) return;
    verdicts.fill(Verdict.No);
    for (const start of starts) readEntry(tree, start, onEntry);
  };
  eachIn(context, result, onRow, result.type === 'records' && result.parent === tree.root ? onBatch : undefined);
}
