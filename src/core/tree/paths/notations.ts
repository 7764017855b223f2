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

export const JQ_IN_RECORD = 'jq, in the record';
