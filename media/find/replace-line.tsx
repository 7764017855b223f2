import type { JSX, RefObject } from 'preact';
import { IconButton } from '../shared/controls';
import { commandKeyLabel, consume, handleTextInputKey } from '../shared/keys';
import type { FindStore } from '../store/find';

interface Props {
  find: FindStore;
  field: RefObject<HTMLInputElement | null>;
  hasMatches: boolean;
}

/** The find bar's line with the replacement input, and the Replace and Replace All buttons. */
export function ReplaceLine({ find, field, hasMatches }: Props): JSX.Element {
  const { search, replacement } = find.form;
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter') return handleTextInputKey(event);
    consume(event);
    find.replace(event.ctrlKey || event.metaKey);
  };
  return (
    <div class="line">
      <div class="field">
        <input
          ref={field}
          aria-label="Replace"
          placeholder={search.regex ? 'Replace ($1 for a group)' : 'Replace'}
          spellcheck={false}
          value={replacement}
          onInput={(event) => find.change({ replacement: event.currentTarget.value })}
          onKeyDown={onKeyDown}
        />
      </div>
      <span class="group">
        <IconButton icon="replace" label="Replace (Enter)" disabled={!hasMatches} onClick={() => find.replace(false)} />
        <IconButton
          icon="replace-all"
          label={`Replace All (${commandKeyLabel('Enter')})`}
          disabled={!hasMatches}
          onClick={() => find.replace(true)}
        />
      </span>
    </div>
  );
}
