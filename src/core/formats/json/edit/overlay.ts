import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import { children, childrenWithKey } from '../../../tree/relatives';

/** A child that is yet to be inserted. */
export interface Fresh<Value> {
  key: string | undefined;
  value: Value;
}

/** A container's children as they will be once some pending insertions and removals are made. */
export interface Overlay<Value> {
  /** NO_NODE where there is none. */
  at(token: string): Node | Fresh<Value>;
  /** False if the token names no place for a new child. */
  insert(token: string, value: Value): boolean;
  /** The child must exist. Returns what takes the removal back. */
  remove(token: string): () => void;
  /** Runs of new children, each with the index of the present child that it goes before. */
  insertions(): { index: number; items: Fresh<Value>[] }[];
  /** All of them, in order. */
  children(): (Node | Fresh<Value>)[];
  clone(cloneValue: (value: Value) => Value): Overlay<Value>;
}

/** After so many lookups it pays to read all keys once, if they are not too many. */
const LOOKUPS_BEFORE_MAP = 6;
const MOST_MAPPED = 2_000_000;

export class ObjectOverlay<Value> implements Overlay<Value> {
  private readonly fresh = new Map<string, Fresh<Value>>();
  private removed = new Set<Node>();
  private byKey: Map<string, Node[]> | undefined;
  private lookups = 0;

  constructor(
    private readonly tree: Tree,
    private readonly parent: Node,
    /** Hears how many keys were read at once. */
    private readonly onKeysRead?: (count: number) => void,
  ) {}

  at(key: string): Node | Fresh<Value> {
    const { tree, parent } = this;
    if (++this.lookups === LOOKUPS_BEFORE_MAP && tree.childCount(parent) <= MOST_MAPPED) {
      this.byKey = new Map();
      for (const child of children(tree, parent)) {
        const its = tree.key(child) ?? '';
        if (this.byKey.get(its)?.push(child) === undefined) this.byKey.set(its, [child]);
      }
      this.onKeysRead?.(this.byKey.size);
    }
    const present = this.byKey ? (this.byKey.get(key) ?? []) : [...childrenWithKey(tree, parent, key)];
    return this.fresh.get(key) ?? present.findLast((child) => !this.removed.has(child)) ?? NO_NODE;
  }

  insert(key: string, value: Value): boolean {
    if (this.at(key) !== NO_NODE) return false;
    this.fresh.set(key, { key, value });
    return true;
  }

  remove(key: string): () => void {
    const child = this.at(key);
    if (typeof child === 'number') this.removed.add(child);
    else this.fresh.delete(key);
    return () => (typeof child === 'number' ? this.removed.delete(child) : this.fresh.set(key, child));
  }

  insertions(): { index: number; items: Fresh<Value>[] }[] {
    return this.fresh.size === 0 ? [] : [{ index: this.tree.childCount(this.parent), items: [...this.fresh.values()] }];
  }

  children(): (Node | Fresh<Value>)[] {
    return [
      ...[...children(this.tree, this.parent)].filter((child) => !this.removed.has(child)),
      ...this.fresh.values(),
    ];
  }

  clone(cloneValue: (value: Value) => Value): Overlay<Value> {
    const clone = new ObjectOverlay<Value>(this.tree, this.parent);
    for (const [key, { value }] of this.fresh) clone.fresh.set(key, { key, value: cloneValue(value) });
    clone.removed = new Set(this.removed);
    return clone;
  }
}

/** Consecutive present children, or one new child. */
type Run<Value> = { first: number; count: number; fresh?: undefined } | { count: 1; fresh: Fresh<Value> };

export class ArrayOverlay<Value> implements Overlay<Value> {
  private runs: Run<Value>[];
  private readonly presentCount: number;
  private length: number;

  constructor(
    private readonly tree: Tree,
    private readonly parent: Node,
  ) {
    this.length = this.presentCount = tree.childCount(parent);
    this.runs = this.length > 0 ? [{ first: 0, count: this.length }] : [];
  }

  at(token: string): Node | Fresh<Value> {
    const index = indexOf(token);
    if (index >= this.length) return NO_NODE;
    const { place, within } = this.find(index);
    const run = this.runs[place];
    return run.fresh ?? this.tree.child(this.parent, run.first + within);
  }

  insert(token: string, value: Value): boolean {
    const index = token === '-' ? this.length : indexOf(token);
    if (index > this.length) return false;
    this.runs.splice(this.cutAt(index), 0, { count: 1, fresh: { key: undefined, value } });
    this.length++;
    return true;
  }

  remove(token: string): () => void {
    const place = this.cutAt(indexOf(token));
    this.cutAt(indexOf(token) + 1);
    const [run] = this.runs.splice(place, 1);
    this.length--;
    return () => {
      this.runs.splice(place, 0, run);
      this.length++;
    };
  }

  insertions(): { index: number; items: Fresh<Value>[] }[] {
    const found = [{ index: this.presentCount, items: [] as Fresh<Value>[] }];
    for (const run of this.runs) {
      const last = found[found.length - 1];
      if (run.fresh) {
        last.items.push(run.fresh);
      } else if (last.items.length > 0) {
        last.index = run.first;
        found.push({ index: this.presentCount, items: [] });
      }
    }
    return found.filter(({ items }) => items.length > 0);
  }

  children(): (Node | Fresh<Value>)[] {
    const present = [...children(this.tree, this.parent)];
    return this.runs.flatMap((run): (Node | Fresh<Value>)[] =>
      run.fresh ? [run.fresh] : present.slice(run.first, run.first + run.count),
    );
  }

  clone(cloneValue: (value: Value) => Value): Overlay<Value> {
    const clone = new ArrayOverlay<Value>(this.tree, this.parent);
    clone.length = this.length;
    clone.runs = this.runs.map((run) =>
      run.fresh ? { count: 1, fresh: { key: undefined, value: cloneValue(run.fresh.value) } } : run,
    );
    return clone;
  }

  private find(index: number): { place: number; within: number } {
    const { runs } = this;
    if (index === this.length) return { place: runs.length, within: 0 };
    let [place, within] = [0, index];
    while (within >= runs[place].count) within -= runs[place++].count;
    return { place, within };
  }

  /** Makes a run begin at an index, and returns its place. */
  private cutAt(index: number): number {
    const { place, within } = this.find(index);
    const run = this.runs[place];
    if (within === 0 || run.fresh) return place;
    const { first, count } = run;
    this.runs.splice(place, 1, { first, count: within }, { first: first + within, count: count - within });
    return place + 1;
  }
}

/** Infinity for what is no index. */
export function indexOf(token: string): number {
  return /^(0|[1-9]\d*)$/.test(token) ? Number(token) : Infinity;
}
