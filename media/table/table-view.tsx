import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { focusRows, Icon, useRowsAutofocus } from '../shared/controls';
import { ROW_HEIGHT, Scroller } from '../shared/scroller';
import type { Store } from '../store/store';
import { LABEL_PIXELS } from '../store/table';
import { InlineEditor } from '../tree/inline-editor';
import { Caption } from './caption';
import { GapField } from './gap-field';
import { Heading } from './heading';
import { activateCell, cellId, onTableKey } from './keyboard';
import { rangeOf, type CellPosition, type TableState } from './state';

const SIDE_SCROLLBAR = 12;
const END_MARGIN = 14;
const MIN_FIELD_PIXELS = 120;

function positionOfElement(target: EventTarget | null): CellPosition | undefined {
  const [, row, column] = /^cell-(\d+)-(\d+)$/.exec((target as Element).closest('.cell')?.id ?? '') ?? [];
  return row === undefined ? undefined : { row: Number(row), column: Number(column) };
}

function rowOf(target: EventTarget | null): number | undefined {
  const row = (target as Element).closest<HTMLElement>('[data-row]')?.dataset.row;
  return row === undefined ? undefined : Number(row);
}

/**
 * Draws the records as a grid and handles the mouse in it. Only the rows and columns on screen are rendered. The state
 * is in `TableStore`.
 */
