import type { JSX } from 'preact';
import type { Comparison, ListedDifference } from '../../src/core/compare/report';
import { formatCount, plural } from '../../src/core/wording';
import { Icon, Link } from '../parts/controls';
import type { Store } from '../store';
import { LineList } from './line-list';

const ICONS = { added: 'diff-added', removed: 'diff-removed', changed: 'diff-modified' };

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

export function ComparisonView({ store, comparison }: { store: Store; comparison: Comparison }): JSX.Element {
  const { listed, total, partial } = comparison;
  const reveal = ({ address }: ListedDifference): void => {
    store.set({ table: undefined });
    void store.act({ type: 'revealAddress', address });
  };
  return (
    <>
      <div class="line">
        <span role="status">
          {total === 0 ? 'No differences' : plural(total, 'difference')}
          {total > listed.length && `, of which ${formatCount(listed.length)} are listed`}
        </span>
        {total > 0 && store.document.status.format === 'json' && (
          <Link label="Copy as JSON Patch" onClick={() => store.run('copyPatch')} />
        )}
      </div>
      {partial && <p class="hint">One of the files is damaged. Only what could be read was compared.</p>}
      {total > 0 && <LineList label="Differences" lines={listed} draw={drawDifference} onChoose={reveal} />}
    </>
  );
}
