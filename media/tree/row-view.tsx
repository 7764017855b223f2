import type { JSX } from 'preact';
import { formatCount, isContainerName, type Marked, type Row } from '../../src/core/webview';
import { KIND_ICONS } from '../../src/icons';
import { Icon, Worded } from '../parts/controls';

export const INDENT = 16;

function pieces(text: Marked): (string | JSX.Element)[] {
  return text.map((piece, index) => (index % 2 === 1 ? <mark>{piece}</mark> : piece));
}

export function rowId(node: number): string {
  return `row-${node}`;
}

interface Props {
  row: Row;
  /** In pixels from the top of the view. */
  y: number;
  /** How many levels of indentation to draw. */
  levels: number;
  isFocused: boolean;
  drop: string | undefined;
  /** Tells the context menu's conditions what the row is. */
  context: object;
}

export function RowView({ row, y, levels, isFocused, drop, context }: Props): JSX.Element {
  const { kind, labelKind, value, problem, expanded } = row;
  const isQuoted = kind === 'string' || kind === 'attribute';
  const isContainer = isContainerName(kind);
  const hasValue = isQuoted || value.some(Boolean);
  const look = row.isText ? 'log-text' : kind;
  const [before, after] = row.beside ?? [];
  const isBlank = labelKind === 'key' && row.label.join('').trim() === '';
  const classes = ['row', isFocused && 'focused', row.isMatch && 'match', problem?.severity, drop && `drop-${drop}`];
  return (
    <div
      id={rowId(row.node)}
      class={classes.filter(Boolean).join(' ')}
      style={{ top: `${y}px` }}
      role="treeitem"
      aria-level={row.depth + 1}
      aria-posinset={row.position}
      aria-setsize={row.siblings}
      aria-expanded={expanded}
      aria-selected={row.selected}
      data-node={row.node}
      data-vscode-context={JSON.stringify({
        ...context,
        nestedTreeKind: kind,
        nestedTreeLabel: labelKind,
        nestedTreeIsParent: expanded !== undefined,
      })}
    >
      <span class="indent" style={{ width: `${levels * INDENT}px` }} />
      <span class="twistie">
        {expanded !== undefined && <Icon name={expanded ? 'chevron-down' : 'chevron-right'} />}
      </span>
      <Icon name={row.isText ? 'list-flat' : KIND_ICONS[kind]} class={`kind ${look}`} />
      <span class={`label ${labelKind}`}>
        {labelKind === 'root' ? 'root' : isBlank ? `"${row.label.join('')}"` : pieces(row.label)}
      </span>
      {(hasValue || row.count) && <span class="colon">:</span>}
      {row.count && (
        <span class={`count ${row.countIsFinal ? '' : 'partial'}`}>
          {row.countIsFinal ? row.count : `${row.count} so far`}
        </span>
      )}
      {before?.some(Boolean) && <span class="beside">{pieces(before)}</span>}
      <span class={`value ${isContainer ? 'preview' : look}`}>
        {isQuoted ? ['"', ...pieces(value), '"'] : pieces(value)}
      </span>
      {after?.some(Boolean) && <span class="beside">{pieces(after)}</span>}
      {row.isDuplicate && <span class="badge">duplicate</span>}
      {row.hides && (
        <span class={`codicon codicon-${row.hides} hides-errors`} role="img" aria-label={`has ${row.hides}s inside`} />
      )}
      {row.remarks.map((remark) => (
        <span class="remark">{remark}</span>
      ))}
      {row.comment && <span class="comment">{row.comment}</span>}
      {problem && (
        <span class="problem">
          <Icon name={problem.severity} /> <Worded text={problem.message} />
        </span>
      )}
      {row.line !== undefined && <span class="line">line {formatCount(row.line)}</span>}
    </div>
  );
}
