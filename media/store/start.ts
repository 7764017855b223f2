import { connectToHost, vscode } from '../host';
import { Store } from './store';

/** Shakes hands with the host. Calls that overtake its answer wait for the store that is made from that. */
export function startStore(): Promise<Store> {
  const withStore = (use: (store: Store) => void): void => void started.then(use);
  const host = connectToHost({
    update: (document) => withStore((store) => store.update(document)),
    refresh: (showTree) =>
      withStore((store) => {
        if (showTree) store.show({ table: undefined });
        store.rows.refresh();
      }),
    beginEdit: (parts) => withStore((store) => store.field.begin(parts)),
    closeField: () => withStore((store) => store.field.close()),
    openFind: (finding) => withStore((store) => store.show({ finding, table: undefined })),
    toggleInspector: () =>
      withStore((store) => store.showInspector(store.panes.report !== undefined || !store.preferences.inspector)),
    showReport: (report, refines) =>
      withStore((store) => {
        if (!refines || store.panes.report?.type === report.type) store.show({ report });
      }),
    showTable: (table) => withStore((store) => store.show({ table })),
  });
  const started: Promise<Store> = host.ready(vscode.getState()).then((answer) => new Store(host, answer));
  return started;
}
