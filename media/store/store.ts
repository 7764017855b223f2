import {
  type Address,
  type CountsRequest,
  type FeatureCalls,
  groupsOf,
  type ConditionRequest,
  type Member,
  type Remote,
  type TextPart,
} from '../../src/core/webview';
import type { DocumentState, HostCalls, Preferences, Report, WebviewCommand } from '../../src/protocol';
import { keepState, vscode } from '../host';
import { focusRows } from '../parts/controls';
import { asColumnType } from '../tree/offers';
import { FindStore } from './find';
import { Page } from './page';
import { RowField } from './row-field';
import { RowStore } from './rows';
import { TableStore } from './table';

const HISTORY_LENGTH = 30;

/** What the page shows beside its rows. */
interface Panes {
  report?: Report;
}

/** All that the page shows. */
export class Store extends Page {
  readonly features = this.withProgress();
  readonly rows: RowStore = new RowStore(this, () => this.table.refresh());
  readonly table: TableStore = new TableStore(this, this.rows, this.features);
  readonly field = new RowField(this, this.rows, {
    makeRoom: (parts) => this.makeRoomForField(parts),
    stepAside: (by) => this.table.stepAside(by),
    impliedBy: (text, draft) => asColumnType(text, draft, this.table.isOnNumbers).at(0),
  });
  readonly find: FindStore = new FindStore(this, this.rows, {
    showsTable: () => this.table.isShown,
    remember: (name, text) =>
      this.remember({ [name]: [...new Set([text, ...this.preferences[name]])].slice(0, HISTORY_LENGTH) }),
  });
  /** A report has just been asked for, so its list may take the keyboard once. */
  panelWantsKeyboard = false;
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
    const { find, counted, typed, table } = vscode.getState() ?? {};
    const address = table?.isShown ? table.address : (counted?.address ?? table?.address);
    if (address) void this.restoreRecords(address);
    // A search would move the focus from under a field.
    if (find && !typed) this.find.restore();
    if (counted)
      this.panes.report = {
        type: 'counts',
        counting: { ...counted, address: undefined } as CountsRequest,
        revision: state.status.revision,
      };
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

  show(change: Panes, isRefinement = false): void {
    this.panelWantsKeyboard = change.report !== undefined && !isRefinement;
    this.panes = { ...this.panes, ...change };
    const { report } = this.panes;
    keepState({ counted: report?.type === 'counts' ? report.counting : undefined });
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
    void this.inTurn(async () => {
      const focus = this.rows.frame?.focus?.node;
      if (afresh && focus !== undefined && !this.rows.frame?.result?.conditions.length)
        await this.useRecords(await this.features.result.recordsNear(this.rows.target(focus)));
      await this.table.show();
    });
  }

  showTree(): void {
    this.table.hide();
    setTimeout(focusRows);
  }

  /** Makes another container's children the records, if one is given. For work that has its turn. */
  async useRecords(address: Address | undefined): Promise<void> {
    if (!address) return;
    const before = this.rows.frame?.result;
    // A query has chosen rows of its own.
    if (this.find.isOpen && this.find.form.isQuery) this.find.close();
    await this.rows.request([{ type: 'chooseRecords', address }]);
    const { container, conditions = [] } = this.rows.frame?.result ?? {};
    if (before?.container?.path !== container?.path) this.table.startOver();
    if (conditions.length < (before?.conditions.length ?? 0))
      this.say(
        `The records are now those of ${container?.path ?? 'another container'}, so conditions on the others were removed.`,
      );
  }

  /** For work that has its turn. */
  async keep({ condition, records }: ConditionRequest): Promise<void> {
    await this.useRecords(records);
    await this.rows.request([{ type: 'addCondition', condition }]);
  }

  /** For work that has its turn. What was added up stays, if the records do. */
  async countMember({ steps, records }: Member): Promise<void> {
    await this.useRecords(records);
    const { report } = this.panes;
    this.showCounts({ ...(report?.type === 'counts' && !records && report.counting), steps });
  }

  showCounts(counting: CountsRequest, isRefinement = false): void {
    this.show({ report: { type: 'counts', counting, revision: this.document.status.revision } }, isRefinement);
  }

  /** The container may lie in a part of the file that has yet to be indexed. */
  private async restoreRecords(address: Address): Promise<void> {
    await this.features.result.totals().catch(() => undefined);
    await this.rows.request([{ type: 'chooseRecords', address }]).catch(() => undefined);
    this.table.change({ address: undefined });
  }

  retrace(direction: 'back' | 'forward'): void {
    void this.rows.act({ type: 'retrace', direction }).then(focusRows);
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
