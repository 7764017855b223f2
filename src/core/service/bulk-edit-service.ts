import * as fs from 'node:fs';
import { Failure } from '../basics/failure';
import { plural } from '../basics/wording';
import { LINE_FEED } from '../bytes/bytes';
import { openScratch } from '../bytes/scratch';
import { describePlace } from '../document/edit-note';
import type { JobOptions } from '../document/jobs';
import { extentOf } from '../document/planned';
import { type BulkEdit, planBulkEdit } from '../features/bulk/feature';
import type { ChangeCounts } from '../features/bulk/plan';
import { explainFullDisk, type Plan } from '../tree/edit/plan';
import { NO_NODE } from '../tree/kind';
import type { Session } from './session';

/** What an edit would do. */
export interface Preview extends ChangeCounts {
  /** It is too large for a backup, so VS Code cannot keep it through a reload until it is saved. */
  isVolatile: boolean;
}

interface Prepared {
  /** The edit, and all that it depends on. */
  key: string;
  /** Of the document, unless the plan also holds once more lines have come. */
  size: number | undefined;
  plan: Plan;
  tally: ChangeCounts;
}

/** Each of an edit's passes has a share of its progress. */
function passOf(options: JobOptions, index: number, count: number): JobOptions {
  return { ...options, onProgress: (fraction) => options.onProgress?.((index + fraction) / count) };
}

/** Edits of all matches. The plan that a preview makes is kept for the edit that may follow. */
export class BulkEditService {
  private prepared: Prepared | undefined;

  constructor(private readonly session: Session) {}

  preview(task: number, edit: BulkEdit, view?: number): Promise<Preview> {
    return this.session.taskInTurn(task, async (options) => {
      this.discard();
      const { plan, tally } = await this.prepare(edit, view, options);
      return { ...tally, isVolatile: extentOf(plan).isVolatile };
    });
  }

  /**
   * Returns how many nodes it has changed. `agreed` is the preview that the user has seen, and must still hold. Without one
   * the edit is all or nothing.
   */
  apply(task: number, edit: BulkEdit, view?: number, agreed?: ChangeCounts): Promise<number> {
    const { session } = this;
    return session.taskInTurn(task, async (options) => {
      try {
        await session.prepareEdit();
        const { plan, tally } = await this.prepare(
          edit,
          view,
          agreed ? { ...options, onProgress: undefined } : options,
        );
        if (!agreed && tally.skipped > 0)
          throw new Failure(`Nothing was changed, since ${plural(tally.skipped, 'node')} cannot be. ${tally.reason}`);
        if (agreed && (agreed.changed !== tally.changed || agreed.skipped !== tally.skipped))
          throw new Failure('The document has changed meanwhile, so nothing was done. Try again.');
        if (tally.changed === 0) return 0;
        await session.history.perform(
          view === undefined ? [] : session.view(view).selected,
          (transaction) => transaction.applyPlan(plan).then(() => undefined),
          (tree) => ({
            action: { type: 'bulk', edit, count: tally.changed },
            targets: [],
            victims: [],
            place: describePlace(tree, tree.root),
          }),
          { ...options, onItems: undefined },
        );
        return tally.changed;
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

  private async prepare(edit: BulkEdit, view: number | undefined, options: JobOptions): Promise<Prepared> {
    const { session } = this;
    const { model } = session;
    const result = view === undefined || model.tree.root === NO_NODE ? undefined : session.view(view);
    const key = JSON.stringify([edit, model.revision, result?.result.key, result?.finder.request]);
    const { bytes, dialect } = model.tree;
    if (this.prepared?.key === key && (this.prepared.size ?? bytes.size) === bytes.size) return this.prepared;
    const size =
      dialect.lines && !model.endsUnfinished && bytes.at(bytes.size - 1) === LINE_FEED ? undefined : bytes.size;
    this.discard();
    const descriptor = openScratch();
    let pass = 0;
    const next = (): JobOptions => passOf(options, Math.min(pass++, 1), 2);
    try {
      const { late, ...tally } = await planBulkEdit(
        {
          tree: model.tree,
          get tab() {
            return session.view(view ?? -1);
          },
          require: (target) => model.require(target),
          run: (job, ...values) => model.run(job, values, next()),
          gather: (onItems, job, ...values) => model.run(job, values, { ...next(), onItems }),
        },
        edit,
        descriptor,
      );
      return (this.prepared = { key, size, plan: { descriptor, late, addedNodes: tally.addedNodes }, tally });
    } catch (error) {
      fs.closeSync(descriptor);
      throw explainFullDisk(error);
    }
  }
}
