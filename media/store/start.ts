import type { SavedView } from '../../src/core/webview';
import { connectToHost, vscode } from '../host';
import { explore, visibleStateOf, showColumns, bulkTargetOfColumn } from './explore';
import { actInLog } from './log';
import { Store } from './store';

/**
 * Connects to the extension host, routes its calls (`WebviewCalls`) to the store, and creates the store from the reply
 * to `ready`. Calls that arrive before that reply wait for the store.
 */
export function startStore(): Promise<Store> {
  const withStore = (use: (store: Store) => void): void => void started.then(use);
  const host = connectToHost({
    update: (document) => withStore((store) => store.update(document)),
    refresh: (showTree) =>
      withStore((store) => {
        if (showTree) store.table.hide();
        store.rows.refresh();
      }),
    beginEdit: (parts) => withStore((store) => store.field.begin(parts)),
    closeField: () => withStore((store) => store.field.close()),
    openFind: (options) => withStore((store) => store.find.open(options)),
    toggleInspector: () =>
      withStore((store) => store.showInspector(store.panes.report !== undefined || !store.showsInspector)),
    showReport: (report, refines) =>
      withStore((store) => {
        if (!refines || store.panes.report?.type === report.type) store.setPanes({ report }, refines);
      }),
    showTable: (fromFocus) => withStore((store) => store.showTable(fromFocus)),
    showTree: () => withStore((store) => store.showTree()),
    explore: (action, column) => withStore((store) => explore(store, action, column ?? undefined)),
    visibleState: () => started.then(visibleStateOf),
    bulkTargetOfColumn: (id) => started.then((store) => bulkTargetOfColumn(store, id)),
    chooseRecords: (address) => withStore((store) => void store.enqueue(() => store.chooseRecords(address))),
    flushFind: (filters) => started.then(async (store) => void (await store.find.flush(filters))),
    actInLog: (action) => withStore((store) => actInLog(store, action)),
    showColumns: (ids) => withStore((store) => showColumns(store, ids)),
  });
  const saved = vscode.getState();
  const started: Promise<Store> = host
    .ready(saved?.version ? (saved as SavedView) : undefined)
    .then((answer) => new Store(host, answer));
  return started;
}
