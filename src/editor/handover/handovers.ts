import * as vscode from 'vscode';
import { type DocumentClient, Queue, type SavedView } from '../../core/host';
import { isSameUri, findTextDocument, renamedUri } from '../../workbench/files';
import {
  byteViewType,
  editorOfTab,
  isTreeTab,
  reopen,
  tabsOf,
  uriOfTab,
  VIEW_TYPES,
  roundTripToWorkbench,
} from '../../workbench/tabs';
import { ByteDocument } from '../bytes/document';
import { ByteEditing } from '../bytes/editing';
import type { HostDocument } from '../document';
import type { TreeTab } from '../tab';
import { canBeTextView } from '../document-kind';
import { TextTreeDocument } from '../text/document';
import { type Destination, Handover } from './handover';
import { MovingEdits } from './moving-edits';
import { expectsTree, type HandoverState, pausesDocument } from './state';

/** The handovers of all tabs. It turns VS Code's events into theirs, and tells a tree that opens what it takes over. */
export class Handovers implements vscode.Disposable {
  private readonly all = new Set<Handover>();
  /** The document that each handover began with, which outlives its tab for a moment. */
  private readonly documents = new WeakMap<Handover, HostDocument>();
  /** Reopening a tab activates it, so only one is reopened at a time. */
  private readonly reopenings = new Queue();
  private readonly subscriptions = vscode.Disposable.from(
    vscode.window.tabGroups.onDidChangeTabs(() => void this.observeTabs()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => void this.observeTabs()),
    vscode.workspace.onWillRenameFiles((event) => event.waitUntil(this.prepareRenames(event.files))),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => this.didSaveText(uri)),
  );

  constructor(private readonly context: vscode.ExtensionContext) {}

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** Gives a new tab its handover. */
  add(tab: TreeTab): void {
    const { document, editing, panel } = tab;
    const handover = this.create({ name: 'showing' }, document.uri, panel.viewColumn);
    handover.tab = tab;
    this.documents.set(handover, document);
    let { steps } = editing;
    const check = (): void => {
      handover.viewColumn = panel.viewColumn ?? handover.viewColumn;
      if (steps !== editing.steps) handover.send({ type: 'edited' });
      steps = editing.steps;
      const { wantedSwitch, uri } = document;
      if (!wantedSwitch) return;
      const { isUrgent, encoding } = wantedSwitch;
      const asBytes = wantedSwitch.viewType !== VIEW_TYPES.text;
      const hasUnsavedText = asBytes && findTextDocument(uri)?.isDirty === true;
      handover.send(
        { type: 'switchWanted', isUrgent, isVisible: panel.visible, hasOpenField: tab.field.isOpen, hasUnsavedText },
        { uri, asBytes, encoding },
      );
    };
    const subscriptions = vscode.Disposable.from(document.onDidChange(check), panel.onDidChangeViewState(check));
    panel.onDidDispose(() => {
      subscriptions.dispose();
      handover.tab = undefined;
      void this.observeTabs();
    });
  }

  /** From text to tree: while `open` runs, the tree that opens for a file is a byte document. */
  async openAsBytes<Result>(uri: vscode.Uri, open: () => Promise<Result>): Promise<Result> {
    const handover = this.create({ name: 'opening', hasEdits: false }, uri, undefined);
    handover.destination = { uri, asBytes: true };
    // `failed` ends the handover if no tree has ended it, and does nothing otherwise.
    return open().finally(() => handover.send({ type: 'failed' }));
  }

  /** A byte document's tab has been saved under another name. */
  async didSaveAs(tab: TreeTab, uri: vscode.Uri, encoding: string | undefined): Promise<void> {
    const view = await tab.savedView();
    [...this.all].find((each) => each.tab === tab)?.send({ type: 'savedAs' }, { uri, view, encoding });
  }

  /** Whether a tab of this file is about to become a tree, or may be. */
  leadsTo(uri: vscode.Uri): boolean {
    return [...this.all].some(({ destination }) => destination && isSameUri(destination.uri, uri));
  }

  /** Whether a document must leave its file and its dirty mark alone. */
  pauses(document: HostDocument): boolean {
    return [...this.all].some((each) => this.documents.get(each) === document && pausesDocument(each.state));
  }

  async viewTypeFor(uri: vscode.Uri): Promise<string> {
    // A file has one document, so a tree that is open decides the kind.
    const open = tabsOf(uri).find(isTreeTab);
    if (open) return editorOfTab(open) as string;
    return !this.expecting(uri).some(needsBytes) && (await canBeTextView(uri)) ? VIEW_TYPES.text : byteViewType(uri);
  }

  /** What a document that VS Code is opening takes over. `client` has the unsaved edits of a renamed file. */
  async takeDocument(uri: vscode.Uri): Promise<{ asBytes: boolean; encoding?: string; client?: DocumentClient }> {
    if (this.leadsTo(uri)) await this.observeTabs();
    const destination = this.expecting(uri).find(needsBytes)?.destination;
    return { asBytes: Boolean(destination), encoding: destination?.encoding, client: await destination?.edits?.take() };
  }

  /** Ends the handovers that lead to a new tab, and returns the view that the tab takes over. */
  takeView(uri: vscode.Uri, viewColumn: vscode.ViewColumn | undefined): SavedView | undefined {
    const arrived = this.expecting(uri).filter((each) => (each.viewColumn ?? viewColumn) === viewColumn);
    const view = arrived.find(({ destination }) => destination?.view)?.destination?.view;
    for (const handover of arrived) handover.send({ type: 'treeShown' });
    return view;
  }

  private create(state: HandoverState, uri: vscode.Uri, viewColumn: vscode.ViewColumn | undefined): Handover {
    const handover = new Handover(state, uri, viewColumn, (own) => this.reopenings.run(() => this.openTarget(own)));
    this.all.add(handover);
    return handover;
  }

  private expecting(uri: vscode.Uri): Handover[] {
    return [...this.all].filter(
      ({ state, destination }) => expectsTree(state) && destination && isSameUri(destination.uri, uri),
    );
  }

  /** VS Code replaces a tab in several steps, with an event for each. The round trip skips to the end of them. */
  private async observeTabs(): Promise<void> {
    if ([...this.all].some(({ destination }) => destination)) await roundTripToWorkbench();
    for (const handover of this.all) {
      if (handover.viewColumn !== undefined || handover.state.name === 'showing') handover.observeTabs();
      if (handover.state.name === 'ended') this.all.delete(handover);
    }
  }

  private async openTarget(handover: Handover): Promise<void> {
    const uri = handover.destination?.uri;
    const viewType = uri && (await this.viewTypeFor(uri));
    const tab = handover.targetTab;
    if (!viewType || !tab) return;
    if (!isTreeTab(tab)) return reopen(tab, viewType);
    await vscode.commands.executeCommand('vscode.openWith', uri, editorOfTab(tab), tab.group.viewColumn);
  }

  private didSaveText(uri: vscode.Uri): void {
    const handover = [...this.all].find(({ tab }) => tab?.panel.active && tab.document instanceof TextTreeDocument);
    if (!handover?.tab || tabsOf(uri).some(({ group }) => group.viewColumn === handover.viewColumn)) return;
    const destination: Destination = { uri };
    handover.send({ type: 'otherTextSaved' }, destination);
    void handover.tab.savedView().then((view) => (destination.view = view));
  }

  private async prepareRenames(files: vscode.FileRenameEvent['files']): Promise<void> {
    this.addUnshownTabs((uri) => renamedUri(uri, files) !== undefined);
    const movingEdits = new Map<ByteDocument, MovingEdits>();
    for (const handover of [...this.all]) {
      const { tab, state, destination } = handover;
      if (state.name === 'waiting' && destination) handover.uri = destination.uri;
      const uri = renamedUri(handover.uri, files);
      if (!uri) continue;
      if (!tab) {
        handover.send({ type: 'willRename', hasEdits: false }, { ...destination, uri });
        continue;
      }
      const { document, editing } = tab;
      await tab.field.flush();
      if (editing instanceof ByteEditing) await editing.prepareForRename();
      const view = await tab.savedView();
      const bytes = document instanceof ByteDocument ? document : undefined;
      if (bytes?.client.status.isDirty && !movingEdits.has(bytes))
        movingEdits.set(bytes, new MovingEdits(bytes, this.context));
      const edits = bytes && movingEdits.get(bytes);
      handover.send({ type: 'willRename', hasEdits: Boolean(edits) }, { uri, view, encoding: bytes?.encoding, edits });
      // VS Code drops the dirty mark of a file that is renamed. For a file in a renamed folder it would ask whether to
      // save, so clear the mark first.
      const isInFolder = !files.some(({ newUri }) => isSameUri(newUri, uri));
      if (!edits || !isInFolder || !(editing instanceof ByteEditing)) continue;
      await tab.activate();
      await editing.clearDirtyMark();
    }
  }

  /** A restored tab gets its tree only when it is first shown, but must stay a tree through a rename before that. */
  private addUnshownTabs(isRenamed: (uri: vscode.Uri) => boolean): void {
    for (const tab of vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).filter(isTreeTab)) {
      const [uri, { viewColumn }] = [uriOfTab(tab) as vscode.Uri, tab.group];
      const isOwn = (each: Handover): boolean =>
        each.viewColumn === viewColumn &&
        each.state.name !== 'ended' &&
        isSameUri(each.tab ? each.uri : (each.destination?.uri ?? each.uri), uri);
      if (isRenamed(uri) && ![...this.all].some(isOwn))
        this.create({ name: 'waiting' }, uri, viewColumn).destination = { uri };
    }
  }
}

function needsBytes({ destination }: Handover): boolean {
  return Boolean(destination?.asBytes || destination?.encoding || destination?.edits);
}
