import type { SavedView } from '../../src/core/webview';
import { connectToHost, vscode } from '../host';
import { explore, inView, showColumns, subjectOfColumn } from './explore';
import { Store } from './store';

/** Shakes hands with the host. Calls that overtake its answer wait for the store that is made from that. */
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
    openFind: (finding) => withStore((store) => store.find.open(finding)),
    toggleInspector: () =>
      withStore((store) => store.showInspector(store.panes.report !== undefined || !store.showsInspector)),
    showReport: (report, refines) =>
      withStore((store) => {
        if (!refines || store.panes.report?.type === report.type) store.show({ report }, refines);
      }),
    showTable: (afresh) => withStore((store) => store.showTable(afresh)),
    showTree: () => withStore((store) => store.showTree()),
    explore: (action, column) => withStore((store) => explore(store, action, column ?? undefined)),
    inView: () => started.then(inView),
    subjectOfColumn: (id) => started.then((store) => subjectOfColumn(store, id)),
    chooseRecords: (address) => withStore((store) => void store.inTurn(() => store.useRecords(address))),
    flushFind: (filters) => started.then(async (store) => void (await store.find.flush(filters))),
    showColumns: (ids) => withStore((store) => showColumns(store, ids)),
  });
  const saved = vscode.getState();
  const started: Promise<Store> = host
    .ready(saved?.version ? (saved as SavedView) : undefined)
    .then((answer) => new Store(host, answer));
  return started;
}
