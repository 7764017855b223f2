import type { Comparison } from '../compare/report';
import type { ReadOptions } from '../document/base';
import type { Target } from '../document/model';
import type { Subject } from '../document/subject';
import type { ExportForm } from '../export/export';
import { Failure } from '../failure';
import type { FoundNode, ShapeReport } from '../jobs/catalog';
import type { Notation } from '../paths/notations';
import type { SearchRequest } from '../search/request';
import { replaceFile } from '../storage/replace-file';
import { type Address, NO_NODE } from '../tree/kind';
import type { WalkOrder } from '../tree/walk';
import type { Session } from './session';

/** Calls that pass over a whole document or subtree. The first argument of each is its task's id. */
export class Working {
  constructor(private readonly session: Session) {}

  private get model(): Session['model'] {
    return this.session.model;
  }

  cancel(task: number): void {
    this.session.cancel(task);
  }

  findAddresses(task: number, request: SearchRequest, from: Address): Promise<void> {
    return this.session.indexedTask<void, Address>(task, (options) =>
      this.model.run('findAddresses', [{ request, from: this.origin(from) }], options),
    );
  }

  findNodes(task: number, request: SearchRequest, from: Address): Promise<void> {
    return this.session.indexedTask<void, FoundNode>(task, (options) =>
      this.model.run('findNodes', [{ request, from: this.origin(from) }], options),
    );
  }

  walk(task: number, from: Address, order: WalkOrder): Promise<void> {
    return this.session.indexedTask<void, Address>(task, (options) =>
      this.model.run('walk', [this.model.require(from), order], options),
    );
  }

  /** Without a file it returns the text. */
  export(task: number, root: Target, form: ExportForm, file?: string): Promise<{ text: string; warnings: string[] }> {
    return this.session.indexedTask(task, (options) =>
      this.writeTo(file, (descriptor) =>
        this.model.run('export', [this.model.require(root), form, descriptor], options),
      ),
    );
  }

  /** Runs a view's search again, so the output is whole however few matches the view keeps. */
  writeMatches(task: number, view: number, as: 'values' | Notation, file?: string): Promise<string> {
    return this.session.indexedTask(task, (options) => {
      const { request, from } = this.session.view(view).finder;
      if (!request) throw new Failure('There is no search. Start one with Find.');
      return this.writeTo(file, (descriptor) =>
        this.model.run('writeMatches', [{ request, from }, as, descriptor], options),
      );
    });
  }

  listing(task: number, maxLines: number): Promise<string> {
    return this.session.indexedTask(
      task,
      (options) => (this.model.require([]), this.model.run('listing', [maxLines], options)),
    );
  }

  shape(task: number, target: Target): Promise<ShapeReport> {
    return this.session.indexedTask(task, (options) => this.model.run('shape', [this.model.require(target)], options));
  }

  compare(task: number, earlier: Subject, reading: ReadOptions): Promise<Comparison> {
    return this.session.indexedTask(task, (options) => this.model.run('compare', [earlier, reading], options));
  }

  patchFrom(task: number, earlier: Subject, reading: ReadOptions): Promise<string> {
    return this.session.indexedTask(task, (options) => this.model.run('patchFrom', [earlier, reading], options));
  }

  /** A document with nothing in it has no matches, which is no error. */
  private origin(from: Address): number {
    return this.model.tree.root === NO_NODE ? NO_NODE : this.model.require(from);
  }

  private async writeTo<Result>(
    file: string | undefined,
    write: (descriptor?: number) => Promise<Result>,
  ): Promise<Result> {
    if (file === undefined) return write();
    if (this.session.storage.isOwnFile(file))
      throw new Failure('An export cannot replace the file that it is made from.');
    return replaceFile(file, write);
  }
}
