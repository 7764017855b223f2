import { MAX_PROBLEMS } from '../../basics/limits';
import { Bytes } from '../../bytes/bytes';
import { memorySource } from '../../bytes/source';
import type { Sample } from '../../tree/format';
import { BlockIndex } from '../../tree/index/block-index';
import { Indexer } from '../../tree/index/indexer';
import { Kind } from '../../tree/kind';
import { refusalOf } from '../foreign';
import { Char, isOpener } from './characters';
import { toLineDialect, type JsonDialect, dialectFromName } from './dialect';
import { SINGLE_TOKEN_ERRORS } from './problem-codes';
import { JsonReader } from './reader';
import { findRecord } from './record-start';
import { wrappingOf } from './wrapping';

/**
 * Chooses a file's dialect: one value, several values, records by lines, or a value after a preamble. It scans a sample
 * of the file's start in each candidate dialect, adds up a cost for the problems found, and picks the cheapest.
 * `detectDialect` is the entry point.
 */

const COST = {
  /** An error that leaves the structure in doubt, or a line that is not read as JSON. */
  structureError: 1,
  /** An error inside one token. Every dialect that reaches the token has the error, so it only breaks a tie. */
  tokenError: 1e-4,
  /**
   * For two values on one line, from most to least likely: the first is a prefix, they are two values of a file that is
   * read by values, or they are two records that share a line.
   */
  prefix: 0.25,
  neighbours: 0.3,
  sharedLine: 0.4,
  /** Each record that has a line to itself is evidence for reading by lines. */
  ownLine: -0.05,
  /** A record printed over several lines can be read by lines or by values, and reading by values is faster. */
  severalLines: 0.05,
};

/**
 * Most files show their dialect within this many bytes after their first line. The first trial is kept this short
 * because the scanner is slow until the JIT has compiled it.
 */
const QUICK_SAMPLE_BYTES = 2 ** 9;
/** Errors this near the end of a partial sample are ignored, since cutting the sample may have caused them. */
const CUT_MARGIN = 64;
const TRIAL_BLOCK_BYTES = 2 ** 10;

/** The outcome of scanning a sample in one dialect. */
interface Trial {
  dialect: JsonDialect;
  cost: number;
  /** The numbers of top-level values, and of top-level nodes that are only text. */
  values: number;
  texts: number;
  /** Records whose prefix has the same pattern as the first record's, and is not a list of values. */
  prefixed: number;
  /** Top-level objects that begin a line. */
  lineObjects: number;
  errors: number;
  /** The sample ends inside a value. */
  isUnfinished: boolean;
  hasTextOutside: boolean;
  /** The offset of the first top-level node. */
  firstStart?: number;
}

function tryDialect(sample: Buffer, isWhole: boolean, dialect: JsonDialect): Trial {
  const bytes = new Bytes(memorySource(sample));
  const index = new BlockIndex();
  const indexer = new Indexer(new JsonReader(bytes, dialect), index, TRIAL_BLOCK_BYTES, false);
  const { decoded: block } = indexer;
  const counts = { cost: 0, values: 0, texts: 0, prefixed: 0, lineObjects: 0, errors: 0 };
  const trial: Trial = { dialect, ...counts, isUnfinished: false, hasTextOutside: false };
  const end = isWhole ? Infinity : sample.length - CUT_MARGIN;
  let firstPattern: string | undefined;
  while (!index.complete) {
    indexer.step();
    trial.cost += Math.max(0, block.errors - MAX_PROBLEMS) * COST.structureError;
    for (const { severity, code, offset } of block.problems) {
      trial.isUnfinished ||= code === 'cut-off';
      trial.hasTextOutside ||= code === 'text-before' || code === 'text-after';
      if (code === 'record-comma') trial.cost += COST.sharedLine;
      if (severity !== 'error' || offset >= end || (code === 'text-before' && dialect.preamble)) continue;
      trial.errors++;
      trial.cost += SINGLE_TOKEN_ERRORS.has(code) && code !== 'text-before' ? COST.tokenError : COST.structureError;
    }
    for (let row = 0; row < block.count; row++) {
      const start = block.starts[row];
      if (block.depths[row] !== 1 || start >= end) continue;
      trial.firstStart ??= start;
      if (block.kinds[row] === Kind.Invalid) {
        trial.texts++;
        trial.cost += dialect.lines ? COST.structureError : 2 * COST.structureError;
        continue;
      }
      const before = sample.toString('latin1', Math.max(0, start - CUT_MARGIN), start);
      const isShared = trial.values++ > 0 && !(dialect.lines ? /\n\s*$/ : /[\r\n][^!-~]*$/).test(before);
      trial.lineObjects += Number(block.kinds[row] === Kind.Object && !isShared);
      const prefix = bytes.text(start, block.valueStarts[row]);
      const hasPrefix = /[!-~]/.test(prefix);
      const pattern = prefix.replace(/"[^"]*"|[-\d.]+/g, '0');
      firstPattern ??= pattern;
      trial.prefixed += Number(hasPrefix && !isShared && pattern === firstPattern && !pattern.includes(','));
      if (!dialect.lines) trial.cost += isShared ? COST.neighbours : 0;
      else if (isShared) trial.cost += COST.sharedLine;
      else if (hasPrefix) trial.cost += COST.prefix;
      else trial.cost += bytes.find(Char.LineFeed, start) < block.ends[row] ? COST.severalLines : COST.ownLine;
    }
  }
  return trial;
}

