import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount, type Inspection, type InspectMode, oneLine, shorten } from '../../src/core/webview';
import { IconButton, Link } from '../parts/controls';
import { Facts } from '../parts/facts';
import { runFieldKey } from '../parts/keys';
import { SchemaNotes } from '../parts/schema-notes';
import { useAnswer } from '../parts/use-answer';
import type { Store } from '../store/store';

const DELAY_MS = 60;

function modeName(mode: InspectMode, { modes }: Inspection): string {
  if (mode === 'text') return modes.includes('value') ? 'Decoded Text' : 'Text';
  return { value: 'Value', hex: 'Hex', image: 'Image' }[mode];
}

function Pager({ page, pages, onPage }: { page: number; pages: number; onPage(page: number): void }): JSX.Element {
  return (
    <span class="group pager">
      <IconButton icon="chevron-left" label="Previous Page" disabled={page === 0} onClick={() => onPage(page - 1)} />
      <input
        type="number"
        aria-label="Page"
        min={1}
        max={pages}
        value={page + 1}
        onKeyDown={runFieldKey}
        onChange={(event) => onPage((event.currentTarget.valueAsNumber || 1) - 1)}
      />
      of {formatCount(pages)}
      <IconButton
        icon="chevron-right"
        label="Next Page"
        disabled={page === pages - 1}
        onClick={() => onPage(page + 1)}
      />
    </span>
  );
}

export function Inspector({ store }: { store: Store }): JSX.Element | null {
  const { features, host } = store;
  const { frame } = store.rows;
  const node = frame?.focus?.node ?? -1;
  const [choice, setChoice] = useState<{ node: number; mode?: InspectMode; page: number }>();
  const { mode, page = 0 } = choice?.node === node ? choice : {};
  const answer = useAnswer(
    async () => {
      const target = store.rows.target(node);
      const [details, paths, value] = await Promise.all([
        features.inspect.details(target),
        features.inspect.paths(target),
        features.inspect.value(target, mode, page),
      ]);
      return details && { details, paths, value };
    },
    [node, frame?.revision, store.document.status.isIndexed, store.document.status.size, mode, page],
    DELAY_MS,
  );
  if (!answer) return null;
  const { details, paths, value } = answer;
  return (
    <div class="content inspector">
      <SchemaNotes store={store} node={node} delayMs={2 * DELAY_MS} />
      {(value.modes.length > 1 || value.pages > 1 || value.holdsJson) && (
        <div class="line">
          {value.modes.length > 1 && (
            <span class="group">
              {value.modes.map((each) => (
                <button
                  class="tab"
                  aria-pressed={each === value.mode}
                  onClick={() => setChoice({ node, mode: each, page: 0 })}
                >
                  {modeName(each, value)}
                </button>
              ))}
            </span>
          )}
          {value.pages > 1 && (
            <Pager
              page={value.page}
              pages={value.pages}
              onPage={(to) => setChoice({ node, mode: value.mode, page: to })}
            />
          )}
          {value.holdsJson && <Link label="Open as Tree" onClick={() => store.run('openEmbedded')} />}
        </div>
      )}
      {value.mode === 'image' ? (
        <img src={value.content} alt="The image in this value" />
      ) : (
        value.modes.length > 0 && (
          <pre class={`full-value ${value.mode}`} tabIndex={0} role="region" aria-label="Value">
            {value.content}
          </pre>
        )
      )}
      <Facts details={details} />
      <dl class="facts paths">
        {paths.flatMap(([name, path]) => [
          <dt>{name}</dt>,
          <dd>
            <code>{oneLine(shorten(path, 500)) || '""'}</code>
            <IconButton icon="copy" label={`Copy ${name}`} onClick={() => void host.copyText(path)} />
          </dd>,
        ])}
      </dl>
    </div>
  );
}
