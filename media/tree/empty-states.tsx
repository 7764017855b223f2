import type { JSX } from 'preact';
import { isContainerName } from '../../src/core/webview';
import { focusRows, Link } from '../shared/controls';
import type { Store } from '../store/store';

/** The placeholders for an empty file and an empty root, with links that add the first content. */

/** Shown in place of the tree if the file has no content. */
export function EmptyFile({ store }: { store: Store }): JSX.Element {
  return (
    <div class="beginning">
      <p>This file is empty.</p>
      {!store.document.readOnly && (
        <div class="line">
          {store.document.status.format.isData ? (
            <>
              <Link label="Start with an Object" onClick={() => store.run('startWithObject')} />
              <Link label="Start with an Array" onClick={() => store.run('startWithArray')} />
              <Link label="Paste" onClick={() => store.run('startWithClipboard')} />
            </>
          ) : (
            <Link label="Start with a Root List" onClick={() => store.run('startWithList')} />
          )}
        </div>
      )}
    </div>
  );
}

/** Shown under the root's row if the root has no children. */
export function EmptyRoot({ store }: { store: Store }): JSX.Element | null {
  const { rows: [root] = [], rowCount, find } = store.rows.frame ?? {};
  const { readOnly, status } = store.document;
  if (rowCount !== 1 || find || readOnly || !isContainerName(root?.kind) || root.count) return null;
  const insert = (): void => {
    focusRows();
    store.field.beginAfterCommand('insertChild');
  };
  const noun = root.kind === 'object' ? 'a Member' : status.hasLines ? 'a Record' : 'an Entry';
  return (
    <div class="beginning below-root">
      <p>There is nothing in it yet.</p>
      <div class="line">
        {status.format.isData ? (
          <Link label={`Add ${noun}`} onClick={insert} />
        ) : (
          <>
            <Link label="Add a Chunk…" onClick={() => store.run('addChunk')} />
            <Link label="Add a List…" onClick={() => store.run('addList')} />
            <Link label="Add an Attribute…" onClick={() => store.run('addAttribute')} />
          </>
        )}
        <Link label="Paste" onClick={() => store.run('paste')} />
      </div>
    </div>
  );
}
