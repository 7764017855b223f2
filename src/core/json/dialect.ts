import type { Problem } from '../tree/kind';

/** How one file's text is to be read. It is settled from the file's name and first bytes. */
export interface JsonDialect {
  format: 'json';
  /** The length of the byte-order mark. */
  markLength: number;
  /** Where the JSON begins, after the mark and any other text. */
  bodyStart: number;
  /** The top-level values are records, even if there is only one. */
  records: boolean;
  /** Each line is a record of its own. */
  lines: boolean;
  /** Comments and trailing commas are no problem. */
  comments: boolean;
  /** Why nothing can be read. */
  refusal?: Problem;
}

/** Names of files that by convention may hold comments. */
const WITH_COMMENTS =
  /\.(jsonc|code-workspace|code-snippets)$|(^|[\\/])([jt]sconfig[^\\/]*|\.?devcontainer|\.eslintrc|\.vscode[\\/][^\\/]+)\.json$/i;
const WITH_RECORDS = /\.(jsonl|ndjson|jsonlines)$/i;

/** An opening bracket, followed by what JSON would have there and a log line would not. */
const JSON_START = String.raw`(?:\{\s*(?:["'}/]|[\w$]+"?\s*:|$)|\[\s*(?:["'[{\]/]|$|(?:-?[\d.]+(?:e[-+]?\d+)?|true|false|null|NaN|-?Infinity)\s*(?:,|$|\/[/*]|\][ \t]*(?:[\r\n[{,]|$)|\s[-\d])))`;

const OTHER_FORMATS: [signature: RegExp, code: string, message: string][] = [
  // eslint-disable-next-line no-control-regex
  [/^\x1f\x8b/, 'gzip', 'This file is compressed with gzip. Unpack it first, for example with gunzip.'],
  // eslint-disable-next-line no-control-regex
  [/^PK\x03\x04/, 'zip', 'This file is a ZIP archive. Unpack it first.'],
  [
    /^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|title|h1)\b/i,
    'html',
    'This is an HTML page, not JSON. A server may have sent an error or sign-in page instead of the data.',
  ],
  [/^\s*<[?!a-z]/i, 'xml', 'This is XML or HTML, not JSON.'],
];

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
    refusal,
  };
}

export function isNamedAsRecords(name: string): boolean {
  return WITH_RECORDS.test(name);
}

/** Whether text, as Latin-1, begins the way a JSON container does. */
export function looksLikeJson(text: string): boolean {
  return new RegExp(String.raw`^(\xef\xbb\xbf)?\s*${JSON_START}`).test(text);
}

/** Names a kind of file that is often mistaken for a document. */
export function refusalOf(text: string): Problem | undefined {
  const [, code, message] = OTHER_FORMATS.find(([signature]) => signature.test(text)) ?? [];
  if (code && message) {
    const title = /<title[^>]{0,200}>([ -;=-~]{1,100})</i.exec(text)?.[1].trim();
    return { severity: 'error', code, message: title ? `${message} Its title is "${title}".` : message, offset: 0 };
  }
  // eslint-disable-next-line no-control-regex
  if (/^\s*[[{"]/.test(text) || !/[\x00-\x08]/.test(text.slice(0, 512))) return undefined;
  return { severity: 'error', code: 'binary', message: 'This is binary data, neither JSON nor NLF.', offset: 0 };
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
