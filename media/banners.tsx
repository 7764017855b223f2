import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount, type LocatedProblem, MAX_PROBLEMS, plural } from '../src/core/webview';
import type { CombinedState, DerivedState, DocumentState, WebviewCommand } from '../src/protocol';
import { focusRows, Icon, IconButton, Link } from './shared/controls';
import type { Store } from './store/store';

/**
 * The banners under the header: conflicts with the file on disk, notices, problems in the content, and the reason why
 * the document is read-only. Most of their links run commands in the extension host.
 */

function Banner({ tone, children }: { tone: 'error' | 'warning' | 'info'; children: ComponentChildren }): JSX.Element {
  return (
    <div class={`banner ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
      <Icon name={tone} />
      {children}
    </div>
  );
}

function Links({ store, links }: { store: Store; links: Choice[] }): JSX.Element {
  return (
    <>
      {links.map(([label, command]) => (
        <Link label={label} onClick={() => store.run(command)} />
      ))}
    </>
  );
}

type Choice = [label: string, command: WebviewCommand];

const SAVE_AS: Choice = ['Save As…', 'saveAs'];
const RELOAD: Choice = ['Discard My Edits and Reload', 'reload'];
const APPLY_AGAIN: Choice = ['Apply My Edits to the New Content', 'applyAgain'];
const SHOW_EDITS: Choice = ['Show My Edits', 'showAddedText'];

function ChoiceBanner({ store, text, choices }: { store: Store; text: string; choices: Choice[] }): JSX.Element {
  return (
    <Banner tone="warning">
      <div class="text">{text}</div>
      {choices.length > 0 && (
        <div class="actions">
          <Links store={store} links={choices} />
        </div>
      )}
    </Banner>
  );
}

/** The text and the links of the banner about a conflict with the file on disk, or undefined if none is needed. */
function conflictOf({ status, isGrowing, canApplyAgain }: DocumentState): [string, Choice[]] | undefined {
  const { conflict, isDirty } = status;
  if (conflict === 'deleted') return ['This file has been deleted. This is what it held.', [SAVE_AS]];
  if (!isDirty) return undefined;
  const again = canApplyAgain ? [APPLY_AGAIN] : [];
  if (conflict === 'overwritten') {
    const text =
      'Another program has written into this file, so the content that your unsaved edits were made to is gone.';
    return [text, [...again, SHOW_EDITS, RELOAD]];
  }
  if (conflict === 'changed') {
    const text = 'This file has changed on disk, and you have unsaved edits to its earlier content.';
    return [text, [...again, ['Overwrite with My Version', 'overwrite'], SAVE_AS, RELOAD]];
  }
  if (conflict !== 'appended' && !isGrowing) return undefined;
  const risk = 'Saving keeps the lines added so far, but a program that holds the file open may lose its later ones.';
  return [`Another program has been adding to this file. ${risk}`, [['Save Anyway', 'overwrite'], SAVE_AS, RELOAD]];
}

function noticeChoices({ unappliedEdits: stranded }: DocumentState): Choice[] {
  return stranded ? [...(stranded === 'untried' ? [APPLY_AGAIN] : []), SHOW_EDITS, ['Dismiss', 'dismissNotice']] : [];
}

function textEditorChoices({ status }: DocumentState): Choice[] {
  return status.isDirty
    ? [
        ['Keep the Tree’s Edits', 'discardText'],
        ['Keep the Text’s Edits', 'reload'],
        ['Save the Tree As…', 'saveAs'],
      ]
    : [
        ['Save the Text', 'saveText'],
        ['Discard the Text’s Changes', 'discardText'],
      ];
}

function ProblemLine({ problem }: { problem: LocatedProblem }): JSX.Element {
  const { position, offset, message, snippet, isAboutFile } = problem;
  if (isAboutFile) return <div>{message}</div>;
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

export function isEmptyFile({ status, problems, combined }: DocumentState): boolean {
  return !combined && !status.hasRoot && problems.some(({ code }) => code === 'empty');
}

/** Lists the first problems in the file. Once hidden, the banner stays hidden until the problem codes change. */
function ProblemsBanner({ store }: { store: Store }): JSX.Element | null {
  const { problems, problemCount, status, readOnly, combined } = store.document;
  const [dismissed, setDismissed] = useState('');
  const identity = [...new Set(problems.map(({ code }) => code))].join();
  if (problems.every(({ code }) => code === 'empty') || dismissed === identity) return null;
  const total = Math.max(problemCount, status.errors + status.warnings);
  const step = (by: 1 | -1) => () => void store.rows.act({ type: 'nextProblem', by }).then(focusRows);
  const hasGuess = problems.some(({ code }) => code === 'guessed-encoding');
  const canRepair = status.format.isText && status.hasRoot && !readOnly && problems.some((each) => !each.isAboutFile);
  const isListing = !status.format.isText && status.hasRoot;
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
        {canRepair && <Links store={store} links={[['Repair…', 'repair']]} />}
        {!combined && (
          <Links store={store} links={[[isListing ? 'Open as Text Listing' : 'Open as Text', 'openAsText']]} />
        )}
        {status.hasRoot && !combined && (
          <span class="group">
            <IconButton icon="arrow-up" label="Previous Problem (Shift+F8)" onClick={step(-1)} />
            <IconButton icon="arrow-down" label="Next Problem (F8)" onClick={step(1)} />
            <IconButton
              icon="close"
              label="Hide"
              onClick={() => {
                setDismissed(identity);
                focusRows();
              }}
            />
          </span>
        )}
      </div>
    </Banner>
  );
}

function describeInput({ source, input, records = '$', conditions }: DerivedState): string {
  if (input === 'document') return source;
  const place = records === '$' ? source : `${records} in ${source}`;
  return `${input === 'each' ? 'each record' : 'all records'} of ${place}${conditions.length > 0 ? ` with ${conditions.join(', ')}` : ''}`;
}

/** Says how a derived document is made, leads back to its source, and warns while it is not up to date. */
function DerivedBanners({ store, derived }: { store: Store; derived: DerivedState }): JSX.Element {
  const { program, source, warnings, isEmpty, isOutOfDate, lacksEdits, progress, failure } = derived;
  const [back, again]: Choice[] = [
    [`Back to ${source}`, 'backToSource'],
    ['Run Again', 'runAgain'],
  ];
  const earlier = isOutOfDate ? ' This is the output of an earlier run.' : '';
  const running = progress === undefined ? '' : `Running again… ${Math.floor(progress * 100)}%`;
  return (
    <>
      <Banner tone="info">
        <div class="text">
          {isEmpty ? 'No output from' : 'The output of'} <code class="program">{program}</code> on{' '}
          {describeInput(derived)}. {warnings.join(' ')}
        </div>
        <div class="actions">
          {isOutOfDate && !failure && (
            <span class="out-of-date">
              <Icon name="warning" /> Out of date. {running}
            </span>
          )}
          {(running || (isOutOfDate && !failure)) && (
            <Links store={store} links={[running ? ['Stop', 'stopRunning'] : again]} />
          )}
          <Links store={store} links={store.document.status.hasRoot ? [back, ['Export…', 'export']] : [back]} />
        </div>
      </Banner>
      {lacksEdits && (
        <ChoiceBanner
          store={store}
          text={`This output lacks the unsaved edits of ${source}, which return once its tab is shown.`}
          choices={[back]}
        />
      )}
      {failure && <ChoiceBanner store={store} text={running || failure + earlier} choices={running ? [] : [again]} />}
    </>
  );
}

function describeCombined({ producer, fileCount, members }: CombinedState, isEmpty: boolean): string {
  const files = fileCount > 0 ? plural(fileCount, 'file') : 'the files';
  const chosen = Object.entries(members).map(([role, name]) => ` The ${role} is ${name}.`);
  if (isEmpty) return fileCount > 0 ? `There is nothing in ${files} yet.` : 'There are no files to read here yet.';
  if (producer === 'shards') return `The records of ${files}, in a row.`;
  return `The entries of ${files}${fileCount === 1 ? '' : ', merged by time'}.${chosen.join('')}`;
}

/** Says which files a combined document shows, and what was assumed or left out. */
function CombinedBanners({ store, combined }: { store: Store; combined: CombinedState }): JSX.Element {
  const { producer, isOneFile, notes, isReading, failure } = combined;
  const hasRecords = store.document.status.size > 0;
  const description = describeCombined(combined, !hasRecords);
  const again: Choice = ['Read Again', 'runAgain'];
  const links: (Choice | false)[] = [
    producer === 'logs' && isOneFile && ['Read the Whole Folder', 'readWholeFolder'],
    producer === 'logs' && hasRecords && ['Choose Members…', 'chooseLogMembers'],
    isReading ? ['Stop', 'stopRunning'] : again,
    producer === 'shards' && hasRecords && ['Export…', 'export'],
  ];
  if (failure)
    return (
      <ChoiceBanner
        store={store}
        text={failure + (hasRecords ? ' This is what was read before.' : '')}
        choices={[again]}
      />
    );
  return (
    <Banner tone="info">
      {notes.length === 0 ? (
        <div class="text">{description}</div>
      ) : (
        <details class="text">
          <summary>
            {description}{' '}
            <span class="notes">
              {notes.length > 1 && `${notes.length} notes: `}
              {notes.join(' ')}
            </span>
          </summary>
          {notes.map((note) => (
            <p>{note}</p>
          ))}
        </details>
      )}
      <div class={`actions ${isReading ? '' : 'wide-only'}`}>
        <Links store={store} links={links.filter((link) => link !== false)} />
      </div>
    </Banner>
  );
}

export function Banners({ store }: { store: Store }): JSX.Element {
  const state = store.document;
  const { readOnly, isBlockedByTextEditor: isHeldBack, notice, status, derived, combined } = state;
  const failure = status.conflict ? undefined : status.failure;
  const conflict = conflictOf(state);
  return (
    <div class="banners">
      {conflict && <ChoiceBanner store={store} text={conflict[0]} choices={conflict[1]} />}
      {notice && <ChoiceBanner store={store} text={notice} choices={noticeChoices(state)} />}
      {failure && <ChoiceBanner store={store} text={failure} choices={[]} />}
      <ProblemsBanner store={store} />
      {readOnly && isHeldBack && <ChoiceBanner store={store} text={readOnly} choices={textEditorChoices(state)} />}
      {derived && <DerivedBanners store={store} derived={derived} />}
      {combined && <CombinedBanners store={store} combined={combined} />}
      {readOnly && !derived && !combined && !isHeldBack && status.hasRoot && (
        <Banner tone="info">
          <div class="text">{readOnly}</div>
          {status.packing && (
            <div class="actions">
              <Links store={store} links={[['Save Unpacked As…', 'saveUnpacked']]} />
            </div>
          )}
        </Banner>
      )}
    </div>
  );
}
