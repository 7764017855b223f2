import type { Condition } from '../features/result/condition';
import type { SearchRequest } from '../features/search/request';
import type { Address, Node } from '../tree/kind';

export type Motion = 'up' | 'down' | 'pageUp' | 'pageDown' | 'first' | 'last' | 'in' | 'out';

/** Changes to expansion, selection and scroll position. Without a node, each applies to the focused one. */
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

export type Action =
  | Navigation
  | { type: 'revealAddress'; address: Address }
  /** Like `reveal`, but one can go back. */
  | { type: 'jump'; node: Node }
  | { type: 'retrace'; direction: 'back' | 'forward' }
  | { type: 'nextProblem'; by: 1 | -1 }
  /** Goes to the same path in the next or previous sibling of the nearest entry that the focus is in. */
  | { type: 'nextAlike'; by: 1 | -1 }
  /** Without a request it ends the search. `from` fixes the node that the search refers to; else it is the focus. */
  | { type: 'find'; request?: SearchRequest; filter?: boolean; from?: Address; label?: string }
  /** Makes the search a condition, so that another can follow it. */
  | { type: 'keepSearch' }
  | { type: 'addCondition'; condition: Condition }
  /** Without an index it removes all. */
  | { type: 'removeCondition'; index?: number }
  | { type: 'chooseRecords'; address: Address }
  | { type: 'nextMatch'; by: 1 | -1 }
  | { type: 'stopFind' }
  /** Turns following on, or off if it is on. */
  | { type: 'follow' };
