import type { JSX } from 'preact';
import type { CountsOrder, FormattedStats } from '../../src/core/webview';
import { Icon } from '../shared/controls';

/** The Sum, Mean, Min and Max columns of the counts report, which appear when a member is added up. */

const FIGURES = { sum: 'Sum', mean: 'Mean', min: 'Min', max: 'Max' } as const;
const NAMES = Object.keys(FIGURES) as (keyof FormattedStats)[];

function groupDigits(number: string): string {
  return number.replace(/^-?\d{5,}/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ','));
}

export function SumCells({ sums }: { sums: FormattedStats }): JSX.Element {
  return (
    <>
      {NAMES.map((name) => (
        <span class="figure" title={sums[name]}>
          {groupDigits(sums[name] ?? '–')}
        </span>
      ))}
    </>
  );
}

/** The column headings. A click sorts by that column, and a second click reverses the order. */
export function SumHeadings({
  order,
  onOrder,
}: {
  order: CountsOrder;
  onOrder(order: CountsOrder): void;
}): JSX.Element {
  return (
    <div class="sum-headings">
      <span class="text" />
      {Object.entries({ count: 'Count', ...FIGURES }).map(([by, title]) => (
        <button
          class={by === 'count' ? 'amount' : 'figure'}
          title={`Sort by ${title}`}
          aria-pressed={order.by === by}
          onClick={() => onOrder({ by: by as CountsOrder['by'], isAscending: order.by === by && !order.isAscending })}
        >
          {order.by === by && <Icon name={order.isAscending ? 'arrow-up' : 'arrow-down'} />}
          {title}
        </button>
      ))}
      <span class="exclude" />
    </div>
  );
}

/** The width, in characters, that fits the longest figure of all rows, limited to between 8 and 16. */
export function figureWidth(rows: readonly FormattedStats[]): number {
  return Math.min(
    16,
    Math.max(8, ...rows.flatMap((sums) => NAMES.map((name) => groupDigits(sums[name] ?? '').length))),
  );
}
