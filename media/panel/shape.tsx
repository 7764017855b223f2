import type { JSX } from 'preact';
import { formatCount, isContainerName, type ShapeLine } from '../../src/core/webview';
import type { Report } from '../../src/protocol';
import { Icon, Link } from '../parts/controls';
import type { Store } from '../store/store';
import { LineList } from './line-list';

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

export function ShapeView({ store, report }: { store: Store; report: Report & { type: 'shape' } }): JSX.Element {
  const { lines, schema, types, isPartial } = report.shape;
  // A click on one of a line's types finds only the nodes of that type.
  const find = ({ steps, label, kinds }: ShapeLine, target: Element | undefined, isAlternative: boolean): void => {
    if (isAlternative || target?.closest('.to-counts'))
      return void store.inTurn(async () =>
        store.showCounts(await store.features.counts.memberOfShape(report.from, steps)),
      );
    const clicked = target?.closest<HTMLElement>('[data-kind]')?.dataset.kind;
    const kind = kinds.find((each) => each.kind === clicked)?.kind;
    const finding = {
      request: { mode: 'shape', steps, kind },
      from: report.from,
      label: kind ? `${label} as ${kind}` : label,
    } as const;
    store.show({ finding });
  };
  return (
    <>
      {isPartial && <p class="hint">This is of the start of the document. The rest has not been read yet.</p>}
      {schema && types && (
        <div class="line">
          <Link label="Copy as JSON Schema" onClick={() => void store.host.copyText(schema)} />
          <Link label="Copy as TypeScript" onClick={() => void store.host.copyText(types)} />
          {report.from.length === 0 && <Link label="Validate with It" onClick={() => store.run('validateWithShape')} />}
        </div>
      )}
      <LineList label="Paths" lines={lines} draw={drawLine} onChoose={find} />
    </>
  );
}
