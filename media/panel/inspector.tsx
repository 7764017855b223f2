import type { JSX, RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import {
  type NodeDetails,
  formatCount,
  type Inspection,
  type InspectMode,
  type Marked,
  markHits,
  oneLine,
  shorten,
} from '../../src/core/webview';
import { LinkedText } from '../log/linked-text';
import { Highlighted, IconButton, Link } from '../shared/controls';
import { WarningsAndComments, FactList } from '../shared/facts';
import { handleTextInputKey } from '../shared/keys';
import { SchemaNotes } from '../shared/schema-notes';
import { useAsyncValue } from '../shared/use-async-value';
import type { Store } from '../store/store';
import { Formatted } from './formatted';

const DELAY_MS = 60;
const MATCH_MARGIN = 60;
/** The width of a hex view, in characters: its offsets and margins, and what each byte takes. */
const HEX_WIDTH = { fixed: 15.5, perByte: 4 };
/** The width in pixels of one character of the hex view's font. */
const CHARACTER_PIXELS = 6.7;

function modeName(mode: InspectMode, { modes }: Inspection): string {
  if (mode === 'text') return modes.includes('value') ? 'Decoded Text' : 'Text';
  if (mode === 'value') return modes.includes('formatted') ? 'Source' : 'Value';
  return { formatted: 'Formatted', hex: 'Hex', image: 'Image' }[mode];
}

/** How many bytes fit on a line of a hex view in an element. */
function useHexLineBytes(element: RefObject<HTMLElement | null>): number {
  const [bytes, setBytes] = useState(16);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const fitting = (contentRect.width / CHARACTER_PIXELS - HEX_WIDTH.fixed) / HEX_WIDTH.perByte;
      setBytes([32, 16, 8].find((count) => count <= fitting) ?? 4);
    });
    observer.observe(element.current as Element);
    return () => observer.disconnect();
  }, []);
  return bytes;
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
        onKeyDown={handleTextInputKey}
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

function FactsAndPaths({
  store,
  details,
  paths,
}: {
  store: Store;
  details: NodeDetails;
  paths: string[][];
}): JSX.Element {
  const isOpen = store.preferences.showsFacts ?? false;
  return (
    <details
      open={isOpen}
      onToggle={({ currentTarget: { open } }) => open !== isOpen && store.updatePreferences({ showsFacts: open })}
    >
      <summary>
        {details.type} <span class="remark">Facts and paths</span>
      </summary>
      <FactList facts={details.facts} />
      <dl class="facts paths">
        {paths.flatMap(([name, path]) => [
          <dt>{name}</dt>,
          <dd>
            <code>{oneLine(shorten(path, 500)) || '""'}</code>
            <IconButton icon="copy" label={`Copy ${name}`} onClick={() => void store.host.copyText(path)} />
          </dd>,
        ])}
      </dl>
    </details>
  );
}

/**
 * The panel's default content: the focused node's full value (as text, formatted, hex or an image, in pages), with its
 * warnings, schema notes, facts and paths.
 */
export function Inspector({ store }: { store: Store }): JSX.Element {
  const { features } = store;
  const { frame } = store.rows;
  const { isIndexed, size } = store.document.status;
  const node = frame?.focus?.node ?? -1;
  const element = useRef<HTMLDivElement>(null);
  const hexLineBytes = useHexLineBytes(element);
  const [choice, setChoice] = useState<{ node: number; mode?: InspectMode; page: number }>();
  const { mode, page = 0 } = choice?.node === node ? choice : {};
  const answer = useAsyncValue(
    async () => {
      const target = store.rows.target(node);
      const [details, paths, value] = await Promise.all([
        features.inspect.details(target),
        features.inspect.paths(target),
        features.inspect.value(target, mode, page, hexLineBytes),
      ]);
      return details && { node, details, paths, value };
    },
    [node, frame?.revision, frame?.find?.total, frame?.find?.state, isIndexed, size, mode, page, hexLineBytes],
    DELAY_MS,
  );
  // A newly shown value starts scrolled to its top, or to its first match.
  const shownKey = [answer?.node, answer?.value.mode, answer?.value.page].join();
  useLayoutEffect(() => {
    const [shown, match] = ['.full-value', 'mark'].map((selector) =>
      element.current?.querySelector<HTMLElement>(selector),
    );
    if (shown && match && match.offsetTop > shown.clientHeight - MATCH_MARGIN)
      shown.scrollTop = match.offsetTop - MATCH_MARGIN;
  }, [shownKey, frame?.find?.total === undefined, answer?.value.hits.length]);
  if (!answer) return <div class="content inspector" ref={element} />;
  const { details, paths, value } = answer;
  const drawText = (text: Marked): JSX.Element =>
    store.document.status.log ? <LinkedText store={store} text={text} /> : <Highlighted text={text} />;
  return (
    <div class="content inspector" ref={element}>
      <SchemaNotes store={store} node={node} delayMs={2 * DELAY_MS} />
      <WarningsAndComments details={details} />
      {details.beside?.some(Boolean) && (
        <pre class="log-prefix">
          {details.beside[0]} <span class="hint">{'{…}'}</span> {details.beside[1]}
        </pre>
      )}
      {details.fields.length > 0 && <FactList facts={details.fields} />}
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
      <div key={shownKey} class={`full-value as-${value.mode}`} tabIndex={0} role="region" aria-label="Value">
        {value.mode === 'image' ? (
          <img src={value.content} alt="The image in this value" />
        ) : value.mode === 'formatted' ? (
          <Formatted
            lines={value.lines}
            drawText={drawText}
            onGo={(to) => void store.rows.act({ type: 'jump', node: to })}
          />
        ) : (
          drawText(markHits(value.content, value.hits))
        )}
      </div>
      <FactsAndPaths store={store} details={details} paths={paths} />
    </div>
  );
}
