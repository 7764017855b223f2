import { fileTypeOf } from '../../basics/file-types';
import type { Dialect, Tree } from '../../tree/format';

/** How one JSON file is parsed. `detect-dialect.ts` chooses the dialect from the file's name and first bytes. */
export interface JsonDialect extends Dialect {
  /** The length of the byte-order mark. */
  markLength: number;
  /** True to read by lines, as for JSON Lines and logs. False to read by values, ignoring line breaks. */
  lines: boolean;
  /** Other text comes before the file's only value. */
  preamble?: boolean;
  /** Comments and trailing commas are not reported as problems. */
  comments: boolean;
  /** Nothing that JSON5 allows is reported as a problem. */
  json5: boolean;
  /** What the file's name says that it holds. */
  named?: 'records' | 'log';
  /** The file's name ends in .json, .jsonc or .json5. */
  isNamedJson: boolean;
}

/** Names of files that by convention may hold comments. */
const NAMES_ALLOWING_COMMENTS =
  /\.(jsonc|json5|code-workspace|code-snippets)$|(^|[\\/])([jt]sconfig[^\\/]*|\.?devcontainer|\.eslintrc|\.vscode[\\/][^\\/]+)\.json$/i;

/** The dialect that a file's name alone suggests. It always reads by values. */
export function dialectFromName(name: string, markLength = 0): JsonDialect {
  const { ending, holds, languageId } = fileTypeOf(name) ?? {};
  const named = holds === 'records' || holds === 'log' ? holds : undefined;
  return {
    format: 'json',
    markLength,
    records: named === 'records',
    lines: false,
    comments: NAMES_ALLOWING_COMMENTS.test(name),
    json5: ending === 'json5',
    named,
    isNamedJson: holds === 'json' && languageId !== undefined,
  };
}

/** The variant of a dialect that reads by lines, which accepts any mix of records and text. */
export function toLineDialect(dialect: JsonDialect): JsonDialect {
  return { ...dialect, lines: true, records: true, json5: false, preamble: undefined };
}

export function dialectOf(tree: Tree): JsonDialect {
  return tree.dialect as JsonDialect;
}
