import * as fs from 'node:fs';
import { Failure } from '../basics/failure';
import { plural } from '../basics/wording';
import { LINE_FEED } from '../bytes/bytes';
import { openScratch } from '../bytes/scratch';
import { describePlace } from '../document/edit-note';
import type { JobOptions } from '../document/jobs';
import { extentOf } from '../document/spool-plan';
import { type BulkEdit, type BulkOutcome, planBulkEdit } from '../features/bulk/feature';
import type { ChangeCounts } from '../features/bulk/plan';
import { explainFullDisk, type Plan } from '../tree/edit/plan';
import { NO_NODE } from '../tree/kind';
import type { Session } from './session';

/** What an edit would do. */
export interface Preview extends BulkOutcome {
  /** The edit is too large for a backup, so VS Code cannot keep it through a reload until it is saved. */
  isVolatile: boolean;
}

interface PreparedEdit {
  /** Identifies the edit and all that its plan depends on. */
  key: string;
  /** The document size that the plan is valid for. Undefined if the plan stays valid when lines are appended. */
  size: number | undefined;
  plan: Plan;
  counts: BulkOutcome;
}

/** Job options that scale the progress of one pass to its share of the whole edit. */
function optionsForPass(options: JobOptions, index: number, count: number): JobOptions {
  return { ...options, onProgress: (fraction) => options.onProgress?.((index + fraction) / count) };
}

/**
 * The calls behind `client.bulk`: Edit All, which changes every match or record at once. The plan that a preview makes
 * is kept for the edit that may follow.
 */
export class BulkEditService {
  private prepared: PreparedEdit | undefined;

  constructor(private readonly session: Session) {}

  preview(task: number, edit: BulkEdit, view?: number): Promise<Preview> {
    return this.session.enqueueTask(task, async (options) => {
      this.discard();
      const { plan, counts } = await this.prepare(edit, view, options);
      return { ...counts, isVolatile: extentOf(plan).isVolatile };
    });
  }

  /**
   * Returns how many nodes were changed. `agreed` is the preview that the user has seen, whose counts must still hold.
   * Without a preview the edit is all or nothing.
   */
  apply(task: number, edit: BulkEdit, view?: number, agreed?: ChangeCounts): Promise<number> {
    const { session } = this;
    return session.enqueueTask(task, async (options) => {
      try {
        await session.prepareEdit();
        const { plan, counts } = await this.prepare(
          edit,
          view,
          agreed ? { ...options, onProgress: undefined } : options,
        );
        if (!agreed && counts.skipped > 0)
          throw new Failure(`Nothing was changed, since ${plural(counts.skipped, 'node')} cannot be. ${counts.reason}`);
        if (agreed && (agreed.changed !== counts.changed || agreed.skipped !== counts.skipped))
          throw new Failure('The document has changed meanwhile, so nothing was done. Try again.');
        if (counts.changed === 0) return 0;
        await session.history.perform(
          view === undefined ? [] : session.view(view).selected,
          (transaction) => transaction.applyPlan(plan).then(() => undefined),
          (tree) => ({
            action: { type: 'bulk', edit, count: counts.changed },
            targets: [],
            victims: [],
            place: describePlace(tree, tree.root),
          }),
          { ...options, onItems: undefined },
        );
        return counts.changed;
      } catch (error) {
        throw explainFullDisk(error);
      } finally {
        this.discard();
      }
    });
  }

  /** Frees the plan of an edit that the user has declined. */
  discard(): void {
    if (this.prepared) fs.closeSync(this.prepared.plan.descriptor);
    this.prepared = undefined;
  }

  /** Returns the kept plan if it is still valid, or else plans the edit into a temporary file. */
  private async prepare(edit: BulkEdit, view: number | undefined, options: JobOptions): Promise<PreparedEdit> {
    const { session } = this;
    const { model } = session;
    const result = view === undefined || model.tree.root === NO_NODE ? undefined : session.view(view);
    const key = JSON.stringify([edit, model.revision, result?.result.key, result?.finder.request]);
    const { bytes, dialect } = model.tree;
    if (this.prepared?.key === key && (this.prepared.size ?? bytes.size) === bytes.size) return this.prepared;
    // A program on all records at once may rewrite the end of the file.
    const isLocal = edit.type !== 'transform' || !(edit.jq.slurp || edit.jq.nullInput || /input/.test(edit.jq.program));
    const size =
      isLocal && dialect.lines && !model.endsUnfinished && bytes.at(bytes.size - 1) === LINE_FEED
        ? undefined
        : bytes.size;
    this.discard();
    const descriptor = openScratch();
    let pass = 0;
    const nextPassOptions = (): JobOptions => optionsForPass(options, Math.min(pass++, 1), 2);
    try {
      const { late, ...counts } = await planBulkEdit(
        {
          tree: model.tree,
          get tab() {
            return session.view(view ?? -1);
          },
          require: (target) => model.require(target),
          run: (job, ...values) => model.run(job, values, nextPassOptions()),
          gather: (onItems, job, ...values) => model.run(job, values, { ...nextPassOptions(), onItems }),
        },
        edit,
        descriptor,
      );
      const addedNodes = counts.transform ? undefined : counts.addedNodes;
      return (this.prepared = { key, size, plan: { descriptor, late, addedNodes }, counts });
    } catch (error) {
      fs.closeSync(descriptor);
      throw explainFullDisk(error);
    }
  }
}
