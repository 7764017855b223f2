import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TableLayout, TableOrder, TableRow } from '../../src/core/table/table';
import { plural } from '../../src/core/wording';
import { consume, focusRows, hasCommandKey, Icon, Link } from '../parts/controls';
import { ROW_HEIGHT, Scroller } from '../parts/scroller';
import type { Store } from '../store';

const COLUMN_WIDTH = 150;
const LABEL_WIDTH = 84;
const SIDE_SCROLLBAR = 12;

interface Page {
  first: number;
  firstColumn: number;
  rows: TableRow[];
}

/** Keeps the page of cells that is wanted coming, with one request under way at a time. */
function usePage(
  store: Store,
  wanted: [first: number, count: number, firstColumn: number, columnCount: number],
  order: unknown,
): Page {
  const [page, setPage] = useState<Page>({ first: 0, firstColumn: 0, rows: [] });
  const state = useRef({ wanted, isBusy: false, isStale: false }).current;
  state.wanted = wanted;
  useLayoutEffect(() => {
    const load = async (): Promise<void> => {
      for (state.isBusy = true; state.isStale;) {
        state.isStale = false;
        const [first, , firstColumn] = state.wanted;
        setPage({ first, firstColumn, rows: await store.host.tableRows(...state.wanted).catch(() => []) });
      }
      state.isBusy = false;
    };
    state.isStale = true;
    if (!state.isBusy) void load();
  }, [...wanted, order]);
  return page;
}

/** Records as a grid. Row -1 is the headings. Only the cells on screen exist, in both directions. */
export function TableView({ store, table }: { store: Store; table: TableLayout & { path: string } }): JSX.Element {
  const { headings, rowCount, revision } = table;
  const grid = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ rows: 1, width: 0 });
  const [top, setTop] = useState(0);
  const [left, setLeft] = useState(0);
  const [order, setOrder] = useState<TableOrder>();
  const [cursor, setCursor] = useState({ row: 0, column: 0 });
  const width = Math.max(COLUMN_WIDTH, Math.floor((size.width - LABEL_WIDTH - 14) / Math.max(1, headings.length)));
  const firstColumn = Math.floor(left / width);
  const page = usePage(store, [Math.floor(top), size.rows + 2, firstColumn, Math.ceil(size.width / width) + 1], order);
  const close = (): void => (store.set({ table: undefined }), void setTimeout(focusRows));
  useLayoutEffect(focusRows, []);
  // The rows are nodes of one revision. The command makes a table of the new one.
  useLayoutEffect(
    () => void (revision !== store.document.status.revision && (close(), store.run('showTable'))),
    [store.document.status.revision],
  );

  const sortBy = (column: number): void => {
    const next =
      order?.column !== column
        ? { column, descending: false }
        : order.descending
          ? undefined
          : { column, descending: true };
    void store.inTurn(() => store.host.sortTable(next).then(() => (setOrder(next), setTop(0))));
  };
  const choose = (row: number, column: number): void => {
    if (row < 0) return sortBy(column);
    const record = page.rows[row - page.first];
    if (!record) return;
    close();
    void store.act({ type: 'reveal', node: record.cells[column - page.firstColumn]?.node ?? record.node });
  };
  const moveTo = (wantedRow: number, wantedColumn: number): void => {
    const row = Math.max(-1, Math.min(rowCount - 1, wantedRow));
    const column = Math.max(0, Math.min(headings.length - 1, wantedColumn));
    setCursor({ row, column });
    setTop(Math.max(0, Math.min(top, row), row - size.rows + 1));
    grid.current?.scrollTo({
      left: Math.max(Math.min(left, column * width), LABEL_WIDTH + (column + 1) * width + 14 - size.width),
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
    else if (event.key === 'Escape') close();
    else return;
    consume(event);
  };

  const cellProps = (row: number, column: number, classes: string): JSX.IntrinsicElements['div'] => ({
    id: `cell-${row}-${column}`,
    class: `cell ${classes} ${cursor.row === row && cursor.column === column ? 'focused' : ''}`,
    style: { left: `${LABEL_WIDTH + column * width}px`, width: `${width}px` },
    'aria-colindex': column + 2,
    onClick: (event) => (setCursor({ row, column }), (row < 0 || event.detail === 2) && choose(row, column)),
  });
  const shownTop = Math.floor(top) === page.first ? top : page.first;
  const cursorIsDrawn =
    cursor.row < 0
      ? cursor.column >= firstColumn
      : page.rows[cursor.row - page.first]?.cells[cursor.column - page.firstColumn] !== undefined;
  const rowWidth = `${LABEL_WIDTH + headings.length * width}px`;
  return (
    <div class="table">
      <div class="line">
        <code>{table.path}</code>
        <span class="remark">
          {plural(rowCount, 'row')}, {plural(headings.length, 'column')}. Double-click a cell, or press Enter, to go to
          its node.
        </span>
        <Link label="Back to Tree" onClick={close} />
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
          onKeyDown={onKeyDown}
          onScroll={(event) => setLeft(event.currentTarget.scrollLeft)}
        >
          <div class="record headings" role="row" aria-rowindex={1} style={{ width: rowWidth }}>
            <div class="cell index" role="columnheader" aria-colindex={1}>
              #
            </div>
            {headings.slice(firstColumn, firstColumn + Math.ceil(size.width / width) + 1).map((heading, offset) => {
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