/** Decides from the first few bytes if they are one valid value or valid lines. Undefined if full trials are needed. */
function detectQuickly({ text, isWhole }: Sample, byValues: JsonDialect): JsonDialect | undefined {
  const head = text.subarray(0, Math.max(0, text.indexOf(Char.LineFeed)) + QUICK_SAMPLE_BYTES);
  const isAll = isWhole && head.length === text.length;
  const { cost, values, isUnfinished } = tryDialect(head, isAll, byValues);
  if (cost > 0 || values === 0) return undefined;
  if (values === 1) return byValues.records || !(isAll || isUnfinished) ? undefined : byValues;
  const lines = tryDialect(head, isAll, toLineDialect(byValues));
  return lines.cost <= lines.values * COST.ownLine + COST.tokenError ? lines.dialect : undefined;
}

/** Whether a sample is more likely a file of lines than a series of values, perhaps damaged. */
function prefersLines(lines: Trial, byValues: Trial, { text }: Sample): boolean {
  // A file with an opening bracket alone on its first line is an array, however damaged.
  const isArray = /^\s*\[[ \t\r]*\n/.test(text.toString('latin1', byValues.dialect.markLength));
  if ((isArray && byValues.values === 1) || (byValues.values === 1 && byValues.cost === 0 && !byValues.dialect.records))
    return false;
  if (byValues.lineObjects > 1 && byValues.errors > 0 && lines.values > 1 && !isArray) return true;
  if (byValues.errors === 0 && byValues.values > 1 && lines.values > byValues.values) return true;
  // Valid values count as a log's prefixes only if every line's prefix has the same pattern.
  const losesValues =
    byValues.errors === 0 && byValues.values > lines.values && lines.prefixed < Math.max(2, lines.values);
  if (!byValues.dialect.named && (losesValues || lines.values < 2)) return false;
  return lines.cost <= byValues.cost + COST.tokenError / 2;
}

function beginsWithText({ firstStart, errors }: Trial, { text }: Sample): boolean {
  return (
    errors > 0 && firstStart !== undefined && findRecord(new Bytes(memorySource(text)), firstStart, true) !== firstStart
  );
}

/**
 * The dialect with a preamble, if the sample is one value with a little text around it, as when a command prints the
 * value or a script assigns it.
 */
function detectPreamble(lines: Trial, byValues: JsonDialect, { text, isWhole }: Sample): JsonDialect | undefined {
  if (byValues.named || lines.values > 1) return undefined;
  const {
    dialect,
    values,
    texts,
    isUnfinished,
    firstStart = 0,
  } = tryDialect(text, isWhole, { ...byValues, preamble: true });
  if (!isWhole && !isUnfinished) return undefined;
  return values === 1 && texts === 0 && firstStart > byValues.markLength && isOpener(text[firstStart])
    ? dialect
    : undefined;
}

export function detectDialect(sample: Sample): JsonDialect {
  const { text, isWhole, name } = sample;
  const markLength = text.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0;
  const byValues = dialectFromName(name, markLength);
  // One character for each byte keeps indices equal to offsets.
  const start = text.toString('latin1', markLength);
  const refusal = refusalOf(start, isWhole) ?? wrappingOf(start);
  const evident = refusal ? undefined : detectQuickly(sample, byValues);
  if (evident) return evident;
  const lines = tryDialect(text, isWhole, toLineDialect(byValues));
  // A log's prefix can look like markup, and have control characters.
  const hasRecords = ['xml', 'binary'].includes(refusal?.code ?? '') && lines.values > Math.max(1, lines.texts / 10);
  const isLog = hasRecords || (refusal?.code === 'xml' && byValues.named === 'log');
  if (refusal && !isLog) return { ...byValues, records: false, refusal };
  const asValues = tryDialect(text, isWhole, byValues);
  if (beginsWithText(asValues, sample)) {
    const isOneValue = asValues.values + asValues.texts < 2 && !asValues.hasTextOutside && !byValues.named;
    return detectPreamble(lines, byValues, sample) ?? (isOneValue ? byValues : lines.dialect);
  }
  if (!isWhole && !asValues.isUnfinished && asValues.hasTextOutside) return lines.dialect;
  return prefersLines(lines, asValues, sample) ? lines.dialect : byValues;
}
