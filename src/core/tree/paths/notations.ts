/** The notations in which a node's path can be written, with their names for menus. */

export const NOTATIONS = ['pointer', 'jsonpath', 'jq', 'javascript', 'indices', 'nlf'] as const;
export type Notation = (typeof NOTATIONS)[number];

export const NOTATION_NAMES: Record<Notation, string> = {
  pointer: 'JSON Pointer',
  jsonpath: 'JSONPath',
  jq: 'jq',
  javascript: 'JavaScript',
  indices: 'Indices',
  nlf: 'Pathname',
};

/** The menu's name for the path that `jqPathInRecord` writes. */
export const JQ_IN_RECORD = 'jq, in the record';
