// The state machine of a tab's handover, as tables of events and the states and effects that they lead to.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { check } = require('../../support/arbitrary');
const { core } = require('../../support/core');

const tabs = (source, target) => ({
  type: 'tabsChanged',
  source,
  target: target && { isTree: target.includes('tree'), isInFront: !target.includes('behind') },
});
const wish = { type: 'switchWanted', isUrgent: false, isVisible: true, hasOpenField: false, hasUnsavedText: false };
const EVENTS = {
  wish,
  'wish, hidden': { ...wish, isVisible: false },
  'wish, in a field': { ...wish, hasOpenField: true },
  'urgent wish, in a field': { ...wish, hasOpenField: true, isUrgent: true },
  'urgent wish, unsaved text': { ...wish, hasUnsavedText: true, isUrgent: true },
  rename: { type: 'willRename', hasEdits: false },
  'rename with edits': { type: 'willRename', hasEdits: true },
  overdue: { type: 'renameOverdue' },
  'saved as': { type: 'savedAs' },
  'other text saved': { type: 'otherTextSaved' },
  edited: { type: 'edited' },
  'still in front': tabs('front'),
  'text opens over it': tabs('background', 'text'),
  closed: tabs('closed'),
  'replaced by text': tabs('closed', 'text'),
  'replaced by text behind': tabs('closed', 'text behind'),
  'replaced by a tree': tabs('closed', 'tree'),
  'replaced by a tree behind': tabs('closed', 'tree behind'),
  shown: { type: 'treeShown' },
  failed: { type: 'failed' },
};

/** Each row is an event, the state after it, and its effect. A `*` marks a state in which the document is paused. */
const STORIES = {
  'a tab closes': [
    ['still in front', 'showing'],
    ['shown', 'showing'],
    ['closed', 'ended'],
    ['rename', 'ended'],
  ],
  'a switch waits for the tab to be seen and its field to close': [
    ['wish, hidden', 'showing'],
    ['wish, in a field', 'showing'],
    ['urgent wish, unsaved text', 'showing'],
    ['wish', 'switching', 'replacePanel'],
    ['wish', 'switching'],
    ['replaced by a tree', 'switching'],
    ['shown', 'ended'],
  ],
  'an urgent switch fails, and is made again': [
    ['urgent wish, in a field', 'switching', 'replacePanel'],
    ['failed', 'showing'],
    ['wish', 'switching', 'replacePanel'],
    ['closed', 'ended'],
  ],
  'a renamed file comes back as text': [
    ['rename', 'renaming', 'startRenameTimer'],
    ['wish', 'renaming'],
    ['text opens over it', 'renaming'],
    ['replaced by text', 'opening', 'openTargetAsTree'],
    ['replaced by text', 'opening'],
    ['shown', 'ended'],
  ],
  'a renamed file in the background stays there, also through a second rename': [
    ['rename', 'renaming', 'startRenameTimer'],
    ['replaced by text behind', 'waiting'],
    ['rename', 'renaming', 'startRenameTimer'],
    ['replaced by text behind', 'waiting'],
    ['replaced by text', 'opening', 'openTargetAsTree'],
  ],
  'edits bring a renamed file to the front': [
    ['rename with edits', 'renaming*', 'startRenameTimer'],
    ['replaced by a tree behind', 'opening*', 'openTargetAsTree'],
    ['shown', 'ended'],
  ],
  'edits go straight to a file that opens as a tree': [
    ['rename with edits', 'renaming*', 'startRenameTimer'],
    ['replaced by a tree', 'opening*'],
    ['failed', 'ended', 'rescueEdits'],
  ],
  'a slow rename still takes its edits along': [
    ['rename with edits', 'renaming*', 'startRenameTimer'],
    ['overdue', 'renaming', 'resumeDocument'],
    ['replaced by text', 'opening*', 'openTargetAsTree'],
  ],
  'a failed rename gives its edits to no other tab': [
    ['rename with edits', 'renaming*', 'startRenameTimer'],
    ['overdue', 'renaming', 'resumeDocument'],
    ['shown', 'renaming'],
    ['saved as', 'savingAs*'],
  ],
  'edits that no tab takes are rescued': [
    ['rename with edits', 'renaming*', 'startRenameTimer'],
    ['closed', 'ended', 'rescueEdits'],
  ],
  'a byte document is saved as': [
    ['saved as', 'savingAs*'],
    ['text opens over it', 'savingAs*'],
    ['replaced by text', 'opening', 'openTargetAsTree'],
  ],
  'a tab outlasts Save As': [
    ['saved as', 'savingAs*'],
    ['edited', 'showing', 'resumeDocument'],
  ],
  'a view of text is saved as': [
    ['other text saved', 'savingAs'],
    ['still in front', 'savingAs'],
    ['replaced by text', 'opening', 'openTargetAsTree'],
  ],
  'another file is saved, and then opened': [
    ['other text saved', 'savingAs'],
    ['text opens over it', 'showing'],
    ['replaced by text', 'ended'],
  ],
  'another file is saved, and the tab is closed': [
    ['other text saved', 'savingAs'],
    ['replaced by text behind', 'ended'],
  ],
  'another file is saved before a switch': [
    ['other text saved', 'savingAs'],
    ['wish', 'switching', 'replacePanel'],
  ],
};

describe('a handover', () => {
  for (const [title, rows] of Object.entries(STORIES)) {
    it(title, () => {
      let state = { name: 'showing' };
      const seen = rows.map(([event]) => {
        const next = core.transition(state, EVENTS[event]);
        ({ state } = next);
        return [event, state.name + (core.pausesDocument(state) ? '*' : ''), ...(next.effect ? [next.effect] : [])];
      });
      assert.deepEqual(seen, rows);
    });
  }

  it('never ends with edits unless a tree has taken them or they are rescued, and ends when its tabs close', () =>
    check([fc.array(fc.constantFrom(...Object.values(EVENTS)), { maxLength: 12 })], (events) => {
      let state = { name: 'showing' };
      for (const event of [...events, EVENTS.closed]) {
        const next = core.transition(state, event);
        if (state.hasEdits && next.state.name === 'ended')
          assert.ok(event.type === 'treeShown' || next.effect === 'rescueEdits');
        if (next.effect) assert.notEqual(next.state, state);
        ({ state } = next);
      }
      assert.equal(state.name, 'ended');
    }));
});
