import { type FeatureCalls, groupsOf, type Remote, type TableLayout } from '../../src/core/webview';
import type { DocumentState, FindOpening, HostCalls, Preferences, Report, WebviewCommand } from '../../src/protocol';
import { Page } from './page';
import { RowField } from './row-field';
import { Rows } from './rows';

/** What the page shows beside its rows. */
interface Panes {
  /** A new object reopens the find bar. */
  finding?: FindOpening;
  report?: Report;
  /** A new object starts a table afresh. */
  table?: TableLayout;
}

/** All that the page shows. */
export class Store extends Page {
  readonly rows = new Rows(this);
  readonly field = new RowField(this, this.rows, () => this.show({ table: undefined }));
  readonly features = this.withProgress();
  readonly tab: number;
  document: DocumentState;
  preferences: Preferences;
  panes: Panes = {};

  constructor(host: Remote<HostCalls>, { state, preferences, tab }: Awaited<ReturnType<HostCalls['ready']>>) {
    super(host);
    this.document = state;
    this.preferences = preferences;
    this.tab = tab;
  }

  update(document: DocumentState): void {
    this.document = document;
    this.redraw();
    this.rows.refresh();
  }

  show(change: Panes): void {
    this.panes = { ...this.panes, ...change };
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

  closeFind(): void {
    this.show({ finding: undefined });
    void this.rows.act({ type: 'find' });
  }

  showInspector(inspector: boolean): void {
    this.show({ report: undefined });
    this.remember({ inspector });
  }

  remember(change: Partial<Preferences>): void {
    this.preferences = { ...this.preferences, ...change };
    this.redraw();
    void this.host.remember(this.preferences);
  }
}
