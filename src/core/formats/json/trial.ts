import { MAX_PROBLEMS } from '../../basics/limits';
import { Bytes } from '../../bytes/bytes';
import { memorySource } from '../../bytes/source';
import type { Sample } from '../../tree/format';
import { BlockIndex } from '../../tree/index/block-index';
import { Indexer } from '../../tree/index/indexer';
import { Kind } from '../../tree/kind';
import { refusalOf } from '../foreign';
import { Char, isOpener } from './characters';
import { byLines, type JsonDialect, plainDialect } from './dialect';
import { CONTAINED } from './faults';
import { JsonReader } from './reader';
import { findRecord } from './record-start';
import { wrappingOf } from './wrapping';

/** Settles a file's form by reading its start in each way that there is, and taking the one that costs least. */

const COST = {
  /** An error that leaves the structure in doubt, or a line that is not read as JSON. */
  doubt: 1,
  /** An error inside one token. Every reading that gets to the token has it, so it only settles a tie. */
  contained: 1e-4,
  /** Between two values on a line, the first is sooner a prefix, and else they are sooner just two values. */
  prefix: 0.25,
  neighbours: 0.3,
  sharedLine: 0.4,
  /** Each record with a line to itself speaks for reading by lines. */
  ownLine: -0.05,
  /** Both readings take a record that is printed over several lines, and the one by values is faster. */
  spread: 0.05,
};

/** Most files show their form this soon after their first line. Code that has yet to be compiled reads slowly. */
const GLANCE_BYTES = 2 ** 9;
/** What goes wrong so near the end of a sample is put down to the sample's being cut. */
const CUT_MARGIN = 64;
const TRIAL_BLOCK_BYTES = 2 ** 10;

interface Trial {
  dialect: JsonDialect;
  cost: number;
  /** At the top level. */
  values: number;
  texts: number;
  /** Records with a prefix that is made like the first, and is no list of values. */
  prefixed: number;
  /** Top-level objects that begin a line. */
  lineObjects: number;
  errors: number;
  /** The sample ends inside a value. */
  isUnfinished: boolean;
  hasTextOutside: boolean;
  /** Of the first top-level node. */
  firstStart?: number;
}

function tryReading(sample: Buffer, isWhole: boolean, dialect: JsonDialect): Trial {
  const bytes = new Bytes(memorySource(sample));
  const index = new BlockIndex();
  const indexer = new Indexer(new JsonReader(bytes, dialect), index, TRIAL_BLOCK_BYTES, false);
  const { table } = indexer;
  const counts = { cost: 0, values: 0, texts: 0, prefixed: 0, lineObjects: 0, errors: 0 };
  const trial: Trial = { dialect, ...counts, isUnfinished: false, hasTextOutside: false };
  const end = isWhole ? Infinity : sample.length - CUT_MARGIN;
  let firstOutline: string | undefined;
  while (!index.complete) {
    indexer.step();
    trial.cost += Math.max(0, table.errors - MAX_PROBLEMS) * COST.doubt;
    for (const { severity, code, offset } of table.problems) {
      trial.isUnfinished ||= code === 'cut-off';
      trial.hasTextOutside ||= code === 'text-before' || code === 'text-after';
      if (code === 'record-comma') trial.cost += COST.sharedLine;
      if (severity !== 'error' || offset >= end || (code === 'text-before' && dialect.preamble)) continue;
      trial.errors++;
      trial.cost += CONTAINED.has(code) && code !== 'text-before' ? COST.contained : COST.doubt;
    }
    for (let row = 0; row < table.count; row++) {
      const start = table.starts[row];
      if (table.depths[row] !== 1 || start >= end) continue;
      trial.firstStart ??= start;
      if (table.kinds[row] === Kind.Invalid) {
        trial.texts++;
        trial.cost += dialect.lines ? COST.doubt : 2 * COST.doubt;
        continue;
      }
      const before = sample.toString('latin1', Math.max(0, start - CUT_MARGIN), start);
      const isShared = trial.values++ > 0 && !(dialect.lines ? /\n\s*$/ : /[\r\n][^!-~]*$/).test(before);
      trial.lineObjects += Number(table.kinds[row] === Kind.Object && !isShared);
      const prefix = bytes.text(start, table.valueStarts[row]);
      const hasPrefix = /[!-~]/.test(prefix);
      const outline = prefix.replace(/"[^"]*"|[-\d.]+/g, '0');
      firstOutline ??= outline;
      trial.prefixed += Number(hasPrefix && !isShared && outline === firstOutline && !outline.includes(','));
      if (!dialect.lines) trial.cost += isShared ? COST.neighbours : 0;
      else if (isShared) trial.cost += COST.sharedLine;
      else if (hasPrefix) trial.cost += COST.prefix;
      else trial.cost += bytes.find(Char.LineFeed, start) < table.ends[row] ? COST.spread : COST.ownLine;
    }
  }
  return trial;
}

