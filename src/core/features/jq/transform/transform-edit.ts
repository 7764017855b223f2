import { Failure } from '../../../basics/failure';
import { SpliceReader, writeSplice } from '../../../bytes/splice-file';
import type { Splice } from '../../../bytes/splices';
import { withPlanFile } from '../../../tree/edit/plan';
import { addCounts, type ChangeCounts, emptyCounts, planChange } from '../../bulk/plan';
import type { Call, JobContext } from '../../feature';
import { emptySet } from '../../result/node-set';
import { failureOf, type RunError } from '../run/errors';
import type { JqRequest } from '../run/request';
import { noTransformCounts, planTransform, type TransformCounts } from './plan-transform';
import { MAX_SAMPLES } from './samples';

/** Plans a jq program as one edit: the splices that rewrite records, merged with those that delete the records without output. */

/** Job: writes the splices of two plans to one file, in the order of the content. */
export function mergePlans(
  context: JobContext,
  rewrites: number,
  removals: number,
  late: Splice[],
  descriptor: number,
): void {
  context.write(descriptor, ({ output }) => {
    const readers = [new SpliceReader(rewrites, []), new SpliceReader(removals, late)].filter((reader) =>
      reader.next(),
    );
    while (readers.length > 0) {
      const [first, second = first] = readers;
      const reader = (second.start - first.start || second.end - first.end) < 0 ? second : first;
      writeSplice(output, { start: reader.start, end: reader.end, parts: [reader.bytes] });
      if (!reader.next()) readers.splice(readers.indexOf(reader), 1);
    }
  });
}

export async function planTransformEdit(
  call: Pick<Call, 'tree' | 'run' | 'gather'>,
  request: JqRequest,
  descriptor: number,
): Promise<ChangeCounts & { transform: TransformCounts }> {
  const { isData, title } = call.tree.format.traits;
  if (!isData)
    throw new Failure(
      `A jq program cannot edit a ${title}, since it sees only its JSON form. Export the output instead.`,
    );
  if (request.rows && request.rows.type !== 'records')
    throw new Failure(
      'A jq program can edit only the records of one container, and this query selects nodes from several.',
    );
  const [transform, removal, removed] = [noTransformCounts(), emptyCounts(), emptySet(call.tree.nodeCount)];
  const onItems = (items: (TransformCounts | RunError)[]): void => {
    for (const item of items) {
      if ('message' in item) throw failureOf(item);
      for (const name of ['rewritten', 'added', 'removed'] as const) transform[name] += item[name];
      transform.isWhole ??= item.isWhole;
      transform.samples.push(...item.samples.slice(0, MAX_SAMPLES - transform.samples.length));
    }
  };
  const onRemovals = (parts: ChangeCounts[]): void => parts.forEach((part) => addCounts(removal, part));
  await withPlanFile((rewrites) =>
    withPlanFile(async (removals) => {
      await call.gather(onItems, planTransform, request, rewrites, removed);
      const late =
        transform.removed > 0 ? await call.gather(onRemovals, planChange, removed, { type: 'remove' }, removals) : [];
      if (removal.skipped > 0)
        throw new Failure(`Nothing was changed, since a record cannot be deleted. ${removal.reason}`);
      await call.run(mergePlans, rewrites, removals, late, descriptor);
    }),
  );
  return { ...emptyCounts(), changed: transform.rewritten + transform.added + transform.removed, transform };
}
