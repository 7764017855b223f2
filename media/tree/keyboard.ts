import { ALL_LEVELS, type Edit, type Motion } from '../../src/core/webview';
import type { WebviewCommand } from '../../src/protocol';
import { openMenuAt } from '../shared/controls';
import { chordOf, consume, hasCommandKey } from '../shared/keys';
import type { Store } from '../store/store';
import { rowId } from './row-view';

/** The tree's keyboard handling: maps each key to a view action, an edit or a host command, and does type-ahead. */

const MOTIONS: Record<string, Motion> = {
  ArrowUp: 'up',
  ArrowDown: 'down',
  ArrowLeft: 'out',
  ArrowRight: 'in',
  PageUp: 'pageUp',
  PageDown: 'pageDown',
  Home: 'first',
  End: 'last',
};
const TYPE_AHEAD_MS = 800;

let typeAhead = { text: '', at: -Infinity };

function openMenu(store: Store): void {
  void store.rows.act({ type: 'select', how: 'include' }).then(() => {
    const row = document.getElementById(rowId(store.rows.frame?.focus?.node ?? -1));
    openMenuAt(row, row?.querySelector('.label, .level'));
  });
}

function isOnRecord({ rows: { frame } }: Store): boolean {
  return frame?.crumbs.at(-1)?.depth === 1;
}

function bindingsOf(store: Store): Record<string, () => unknown> {
  const edit = (change: Edit) => () => store.enqueue(() => store.host.edit(change));
  const runAndWait = (command: WebviewCommand) => () => store.enqueue(() => store.host.run(command));
  const goToMatch = (by: 1 | -1) => () => store.find.goToMatch(by);
  return {
    Enter: () => store.field.activate(),
    F2: () => store.field.rename(),
    ' ': () => store.rows.act({ type: 'select', how: 'toggle' }),
    'Command+ ': () => store.rows.act({ type: 'select', how: 'toggle' }),
    'Shift+ ': () => store.rows.act({ type: 'select', how: 'range' }),
    'Command+a': () => store.rows.act({ type: 'selectSiblings' }),
    Escape: () => (store.find.isOpen ? store.find.close() : store.rows.act({ type: 'select', how: 'only' })),
    'Shift+ArrowRight': () => store.rows.act({ type: 'expand', levels: ALL_LEVELS }),
    'Shift+ArrowLeft': () => store.rows.act({ type: 'collapse' }),
    'Command+Alt+ArrowDown': () => store.rows.act({ type: 'nextAlike', by: 1 }),
    'Command+Alt+ArrowUp': () => store.rows.act({ type: 'nextAlike', by: -1 }),
    F12: () => store.run(store.document.combined && isOnRecord(store) ? 'revealInSource' : 'followLink'),
    'Shift+Enter': () => store.rows.act({ type: 'showSurrounding' }),
    'Alt+ArrowLeft': () => store.navigateHistory('back'),
    'Alt+ArrowRight': () => store.navigateHistory('forward'),
    F3: goToMatch(1),
    'Shift+F3': goToMatch(-1),
    ContextMenu: () => openMenu(store),
    'Shift+F10': () => openMenu(store),
    'Command+c': runAndWait('copy'),
    'Command+x': runAndWait('cut'),
    'Command+v': runAndWait('paste'),
    Insert: () => store.field.beginAfterCommand('insertSibling'),
    'Command+Enter': () => store.field.beginAfterCommand('insertSibling'),
    'Command+Shift+Enter': () => store.field.beginAfterCommand('insertChild'),
    Delete: edit({ type: 'delete' }),
    'Command+Backspace': edit({ type: 'delete' }),
    'Command+d': edit({ type: 'duplicate' }),
    'Alt+ArrowUp': edit({ type: 'shift', by: -1 }),
    'Alt+ArrowDown': edit({ type: 'shift', by: 1 }),
  };
}

/** The WAI-ARIA tree pattern, with multiple selection, and the keys for editing. */
export function onTreeKey(store: Store, event: KeyboardEvent): void {
  const { key, altKey, shiftKey } = event;
  const isCommandHeld = hasCommandKey(event);
  if ((event.ctrlKey && event.metaKey) || store.keyBuffer.capture(event)) return;
  const isTyping = key.length === 1 && !event.ctrlKey && !event.metaKey && !altKey;
  const continuesWord = performance.now() - typeAhead.at < TYPE_AHEAD_MS;
  const binding = bindingsOf(store)[chordOf(event)];
  if (key === '*') {
    void store.rows.act({ type: 'expandSiblings' });
  } else if (isTyping && (key !== ' ' || continuesWord)) {
    typeAhead = { text: (continuesWord ? typeAhead.text : '') + key, at: performance.now() };
    void store.rows.act({ type: 'typeAhead', text: typeAhead.text });
    return consume(event);
  } else if (binding) {
    binding();
  } else if (MOTIONS[key] && !altKey && !(isCommandHeld && key.startsWith('Page'))) {
    void store.rows.act({
      type: 'move',
      to: MOTIONS[key],
      selection: shiftKey ? 'extend' : isCommandHeld && key.startsWith('Arrow') ? 'keep' : undefined,
    });
  } else {
    return;
  }
  typeAhead.at = -Infinity;
  consume(event);
}