/** One valid value, or clean lines, need no closer look. */
function atGlance({ text, isWhole }: Sample, plain: JsonDialect): JsonDialect | undefined {
  const glance = text.subarray(0, Math.max(0, text.indexOf(Char.LineFeed)) + GLANCE_BYTES);
  const isAll = isWhole && glance.length === text.length;
  const { cost, values, isUnfinished } = tryReading(glance, isAll, plain);
  if (cost > 0 || values === 0) return undefined;
  if (values === 1) return plain.records || !(isAll || isUnfinished) ? undefined : plain;
  const lines = tryReading(glance, isAll, byLines(plain));
  return lines.cost <= lines.values * COST.ownLine + COST.contained ? lines.dialect : undefined;
}

/** Whether a damaged sample is sooner a file of lines than damaged values. */
function prefersLines(lines: Trial, plain: Trial, { text }: Sample): boolean {
  // With its opening bracket alone on the first line, it is an array, whatever it lacks.
  const isArray = /^\s*\[[ \t\r]*\n/.test(text.toString('latin1', plain.dialect.markLength));
  if ((isArray && plain.values === 1) || (plain.values === 1 && plain.cost === 0 && !plain.dialect.records))
    return false;
  if (plain.lineObjects > 1 && plain.errors > 0 && lines.values > 1 && !isArray) return true;
  if (plain.errors === 0 && plain.values > 1 && lines.values > plain.values) return true;
  // Valid values are a log's prefixes only if each line has the same kind.
  const losesValues = plain.errors === 0 && plain.values > lines.values && lines.prefixed < Math.max(2, lines.values);
  if (!plain.dialect.named && (losesValues || lines.values < 2)) return false;
  return lines.cost <= plain.cost + COST.contained / 2;
}

function beginsWithText({ firstStart, errors }: Trial, { text }: Sample): boolean {
  return (
    errors > 0 && firstStart !== undefined && findRecord(new Bytes(memorySource(text)), firstStart, true) !== firstStart
  );
}

/** One value with a little text around it, as a command prints or a script assigns it, is that value. */
function asFramedValue(lines: Trial, plain: JsonDialect, { text, isWhole }: Sample): JsonDialect | undefined {
  if (plain.named || lines.values > 1) return undefined;
  const {
    dialect,
    values,
    texts,
    isUnfinished,
    firstStart = 0,
  } = tryReading(text, isWhole, { ...plain, preamble: true });
  if (!isWhole && !isUnfinished) return undefined;
  return values === 1 && texts === 0 && firstStart > plain.markLength && isOpener(text[firstStart])
    ? dialect
    : undefined;
}

export function settleDialect(sample: Sample): JsonDialect {
  const { text, isWhole, name } = sample;
  const markLength = text.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0;
  const plain = plainDialect(name, markLength);
  // One character for each byte keeps indices equal to offsets.
  const start = text.toString('latin1', markLength);
  const refusal = refusalOf(start, isWhole) ?? wrappingOf(start);
  const evident = refusal ? undefined : atGlance(sample, plain);
  if (evident) return evident;
  const lines = tryReading(text, isWhole, byLines(plain));
  // A log's prefix can look like markup, and have control characters.
  const hasRecords = ['xml', 'binary'].includes(refusal?.code ?? '') && lines.values > Math.max(1, lines.texts / 10);
  const isLog = hasRecords || (refusal?.code === 'xml' && plain.named === 'log');
  if (refusal && !isLog) return { ...plain, records: false, refusal };
  const asValues = tryReading(text, isWhole, plain);
  if (beginsWithText(asValues, sample)) {
    const isOneValue = asValues.values + asValues.texts < 2 && !asValues.hasTextOutside && !plain.named;
    return asFramedValue(lines, plain, sample) ?? (isOneValue ? plain : lines.dialect);
  }
  if (!isWhole && !asValues.isUnfinished && asValues.hasTextOutside) return lines.dialect;
  return prefersLines(lines, asValues, sample) ? lines.dialect : plain;
}
