import type { Target } from '../document/model';
import { Failure } from '../failure';
import { Table, type TableLayout, type TableOrder, type TableRow } from '../table/table';
import { type Address, NO_NODE } from '../tree/kind';
import { addressOf } from '../tree/relatives';
import type { Action } from '../view/actions';
import type { SavedView } from '../view/saved-view';
import { type Frame, View } from '../view/view';
import type { Session } from './session';

export interface Selection {
  focus: Address;
  nodes: Target[];
}

/** Calls about one tab's view, which the client names by an id of its choosing. */
export class Viewing {
  constructor(private readonly session: Session) {}

  open(id: number, initialLevels: number, saved?: SavedView): void {
    this.close(id);
    this.session.views.set(
      id,
      new View(this.session.model, initialLevels, saved, () => this.session.events().viewChanged(id)),
    );
  }

  close(id: number): void {
    this.session.views.get(id)?.close();
    this.session.views.delete(id);
    this.session.tables.delete(id);
  }

  /** Actions that name a node are dropped if they come from another revision, where its number meant something else. */
  act(id: number, actions: Action[], revision?: number): Frame {
    const view = this.session.view(id);
    for (const action of actions) {
      const node = 'node' in action ? action.node : undefined;
      if (node === undefined || this.session.model.find({ node, revision: revision ?? -1 }) !== NO_NODE)
        view.act(action);
    }
    return view.frame();
  }

  /** Waits for the index to reach the node. */
  async reveal(id: number, address: Address): Promise<void> {
    if (this.session.model.find(address) === NO_NODE) await this.session.model.whenIndexed();
    this.session.view(id).act({ type: 'revealAddress', address });
  }

  save(id: number): SavedView | undefined {
    return this.session.view(id).save();
  }

  selection(id: number): Selection | undefined {
    const { navigator, selected } = this.session.view(id);
    const { tree, revision } = this.session.model;
    if (navigator.focus === NO_NODE) return undefined;
    return { focus: addressOf(tree, navigator.focus), nodes: selected.map((node) => ({ node, revision })) };
  }

  openTable(task: number, id: number, target: Target): Promise<TableLayout> {
    const { session } = this;
    return session.indexedTask(task, async (options) => {
      const table = await Table.open(session.model, session.model.require(target), options);
      session.tables.set(id, table);
      return table.layout;
    });
  }

  sortTable(task: number, id: number, order: TableOrder | undefined): Promise<void> {
    return this.session.task(task, (options) => this.table(id).sort(order, options));
  }

  tableRows(id: number, first: number, count: number, firstColumn: number, columnCount: number): TableRow[] {
    return this.table(id).rows(first, count, firstColumn, columnCount);
  }

  private table(id: number): Table {
    const table = this.session.tables.get(id);
    if (!table) throw new Failure('The table was closed.', 'cancelled');
    return table;
  }
}
