import type * as vscode from 'vscode';
import type { SavedView } from '../../core/host';
import { exists } from '../../workbench/files';
import { showFailure } from '../../workbench/messages';
import { isTreeTab, replacePanel, tabsOf, VIEW_TYPES } from '../../workbench/tabs';
import type { TreeTab } from '../tab';
import type { MovingEdits } from './moving-edits';
import { type HandoverEffect, type HandoverEvent, type HandoverState, transition } from './state';

/** VS Code has no event for a rename that fails or is cancelled, so the two names are checked this often. */
const RENAME_CHECK_MS = 2_000;
/**
 * Limits the wait for a rename that seems to have begun. A move to another disk takes a while, but a new name that
 * exists may also be the reason for a failure.
 */
const MAX_RENAME_CHECKS = 30;

/** Where a handover leads, and what the new tab takes over from the old one. */
export interface Destination {
  uri: vscode.Uri;
  view?: SavedView;
  /** The new tab must be a byte document, even if the file suits text. */
  asBytes?: boolean;
  encoding?: string;
  edits?: MovingEdits;
}

/** The handover of one tab. It keeps the state, passes events to the machine in `state.ts`, and carries out the effects. */
export class Handover {
  destination: Destination | undefined;
  /** The tab's tree. Absent once the tab has closed, and for a restored tab that has never been shown. */
  tab: TreeTab | undefined;

  constructor(
    public state: HandoverState,
    /** The file of the old tab. */
    public uri: vscode.Uri,
    /** The editor group in which the tab was last seen. */
    public viewColumn: vscode.ViewColumn | undefined,
    private readonly openTargetAsTree: (handover: Handover) => Promise<void>,
  ) {}

  /** The tab of the destination in the old tab's group, a tree by preference. */
  get targetTab(): vscode.Tab | undefined {
    const tabs = this.destination ? this.inGroup(this.destination.uri) : [];
    return tabs.find(isTreeTab) ?? tabs.at(0);
  }

  /** An event that begins a handover brings a destination, which counts only if the machine accepts the event. */
  send(event: HandoverEvent, destination?: Destination): void {
    const { state, effect } = transition(this.state, event);
    if (state === this.state) return;
    this.state = state;
    if (destination || state.name === 'showing' || state.name === 'ended') {
      destination?.edits?.retain();
      this.destination?.edits?.release(effect === 'rescueEdits').catch(showFailure);
      this.destination = destination;
    }
    if (!effect) return;
    this.carryOut(effect).catch((error: unknown) => {
      showFailure(error);
      this.send({ type: 'failed' });
    });
  }

  /** Tells the machine how the tabs stand. */
  observeTabs(): void {
    const { tab, state } = this;
    if (tab) this.viewColumn = tab.panel.viewColumn ?? this.viewColumn;
    const target = this.targetTab;
    const hasUnshownTab = state.name === 'renaming' && this.inGroup(this.uri).length > 0;
    this.send({
      type: 'tabsChanged',
      source: tab?.panel.active ? 'front' : tab || hasUnshownTab ? 'background' : 'closed',
      target: target && { isTree: isTreeTab(target), isInFront: target.isActive },
    });
  }

  private inGroup(uri: vscode.Uri): vscode.Tab[] {
    return tabsOf(uri).filter(({ group }) => group.viewColumn === this.viewColumn);
  }

  private async carryOut(effect: HandoverEffect): Promise<void> {
    const { tab, destination } = this;
    if (effect === 'openTargetAsTree') await this.openTargetAsTree(this);
    else if (effect === 'startRenameTimer') this.checkRenameLater();
    else if (effect === 'resumeDocument') tab?.document.sync();
    else if (effect === 'replacePanel' && tab && destination) {
      const viewType = tab.document.wantedSwitch?.viewType ?? VIEW_TYPES.text;
      destination.view = await tab.savedView();
      await replacePanel(tab.panel, this.uri, destination.uri, viewType);
    }
  }

  private checkRenameLater(checksLeft = MAX_RENAME_CHECKS): void {
    const { state, uri, destination } = this;
    setTimeout(async () => {
      const hasBegun = destination && (!(await exists(uri)) || (await exists(destination.uri)));
      if (this.state !== state) return;
      if (hasBegun && checksLeft > 0) this.checkRenameLater(checksLeft - 1);
      else this.send({ type: 'renameOverdue' });
    }, RENAME_CHECK_MS);
  }
}
