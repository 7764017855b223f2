import type { JSX } from 'preact';
import { useLayoutEffect, useReducer } from 'preact/hooks';
import { Banners, isEmptyFile } from './banners';
import { FindBar } from './find/find-bar';
import { ResultBar } from './find/result-bar';
import { HeaderBar } from './header';
import { LogBar } from './log/log-bar';
import { Panel } from './panel/panel';
import { chordOf, consume, UNDO_REDO_KEYS, toggleLetterOf } from './shared/keys';
import type { Store } from './store/store';
import { TableView } from './table/table-view';
import { EmptyFile } from './tree/empty-states';
import { TreeView } from './tree/tree-view';

/**
 * Handles undo, redo, save and the filter toggle anywhere in the webview. Undo, redo and save are queued here because
 * VS Code would run them immediately, ahead of the edits that earlier keys have requested.
 */
function onDocumentKey(store: Store, event: KeyboardEvent): void {
  const chord = chordOf(event);
  const direction = UNDO_REDO_KEYS[chord];
  if (direction) void store.enqueue(() => store.host.undoOrRedo(direction));
  else if (chord === 'Command+s') void store.enqueue(async () => store.save());
  else if (toggleLetterOf(event) === 'L') store.find.open({ toggleFilter: true });
  else return;
  consume(event);
}

/**
 * The root component. Lays out the header, the banners, the find and result bars, the tree or the table, and the panel,
 * and redraws them all whenever the store changes.
 */
export function App({ store }: { store: Store }): JSX.Element {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useLayoutEffect(() => {
    store.onChange = () => redraw(undefined);
  }, []);
  const { status } = store.document;
  const hasRows =
    status.hasRoot && status.conflict !== 'overwritten' && !(store.document.combined && status.size === 0);
  const result = store.rows.frame?.result;
  const { isOpen, form } = store.find;
  const showsResult =
    (isOpen && form.mode === 'jq' && form.input !== 'document') ||
    Boolean(result?.conditions.length) ||
    store.table.isShown ||
    status.log === 'entries' ||
    store.panes.report?.type === 'counts';
  return (
    <div
      class={`app ${store.document.combined?.producer ?? ''}`}
      onKeyDown={(event) => onDocumentKey(store, event)}
      data-vscode-context={JSON.stringify({
        nestedTreeTab: store.tab,
        nestedTreeEditable: !store.document.readOnly,
        nestedTreeDerived: Boolean(store.document.derived ?? store.document.combined),
        nestedTreeIsFiltered: store.rows.frame?.isFiltered,
      })}
    >
      <h1 class="unseen">{store.document.name}</h1>
      <HeaderBar store={store} />
      <Banners store={store} />
      {hasRows && store.find.isOpen && <FindBar store={store} />}
      {hasRows && result && showsResult && <ResultBar store={store} result={result} />}
      {hasRows && status.log === 'entries' && <LogBar store={store} />}
      {hasRows && (
        <div class="body">
          {store.table.state?.isShown ? (
            <TableView store={store} state={store.table.state} />
          ) : (
            <TreeView store={store} />
          )}
          {(store.panes.report || store.showsInspector) && <Panel store={store} />}
        </div>
      )}
      {isEmptyFile(store.document) && <EmptyFile store={store} />}
      <div role="alert" class={store.message ? 'toast' : 'unseen'}>
        {store.message}
      </div>
    </div>
  );
}
