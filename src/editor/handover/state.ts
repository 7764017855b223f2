/**
 * A handover is the replacement of one tab by another that goes on showing the same tree: from text to tree, after a
 * rename or Save As, and between a view of text and a byte document. This file is its state machine. It knows nothing of
 * VS Code: `handover.ts` feeds it events and carries out its effects.
 */

export type HandoverState =
  /** The tab shows its document, and nothing is under way. */
  | { name: 'showing' }
  /** The file is about to be renamed. `hasEdits` is set where a byte document's unsaved edits must move along. */
  | { name: 'renaming'; hasEdits: boolean; isOverdue: boolean }
  /** VS Code is about to replace the tab by one of the saved copy. For a view of text that is only suspected. */
  | { name: 'savingAs'; isCertain: boolean }
  /** The old tab is gone. Its replacement is a text tab in the background, which is left alone until the user selects it. */
  | { name: 'waiting' }
  /** The replacement is being opened as a tree. */
  | { name: 'opening'; hasEdits: boolean }
  /** The tab is being replaced by one of the other kind of document. */
  | { name: 'switching' }
  | { name: 'ended' };

/** The tab of the file's new name, in the editor group of the old tab. */
export interface TargetTab {
  isTree: boolean;
  isInFront: boolean;
}

export type HandoverEvent =
  /** The document wants its tabs to change to the other kind. `isUrgent` is set when it can take no more edits. */
  | { type: 'switchWanted'; isUrgent: boolean; isVisible: boolean; hasOpenField: boolean; hasUnsavedText: boolean }
  | { type: 'willRename'; hasEdits: boolean }
  /** The rename has not begun for a while, so it has probably failed. */
  | { type: 'renameOverdue' }
  /** A byte document was saved under another name. */
  | { type: 'savedAs' }
  /** While this view of text was active, a text that has no tab in its group was saved. Save As begins like that. */
  | { type: 'otherTextSaved' }
  | { type: 'edited' }
  /** The tabs as they stand once the workbench has finished its current change. */
  | { type: 'tabsChanged'; source: 'front' | 'background' | 'closed'; target: TargetTab | undefined }
  /** The new tab shows its tree. */
  | { type: 'treeShown' }
  /** An effect has failed. */
  | { type: 'failed' };

export type HandoverEffect =
  | 'replacePanel'
  | 'openTargetAsTree'
  | 'startRenameTimer'
  /** The document follows its file and corrects its dirty mark again. */
  | 'resumeDocument'
  /** No tab will take the unsaved edits, so they go into a backup that the user is told of. */
  | 'rescueEdits';

export interface Transition {
  state: HandoverState;
  effect?: HandoverEffect;
}

const SHOWING: HandoverState = { name: 'showing' };
const ENDED: HandoverState = { name: 'ended' };

function hasEditsIn(state: HandoverState): boolean {
  return 'hasEdits' in state && state.hasEdits;
}

/** Whether the tab is free to begin a handover. A suspicion and an overdue rename may come to nothing, so they give way. */
function isIdle(state: HandoverState): boolean {
  if (state.name === 'renaming') return state.isOverdue;
  return state.name === 'showing' || (state.name === 'savingAs' && !state.isCertain);
}

/** Whether a tree that opens for the target now takes over the old tab's view and edits. */
export function expectsTree(state: HandoverState): boolean {
  return state.name !== 'ended' && !isIdle(state);
}

/** Whether the old document must leave its file and its dirty mark alone, since VS Code is about to close it. */
export function pausesDocument(state: HandoverState): boolean {
  return expectsTree(state) && (state.name === 'savingAs' || hasEditsIn(state));
}

function abandon(state: HandoverState): Transition {
  return { state: ENDED, effect: hasEditsIn(state) ? 'rescueEdits' : undefined };
}

/** The old tab is gone. Opening a tree brings its tab to the front, which only unsaved edits are worth. */
function approach(state: HandoverState, target: TargetTab | undefined): Transition {
  if (!target) return abandon(state);
  const hasEdits = hasEditsIn(state);
  if (!target.isInFront && !hasEdits) return { state: { name: 'waiting' } };
  const isOnItsWay = target.isTree && target.isInFront;
  return { state: { name: 'opening', hasEdits }, effect: isOnItsWay ? undefined : 'openTargetAsTree' };
}

function onTabsChanged(state: HandoverState, { source, target }: HandoverEvent & { type: 'tabsChanged' }): Transition {
  const isSuspicion = state.name === 'savingAs' && !state.isCertain;
  if (source !== 'closed') return { state: isSuspicion && source === 'background' ? SHOWING : state };
  if (state.name === 'showing' || (isSuspicion && !target?.isInFront)) return { state: ENDED };
  if (state.name === 'opening' || state.name === 'switching') return target ? { state } : abandon(state);
  return approach(state, target);
}

/** An event that means nothing in a state leaves that very state object in place. */
export function transition(state: HandoverState, event: HandoverEvent): Transition {
  if (state.name === 'ended') return { state };
  switch (event.type) {
    case 'switchWanted': {
      const isBlocked = !event.isVisible || event.hasUnsavedText || (event.hasOpenField && !event.isUrgent);
      return isIdle(state) && !isBlocked ? { state: { name: 'switching' }, effect: 'replacePanel' } : { state };
    }
    case 'willRename':
      return state.name === 'opening' || state.name === 'switching'
        ? { state }
        : { state: { name: 'renaming', hasEdits: event.hasEdits, isOverdue: false }, effect: 'startRenameTimer' };
    case 'renameOverdue':
      return state.name === 'renaming' ? { state: { ...state, isOverdue: true }, effect: 'resumeDocument' } : { state };
    case 'savedAs':
      return { state: isIdle(state) || state.name === 'savingAs' ? { name: 'savingAs', isCertain: true } : state };
    case 'otherTextSaved':
      return { state: isIdle(state) ? { name: 'savingAs', isCertain: false } : state };
    case 'edited':
      return state.name === 'savingAs' ? { state: SHOWING, effect: 'resumeDocument' } : { state };
    case 'tabsChanged':
      return onTabsChanged(state, event);
    case 'treeShown':
      return { state: expectsTree(state) ? ENDED : state };
    case 'failed':
      return state.name === 'switching' ? { state: SHOWING } : state.name === 'opening' ? abandon(state) : { state };
  }
}
