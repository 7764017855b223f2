import { MAX_COLUMNS } from '../../basics/limits';
import { type Column, idOf } from './columns';

/**
 * Remembers the order in which a table first showed its columns, so that no edit or filter moves a column from under
 * the cursor.
 */
export class ColumnOrder {
  private ids: string[] = [];

  /** Sorts columns into the remembered order. A new column goes after the one that precedes it in `columns`. */
  arrange(columns: readonly Column[]): Column[] {
    const present = new Map(columns.map((column) => [idOf(column), column]));
    if (this.ids.length > 2 * MAX_COLUMNS) this.ids = this.ids.filter((id) => present.has(id));
    const followers = new Map(['', ...this.ids].map((id): [string, string[]] => [id, []]));
    let previous = '';
    for (const id of present.keys()) {
      if (followers.has(id)) previous = id;
      else followers.get(previous)?.push(id);
    }
    this.ids = [...followers].flatMap(([id, after]) => (id === '' ? after : [id, ...after]));
    return this.ids.filter((id) => present.has(id)).map((id) => present.get(id) as Column);
  }
}
