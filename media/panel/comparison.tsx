import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatCount, type ListedDifference, plural } from '../../src/core/webview';
import type { PanelReport } from '../../src/protocol';
import { Icon, Link } from '../shared/controls';
import type { Store } from '../store/store';
import { LineList } from './line-list';

const ICONS = { added: 'diff-added', removed: 'diff-removed', changed: 'diff-modified', moved: 'diff-renamed' };

function drawDifference({ change, path, before, after }: ListedDifference): JSX.Element {
  return (
    <div class={`difference ${change}`}>
      <Icon name={ICONS[change]} />
      <span class="unseen">{change}</span>
      <code>{path}</code>
      <span class="values">{[before, after].filter((value) => value !== undefined).join(' → ')}</span>
    </div>
  );
}

/** The panel's report for Compare with File: a list of differences. Choosing one goes to its node in the tree. */
export function ComparisonView({
  store,
  report,
}: {
  store: Store;
  report: PanelReport & { type: 'comparison' };
}): JSX.Element {
  const { listed, total, partial, caveats } = report.comparison;
  const summary = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    if (total === 0) summary.current?.focus();
  }, []);
  const reveal = ({ node }: ListedDifference): void => {
    if (report.revision !== store.document.status.revision)
      return store.showMessage('Compare again to go to a difference.');
    store.table.hide();
    void store.rows.act({ type: 'jump', node });
  };
  return (
    <>
      <div class="line">
        <span role="status" ref={summary} tabIndex={-1}>
          {total === 0 ? 'No differences' : plural(total, 'difference')}
          {partial && ' in what could be read'}
          {total > listed.length && `, of which ${formatCount(listed.length)} are listed`}
        </span>
        {total > 0 && !partial && store.document.status.format.isData && (
          <Link label="Copy as JSON Patch" onClick={() => store.run('copyPatch')} />
        )}
      </div>
      {caveats.map((caveat) => (
        <p class="hint">{caveat}</p>
      ))}
      {total > 0 && (
        <LineList store={store} label="Differences" lines={listed} draw={drawDifference} onChoose={reveal} />
      )}
    </>
  );
}
