import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatCount, formatSize } from '../src/core/webview';
import { focusRows, Icon, Link } from './parts/controls';
import type { Store } from './store/store';

function Breadcrumb({ store }: { store: Store }): JSX.Element {
  const element = useRef<HTMLElement>(null);
  const crumbs = store.rows.frame?.crumbs ?? [];
  useLayoutEffect(() => element.current?.scrollTo({ left: element.current.scrollWidth }), [crumbs.at(-1)?.node]);
  const reveal = (node: number): void => {
    store.show({ table: undefined });
    void store.rows.act({ type: 'reveal', node }).then(focusRows);
  };
  return (
    <nav class="breadcrumb" aria-label="Path of the selected node" ref={element}>
      {crumbs.map(({ node, depth, label }, index) => [
        index > 0 && <Icon name={depth === crumbs[index - 1].depth + 1 ? 'chevron-right' : 'ellipsis'} />,
        <button aria-current={index === crumbs.length - 1 ? 'location' : undefined} onClick={() => reveal(node)}>
          {label.trim() !== '' ? label : depth === 0 ? 'root' : `"${label}"`}
        </button>,
      ])}
    </nav>
  );
}

export function Header({ store }: { store: Store }): JSX.Element {
  const { isIndexed, progress, size, encoding, encodingName, failure } = store.document.status;
  const { waitsAt } = store.document;
  const isIndexing = !isIndexed && !failure;
  const percent = Math.floor(progress * 100);
  return (
    <div class="header">
      <Breadcrumb store={store} />
      <div class="status">
        {waitsAt !== undefined && (
          <span title="The tree shows the text as it last was without an error.">
            <Icon name="edit" /> Line {formatCount(waitsAt)} is unfinished
          </span>
        )}
        {isIndexing && <span>Indexing {percent}%</span>}
        {(store.rows.frame?.selectedCount ?? 0) > 1 && <span>{store.rows.frame?.selectedCount} selected</span>}
        {encoding !== 'utf8' && <Link label={encodingName} onClick={() => store.run('reopenWithEncoding')} />}
        <span>{formatSize(size)}</span>
      </div>
      {isIndexing && (
        <div
          class="progress"
          role="progressbar"
          aria-label="Indexing"
          aria-valuenow={percent}
          style={{ width: `${percent}%` }}
        />
      )}
    </div>
  );
}
