import type { KindName } from './core/webview';

/** The codicon of each kind, in the tree, the outline and quick picks alike. */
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
