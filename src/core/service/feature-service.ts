import { Failure } from '../basics/failure';
import { replaceFile } from '../bytes/writing/replace-file';
import type { JobOptions } from '../document/jobs';
import type { VersionSnapshot } from '../document/model';
import type { Call, Feature } from '../features/feature';
import { FEATURES } from '../features/register';
import type { Session } from './session';

/** Who makes a call of a feature. */
export interface Caller {
  task: number;
  view?: number;
  /** The caller is a webview, which may make only the calls that the feature lists for it. */
  isWebview?: boolean;
}

/**
 * The calls behind `client.features`. Looks up a feature's call by name and runs it as a task, without knowing what it
 * does.
 */
export class FeatureService {
  constructor(private readonly session: Session) {}

  cancel(task: number): void {
    this.session.cancel(task);
  }

  call(
    { task, view, isWebview: isPage }: Caller,
    featureName: string,
    name: string,
    values: unknown[],
  ): Promise<unknown> {
    const feature = (FEATURES as Record<string, Feature>)[featureName];
    if (isPage && !feature.webviewCalls?.includes(name))
      throw new Failure(`The tree cannot call ${featureName}.${name}.`);
    return this.session.task(task, async (options) =>
      feature.calls[name](this.contextFor(view, options), ...(values as never[])),
    );
  }

  /** The context that a feature's call gets. Its `run` and `gather` jobs all see the version that the first one saw. */
  private contextFor(view: number | undefined, options: JobOptions<unknown>): Call {
    const { session } = this;
    const { model, storage } = session;
    let pinned: VersionSnapshot | undefined;
    const edition = (): VersionSnapshot => (pinned ??= model.snapshot);
    return {
      get tree() {
        return model.tree;
      },
      get revision() {
        return model.revision;
      },
      get numbering() {
        return model.numbering;
      },
      get tab() {
        return session.view(view ?? -1);
      },
      renumberingsSince: (numbering) => model.renumberingsSince(numbering),
      find: (target) => model.find(target),
      require: (target) => model.require(target),
      requireIndexed: (target) => model.settled(target),
      whenIndexed: () => session.whenIndexed(options.signal),
      problems: () => model.problems(),
      fileOffset: (offset) => (model.base.transcoded && model.version.pieces ? undefined : model.fileOffset(offset)),
      run: (job, ...values) => model.run(job, values, options, edition()),
      gather: (onItems, job, ...values) => model.run(job, values, { ...options, onItems }, edition()),
      start: (own, job, ...values) => model.run(job, values, own),
      emit: async (item) => options.onItems?.([item]),
      async writeTo(file, write) {
        if (file === undefined) return write();
        storage.checkExportTarget(file);
        return replaceFile(file, write);
      },
    };
  }
}
