import { Failure } from '../../basics/failure';
import { MAX_SORTED_ROWS } from '../../basics/limits';
import { formatCount } from '../../basics/wording';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { compareNumbers } from '../../tree/values/numbers';
import type { JobContext } from '../feature';
import { type Column, Columns } from './columns';

const COMPARED_CHARACTERS = 100;
const RANKS: Partial<Record<Kind, number>> = { [Kind.Number]: 0, [Kind.String]: 1, [Kind.Boolean]: 2, [Kind.Null]: 4 };
const OTHER_RANK = 3;
const MISSING_RANK = 5;

/** A container's children by one column. Numbers come before text, and nulls and gaps stay last in both directions. */
export function sortRecords(
  { tree }: JobContext,
  parent: Node,
  list: Column[],
  column: number,
  descending: boolean,
): Float64Array {
  if (tree.childCount(parent) > MAX_SORTED_ROWS) {
    throw new Failure(`A table can be sorted up to ${formatCount(MAX_SORTED_ROWS)} rows. A query can pick out fewer.`);
  }
  const columns = new Columns(false, list);
  const rows = Array.from(children(tree, parent), (record) => {
    const cell = columns.cellsOf(tree, record)[column];
    const rank = cell === NO_NODE ? MISSING_RANK : (RANKS[tree.kind(cell)] ?? OTHER_RANK);
    const text = cell === NO_NODE || tree.isContainer(cell) ? '' : tree.text(cell, COMPARED_CHARACTERS);
    return { record, rank, text, number: rank === 0 ? Number(text) : rank === OTHER_RANK ? tree.childCount(cell) : 0 };
  });
  const sign = descending ? -1 : 1;
  const collator = new Intl.Collator('en', { numeric: true });
  rows.sort(
    (a, b) =>
      a.rank - b.rank ||
      sign * (a.number - b.number || (a.rank === 0 ? compareNumbers : collator.compare)(a.text, b.text)),
  );
  return Float64Array.from(rows, ({ record }) => record);
}
