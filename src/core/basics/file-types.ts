/**
 * The file endings and VS Code language ids that the product knows. The manifest must repeat them, and a test holds the
 * two equal. An ending only suggests: a file is read by its content.
 */

export interface FileType {
  ending: string;
  /** `records` is JSON Lines, and `log` may have text between its records. */
  holds: 'json' | 'records' | 'log' | 'nlf';
  /** The language that VS Code gives a text with this ending, where it says how the text is to be read. */
  languageId?: string;
  /** VS Code has that language without any further extension. */
  isBuiltIn?: boolean;
  /** With `.gz` or `.zst` added, the file opens as a tree by default. */
  opensCompressed?: boolean;
}

export const FILE_TYPES: readonly FileType[] = [
  { ending: 'json', holds: 'json', languageId: 'json', isBuiltIn: true, opensCompressed: true },
  { ending: 'jsonc', holds: 'json', languageId: 'jsonc', isBuiltIn: true },
  { ending: 'json5', holds: 'json', languageId: 'json5' },
  { ending: 'geojson', holds: 'json' },
  { ending: 'har', holds: 'json' },
  { ending: 'ipynb', holds: 'json' },
  { ending: 'map', holds: 'json' },
  { ending: 'jsonl', holds: 'records', languageId: 'jsonl', isBuiltIn: true, opensCompressed: true },
  { ending: 'ndjson', holds: 'records', opensCompressed: true },
  { ending: 'jsonlines', holds: 'records' },
  { ending: 'log', holds: 'log', opensCompressed: true },
  { ending: 'nlf', holds: 'nlf', opensCompressed: true },
  { ending: 'onda', holds: 'nlf' },
];

/** The second group is the number or date that rotation adds, as in `app.log.1`. */
const ENDING = /\.([a-z]\w*)([-.][\d-]+)?$/i;

export function fileTypeOf(name: string): FileType | undefined {
  const [, ending = '', rotation] = ENDING.exec(name) ?? [];
  const type = FILE_TYPES.find((each) => each.ending === ending.toLowerCase());
  return rotation && type?.holds !== 'records' && type?.holds !== 'log' ? undefined : type;
}
