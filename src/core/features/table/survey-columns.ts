import type { JobContext } from '../feature';
import type { Result } from '../result/result';
import { eachIn } from '../result/each-row';
import type { ScanContext } from '../scan';
import { type Column, Columns, type Nesting } from './columns';

/**
 * The job that collects the columns of a result, for the table and for exports. A thread emits each column when it
 * first meets it, so the receiver may get a column more than once.
 */
export function surveyColumns(
  context: ScanContext & Pick<JobContext<Column>, 'emit'>,
  result: Result,
  nesting: Nesting,
): void {
  const columns = new Columns(nesting);
  let emitted = 0;
  eachIn(context, result, (record) => {
    columns.cellsOf(context.tree, record);
    while (emitted < columns.list.length) context.emit(columns.list[emitted++]);
  });
}
