import { JSON_START, looksLikeJson } from '../../bytes/sniff';
import type { Dialect, Tree } from '../../tree/format';
import { refusalOf } from '../foreign';

/** How one file's text is to be read. It is settled from the file's name and first bytes. */
export interface JsonDialect extends Dialect {
  /** The length of the byte-order mark. */
  markLength: number;
  /** Where the JSON begins, after the mark and any other text. */
  bodyStart: number;
  /** Each line is a record of its own. */
  lines: boolean;
  /** Comments and trailing commas are no problem. */
  comments: boolean;
  /** The file's name says that it holds records. */
  isNamedAsRecords: boolean;
}

/** Names of files that by convention may hold comments. */
const WITH_COMMENTS =
  /\.(jsonc|code-workspace|code-snippets)$|(^|[\\/])([jt]sconfig[^\\/]*|\.?devcontainer|\.eslintrc|\.vscode[\\/][^\\/]+)\.json$/i;
const WITH_RECORDS = /\.(jsonl|ndjson|jsonlines)$/i;

/** `head` is the start of the text as UTF-8, and `whole` says whether it is all of it. */
export function detectDialect(head: Buffer, whole: boolean, name: string): JsonDialect {
  const markLength = head.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0;
  // One character for each byte keeps indices equal to offsets, and does not change what is valid.
  const text = head.toString('latin1', markLength);
  const records = WITH_RECORDS.test(name);
  const refusal = refusalOf(text);
  const lines = !refusal && isOneRecordPerLine(text, whole, records);
  return {
    format: 'json',
    markLength,
    bodyStart: markLength + (lines || refusal ? 0 : preambleLength(text)),
    records: !refusal && (records || lines),
    lines,
    comments: WITH_COMMENTS.test(name),
    isNamedAsRecords: records,
    refusal,
  };
}

export function dialectOf(tree: Tree): JsonDialect {
  return tree.dialect as JsonDialect;
}

function isOneRecordPerLine(text: string, whole: boolean, named: boolean): boolean {
  // With carriage returns alone for line ends, the records read as values one after another.
  if (!text.includes('\n') && text.trimEnd().includes('\r')) return false;
  const lines = text.split('\n', 200).filter((line) => line.trim() !== '');
  if (!whole) lines.pop();
  if (lines.length > 1 && (/^\s*[[{]\s*$/.test(lines[0]) || /^\s/.test(lines[1])) && !isValue(lines[0])) {
    return named && lines.slice(1, 3).every(isValue) && lines[0].trim() !== '[';
  }
  if (named) return true;
  // No single document has a whole value on a line and another value starting on the next.
  const sample = lines.slice(0, 20);
  const values = sample.map((line) => !/^\s/.test(line) && isValue(line));
  if (values[0] && /^[[{].*\S/.test(sample[1] ?? '') && !sample.some((line) => /^\s/.test(line))) return true;
  return (
    values.some((isOne, index) => isOne && values[index + 1]) && values.filter(Boolean).length * 2 >= sample.length
  );
}

function isValue(line: string): boolean {
  try {
    JSON.parse(line.replace(/\bNaN\b|\bInfinity\b/g, '0'));
    return true;
  } catch {
    return false;
  }
}

/** The length of the text, such as log lines, that precedes the JSON. */
function preambleLength(text: string): number {
  const firstLine = text.trimStart().split('\n', 1)[0];
  if (looksLikeJson(text) || /^(\/[/*]|["'{])/.test(firstLine) || isValue(firstLine)) return 0;
  const onOwnLine = new RegExp(`\\n(?=${JSON_START})`).exec(text);
  if (onOwnLine) return onOwnLine.index + 1;
  return firstLine.startsWith('[') && !/^\[[^\]"{[]*\]/.test(firstLine)
    ? 0
    : Math.max(0, text.search(/\[?\s?\{\s*"|(?<== ?)\[/));
}
