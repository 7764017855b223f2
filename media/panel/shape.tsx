import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { formatCount, isContainerName, type ShapeLine, type ShapeStep } from '../../src/core/webview';
import type { PanelReport, BulkTarget } from '../../src/protocol';
import { Icon, Link } from '../shared/controls';
import type { Store } from '../store/store';
import { LineList } from './line-list';

const MAX_AUTO_REFRESH_BYTES = 2 ** 24;
const REFRESH_DELAY_MS = 200;

function percent(share: number): string {
  return share < 0.01 ? 'under 1%' : `${Math.min(99, Math.round(share * 100))}%`;
}

function drawLine({ depth, label, kinds, count, presence, range, example, cautions }: ShapeLine): JSX.Element {
  return (
    <div class="shape-line" style={{ paddingLeft: `${Math.min(depth, 12) * 14}px` }}>
      <span class={kinds.length > 0 ? 'label key' : 'label variant'}>{label}</span>
      {depth > 0 && kinds.some(({ kind }) => !isContainerName(kind)) && (
        <span class="to-counts" title="Count Values (Shift+Enter)">
          <Icon name="graph" />
        </span>
      )}
      {kinds.map(({ kind, count: ofKind }) => (
        <span class={`type ${kind}`} data-kind={kind}>
          {kind}
          {kinds.length > 1 && ` ×${formatCount(ofKind)}`}
        </span>
      ))}
      {kinds.length < 2 && <span class="remark">×{formatCount(count)}</span>}
      {presence !== undefined && <span class="badge">in {percent(presence)}</span>}
      {range && <span class="remark">{range}</span>}
      {example && example !== range && <span class="remark example">e.g. {example}</span>}
      {cautions.map((caution) => (
        <span class="caution">
          <Icon name="warning" /> {caution}
        </span>
      ))}
    </div>
  );
}

/** Returns whether the shape is out of date. For a small document, also requests a new shape automatically. */
function useStaleness(store: Store, report: PanelReport & { type: 'shape' }): boolean {
  const { revision, size, isIndexed } = store.document.status;
  const { conditions = [], key, error } = store.rows.frame?.result ?? {};
  const now = conditions.length > 0 ? key : '';
  const { follows } = report;
  const isStale =
    report.revision !== revision ||
    (follows !== undefined && (follows.key !== now || (isIndexed && follows.size !== size)));
  useEffect(() => {
    if (!isStale || !follows || size > MAX_AUTO_REFRESH_BYTES || error) return undefined;
    const timer = setTimeout(() => void store.host.run('showShape', true), REFRESH_DELAY_MS);
    return () => clearTimeout(timer);
  }, [isStale, now, revision, report]);
  return isStale;
}

/**
 * The panel's report for Show Shape: one line for each path, with its types and counts. Choosing a line finds its
 * nodes, or with Shift counts its values.
 */
export function ShapeView({ store, report }: { store: Store; report: PanelReport & { type: 'shape' } }): JSX.Element {
  const { from, shape } = report;
  const { lines, schema, types, isPartial } = shape;
  const isStale = useStaleness(store, report);
  const count = async (steps: ShapeStep[]): Promise<void> => {
    const inRows = steps
      .slice(1)
      .flatMap((step) => (typeof step !== 'object' ? [step] : 'every' in step ? [true as const] : []));
    await store.countMember(from ? await store.features.result.memberOfShape(from, steps) : { steps: inRows });
  };
  // A click on one of a line's types finds only the nodes of that type.
  const find = ({ steps, label, kinds }: ShapeLine, target: Element | undefined, isAlternative: boolean): void => {
    if (isAlternative || target?.closest('.to-counts')) return void store.enqueue(() => count(steps));
    const clicked = target?.closest<HTMLElement>('[data-kind]')?.dataset.kind;
    const kind = steps.length > 0 || from ? kinds.find((each) => each.kind === clicked)?.kind : undefined;
    const finding = from
      ? ({ request: { mode: 'shape', steps, kind }, from } as const)
      : ({
          request: { mode: 'shape', steps: steps.slice(1), kind, isInRows: true },
          keepsQuery: true,
          filter: false,
        } as const);
    store.find.open({ ...finding, label: kind ? `${label} as ${kind}` : label });
  };
  const menuOf = ({ steps, label: name }: ShapeLine): { section: string; subject: BulkTarget } | undefined =>
    typeof steps.at(-1) !== 'string' || isStale
      ? undefined
      : {
          section: 'member',
          subject: from
            ? { rows: { node: from }, steps, name }
            : { rows: { result: true }, steps: steps.slice(1), name },
        };
  return (
    <>
      {isStale && (
        <p class="hint">
          The document or the result has changed since.{' '}
          <Link label="Summarise Again" onClick={() => void store.host.run('showShape', true)} />
        </p>
      )}
      {isPartial && <p class="hint">This is of the start of the document. The rest has not been read yet.</p>}
      {schema && types && (
        <div class="line">
          <Link label="Copy as JSON Schema" onClick={() => void store.host.copyText(schema)} />
          <Link label="Copy as TypeScript" onClick={() => void store.host.copyText(types)} />
          {from?.length === 0 && <Link label="Validate with It" onClick={() => store.run('validateWithShape')} />}
        </div>
      )}
      <LineList store={store} menuOf={menuOf} label="Paths" lines={lines} draw={drawLine} onChoose={find} />
    </>
  );
}
