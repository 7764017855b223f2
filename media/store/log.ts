import { LEVELS, type ValueCondition } from '../../src/core/webview';
import type { WebviewCalls } from '../../src/protocol';
import type { Store } from './store';

/** The actions on the entries of logs that have both a button and a command. */

const WARNINGS_AND_WORSE: ValueCondition = {
  steps: ['level'],
  anyOf: LEVELS.slice(LEVELS.indexOf('warn')).map((level) => JSON.stringify(level)),
  label: 'warnings and worse',
};

/** The index of the condition that keeps warnings and worse, or -1. */
export function indexOfWarnings({ rows }: Store): number {
  return rows.frame?.result?.conditions.findIndex(({ label }) => label === WARNINGS_AND_WORSE.label) ?? -1;
}

export function actInLog(store: Store, action: Parameters<WebviewCalls['actInLog']>[0]): void {
  void store.enqueue(async () => {
    switch (action) {
      case 'toggleWarnings': {
        const index = indexOfWarnings(store);
        return store.rows.requestFrame([
          index < 0 ? { type: 'addCondition', condition: WARNINGS_AND_WORSE } : { type: 'removeCondition', index },
        ]);
      }
      case 'toggleLocalTime':
        return store.updatePreferences({ localTime: !store.preferences.localTime });
      case 'countBySource':
        return store.countMember({ steps: ['source'] });
      case 'goToTime':
        return document.querySelector<HTMLElement>('.go-to-time')?.focus();
      case 'focusTimeline':
        // The log's bar has asked before, so it has drawn the timeline soon after this answer.
        if (!document.querySelector('.time-bars'))
          await store.features.logs.timeline().then(() => new Promise(requestAnimationFrame));
        return document.querySelector<HTMLElement>('.time-bars')?.focus();
    }
  });
}
