/**
 * The file extensions and VS Code language ids that the product knows. package.json must repeat them, and a test checks
 * that the two lists agree. An extension is only a hint: the content decides how a file is read.
 */

export interface FileType {
  ending: string;
  /** `records` is JSON Lines, and `log` may have text between its records. */
  holds: 'json' | 'records' | 'log' | 'nlf';
  /** The language id that VS Code gives to files with this ending. Set only if the id says how to read the text. */
  languageId?: string;
  /** Whether VS Code knows the language without any further extension. */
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

/** Undefined for an unknown ending. A rotation suffix is accepted only on logs and JSON Lines. */
export function fileTypeOf(name: string): FileType | undefined {
  const [, ending = '', rotation] = ENDING.exec(name) ?? [];
  const type = FILE_TYPES.find((each) => each.ending === ending.toLowerCase());
  return rotation && type?.holds !== 'records' && type?.holds !== 'log' ? undefined : type;
}
