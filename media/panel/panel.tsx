import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { focusRows, IconButton } from '../shared/controls';
import { consume } from '../shared/keys';
import type { Store } from '../store/store';
import { ComparisonView } from './comparison';
import { CountsView } from './counts';
import { Inspector } from './inspector';
import { ShapeView } from './shape';
import { ValidationView } from './validation';

const TITLES = { inspector: 'Inspector', shape: 'Shape', counts: 'Counts', validation: 'Validation' };

/** The resizable panel beside the rows, or below them in a narrow tab. It shows the inspector or one report. */
export function Panel({ store }: { store: Store }): JSX.Element {
  const { report } = store.panes;
  const isLive = !report || report.type === 'counts' || report.type === 'validation';
  const name = !isLive || (report?.type === 'counts' && report.counting.of) ? 'report' : 'inspector';
  const [shares, setShares] = useState(store.preferences.shares ?? { inspector: 0.38, report: 0.5 });
  const title = report?.type === 'comparison' ? `Changes from ${report.against}` : TITLES[report?.type ?? 'inspector'];
  const close = (): void => {
    if (report) store.setPanes({ report: undefined });
    else store.showInspector(false);
    focusRows();
  };
  const onSash = (event: PointerEvent): void => {
    const sash = event.currentTarget as HTMLElement;
    if (event.type === 'pointerdown') sash.setPointerCapture(event.pointerId);
    if (!sash.hasPointerCapture(event.pointerId)) return;
    const { right, bottom, width, height } = (sash.closest('.body') as Element).getBoundingClientRect();
    const share =
      sash.offsetHeight > sash.offsetWidth ? (right - event.clientX) / width : (bottom - event.clientY) / height;
    setShares({ ...shares, [name]: Math.max(0.15, Math.min(0.85, share)) });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    consume(event);
    if (report) close();
    else focusRows();
  };
  return (
    <section class="panel" aria-label={title} style={{ flexBasis: `${shares[name] * 100}%` }} onKeyDown={onKeyDown}>
      <div
        class="sash"
        onPointerDown={onSash}
        onPointerMove={onSash}
        onLostPointerCapture={() => store.updatePreferences({ shares })}
      />
      <div class="title">
        <h2>{title}</h2>
        <IconButton icon="close" label={report ? 'Close' : 'Hide Inspector'} onClick={close} />
      </div>
      {report?.type === 'comparison' && report.revision !== store.document.status.revision && (
        <p class="hint">The document has changed since. Run the command again to bring this up to date.</p>
      )}
      {!report && <Inspector store={store} />}
      {report?.type === 'shape' && <ShapeView key={report.id} store={store} report={report} />}
      {report?.type === 'counts' && <CountsView store={store} counting={report.counting} />}
      {report?.type === 'validation' && <ValidationView store={store} />}
      {report?.type === 'comparison' && <ComparisonView key={report} store={store} report={report} />}
    </section>
  );
}
