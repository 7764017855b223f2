import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import { children, childrenWithKey } from '../../../tree/relatives';

/**
 * Records the insertions and removals that a JSON Patch has pending in one container, so that later operations see them
 * before any byte is changed. A `token` is one step of a JSON Pointer: a key or an array index.
 */

/** A child that is yet to be inserted. */
export interface InsertedChild<Value> {
  key: string | undefined;
  value: Value;
}

/** A container's children as they will be once some pending insertions and removals are made. */
export interface Overlay<Value> {
  /** The child that a token names, or NO_NODE. */
  at(token: string): Node | InsertedChild<Value>;
  /** False if the token names no place for a new child. */
  insert(token: string, value: Value): boolean;
  /** Removes a child, which must exist. Returns a function that undoes the removal. */
  remove(token: string): () => void;
  /** Runs of new children, each with the index of the existing child that the run goes before. */
  insertions(): { index: number; items: InsertedChild<Value>[] }[];
  /** The remaining and the inserted children, in order. */
  children(): (Node | InsertedChild<Value>)[];
  clone(cloneValue: (value: Value) => Value): Overlay<Value>;
}

/** After this many lookups, an object's keys are read into a map, unless there are more than `MAX_MAPPED_KEYS`. */
const LOOKUPS_BEFORE_MAP = 6;
const MAX_MAPPED_KEYS = 2_000_000;

export class ObjectOverlay<Value> implements Overlay<Value> {
  private readonly inserted = new Map<string, InsertedChild<Value>>();
  private removed = new Set<Node>();
  private byKey: Map<string, Node[]> | undefined;
  private lookups = 0;

  constructor(
    private readonly tree: Tree,
    private readonly parent: Node,
    /** Called with the number of keys when they are all read into the map. */
    private readonly onKeysRead?: (count: number) => void,
  ) {}

  at(key: string): Node | InsertedChild<Value> {
    const { tree, parent } = this;
    if (++this.lookups === LOOKUPS_BEFORE_MAP && tree.childCount(parent) <= MAX_MAPPED_KEYS) {
      this.byKey = new Map();
      for (const child of children(tree, parent)) {
        const childKey = tree.key(child) ?? '';
        if (this.byKey.get(childKey)?.push(child) === undefined) this.byKey.set(childKey, [child]);
      }
      this.onKeysRead?.(this.byKey.size);
    }
    const existing = this.byKey ? (this.byKey.get(key) ?? []) : [...childrenWithKey(tree, parent, key)];
    return this.inserted.get(key) ?? existing.findLast((child) => !this.removed.has(child)) ?? NO_NODE;
  }

  insert(key: string, value: Value): boolean {
    if (this.at(key) !== NO_NODE) return false;
    this.inserted.set(key, { key, value });
    return true;
  }

  remove(key: string): () => void {
    const child = this.at(key);
    if (typeof child === 'number') this.removed.add(child);
    else this.inserted.delete(key);
    return () => (typeof child === 'number' ? this.removed.delete(child) : this.inserted.set(key, child));
  }

  insertions(): { index: number; items: InsertedChild<Value>[] }[] {
    return this.inserted.size === 0
      ? []
      : [{ index: this.tree.childCount(this.parent), items: [...this.inserted.values()] }];
  }

  children(): (Node | InsertedChild<Value>)[] {
    return [
      ...[...children(this.tree, this.parent)].filter((child) => !this.removed.has(child)),
      ...this.inserted.values(),
    ];
  }

  clone(cloneValue: (value: Value) => Value): Overlay<Value> {
    const clone = new ObjectOverlay<Value>(this.tree, this.parent);
    for (const [key, { value }] of this.inserted) clone.inserted.set(key, { key, value: cloneValue(value) });
    clone.removed = new Set(this.removed);
    return clone;
  }
}

/** Consecutive existing children, by their original indices, or one inserted child. */
type Run<Value> = { first: number; count: number; inserted?: undefined } | { count: 1; inserted: InsertedChild<Value> };

export class ArrayOverlay<Value> implements Overlay<Value> {
  private runs: Run<Value>[];
  private readonly originalCount: number;
  private length: number;

  constructor(
    private readonly tree: Tree,
    private readonly parent: Node,
  ) {
    this.length = this.originalCount = tree.childCount(parent);
    this.runs = this.length > 0 ? [{ first: 0, count: this.length }] : [];
  }

  at(token: string): Node | InsertedChild<Value> {
    const index = parseArrayIndex(token);
    if (index >= this.length) return NO_NODE;
    const { runIndex, within } = this.find(index);
    const run = this.runs[runIndex];
    return run.inserted ?? this.tree.child(this.parent, run.first + within);
  }

  insert(token: string, value: Value): boolean {
    const index = token === '-' ? this.length : parseArrayIndex(token);
    if (index > this.length) return false;
    this.runs.splice(this.splitAt(index), 0, { count: 1, inserted: { key: undefined, value } });
    this.length++;
    return true;
  }

  remove(token: string): () => void {
    const runIndex = this.splitAt(parseArrayIndex(token));
    this.splitAt(parseArrayIndex(token) + 1);
    const [run] = this.runs.splice(runIndex, 1);
    this.length--;
    return () => {
      this.runs.splice(runIndex, 0, run);
      this.length++;
    };
  }

  insertions(): { index: number; items: InsertedChild<Value>[] }[] {
    const found = [{ index: this.originalCount, items: [] as InsertedChild<Value>[] }];
    for (const run of this.runs) {
      const last = found[found.length - 1];
      if (run.inserted) {
        last.items.push(run.inserted);
      } else if (last.items.length > 0) {
        last.index = run.first;
        found.push({ index: this.originalCount, items: [] });
      }
    }
    return found.filter(({ items }) => items.length > 0);
  }

  children(): (Node | InsertedChild<Value>)[] {
    const existing = [...children(this.tree, this.parent)];
    return this.runs.flatMap((run): (Node | InsertedChild<Value>)[] =>
      run.inserted ? [run.inserted] : existing.slice(run.first, run.first + run.count),
    );
  }

  clone(cloneValue: (value: Value) => Value): Overlay<Value> {
    const clone = new ArrayOverlay<Value>(this.tree, this.parent);
    clone.length = this.length;
    clone.runs = this.runs.map((run) =>
      run.inserted ? { count: 1, inserted: { key: undefined, value: cloneValue(run.inserted.value) } } : run,
    );
    return clone;
  }

  private find(index: number): { runIndex: number; within: number } {
    const { runs } = this;
    if (index === this.length) return { runIndex: runs.length, within: 0 };
    let [runIndex, within] = [0, index];
    while (within >= runs[runIndex].count) within -= runs[runIndex++].count;
    return { runIndex, within };
  }

  /** Splits a run if necessary, so that one begins at a child index. Returns that run's position in `runs`. */
  private splitAt(index: number): number {
    const { runIndex, within } = this.find(index);
    const run = this.runs[runIndex];
    if (within === 0 || run.inserted) return runIndex;
    const { first, count } = run;
    this.runs.splice(runIndex, 1, { first, count: within }, { first: first + within, count: count - within });
    return runIndex + 1;
  }
}

/** Returns Infinity if the token is not an array index. */
export function parseArrayIndex(token: string): number {
  return /^(0|[1-9]\d*)$/.test(token) ? Number(token) : Infinity;
}
