import type { Schema } from '../features/schema/schema';
import { type Address, NO_NODE, type Target } from '../tree/kind';
import { addressOf } from '../tree/relatives';
import type { ViewAction } from '../view/actions';
import type { Diagnosis } from '../view/schema-marks';
import type { SavedView } from '../view/saved-view';
import { type Frame, View } from '../view/view';
import type { Session } from './session';

export interface Selection {
  focus: Address;
  nodes: Target[];
}

/** The calls behind `client.view`. Each tab has a `View`, which the client names by an id of its choosing. */
export class ViewService {
  constructor(private readonly session: Session) {}

  open(id: number, initialLevels: number, saved?: SavedView): void {
    this.close(id);
    this.session.views.set(
      id,
      new View(this.session.model, this.session.findings, initialLevels, saved, () =>
        this.session.events.viewChanged(id),
      ),
    );
  }

  close(id: number): void {
    this.session.views.get(id)?.close();
    this.session.views.delete(id);
  }

  /**
   * Applies actions and returns the frame to draw. An action may name a node by its number in the `revision` that was
   * on screen just before an edit. The action is dropped if that node is gone.
   */
  act(id: number, actions: ViewAction[], revision = -1): Frame {
    const view = this.session.view(id);
    let hasMissed = false;
    for (const action of actions) {
      const node =
        'node' in action && action.node !== undefined ? view.currentNodeOf(action.node, revision) : undefined;
      if (node === NO_NODE) hasMissed = true;
      else view.act(node === undefined ? action : ({ ...action, node } as ViewAction));
    }
    return { ...view.frame(), hasMissed };
  }

  /** The address of a target, which may name a node by its number in a revision that the view has recently shown. */
  addressOf(id: number, target: Target): Address {
    const { model } = this.session;
    const node = 'node' in target ? this.session.view(id).currentNodeOf(target.node, target.revision) : NO_NODE;
    return addressOf(model.tree, node === NO_NODE ? model.require(target) : node);
  }

  /** Waits for the index to reach the node. */
  async reveal(id: number, address: Address, isJump = true): Promise<void> {
    if (this.session.model.find(address) === NO_NODE) await this.session.model.whenIndexed();
    this.session.view(id).act({ type: isJump ? 'jump' : 'reveal', node: this.session.model.require(address) });
  }

  /** Keeps the document validated against a schema, for all its views. Without a schema, stops validating. */
  validate(schema?: Schema, name = ''): void {
    this.session.findings.validate(schema, name);
    for (const view of this.session.views.values()) view.didChangeSchema();
  }

  /** Marks the violations as outdated, because the schema has changed and its new form cannot be used. */
  markSchemaOutdated(reason: string): void {
    this.session.findings.validation?.markOutdated(reason);
  }

  /** Shows the diagnostics that another checker, such as VS Code's JSON service, has reported for the text. */
  async diagnose(diagnoses: Diagnosis[]): Promise<void> {
    await this.session.model.whenIndexed();
    this.session.findings.diagnose(diagnoses);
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
}
