import {
  type FeatureCalls,
  groupsOf,
  type Member,
  type Remote,
  type SearchRequest,
  type TextPart,
} from '../../src/core/webview';
import type { DocumentState, FindOpening, HostCalls, Preferences, Report, WebviewCommand } from '../../src/protocol';
import { keepState, vscode } from '../host';
import { focusRows } from '../parts/controls';
import { Page } from './page';
import { RowField } from './row-field';
import { Rows } from './rows';
import { TableStore } from './table';

/** What the page shows beside its rows. */
interface Panes {
  /** A new object reopens the find bar. */
  finding?: FindOpening;
  report?: Report;
}

/** All that the page shows. */
export class Store extends Page {
  readonly features = this.withProgress();
  readonly rows: Rows = new Rows(this, () => this.table.refresh());
  readonly table: TableStore = new TableStore(this, this.rows, this.features);
  readonly field = new RowField(this, this.rows, {
    makeRoom: (parts) => this.makeRoomForField(parts),
    stepAside: (by) => this.table.stepAside(by),
  });
  readonly tab: number;
  document: DocumentState;
  preferences: Preferences;
  panes: Panes = {};
  private inspectsTable = false;

  constructor(host: Remote<HostCalls>, { state, preferences, tab }: Awaited<ReturnType<HostCalls['ready']>>) {
    super(host);
    this.document = state;
    this.preferences = preferences;
    this.tab = tab;
    const { find, counted, typed } = vscode.getState() ?? {};
    // A search would move the focus from under a field.
    if (find && !typed) this.panes.finding = { mode: find.isQuery ? 'query' : 'text', isRestored: true };
    if (counted) this.panes.report = { type: 'counts', member: counted, revision: state.status.revision };
  }

  /** A table needs its room, so the inspector stands beside it only when it is asked for there. */
  get showsInspector(): boolean {
    return this.table.isShown ? this.inspectsTable : this.preferences.inspector;
  }

  update(document: DocumentState): void {
    this.document = document;
    this.redraw();
    this.rows.refresh();
  }

  show(change: Panes): void {
    this.panes = { ...this.panes, ...change };
    const { report } = this.panes;
    keepState({ counted: report?.type === 'counts' ? report.member : undefined });
    this.redraw();
  }

  /** The features' calls. With a title, slow ones show their progress. */
  withProgress(title?: string): FeatureCalls {
    return groupsOf((feature, name, values) => this.host.callFeature(feature, name, values, title));
  }

  /** A command may wait for the user, so later actions do not wait for it. */
  run(command: WebviewCommand): void {
    void this.inTurn(async () => void this.host.run(command));
  }

  showTable(afresh: boolean): void {
    void this.inTurn(() => this.table.show(afresh));
  }

  showTree(): void {
    this.table.hide();
    setTimeout(focusRows);
  }

  /** Makes a query the tab's search, and shows only its result. */
  narrowTo(request: SearchRequest): void {
    this.show({ finding: { mode: 'query', request, filter: true } });
  }

  showCounts(member: Member): void {
    this.show({ report: { type: 'counts', member, revision: this.document.status.revision } });
  }

  retrace(direction: 'back' | 'forward'): void {
    void this.rows.act({ type: 'retrace', direction }).then(focusRows);
  }

  closeFind(): void {
    this.show({ finding: undefined });
    void this.rows.act({ type: 'find' });
  }

  showInspector(inspector: boolean): void {
    if (this.table.isShown) this.inspectsTable = inspector;
    else this.remember({ inspector });
    this.show({ report: undefined });
  }

  /** In the table a field can stand only over the value under the cursor. */
  private makeRoomForField(parts: TextPart[]): void {
    if (parts.join() !== 'value' || !this.table.isOnCell) this.table.hide();
    this.redraw();
  }

  remember(change: Partial<Preferences>): void {
    this.preferences = { ...this.preferences, ...change };
    this.redraw();
    void this.host.remember(this.preferences);
  }
}