export function TableView({ store, state }: { store: Store; state: TableState }): JSX.Element {
  const { table } = store;
  const { page, columns, visibleColumns, fixedEdge, size } = table;
  const { cursor, top, left } = state;
  const grid = useRef<HTMLDivElement>(null);
  const rowWidth = (columns.at(-1)?.left ?? 0) + (columns.at(-1)?.pixels ?? 0) + END_MARGIN;
  useLayoutEffect(focusRows, []);
  useLayoutEffect(() => grid.current?.scrollTo({ left }), [left, rowWidth]);
  useRowsAutofocus();

  const range = rangeOf(state, columns.length);
  const isSelected = ({ row, column }: CellPosition): boolean =>
    state.anchor !== undefined &&
    row >= range.rows[0] &&
    row <= range.rows[1] &&
    column >= range.columns[0] &&
    column <= range.columns[1];
  const cellProps = (position: CellPosition, classes: string): JSX.IntrinsicElements['div'] => {
    const { left: edge, pixels } = columns[position.column];
    const isFixed = edge < fixedEdge;
    const isCursor = cursor.row === position.row && cursor.column === position.column;
    return {
      id: cellId(position),
      class: `cell ${classes} ${isFixed ? 'pinned' : ''} ${isCursor ? 'focused' : ''}`,
      style: { left: `${edge + (isFixed ? left : 0)}px`, width: `${pixels}px` },
      'aria-colindex': position.column + 2,
      'aria-selected': isSelected(position) || isCursor,
    };
  };
  // The first press of a double click can end an edit, which may put another record under the second.
  const onMouseDown = (event: MouseEvent): void => {
    const position = event.detail > 1 && cursor.row >= 0 ? undefined : positionOfElement(event.target);
    const row = rowOf(event.target);
    // A right click inside the selected range keeps the range, so that the menu applies to all of it.
    if (
      event.button === 2 &&
      (position ? isSelected(position) : row !== undefined && state.isRows && isSelected({ row, column: 0 }))
    )
      return;
    if (row !== undefined) table.selectRow(row, event.shiftKey);
    else if (position) void table.moveTo(position, event.shiftKey);
  };
  const onPointerOver = (event: PointerEvent): void => {
    const position = event.buttons === 1 && cursor.row >= 0 ? positionOfElement(event.target) : undefined;
    const isOnRows = event.buttons === 1 && state.anchor && state.isRows;
    const row = isOnRows ? (position?.row ?? rowOf(event.target)) : undefined;
    if (row !== undefined) table.change({ cursor: { ...cursor, row } });
    else if (position && cellId(position) !== cellId(cursor))
      table.change({ anchor: state.anchor ?? cursor, cursor: position, isRows: false });
  };

  const first = page?.first ?? 0;
  const shownTop = Math.floor(top) === first ? top : first;
  const topOf = (row: number): number => Math.round((row - shownTop + 1) * ROW_HEIGHT);
  const isCursorDrawn =
    visibleColumns.includes(cursor.column) && (cursor.row < 0 || table.cellAt(cursor) !== undefined);
  const { status, readOnly } = store.document;
  const menuContext = {
    webviewSection: 'row',
    nestedTreeFormat: status.format.name,
    nestedTreeEditable: !readOnly,
    nestedTreeHasRecords: status.hasLines,
    nestedTreeLabel: 'key',
  };
  // An open field stays over its own cell even if the cursor moves to another.
  const { opened } = store.field;
  const fieldPosition = (opened && table.positionOf(opened.node)) ?? cursor;
  const { gap } = table;
  const gapColumn = gap && columns.at(gap.position.column);
  const edited = columns.at(fieldPosition.column);
  return (
    <div class="table">
      <Caption store={store} />
      <Scroller
        rowCount={page?.rowCount ?? 0}
        top={top}
        onScroll={(row) => {
          if (row < top && store.rows.frame?.following === 'on') void store.rows.act({ type: 'follow' });
          table.change({ top: row });
        }}
        onResize={(rows, pixels) => table.resize(rows, pixels)}
        reserved={ROW_HEIGHT + SIDE_SCROLLBAR}
      >
        <div
          ref={grid}
          class="grid"
          role="grid"
          tabIndex={0}
          aria-label={`Records of ${store.rows.frame?.result?.container?.path ?? store.document.name}`}
          aria-multiselectable
          aria-rowcount={(page?.rowCount ?? 0) + 1}
          aria-colcount={columns.length + 1}
          aria-activedescendant={isCursorDrawn ? cellId(cursor) : undefined}
          data-vscode-context='{"preventDefaultContextMenuItems":true}'
          onKeyDown={(event) => onTableKey(store, event)}
          onMouseDown={onMouseDown}
          onPointerOver={onPointerOver}
          onDblClick={(event) => positionOfElement(event.target) && activateCell(store)}
          onScroll={({ currentTarget: { scrollLeft } }) =>
            columns.length > 0 && scrollLeft !== left && table.change({ left: scrollLeft })
          }
        >
          <div class="record headings" role="row" aria-rowindex={1} style={{ width: `${rowWidth}px` }}>
            <div class="cell index" role="columnheader" aria-colindex={1}>
              #
            </div>
            {visibleColumns.map((column) => (
              <Heading
                key={columns[column].id}
                store={store}
                state={state}
                index={column}
                cell={cellProps({ row: -1, column }, columns[column].isNumeric ? 'numeric' : '')}
              />
            ))}
          </div>
          {page?.rows.map(({ label, text, hasLeft }, offset) => (
            <div
              key={first + offset}
              class={`record ${hasLeft ? 'left' : ''}`}
              role="row"
              aria-rowindex={first + offset + 2}
              style={{ top: `${topOf(first + offset)}px`, width: `${rowWidth}px` }}
            >
              <div
                class="cell index"
                role="rowheader"
                aria-colindex={1}
                title={hasLeft ? 'This record no longer matches' : label}
                aria-selected={state.isRows && isSelected({ row: first + offset, column: 0 })}
                data-row={first + offset}
                data-vscode-context='{"webviewSection":"rowNumber"}'
              >
                {hasLeft && <Icon name="circle-slash" />}
                {label || '""'}
              </div>
              {visibleColumns.map((column) => {
                const position = { row: first + offset, column };
                const cell = table.cellAt(position)?.cell;
                const kind = cell ? `value ${cell.kind}` : cell === null ? 'missing' : '';
                return (
                  <div
                    {...cellProps(position, `${kind} ${cell?.isMatch ? 'match' : ''}`)}
                    role="gridcell"
                    title={cell === null ? 'Missing' : cell?.text}
                    data-vscode-context={JSON.stringify(
                      cell ? { ...menuContext, nestedTreeKind: cell.kind } : { webviewSection: 'gap' },
                    )}
                  >
                    {cell?.text}
                  </div>
                );
              })}
              {text !== undefined && (
                <div class="line-of-text" aria-hidden="true" style={{ left: `${LABEL_PIXELS + left}px` }}>
                  {text}
                </div>
              )}
            </div>
          ))}
        </div>
        {page?.rowCount === 0 && (
          <p class="empty">
            {page.activity === 'Searching' || page.activity === 'Sorting' ? `${page.activity}…` : 'There are no rows.'}
          </p>
        )}
        {gap && gapColumn && (
          <GapField
            key={gap}
            store={store}
            gap={gap}
            style={{
              left: `${gapColumn.left - (gapColumn.left < fixedEdge ? 0 : left)}px`,
              top: `${topOf(gap.position.row)}px`,
              width: `${Math.max(gapColumn.pixels, MIN_FIELD_PIXELS)}px`,
            }}
          />
        )}
        {opened && edited && (
          <InlineEditor
            key={opened}
            store={store}
            field={opened}
            over={{
              left: edited.left - (edited.left < fixedEdge ? 0 : left),
              top: topOf(fieldPosition.row),
              width: edited.pixels,
              room: { width: size.width, height: (size.rows + 1) * ROW_HEIGHT },
            }}
          />
        )}
      </Scroller>
    </div>
  );
}
