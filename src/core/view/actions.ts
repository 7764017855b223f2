import type { Condition } from '../features/result/condition';
import type { SearchRequest } from '../features/search/request';
import type { Address, Node } from '../tree/kind';

/**
 * The actions that the webview and the host send to a tab. `View.act` handles them, and passes each `Navigation` on to
 * the `Navigator`.
 */

export type Motion = 'up' | 'down' | 'pageUp' | 'pageDown' | 'first' | 'last' | 'in' | 'out';

/** Changes to expansion, selection and scroll position. An action without a node applies to the focused node. */
export type Navigation =
  | { type: 'scroll'; top: number }
  | { type: 'resize'; height: number }
  | { type: 'move'; to: Motion; selection?: 'extend' | 'keep' }
  | { type: 'select'; node?: Node; how: 'only' | 'toggle' | 'range' | 'include' }
  | { type: 'selectSiblings' }
  | { type: 'toggle'; node?: Node; recursive?: boolean }
  | { type: 'expand'; levels: number; whole?: boolean }
  | { type: 'collapse' }
  | { type: 'expandSiblings' }
  | { type: 'typeAhead'; text: string }
  | { type: 'reveal'; node: Node }
  | { type: 'revealFocus' };

export type ViewAction =
  | Navigation
  | { type: 'revealAddress'; address: Address }
  /** Like `reveal`, but recorded in the history that `retrace` moves through. */
  | { type: 'jump'; node: Node }
  | { type: 'retrace'; direction: 'back' | 'forward' }
  | { type: 'nextProblem'; by: 1 | -1 }
  /** Goes to the same path in the next or previous sibling of the nearest entry that the focus is in. */
  | { type: 'nextAlike'; by: 1 | -1 }
  /**
   * Starts a search or, without a request, ends it. `from` is the node that it refers to, by default the focus. A search that
   * `isRestored` after a reload leaves the user's place alone.
   */
  | { type: 'find'; request?: SearchRequest; filter?: boolean; from?: Address; label?: string; isRestored?: boolean }
  /** Makes the search a condition, so that another can follow it. */
  | { type: 'keepSearch' }
  | { type: 'addCondition'; condition: Condition }
  /** Removes the condition at `index` or, without an index, all conditions. */
  | { type: 'removeCondition'; index?: number }
  /** Makes the children of the container at `address` the records of the tab's result. */
  | { type: 'chooseRecords'; address: Address }
  | { type: 'nextMatch'; by: 1 | -1 }
  /** Shows the neighbours of the focused record, though the filter would hide them. */
  | { type: 'showSurrounding' }
  | { type: 'stopFind' }
  /** Toggles following the end of a growing file. */
  | { type: 'follow' };
