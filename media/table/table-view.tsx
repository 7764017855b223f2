import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { bisect, plural, type TableLayout } from '../../src/core/webview';
import { focusRows, Icon, Link, useKeyboardOnFocus } from '../parts/controls';
import { chordOf, consume, hasCommandKey } from '../parts/keys';
import { CHARACTER_WIDTH, ROW_HEIGHT, Scroller } from '../parts/scroller';
import type { Store } from '../store/store';
import { usePage } from './use-page';
import { useTable } from './use-table';

const LABEL_WIDTH = 84;
const SIDE_SCROLLBAR = 12;

/** The left edge of each column, and last the right edge of all. */
function edgesOf(widths: number[]): number[] {
  const edges = [LABEL_WIDTH];
  for (const characters of widths)
    edges.push(edges[edges.length - 1] + Math.min(40, Math.max(8, characters)) * CHARACTER_WIDTH + 20);
  return edges;
}

/** Records as a grid. Row -1 is the headings. Only the cells on screen exist, in both directions. */
export function TableView({ store, opened }: { store: Store; opened: TableLayout }): JSX.Element {
  const close = (): void => {
    store.show({ table: undefined });
    setTimeout(focusRows);
  };
  const { table, sortBy } = useTable(store, opened, close);
  const { headings, rowCount, order } = table;
  const grid = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ rows: 1, width: 0 });
  const [top, setTop] = useState(0);
  const [left, setLeft] = useState(0);
  const [cursor, setCursor] = useState({ row: 0, column: 0, hasMoved: false });
  const edges = useMemo(() => edgesOf(table.widths), [table]);
  const firstColumn = bisect(headings.length, (column) => edges[column + 1] <= left + LABEL_WIDTH);
  const endColumn = bisect(headings.length, (column) => edges[column] < left + size.width);
  const page = usePage(store, [Math.floor(top), size.rows + 2, firstColumn, endColumn - firstColumn], table);
  const nodeAt = (row: number, column: number): number | undefined => {
    const record = page.rows[row - page.first];
    return record && (record.cells[column - page.firstColumn]?.node ?? record.node);
  };
  // The tree follows the cursor, and with it the breadcrumb and the inspector.
  const current = nodeAt(cursor.row, cursor.column);
  useLayoutEffect(() => {
    if (current !== undefined && cursor.hasMoved) void store.rows.act({ type: 'reveal', node: current });
  }, [current, cursor]);
  useLayoutEffect(focusRows, []);
  useKeyboardOnFocus();

  const choose = (row: number, column: number): void => {
    if (row < 0) {
      sortBy(column);
      return setTop(0);
    }
    const node = nodeAt(row, column);
    if (node === undefined) return;
    close();
    void store.rows.act({ type: 'reveal', node });
  };
  const moveTo = (wantedRow: number, wantedColumn: number): void => {
    const row = Math.max(-1, Math.min(rowCount - 1, wantedRow));
    const column = Math.max(0, Math.min(headings.length - 1, wantedColumn));
    setCursor({ row, column, hasMoved: true });
    setTop(Math.max(0, Math.min(top, row), row - size.rows + 1));
    grid.current?.scrollTo({
      left: Math.min(edges[column] - LABEL_WIDTH, Math.max(left, edges[column + 1] + 14 - size.width)),
    });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { row, column } = cursor;
    const far = hasCommandKey(event);
    const targets: Record<string, [number, number]> = {
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      ArrowLeft: [row, column - 1],
      ArrowRight: [row, column + 1],
      PageUp: [row - size.rows, column],
      PageDown: [row + size.rows, column],
      Home: far ? [0, column] : [row, 0],
      End: far ? [Infinity, column] : [row, Infinity],
    };
    if (event.key in targets) moveTo(...targets[event.key]);
    else if (event.key === 'Enter' || event.key === ' ') choose(row, column);
    else if (chordOf(event) === 'Command+c' && current !== undefined)
      void store.rows.act({ type: 'reveal', node: current }).then(() => store.run('copyValue'));
    else if (event.key === 'Escape') close();
    else return;
    consume(event);
  };

  const cellProps = (row: number, column: number, classes: string): JSX.IntrinsicElements['div'] => ({
    id: `cell-${row}-${column}`,
    class: `cell ${classes} ${cursor.row === row && cursor.column === column ? 'focused' : ''}`,
    style: { left: `${edges[column]}px`, width: `${edges[column + 1] - edges[column]}px` },
    'aria-colindex': column + 2,
    onClick: (event) => {
      setCursor({ row, column, hasMoved: true });
      if (row < 0 || event.detail === 2) choose(row, column);
    },
  });
  const shownTop = Math.floor(top) === page.first ? top : page.first;
  const cursorIsDrawn =
    cursor.row < 0
      ? cursor.column >= firstColumn
      : page.rows[cursor.row - page.first]?.cells[cursor.column - page.firstColumn] !== undefined;
  const menuContext = {
    webviewSection: 'row',
    nestedTreeFormat: store.document.status.format.name,
    nestedTreeLabel: 'key',
  };
  const rowWidth = `${edges[headings.length] + 14}px`;
  return (
    <div class="table">
      <div class="line">
        <code>{table.path}</code>
        <span class="remark">
          {plural(rowCount, 'row')}, {plural(headings.length, 'column')}
        </span>
        <Link label="Show in Tree" onClick={close} />
      </div>
      <Scroller
        rowCount={rowCount}
        top={top}
        onScroll={setTop}
        onResize={(rows, pixels) => setSize({ rows, width: pixels })}
        reserved={ROW_HEIGHT + SIDE_SCROLLBAR}
      >
        <div
          ref={grid}
          class="grid"
          role="grid"
          tabIndex={0}
          aria-label={`Records of ${table.path}`}
          aria-rowcount={rowCount + 1}
          aria-colcount={headings.length + 1}
          aria-activedescendant={cursorIsDrawn ? `cell-${cursor.row}-${cursor.column}` : undefined}
          data-vscode-context='{"preventDefaultContextMenuItems":true}'
          onKeyDown={onKeyDown}
          onScroll={(event) => setLeft(event.currentTarget.scrollLeft)}
        >
          <div class="record headings" role="row" aria-rowindex={1} style={{ width: rowWidth }}>
            <div class="cell index" role="columnheader" aria-colindex={1}>
              #
            </div>
            {headings.slice(firstColumn, endColumn).map((heading, offset) => {
              const sorted = order?.column === firstColumn + offset ? order : undefined;
              return (
                <div
                  {...cellProps(-1, firstColumn + offset, '')}
                  role="columnheader"
                  title={heading}
                  aria-sort={sorted && (sorted.descending ? 'descending' : 'ascending')}
                >
                  {sorted && <Icon name={sorted.descending ? 'arrow-down' : 'arrow-up'} />}
                  {heading.trim() === '' ? `"${heading}"` : heading}
                </div>
              );
            })}
          </div>
          {page.rows.map(({ node, label, cells }, index) => (
            <div
              key={node}
              class="record"
              role="row"
              aria-rowindex={page.first + index + 2}
              style={{ top: `${Math.round((page.first + index - shownTop + 1) * ROW_HEIGHT)}px`, width: rowWidth }}
            >
              <div class="cell index" role="rowheader" aria-colindex={1} title={label}>
                {label || '""'}
              </div>
              {cells.map((cell, offset) => (
                <div
                  {...cellProps(page.first + index, page.firstColumn + offset, `value ${cell?.kind ?? ''}`)}
                  role="gridcell"
                  title={cell?.text}
                  data-vscode-context={JSON.stringify(cell ? { ...menuContext, nestedTreeKind: cell.kind } : {})}
                  onContextMenu={() =>
                    setCursor({ row: page.first + index, column: page.firstColumn + offset, hasMoved: true })
                  }
                >
                  {cell?.text}
                </div>
              ))}
            </div>
          ))}
        </div>
      </Scroller>
    </div>
  );
}
