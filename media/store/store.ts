import {
  type Address,
  type CountsRequest,
  type FeatureCalls,
  createCallProxy,
  type ConditionRequest,
  type Member,
  type Remote,
  type TextPart,
} from '../../src/core/webview';
import type { DocumentState, HostCalls, Preferences, PanelReport, WebviewCommand } from '../../src/protocol';
import { updateStoredState, vscode } from '../host';
import { focusRows } from '../shared/controls';
import { columnTypeOffers } from '../tree/type-offers';
import { FindStore } from './find';
import { BaseStore } from './base-store';
import { FieldStore } from './field-store';
import { RowStore } from './rows';
import { TableStore } from './table';

const HISTORY_LENGTH = 30;

/** What the webview shows beside its rows. */
interface Panes {
  report?: PanelReport;
}

/**
 * The root of the webview's state, which is passed to the components. It owns the stores for the rows, the table, the
 * field and the find bar, and itself holds the document's state, the preferences and the panel's report.
 */
export class Store extends BaseStore {
  readonly features = this.withProgress();
  readonly rows: RowStore = new RowStore(this, () => this.table.refresh());
  readonly table: TableStore = new TableStore(this, this.rows, this.features);
  readonly field = new FieldStore(this, this.rows, {
    prepareView: (parts) => this.prepareViewForField(parts),
    moveToAdjacentCell: (by) => this.table.moveToAdjacentCell(by),
    defaultOffer: (text, draft) => columnTypeOffers(text, draft, this.table.isInNumericColumn).at(0),
  });
  readonly find: FindStore = new FindStore(this, this.rows, {
    showsTable: () => this.table.isShown,
    document: () => this.document,
    run: (command) => this.run(command),
    addToHistory: (name, text) =>
      this.updatePreferences({
        [name]: [...new Set([text, ...(this.preferences[name] ?? [])])].slice(0, HISTORY_LENGTH),
      }),
  });
  /** True if a report has just been requested, so its list should take the keyboard focus once. */
  panelWantsFocus = false;
  readonly tab: number;
  document: DocumentState;
  preferences: Preferences;
  panes: Panes = {};
  private showsInspectorInTable = false;

  constructor(host: Remote<HostCalls>, { state, preferences, tab }: Awaited<ReturnType<HostCalls['ready']>>) {
    super(host);
    this.document = state;
    this.preferences = preferences;
    this.tab = tab;
    const { find, counted, typed, table } = vscode.getState() ?? {};
    const address = table?.isShown ? table.address : (counted?.address ?? table?.address);
    if (address) void this.restoreRecords(address);
    // Restoring a search would move the focus away from the node whose field is being restored.
    if (find && !typed) this.find.restore();
    if (counted)
      this.panes.report = {
        type: 'counts',
        counting: { ...counted, address: undefined } as CountsRequest,
        revision: state.status.revision,
      };
  }

  /** The table needs the width, so the inspector is shown beside it only if it was turned on in the table. */
  get showsInspector(): boolean {
    return this.table.isShown ? this.showsInspectorInTable : this.preferences.inspector;
  }

  update(document: DocumentState): void {
    this.document = document;
    this.redraw();
    this.rows.refresh();
  }

  /** Shows or closes a report. A refinement of the current report does not take the keyboard focus. */
  setPanes(change: Panes, isRefinement = false): void {
    this.panelWantsFocus = change.report !== undefined && !isRefinement;
    this.panes = { ...this.panes, ...change };
    const { report } = this.panes;
    updateStoredState({ counted: report?.type === 'counts' ? report.counting : undefined });
    this.redraw();
  }

  /** Returns a proxy for the features' calls. With a title, slow calls show their progress. */
  withProgress(title?: string): FeatureCalls {
    return createCallProxy((feature, name, values) => this.host.callFeature(feature, name, values, title));
  }

  /** Queues the start of a host command. Later actions do not wait for its end, since it may prompt the user. */
  run(command: WebviewCommand): void {
    void this.enqueue(async () => void this.host.run(command));
  }

  showTable(fromFocus: boolean): void {
    void this.enqueue(async () => {
      const focus = this.rows.frame?.focus?.node;
      if (fromFocus && focus !== undefined && !this.rows.frame?.result?.conditions.length)
        await this.chooseRecords(await this.features.result.recordsNear(this.rows.target(focus)));
      await this.table.show();
    });
  }

  showTree(): void {
    this.table.hide();
    setTimeout(focusRows);
  }

  /** Makes the children of the container at `address`, if given, the records. Call only from queued work. */
  async chooseRecords(address: Address | undefined): Promise<void> {
    if (!address) return;
    const before = this.rows.frame?.result;
    // A query selects its own rows, so it cannot stay open.
    if (this.find.isOpen && this.find.form.mode === 'query') this.find.close();
    await this.rows.requestFrame([{ type: 'chooseRecords', address }]);
    const { container, conditions = [] } = this.rows.frame?.result ?? {};
    if (before?.container?.path !== container?.path) this.table.reset();
    if (conditions.length < (before?.conditions.length ?? 0))
      this.showMessage(
        `The records are now those of ${container?.path ?? 'another container'}, so conditions on the others were removed.`,
      );
  }

  /** Adds a condition to the result, after switching to the records that it is about. Call only from queued work. */
  async addCondition({ condition, records }: ConditionRequest): Promise<void> {
    await this.chooseRecords(records);
    await this.rows.requestFrame([{ type: 'addCondition', condition }]);
  }

  /** Shows the counts of a member. The summed member is kept unless the records change. Call only from queued work. */
  async countMember({ steps, records }: Member): Promise<void> {
    await this.chooseRecords(records);
    const { report } = this.panes;
    this.showCounts({ ...(report?.type === 'counts' && !records && report.counting), steps });
  }

  showCounts(counting: CountsRequest, isRefinement = false): void {
    this.setPanes({ report: { type: 'counts', counting, revision: this.document.status.revision } }, isRefinement);
  }

  /**
   * Restores the stored choice of records. Waits for the totals first, because the container may be in a part of the
   * file that is not indexed yet.
   */
  private async restoreRecords(address: Address): Promise<void> {
    await this.features.result.totals().catch(() => undefined);
    await this.rows.requestFrame([{ type: 'chooseRecords', address }]).catch(() => undefined);
    this.table.change({ address: undefined });
  }

  navigateHistory(direction: 'back' | 'forward'): void {
    void this.rows.act({ type: 'retrace', direction }).then(focusRows);
  }

  showInspector(inspector: boolean): void {
    if (this.table.isShown) this.showsInspectorInTable = inspector;
    else this.updatePreferences({ inspector });
    this.setPanes({ report: undefined });
  }

  /** The table can show a field only for the value under its cursor. Any other edit switches to the tree. */
  private prepareViewForField(parts: TextPart[]): void {
    if (parts.join() !== 'value' || !this.table.isOnCell) this.table.hide();
    this.redraw();
  }

  updatePreferences(change: Partial<Preferences>): void {
    this.preferences = { ...this.preferences, ...change };
    this.redraw();
    void this.host.savePreferences(this.preferences);
  }
}
