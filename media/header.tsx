import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatCount, formatSize, plural } from '../src/core/webview';
import { describeValidation, verdictIcon } from './panel/validation';
import { focusRows, Icon, IconButton, Link } from './shared/controls';
import { explore } from './store/explore';
import type { Store } from './store/store';

/**
 * The bar at the top of a tab: back and forward, the breadcrumb, the document's status, the Follow toggle, and the
 * buttons that switch between tree and table or open a report.
 */

function Breadcrumb({ store }: { store: Store }): JSX.Element {
  const element = useRef<HTMLElement>(null);
  const crumbs = store.rows.frame?.crumbs ?? [];
  useLayoutEffect(() => element.current?.scrollTo({ left: element.current.scrollWidth }), [crumbs.at(-1)?.node]);
  const reveal = (node: number): void => {
    store.table.hide();
    void store.rows.act({ type: 'jump', node }).then(focusRows);
  };
  return (
    <nav class="breadcrumb" aria-label="Path of the selected node" ref={element}>
      {crumbs.map(({ node, depth, label }, index) => [
        index > 0 && <Icon name={depth === crumbs[index - 1].depth + 1 ? 'chevron-right' : 'ellipsis'} />,
        <button aria-current={index === crumbs.length - 1 ? 'location' : undefined} onClick={() => reveal(node)}>
          {label.trim() !== '' ? label : depth === 0 ? 'root' : `"${label}"`}
        </button>,
      ])}
    </nav>
  );
}

const FOLLOW_LABELS = { off: 'Follow', on: 'Following', paused: 'Paused' };
const FOLLOW_TITLES = {
  off: 'Keep the newest record in view',
  on: 'Stop following',
  paused: 'Go on following the newest record',
};

function FollowToggle({ store }: { store: Store }): JSX.Element {
  const state = store.rows.frame?.following ?? 'off';
  return (
    <button
      class="link follow"
      title={FOLLOW_TITLES[state]}
      aria-pressed={state === 'on'}
      onClick={() => void store.rows.act({ type: 'follow' }).then(focusRows)}
    >
      <Icon name={state === 'paused' ? 'debug-pause' : 'fold-down'} /> {FOLLOW_LABELS[state]}
    </button>
  );
}

/** Buttons that show the number of schema problems and the validation status, and lead to the details. */
function SchemaStatus({ store }: { store: Store }): JSX.Element {
  const { validation, diagnosed = 0, revision = 0 } = store.rows.frame ?? {};
  const goToNext = (): void => {
    store.table.hide();
    void store.rows.act({ type: 'nextProblem', by: 1 }).then(focusRows);
  };
  return (
    <>
      {diagnosed > 0 && (
        <button class="link verdict" title="Go to Next Problem (F8)" onClick={goToNext}>
          <Icon name="warning" /> {plural(diagnosed, 'problem')}
        </button>
      )}
      {validation && (
        <button
          class="link verdict"
          title={`Against ${validation.name}`}
          onClick={() => store.setPanes({ report: { type: 'validation', revision } })}
        >
          <Icon name={verdictIcon(validation)} /> {describeValidation(validation)}
        </button>
      )}
    </>
  );
}

function ViewButtons({ store }: { store: Store }): JSX.Element {
  const { isShown } = store.table;
  const { report } = store.panes;
  const toggle = (type: string, show: () => void) => () =>
    report?.type === type ? store.setPanes({ report: undefined }) : show();
  return (
    <div class="views">
      <span class="switch" role="group" aria-label="View">
        <button aria-pressed={!isShown} onClick={() => store.showTree()}>
          <Icon name="list-tree" /> Tree
        </button>
        <button aria-pressed={isShown} onClick={() => store.showTable(false)}>
          <Icon name="table" /> Table
        </button>
      </span>
      <IconButton
        icon="graph"
        label="Count Values"
        pressed={report?.type === 'counts'}
        onClick={toggle('counts', () => explore(store, 'count'))}
      />
      <IconButton
        icon="symbol-structure"
        label="Show Shape"
        pressed={report?.type === 'shape'}
        onClick={toggle('shape', () => store.run('showShape'))}
      />
    </div>
  );
}

export function HeaderBar({ store }: { store: Store }): JSX.Element {
  const { isIndexed, progress, size, encoding, encodingName, failure, packing, hasLines, pendingBytes } =
    store.document.status;
  const { unfinishedLine: waitsAt } = store.document;
  const canGo = store.rows.frame?.canGo;
  const isIndexing = !isIndexed && !failure;
  const isFollowed = (store.rows.frame?.following ?? 'off') !== 'off';
  const activity = packing ? 'Unpacking' : store.document.combined ? 'Reading' : 'Indexing';
  const isHeld =
    store.document.combined !== undefined && store.table.isShown && store.table.state?.anchor !== undefined;
  useLayoutEffect(() => void store.host.holdRecords.asEvent(isHeld), [isHeld]);
  const percent = Math.floor(progress * 100);
  return (
    <div class="header">
      {canGo && store.document.status.hasRoot && (
        <span class="group wide-only">
          <IconButton
            icon="arrow-left"
            label="Go Back (Alt+Left)"
            disabled={!canGo.back}
            onClick={() => store.navigateHistory('back')}
          />
          <IconButton
            icon="arrow-right"
            label="Go Forward (Alt+Right)"
            disabled={!canGo.forward}
            onClick={() => store.navigateHistory('forward')}
          />
        </span>
      )}
      <Breadcrumb store={store} />
      <div class="status">
        {waitsAt !== undefined && (
          <span title="The tree shows the text as it last was without an error.">
            <Icon name="edit" /> Line {formatCount(waitsAt)} is unfinished
          </span>
        )}
        {isIndexing && (
          <span>
            {activity} {percent}%
          </span>
        )}
        {isHeld && <span title="They come in when a single cell is selected.">New records wait</span>}
        {pendingBytes > 0 && <span title="It is shown once its writer has finished it.">A line is being written</span>}
        {(store.rows.frame?.selectedCount ?? 0) > 1 && <span>{store.rows.frame?.selectedCount} selected</span>}
        <SchemaStatus store={store} />
        {store.document.status.log === 'likely' && store.document.isOnDisk && (
          <Link label="Read as Log" onClick={() => store.run('readAsLog')} />
        )}
        {encoding !== 'utf8' && <Link label={encodingName} onClick={() => store.run('reopenWithEncoding')} />}
        {!store.document.combined && <span class="wide-only">{formatSize(size)}</span>}
        {((hasLines && !packing) || isFollowed) && <FollowToggle store={store} />}
      </div>
      {store.document.status.hasRoot && <ViewButtons store={store} />}
      {isIndexing && (
        <div
          class="progress"
          role="progressbar"
          aria-label={activity}
          aria-valuenow={percent}
          style={{ width: `${percent}%` }}
        />
      )}
    </div>
  );
}
