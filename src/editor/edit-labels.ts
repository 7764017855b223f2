import type { BulkEdit, Edit, EditNote } from '../core/host';

/**
 * The names of edits as the user sees them: in the undo stack, in progress messages and in the list of unsaved edits.
 */

export const EDIT_LABELS: Record<Edit['type'] | 'replace', string> = {
  setValue: 'Edit Value',
  rename: 'Rename',
  delete: 'Delete',
  duplicate: 'Duplicate',
  shift: 'Move',
  move: 'Move',
  sort: 'Sort',
  insert: 'Insert',
  changeType: 'Change Type',
  keepOnly: 'Keep Only Selected',
  wrap: 'Wrap',
  unwrap: 'Unwrap',
  patch: 'Apply JSON Patch',
  repair: 'Repair',
  add: 'Add',
  setNamespace: 'Set Namespace',
  setPayload: 'Replace Payload',
  setByteOrder: 'Convert Byte Order',
  replace: 'Replace',
  setCells: 'Edit Cells',
};

export const BULK_LABELS: Record<BulkEdit['type'], string> = {
  removeAll: 'Delete All',
  removeOthers: 'Keep Only Matches',
  removeDuplicates: 'Remove Duplicates',
  renameAll: 'Rename Key Everywhere',
  setAll: 'Set Value in All',
  transform: 'Apply jq',
};

function textOf({ action }: EditNote): string | undefined {
  switch (action.type) {
    case 'setValue':
      return action.text;
    case 'replace':
      return `${action.search.text} → ${action.text}`;
    case 'rename':
      return action.key;
    case 'insert':
      return typeof action.content === 'string' ? action.content : action.content.map(({ json }) => json).join('\n');
    case 'patch':
      return action.json;
    case 'setCells':
      return action.values.map((row) => row.map((json) => json || '').join('\t')).join('\n');
    case 'add':
      return action.name;
    case 'setNamespace':
      return action.namespace;
    case 'setPayload':
      return action.base64;
    default:
      return undefined;
  }
}

/** Describes an edit with all the text that it added, so that the user can make the edit again by hand. */
export function describeEdit(note: EditNote): string {
  if (note.action.type === 'unknown') return 'An undo past a save, or an edit of which there is no record\n';
  if (note.action.type === 'bulk')
    return `${BULK_LABELS[note.action.edit.type]}, of ${note.action.count} nodes:\n${JSON.stringify(note.action.edit)}\n`;
  const text = textOf(note);
  return `${EDIT_LABELS[note.action.type]} at ${note.place}${text === undefined ? '' : `:\n${text}`}\n`;
}
