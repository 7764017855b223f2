import type { JSX } from 'preact';
import { formatCount, isContainerName, type Marked, type Row } from '../../src/core/webview';
import { KIND_ICONS } from '../../src/icons';
import { EntryCells } from '../log/entry-row';
import { Highlighted, Icon, TextWithCode } from '../shared/controls';
import { commandKeyLabel } from '../shared/keys';

export const INDENT = 16;

const highlight = (text: Marked): JSX.Element => <Highlighted text={text} />;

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
  /** Context keys for the `when` clauses of the context menu in package.json. */
  context: object;
  isLocalTime: boolean;
}

function isQuotedName(kind: Row['kind']): boolean {
  return kind === 'string' || kind === 'attribute';
}

function Twistie({ row: { expanded } }: { row: Row }): JSX.Element {
  return (
    <span class="twistie">{expanded !== undefined && <Icon name={expanded ? 'chevron-down' : 'chevron-right'} />}</span>
  );
}

/** Draws what precedes a row's value: indentation, twistie, icon, label and count. Sticky rows use it too. */
export function RowStart({ row, levels }: Pick<Props, 'row' | 'levels'>): JSX.Element {
  const { kind, labelKind, count } = row;
  const isBlank = labelKind === 'key' && row.label.join('').trim() === '';
  return (
    <>
      <span class="indent" style={{ width: `${levels * INDENT}px` }} />
      <Twistie row={row} />
      <Icon name={row.isText ? 'list-flat' : KIND_ICONS[kind]} class={`kind ${row.isText ? 'log-text' : kind}`} />
      <span class={`label ${labelKind}`}>
        {labelKind === 'root' ? 'root' : isBlank ? `"${row.label.join('')}"` : highlight(row.label)}
      </span>
      {(isQuotedName(kind) || row.value.some(Boolean) || count) && <span class="colon">:</span>}
      {count && (
        <span class={`count ${row.countIsFinal ? '' : 'partial'}`}>{row.countIsFinal ? count : `${count} so far`}</span>
      )}
    </>
  );
}

/** Draws one row of the tree: its label, its value or preview, and any badges, comment and problem. */
export function RowView({ row, y, levels, isFocused, drop, context, isLocalTime }: Props): JSX.Element {
  const { kind, labelKind, value, problem, expanded, meaning } = row;
  const isQuoted = isQuotedName(kind);
  const isContainer = isContainerName(kind);
  const isLink = meaning?.is === 'url' || meaning?.is === 'reference';
  const valueClass = row.isText ? 'log-text' : kind;
  const [before, after] = row.beside ?? [];
  const classes = [
    'row',
    row.entry && 'entry',
    row.isNearby && 'nearby',
    isFocused && 'focused',
    row.isMatch && 'match',
    problem?.severity,
    drop && `drop-${drop}`,
  ];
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
        nestedTreeIsLink: isLink,
        nestedTreeIsParent: expanded !== undefined,
      })}
    >
      {row.entry ? (
        <>
          <Twistie row={row} />
          <EntryCells entry={row.entry} isLocal={isLocalTime} />
        </>
      ) : (
        <RowStart row={row} levels={levels} />
      )}
      {before?.some(Boolean) && <span class="beside">{highlight(before)}</span>}
      {meaning?.is === 'colour' && <span class="swatch" style={{ backgroundColor: meaning.text }} />}
      <span
        class={`value ${isContainer ? 'preview' : valueClass} ${isLink ? 'leads' : ''}`}
        title={isLink ? `Follow Link (${commandKeyLabel('click')}, or F12)` : undefined}
      >
        {isQuoted ? ['"', highlight(value), '"'] : highlight(value)}
      </span>
      {meaning?.is === 'time' && <span class="meaning">{meaning.text}</span>}
      {after?.some(Boolean) && <span class="beside">{highlight(after)}</span>}
      {row.hasLeft && <span class="badge">no longer matches</span>}
      {row.isNearby && <span class="badge">nearby</span>}
      {row.isDuplicate && <span class="badge">duplicate</span>}
      {row.hides && !problem && (
        <span class={`codicon codicon-${row.hides} hides-errors`} role="img" aria-label={`has ${row.hides}s inside`} />
      )}
      {row.remarks.map((remark) => (
        <span class="remark">{remark}</span>
      ))}
      {row.comment && <span class="comment">{row.comment}</span>}
      {problem && (
        <span class="problem">
          <Icon name={problem.severity} /> <TextWithCode text={problem.message} />
        </span>
      )}
      {row.line !== undefined && <span class="line">{row.entry?.place ?? `line ${formatCount(row.line)}`}</span>}
    </div>
  );
}
