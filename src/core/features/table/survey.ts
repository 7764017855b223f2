import type { JobContext } from '../feature';
import type { Result } from '../result/result';
import { eachIn } from '../result/rows';
import type { ScanContext } from '../scan';
import { type Column, Columns, type Nesting } from './columns';

/** Emits each column of a result when this thread first meets it. */
export function surveyColumns(
  context: ScanContext & Pick<JobContext<Column>, 'emit'>,
  result: Result,
  nesting: Nesting,
): void {
  const columns = new Columns(nesting);
  let told = 0;
  eachIn(context, result, (record) => {
    columns.cellsOf(context.tree, record);
    while (told < columns.list.length) context.emit(columns.list[told++]);
  });
}
