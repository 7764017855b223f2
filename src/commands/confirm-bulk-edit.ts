import * as vscode from 'vscode';
import {
  type BulkEdit,
  formatCount,
  type Frame,
  labelOfCondition,
  oneLine,
  plural,
  type Preview,
  quoted,
} from '../core/host';
import { BULK_LABELS } from '../editor/edit-labels';
import { NO_BACKUP_WARNING } from '../editor/editing';
import type { TreeTab } from '../editor/tab';
import { escapeMarkup, showInfo, showStatus, withProgress } from '../workbench/messages';

/** The dialog that says what an edit of many nodes will change, before it is made. */

type TransformCounts = NonNullable<Preview['transform']>;

const BUTTONS: Partial<Record<BulkEdit['type'], string>> = { renameAll: 'Rename', setAll: 'Set', transform: 'Apply' };
/** A sample is shown from this many characters before its first difference, and is cut after so many in all. */
const [SAMPLE_CONTEXT, SAMPLE_LENGTH] = [24, 110];

function describeTransform({ rewritten, added, removed, isWhole }: TransformCounts): string {
  if (isWhole) return `Rewrite ${isWhole === 'records' ? 'the list of records' : 'the document'}?`;
  const parts = Object.entries({ change: rewritten, add: added, delete: removed })
    .filter(([, count]) => count > 0)
    .map(([verb, count]) => `${verb} ${plural(count, 'record')}`);
  return `${new Intl.ListFormat('en').format(parts).replace(/^./, (first) => first.toUpperCase())}?`;
}

/** The first changes, each as the text around its first difference. */
function samplesOf({ samples }: TransformCounts): string[] {
  return samples.map(({ line, before, after }) => {
    let same = 0;
    while (after.length > 0 && same < before.length && before[same] === after[0][same]) same++;
    const from = before.length <= SAMPLE_LENGTH ? 0 : Math.max(0, same - SAMPLE_CONTEXT);
    const excerpt = (text: string): string =>
      (from > 0 ? '…' : '') +
      oneLine(text.slice(from, from + SAMPLE_LENGTH)) +
      (text.length > from + SAMPLE_LENGTH ? '…' : '');
    return [
      `From line ${formatCount(line)}:`,
      ...(before && before !== after[0] ? [`− ${excerpt(before)}`] : []),
      ...after.slice(Number(before === after[0] && after.length > 1)).map((text) => `+ ${excerpt(text)}`),
    ].join('\n');
  });
}

/** The confirmation's question. `hasInnerRows` is set if a query's rows are not the children of one container. */
function questionOf(
  edit: BulkEdit,
  { changed, added, transform }: Preview,
  name: string,
  hasInnerRows: boolean,
): string {
  const [records, of] = [plural(changed, 'record'), name && ` of ${name}`];
  switch (edit.type) {
    case 'removeAll':
      return edit.steps.length > 0
        ? `Delete ${name} in ${plural(changed, 'place')}?`
        : `Delete ${'result' in edit.rows && !hasInnerRows ? records : plural(changed, 'match', 'matches')}?`;
    case 'removeOthers':
      return hasInnerRows
        ? `Delete the ${records} without any match inside?`
        : `Delete the ${records} that ${changed === 1 ? 'does' : 'do'} not match?`;
    case 'removeDuplicates':
      return `Delete ${plural(changed, 'duplicate')}${name && ` by ${name}`}, and keep the first of each?`;
    case 'transform':
      return describeTransform(transform as TransformCounts);
    case 'renameAll':
      return `Rename ${name || 'the key'} to ${quoted(edit.key)} in ${plural(changed, 'place')}?`;
    case 'setAll':
      return `Set ${plural(changed, 'value')}${of} to ${edit.json.length > 60 ? quoted(edit.json) : edit.json}${added > 0 ? `, ${formatCount(added)} of them new` : ''}?`;
  }
}

/** The confirmation's sentence about which records the edit covers. */
function scopeOf(result: Frame['result'], { rows, type }: BulkEdit): string {
  if ('node' in rows) return type === 'transform' ? '' : 'This goes through all that the line of the shape stands for.';
  if (!('result' in rows) || !result) return '';
  const conditions = [
    // A program is no condition of its own input.
    ...result.conditions.filter(({ isTyped }) => !isTyped || type !== 'transform').map(({ label }) => label),
    ...(rows.and ? [labelOfCondition(rows.and)] : []),
  ];
  const { container } = result;
  const records = container
    ? `records${container.path === '$' ? '' : ` of ${container.path}`}`
    : 'matches of the query';
  if (conditions.length === 0) return `This goes through all ${records}.`;
  const which = `the ${records} that meet:\n${conditions.map((label) => `• ${label}`).join('\n')}`;
  if (type !== 'removeOthers') return `It changes only ${which}`;
  return container
    ? `It keeps ${which}`
    : `A record stays whole, with all else that is in it, if it holds one of ${which}`;
}

/** Previews an edit, asks for confirmation, and applies the edit as one undo step. */
export async function confirmAndApply(tab: TreeTab, edit: BulkEdit, name = ''): Promise<void> {
  const { client, id, editing } = tab;
  const label = BULK_LABELS[edit.type];
  await tab.field.flush();
  try {
    const preview = await withProgress('Finding what to change', (options) =>
      client.task((task) => client.bulk.preview(task, edit, id), options),
    );
    const left = preview.skipped > 0 ? `${plural(preview.skipped, 'node')} cannot be changed. ${preview.reason}` : '';
    if (preview.changed === 0) return showInfo(`There is nothing to change. ${left}`.trim());
    const { result } = await tab.act([]);
    const question = questionOf(edit, preview, name, !result?.container);
    const detail = [
      scopeOf(result, edit),
      ...(preview.transform ? samplesOf(preview.transform) : []),
      left,
      preview.isVolatile && NO_BACKUP_WARNING,
      'One Undo takes it all back.',
    ];
    const button = BUTTONS[edit.type] ?? 'Delete';
    const options = { modal: true, detail: escapeMarkup(detail.filter(Boolean).join('\n\n')) };
    if (!(await vscode.window.showWarningMessage(escapeMarkup(question), options, button))) return;
    await editing.perform(label, async () => {
      const apply = (task: number): Promise<number> => client.bulk.apply(task, edit, id, preview);
      return (await withProgress(label, (each) => client.task(apply, each))) > 0;
    });
    showStatus(preview.transform ? 'Applied the program' : `Changed ${plural(preview.changed, 'node')}`);
  } finally {
    await client.bulk.discard().catch(() => undefined);
  }
}
