import type { JSX } from 'preact';
import { IconButton } from '../shared/controls';
import { toggleKeyLabel } from '../shared/keys';
import type { Store } from '../store/store';

interface Props {
  store: Store;
  /** The search is for text, as opposed to a query or a request that a command has set. */
  isText: boolean;
  canReplace: boolean;
}

/** The buttons to the right of the find input: previous and next match, filter, options, replace, export and close. */
export function FindButtons({ store, isText, canReplace }: Props): JSX.Element {
  const { find } = store;
  const { form } = find;
  const { search, filter, replacement } = form;
  const status = store.rows.frame?.find;
  const hasMatches = (status?.kept ?? 0) > 0;
  return (
    <span class="group">
      {status?.state === 'running' && status.progress > 0 && (
        <IconButton
          icon="debug-stop"
          label="Stop Searching"
          onClick={() => void store.rows.act({ type: 'stopFind' })}
        />
      )}
      <IconButton
        icon="arrow-up"
        label="Previous Match (Shift+Enter)"
        disabled={!hasMatches}
        onClick={() => find.goToMatch(-1)}
      />
      <IconButton
        icon="arrow-down"
        label="Next Match (Enter)"
        disabled={!hasMatches}
        onClick={() => find.goToMatch(1)}
      />
      <IconButton
        icon="filter"
        label={`Show Only Matches (${toggleKeyLabel('L')})`}
        pressed={filter}
        onClick={() => find.change({ filter: !filter })}
      />
      <IconButton
        icon="add"
        label="Keep as a Condition (Alt+Enter)"
        disabled={!find.canKeep || status?.error !== undefined}
        onClick={() => find.keepAsCondition()}
      />
      {isText && (
        <IconButton
          icon="settings"
          label="Search Options"
          pressed={form.showsOptions}
          onClick={() =>
            find.change({
              showsOptions: !form.showsOptions,
              search: { ...search, within: undefined, kind: undefined, scope: undefined, order: undefined },
            })
          }
        />
      )}
      {canReplace && (
        <IconButton
          icon="replace"
          label="Toggle Replace"
          pressed={replacement !== undefined}
          onClick={() => find.change({ replacement: replacement === undefined ? '' : undefined })}
        />
      )}
      {!store.document.readOnly && (
        <IconButton icon="edit" label="Edit All Matches…" disabled={!hasMatches} onClick={() => store.run('editAll')} />
      )}
      <IconButton icon="copy" label="Copy Results" disabled={!hasMatches} onClick={() => store.run('copyResults')} />
      <IconButton
        icon="save-as"
        label="Export Results"
        disabled={!hasMatches}
        onClick={() => store.run('exportResults')}
      />
      <IconButton icon="close" label="Close (Escape)" onClick={() => find.close()} />
    </span>
  );
}
