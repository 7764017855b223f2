import type { Edit } from '../../src/core/edit/edit';
import type { Motion } from '../../src/core/view/actions';
import { ALL_LEVELS } from '../../src/core/view/layout';
import { chordOf, consume, hasCommandKey } from '../parts/keys';
import type { Store } from '../store';
import { rowId } from './row-view';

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

let typed = { text: '', at: -Infinity };

function openMenu(store: Store): void {
  void store.act({ type: 'select', how: 'include' }).then(() => {
    const row = document.getElementById(rowId(store.frame?.focus?.node ?? -1));
    const { left, bottom } = row?.querySelector('.label')?.getBoundingClientRect() ?? { left: 0, bottom: 0 };
    row?.dispatchEvent(
      new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX: left, clientY: bottom }),
    );
  });
}

function bindingsOf(store: Store): Record<string, () => unknown> {
  const edit = (change: Edit) => () => store.inTurn(() => store.host.edit(change));
  const step = (by: 1 | -1) => () =>
    store.finding ? store.act({ type: 'nextMatch', by }) : store.set({ finding: { mode: 'text' } });
  return {
    Enter: () => store.activate(),
    F2: () => store.rename(),
    ' ': () => store.act({ type: 'select', how: 'toggle' }),
    'Command+ ': () => store.act({ type: 'select', how: 'toggle' }),
    'Shift+ ': () => store.act({ type: 'select', how: 'range' }),
    'Command+a': () => store.act({ type: 'selectSiblings' }),
    Escape: () => (store.finding ? store.closeFind() : store.act({ type: 'select', how: 'only' })),
    'Shift+ArrowRight': () => store.act({ type: 'expand', levels: ALL_LEVELS }),
    'Shift+ArrowLeft': () => store.act({ type: 'collapse' }),
    'Command+Alt+ArrowDown': () => store.act({ type: 'nextAlike', by: 1 }),
    'Command+Alt+ArrowUp': () => store.act({ type: 'nextAlike', by: -1 }),
    F3: step(1),
    'Shift+F3': step(-1),
    ContextMenu: () => openMenu(store),
    'Shift+F10': () => openMenu(store),
    'Command+c': () => store.run('copy'),
    'Command+x': () => store.run('cut'),
    'Command+v': () => store.run('paste'),
    Insert: () => store.runAndEdit('insertSibling'),
    'Command+Enter': () => store.runAndEdit('insertSibling'),
    'Command+Shift+Enter': () => store.runAndEdit('insertChild'),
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
  const command = hasCommandKey(event);
  if ((event.ctrlKey && event.metaKey) || store.earlyKeys.catch(event)) return;
  const isTyping = key.length === 1 && !event.ctrlKey && !event.metaKey && !altKey;
  const continuesWord = performance.now() - typed.at < TYPE_AHEAD_MS;
  const binding = bindingsOf(store)[chordOf(event)];
  if (key === '*') {
    void store.act({ type: 'expandSiblings' });
  } else if (isTyping && (key !== ' ' || continuesWord)) {
    typed = { text: (continuesWord ? typed.text : '') + key, at: performance.now() };
    void store.act({ type: 'typeAhead', text: typed.text });
    return consume(event);
  } else if (binding) {
    binding();
  } else if (MOTIONS[key] && !altKey && !(command && key.startsWith('Page'))) {
    void store.act({
      type: 'move',
      to: MOTIONS[key],
      selection: shiftKey ? 'extend' : command && key.startsWith('Arrow') ? 'keep' : undefined,
    });
  } else {
    return;
  }
  typed.at = -Infinity;
  consume(event);
}
