import * as vscode from 'vscode';
import { unsavedBuffer } from '../../workbench/files';
import { tabsOf } from '../../workbench/tabs';
import { watchBuffer, watchFile } from '../../workbench/watch';
import type { HostDocument } from '../document';
import type { TreeTabs } from '../tabs';
import { isDerived, recipeOf, sourceOfRecipe } from './recipe';

/** What the tree of a source held at one time. */
interface TreeState {
  document: HostDocument | undefined;
  version: string;
  isDirty: boolean;
}

/** Tells whether the source of a derived document has changed: on disk, in a text editor or in a tree. */
export class SourceWatcher implements vscode.Disposable {
  /** The source and, while that is derived too, its own sources. The last is a file, or combined files. */
  private readonly chain: vscode.Uri[];
  private readonly file: vscode.Uri;
  private seen: TreeState;
  private isTouched = false;
  private readonly subscriptions: vscode.Disposable[];

  /** `onEvent` is called whenever `hasChanged` may have become true. */
  constructor(
    source: vscode.Uri,
    private readonly tabs: TreeTabs,
    onEvent: () => void,
  ) {
    let file = source;
    this.chain = [file];
    for (let recipe; isDerived(file) && (recipe = recipeOf(file)).producer === 'jq'; this.chain.push(file))
      file = sourceOfRecipe(recipe);
    this.file = file;
    const onTouched = (): void => {
      // A tree of the source follows the file itself, and then reports its own change.
      this.isTouched ||= !this.seen.document || !this.document;
      onEvent();
    };
    this.seen = this.treeState;
    this.subscriptions = [watchFile(file, onTouched), watchBuffer(file, onTouched), tabs.onDidChange(onEvent)];
  }

  /** The nearest source that is open as a tree. Its content is what a run starts from. */
  get document(): HostDocument | undefined {
    return this.chain.map((uri) => this.tabs.showing(uri)?.document).find(Boolean);
  }

  /** Whether the source differs from what it was at the last call of `markSeen`. */
  get hasChanged(): boolean {
    const [before, now] = [this.seen, this.treeState];
    this.isTouched ||=
      now.document === before.document ? now.version !== before.version : now.isDirty || before.isDirty;
    this.seen = now;
    return this.isTouched;
  }

  /** After a reload, VS Code restores a tree's unsaved edits only once its tab is shown. Until then nobody can read them. */
  get hasUnseenEdits(): boolean {
    return (
      tabsOf(this.file).some(({ isDirty }) => isDirty) && !this.tabs.showing(this.file) && !unsavedBuffer(this.file)
    );
  }

  /** Combined files are followed by their own tab, and without that nobody learns of their changes. */
  get isBlind(): boolean {
    return isDerived(this.file) && !this.tabs.showing(this.file);
  }

  markSeen(): void {
    this.seen = this.treeState;
    this.isTouched = false;
  }

  markChanged(): void {
    this.isTouched = true;
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private get treeState(): TreeState {
    const { document } = this;
    const { revision, size, isDirty = false } = document?.client.status ?? {};
    return { document, version: [revision, size].join(), isDirty: isDirty || unsavedBuffer(this.file) !== undefined };
  }
}
