import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { isContainerName } from '../../src/core/webview';
import { useRowsAutofocus } from '../shared/controls';
import { hasCommandKey } from '../shared/keys';
import { ROW_HEIGHT, Scroller } from '../shared/scroller';
import type { Store } from '../store/store';
import { EmptyRoot } from './empty-states';
import { type Drop, rowAt, trackDrag } from './drag';
import { Hover, type Hovered } from './hover';
import { InlineEditor } from './inline-editor';
import { onTreeKey } from './keyboard';
import { INDENT, rowId, RowView } from './row-view';
import { StickyRows } from './sticky';

/** Draws the tree's rows from the current frame, and handles the mouse on them. `keyboard.ts` handles the keys. */
export function TreeView({ store }: { store: Store }): JSX.Element {
  const [size, setSize] = useState({ rows: 0, width: 0 });
  const [hovered, setHovered] = useState<Hovered>();
  const [drop, setDrop] = useState<Drop>();
  useRowsAutofocus();
  const { frame } = store.rows;
  const { opened } = store.field;
  const state = store.document;
  const { rows = [], firstRow = 0, rowCount = 0, focus } = frame ?? {};

  // Until the rows for a new scroll position arrive, keep showing the nearest rows of the current frame.
  const lastTop = firstRow + rows.length === rowCount ? Infinity : firstRow + rows.length - size.rows - 1;
  const top = Math.max(firstRow, Math.min(store.rows.top, lastTop));
  const first = Math.floor(top) - firstRow;
  const shown = rows.slice(first, first + size.rows + 2);
  // Very deep rows lose their outer levels of indentation, so that their text stays in sight.
  const hiddenLevels = Math.max(0, ...shown.map(({ depth }) => depth - Math.floor((size.width * 0.5) / INDENT)));
  const context = {
    webviewSection: 'row',
    preventDefaultContextMenuItems: true,
    nestedTreeFormat: state.status.format.name,
    nestedTreeEditable: !state.readOnly,
    nestedTreeHasRecords: state.status.hasLines,
  };

  const onPointerDown = (event: PointerEvent): void => {
    setHovered(undefined);
    const row = rowAt(store, event.target);
    if (!row || event.button > 2) return;
    const { node } = row;
    const isPlain = event.button === 0 && !event.shiftKey && !hasCommandKey(event);
    if (event.button === 0 && (event.target as Element).closest('.twistie .codicon')) {
      void store.rows.act(
        { type: 'select', node, how: 'only' },
        { type: 'toggle', node, recursive: event.altKey || event.shiftKey },
      );
    } else if (event.button === 0 && hasCommandKey(event) && (event.target as Element).closest('.leads')) {
      void store.rows.act({ type: 'select', node, how: 'only' });
      store.run('followLink');
    } else if (event.button === 0 && !isPlain) {
      void store.rows.act({ type: 'select', node, how: event.shiftKey ? 'range' : 'toggle' });
    } else {
      // Keep the rest of the selection for a drag or a context menu. `onClick` reduces it to this row.
      void store.rows.act({ type: 'select', node, how: 'include' });
      if (isPlain && event.pointerType === 'mouse' && !state.readOnly) trackDrag(store, event, setDrop);
    }
  };
  const onClick = (event: MouseEvent): void => {
    const row = rowAt(store, event.target);
    const target = event.target as Element;
    if (!row || event.shiftKey || hasCommandKey(event) || target.closest('.twistie .codicon')) return;
    if (event.detail === 2 && target.closest('.label.key') && !isContainerName(row.kind)) store.field.rename();
    else if (event.detail === 2) store.field.activate();
    else if ((frame?.selectedCount ?? 0) > 1) void store.rows.act({ type: 'select', node: row.node, how: 'only' });
  };
  const onPointerMove = (event: PointerEvent): void => {
    const row =
      event.buttons === 0 && (event.target as Element).matches('.row *') ? rowAt(store, event.target) : undefined;
    if (row?.node === hovered?.node) return;
    setHovered(
      row && {
        node: row.node,
        x: event.clientX,
        y: document.getElementById(rowId(row.node))?.getBoundingClientRect().top ?? 0,
      },
    );
  };

  return (
    <Scroller
      rowCount={rowCount}
      top={store.rows.top}
      onScroll={(row) => {
        setHovered(undefined);
        store.rows.scrollTo(row);
      }}
      onResize={(fitting, width) => {
        setSize({ rows: fitting, width });
        store.rows.resize(fitting);
      }}
    >
      <div
        class="tree"
        style={{
          '--source-width': `${Math.max(0, ...rows.map(({ entry }) => entry?.source?.join('').length ?? 0))}ch`,
        }}
        role="tree"
        tabIndex={0}
        aria-label={state.name}
        aria-multiselectable
        aria-busy={shown.length === 0}
        aria-activedescendant={focus && shown.some(({ node }) => node === focus.node) ? rowId(focus.node) : undefined}
        data-vscode-context='{"preventDefaultContextMenuItems":true}'
        onKeyDown={(event) => {
          setHovered(undefined);
          onTreeKey(store, event);
        }}
        onPointerDown={onPointerDown}
        onPointerMove={onPointerMove}
        onPointerLeave={() => setHovered(undefined)}
        onClick={onClick}
      >
        {shown.map((row, index) => (
          <RowView
            key={row.node}
            row={row}
            y={Math.round((index - (top % 1)) * ROW_HEIGHT)}
            levels={Math.max(0, row.depth - hiddenLevels)}
            isFocused={row.node === focus?.node}
            drop={drop?.node === row.node ? drop.placement : undefined}
            context={context}
            isLocalTime={store.preferences.localTime ?? false}
          />
        ))}
      </div>
      <StickyRows store={store} first={first} height={size.rows} hiddenLevels={hiddenLevels} />
      <EmptyRoot store={store} />
      {frame?.rowCount === 0 && frame.isFiltered && (
        <p class="empty">{frame.result?.state === 'running' ? 'Searching…' : 'Nothing matches the filter.'}</p>
      )}
      {opened && <InlineEditor key={opened} store={store} field={opened} />}
      {hovered && !opened && !rows.some(({ node, entry }) => entry && node === hovered.node) && (
        <Hover key={hovered.node} store={store} at={hovered} />
      )}
    </Scroller>
  );
}
