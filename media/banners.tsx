import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { LocatedProblem } from '../src/core/document/details';
import { MAX_PROBLEMS } from '../src/core/limits';
import { formatCount, plural } from '../src/core/wording';
import type { WebviewCommand } from '../src/protocol';
import { focusRows, Icon, IconButton, Link } from './parts/controls';
import type { Store } from './store';

function Banner({ tone, children }: { tone: 'error' | 'warning' | 'info'; children: ComponentChildren }): JSX.Element {
  return (
    <div class={`banner ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
      <Icon name={tone} />
      {children}
    </div>
  );
}

function Links({ store, links }: { store: Store; links: [string, WebviewCommand][] }): JSX.Element {
  return (
    <>
      {links.map(([label, command]) => (
        <Link label={label} onClick={() => store.run(command)} />
      ))}
    </>
  );
}

function ConflictBanner({ store }: { store: Store }): JSX.Element | null {
  const { conflict, isDirty } = store.document.status;
  if (!conflict || (!isDirty && conflict !== 'deleted')) return null;
  const reload: [string, WebviewCommand] = ['Discard My Edits and Reload', 'reload'];
  const saveAs: [string, WebviewCommand] = ['Save As…', 'saveAs'];
  const choices: Record<typeof conflict, [string, [string, WebviewCommand][]]> = {
    changed: [
      'This file has changed on disk, and you have unsaved edits to its earlier content.',
      [['Overwrite with My Version', 'overwrite'], saveAs, reload],
    ],
    deleted: ['This file has been deleted. This is what it held.', [saveAs]],
    overwritten: [
      'Another program has written into this file, so the content that your unsaved edits were made to is gone.',
      [['Show the Text I Added', 'showAddedText'], reload],
    ],
  };
  const [text, links] = choices[conflict];
  return (
    <Banner tone="warning">
      <div class="text">{text}</div>
      <div class="actions">
        <Links store={store} links={links} />
      </div>
    </Banner>
  );
}

function ProblemLine({ problem }: { problem: LocatedProblem }): JSX.Element {
  const { position, offset, message, snippet, code } = problem;
  if (code === 'guessed-encoding') return <div>{message}</div>;
  const place = position
    ? `Line ${formatCount(position.line + 1)}, column ${formatCount(position.character + 1)}`
    : `Byte ${formatCount(offset)}`;
  return (
    <div>
      <strong>{place}:</strong> {message}{' '}
      {snippet.some(Boolean) && (
        <code class="snippet">
          {snippet[0]}
          <span class="here">{snippet[1] || ' '}</span>
        </code>
      )}
    </div>
  );
}

function ProblemsBanner({ store }: { store: Store }): JSX.Element | null {
  const { problems, problemCount, status } = store.document;
  const [dismissed, setDismissed] = useState('');
  const identity = [...new Set(problems.map(({ code }) => code))].join();
  if (problems.length === 0 || dismissed === identity) return null;
  const total = Math.max(problemCount, status.errors + status.warnings);
  const step = (by: 1 | -1) => () => void store.act({ type: 'nextProblem', by }).then(focusRows);
  const hasGuess = problems.some(({ code }) => code === 'guessed-encoding');
  const isListing = status.format === 'nlf' && status.hasRoot;
  return (
    <Banner tone={status.errors > 0 ? 'error' : 'warning'}>
      <div class="text">
        {problems.map((problem) => (
          <ProblemLine problem={problem} />
        ))}
      </div>
      <div class="actions">
        {total > 1 && (
          <Link
            label={plural(total, 'problem') + (total > MAX_PROBLEMS ? ` (${formatCount(MAX_PROBLEMS)} listed)` : '')}
            onClick={() => store.run('showProblems')}
          />
        )}
        {hasGuess && <Links store={store} links={[['Reopen with Encoding', 'reopenWithEncoding']]} />}
        <Links store={store} links={[[isListing ? 'Open as Text Listing' : 'Open as Text', 'openAsText']]} />
        {status.hasRoot && (
          <span class="group">
            <IconButton icon="arrow-up" label="Previous Problem (Shift+F8)" onClick={step(-1)} />
            <IconButton icon="arrow-down" label="Next Problem (F8)" onClick={step(1)} />
            <IconButton icon="close" label="Hide" onClick={() => (setDismissed(identity), focusRows())} />
          </span>
        )}
      </div>
    </Banner>
  );
}

export function Banners({ store }: { store: Store }): JSX.Element {
  const { readOnly, notice, status } = store.document;
  const failure = status.conflict ? undefined : status.failure;
  return (
    <div class="banners">
      <ConflictBanner store={store} />
      {[notice, failure].map(
        (text) =>
          text && (
            <Banner tone="warning">
              <div class="text">{text}</div>
            </Banner>
          ),
      )}
      <ProblemsBanner store={store} />
      {readOnly && status.hasRoot && (
        <Banner tone="info">
          <div class="text">{readOnly}</div>
        </Banner>
      )}
    </div>
  );
}
