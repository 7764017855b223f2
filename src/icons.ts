import type { KindName } from './core/webview';

/** The codicon name for each kind of node. The tree, the outline and the quick picks all use this map. */
export const KIND_ICONS: Record<KindName, string> = {
  object: 'symbol-object',
  array: 'symbol-array',
  string: 'symbol-string',
  number: 'symbol-numeric',
  boolean: 'symbol-boolean',
  null: 'circle-slash',
  list: 'list-tree',
  attributes: 'tag',
  attribute: 'symbol-string',
  chunk: 'file-binary',
  invalid: 'error',
};
