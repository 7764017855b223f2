import { charge, checkEntryCount, checkMemberCount, collect } from './memory';

/**
 * The values of a jq program. All are immutable. An array or object that comes from the document is only a reference to
 * its place there, and is read when the program looks inside, so passing it on costs nothing.
 */

export type Value = null | boolean | number | string | NumberLiteral | JqArray | JqObject;
export type Container = JqArray | JqObject;

/** A number whose text says more than its double, such as `1.50` or `9007199254740993`. Arithmetic gives a plain number. */
export class NumberLiteral {
  constructor(
    readonly text: string,
    readonly double: number,
  ) {}
}

/** Reads the containers of a document. `start` and `end` of a container mean whatever its source makes them mean. */
export interface ValueSource {
  /** Calls `visit` for each child in the document's order, repeated keys included. An entry's key is undefined. */
  forEach(container: Container, visit: (value: Value, key: string | undefined) => void): void;
  /** The value of the last member with this key. */
  member(object: JqObject, key: string): Value | undefined;
  /** For arrays that are too large to load. Undefined where the array should be loaded instead. */
  count?(array: JqArray): number | undefined;
  /** Only called if `count` has answered. */
  entry?(array: JqArray, index: number): Value;
  /** Reads many scattered objects in one pass. The function that it returns, given one's index, makes that cheap to look into. */
  readAhead?(starts: Float64Array, ends: Float64Array): (index: number) => void;
}

/** Entries that are made when they are read. */
export interface LazyEntries {
  readonly length: number;
  at(index: number): Value;
}

/**
 * Says which entry of the document's array at the offset `start` each entry was made from: the one at `indices[i]`, or else at
 * `i`. An edit uses this to leave each comment with its entry. It is kept only for arrays that may have comments.
 */
export interface Lineage {
  start: number;
  indices?: readonly (number | undefined)[];
}

export function originIn({ indices }: Lineage, index: number): number | undefined {
  return indices ? indices[index] : index;
}

/** A shorter array is simply copied. */
const MIN_SHARED_LENGTH = 32;

export class JqArray {
  /** In place of `items` until those are needed. */
  private lazy: (LazyEntries & { slice?: { of: JqArray; from: number } }) | undefined;
  /** Undefined until a stored array is loaded. Later versions may have appended to it, so only `count` items are ours. */
  private items: Value[] | undefined;
  private count = -1;
  /** Someone may be looping over `items`, so they may not be changed. */
  private isExposed = false;
  /** Set once a newer version has taken over `items`: how to get this version's back. */
  private undo: { newer: JqArray; index: number; old: Value } | undefined;
  /**
   * How often `items` may still be handed to a newer version, which keeps a chain of undos about as long as the array. Only
   * entries from `firstOwn` on may be set, since older versions share those before.
   */
  private handovers = 0;
  private firstOwn = 0;
  /** False if the array is just what `source` holds. A changed array keeps its source, for the sake of its layout. */
  isChanged = false;
  lineage: Lineage | undefined;

  constructor(
    readonly source: ValueSource | undefined,
    readonly start: number,
    readonly end: number,
  ) {}

  /** Takes over `items`, which the caller must not change afterwards. `like` is the array that this is a new version of. */
  static of(items: Value[], like?: JqArray): JqArray {
    const array = new JqArray(like?.source, like?.start ?? 0, like?.end ?? 0);
    array.items = items;
    array.count = items.length;
    array.isChanged = true;
    return array;
  }

  /** Like `of`. */
  static lazy(entries: NonNullable<JqArray['lazy']>, like?: JqArray): JqArray {
    const array = JqArray.of([], like);
    [array.items, array.lazy, array.count] = [undefined, entries, entries.length];
    return array;
  }

  get length(): number {
    if (this.count < 0) this.count = this.source?.count?.(this) ?? this.load().length;
    return this.count;
  }

  /** `index` must be a whole number from 0 to below `length`, and `length` must have been read. */
  at(index: number): Value {
    if (this.items || this.undo) return this.load()[index];
    return this.lazy ? this.lazy.at(index) : (this.source as Required<ValueSource>).entry(this, index);
  }

  forEach(visit: (value: Value) => void): void {
    const { lazy, count } = this;
    const items = this.undo ? this.load() : this.items;
    if (!items && !lazy) return this.source?.forEach(this, visit);
    this.handovers = 0;
    for (let index = 0; index < count; index++) visit(items ? items[index] : (lazy as LazyEntries).at(index));
  }

  toArray(): readonly Value[] {
    const items = this.load();
    if (items.length !== this.count) this.items = items.slice(0, this.count);
    this.isExposed = true;
    this.handovers = 0;
    return this.items as Value[];
  }

  /** For an array that has just been made: notes that its entry `i` comes from the entry `indexOf(i)` of another. */
  madeFrom({ lineage }: JqArray, indexOf: (index: number) => number): this {
    if (lineage)
      this.lineage = {
        ...lineage,
        indices: Array.from({ length: this.length }, (_, at) => originIn(lineage, indexOf(at))),
      };
    return this;
  }

  /** The entries that pass a test. */
  filter(isKept: (value: Value, index: number) => boolean): JqArray {
    const items = this.toArray();
    const kept = [...items.keys()].filter((index) => isKept(items[index], index));
    return JqArray.of(
      kept.map((index) => items[index]),
      this,
    ).madeFrom(this, (at) => kept[at]);
  }

  /** A long slice refers to this array, so that `until(length == 0; .[1:])` copies nothing. */
  slice(from: number, to: number): JqArray {
    if (to - from < MIN_SHARED_LENGTH)
      return JqArray.of(
        Array.from({ length: to - from }, (_, offset) => this.at(from + offset)),
        this,
      );
    const { of = this, from: skipped = 0 } = this.lazy?.slice ?? {};
    const slice = { of, from: skipped + from };
    return JqArray.lazy({ length: to - from, slice, at: (index) => of.at(slice.from + index) }, this);
  }

  /** Costs only the new items as long as each version is appended to once, as in `reduce .[] as $x ([]; . + [$x])`. */
  concat(more: readonly Value[]): JqArray {
    const own = this.load();
    checkEntryCount(this.count + more.length);
    const isFree = this.isChanged && !this.isExposed && own.length === this.count;
    const items = isFree ? own : own.slice(0, this.count);
    for (const item of more) items.push(item);
    charge(isFree ? more.length : items.length);
    const newer = this.versionOf(items);
    if (isFree) [newer.firstOwn, this.handovers] = [this.count, 0];
    return newer;
  }

  /**
   * A version with one entry set, and padded with null up to there. It takes over this version's items where it can, so that
   * `reduce range(length) as $i (.; .[$i] += 1)` does not copy the array each time.
   */
  with(index: number, value: Value): JqArray {
    if (index === this.length) return this.concat([value]);
    const own = this.load();
    const handsOver =
      this.handovers > 0 && index >= this.firstOwn && index < this.count && this.count >= MIN_SHARED_LENGTH;
    const newer = handsOver ? this.versionOf(own) : this.copy();
    if (handsOver) {
      [newer.handovers, newer.firstOwn] = [this.handovers - 1, this.firstOwn];
      [this.undo, this.items, this.handovers] = [{ newer, index, old: own[index] }, undefined, 0];
    }
    newer.setInPlace(index, value);
    return newer;
  }

  /** A version that shares nothing with this one. */
  copy(): JqArray {
    const items = this.load().slice(0, this.count);
    charge(items.length);
    return this.versionOf(items);
  }

  /** Only for an array that `copy` has made, and that nothing else refers to yet. */
  setInPlace(index: number, value: Value): void {
    checkEntryCount(index + 1);
    const items = this.load();
    while (items.length < index) collect(items, null);
    items[index] = value;
    this.count = items.length;
  }

  /** A new version whose entries have kept their places. */
  private versionOf(items: Value[]): JqArray {
    const newer = JqArray.of(items, this);
    newer.handovers = 2 * items.length;
    newer.lineage = this.lineage;
    return newer;
  }

  private load(): Value[] {
    if (this.items) return this.items;
    if (this.undo) return (this.items = this.restore());
    const items: Value[] = [];
    this.forEach((value) => collect(items, value));
    this.count = items.length;
    return (this.items = items);
  }

  private restore(): Value[] {
    const undos = [this.undo as NonNullable<JqArray['undo']>];
    for (let last; (last = undos[undos.length - 1].newer.undo);) undos.push(last);
    const items = undos[undos.length - 1].newer.load().slice(0, this.count);
    for (const { index, old } of undos.reverse()) items[index] = old;
    charge(items.length);
    this.undo = undefined;
    return items;
  }
}

/** Keys and values in turns: what has been set in a stored object, or with undefined deleted from it. */
export type Patch = readonly (Value | undefined)[];

/** How to get an old version's members from the newer version that has taken over its map. */
interface Undo {
  newer: JqObject;
  key: string;
  old: Value | undefined;
}

const MAX_PATCH_LENGTH = 16;
/** After so many searches through a stored object, loading it is cheaper. */
const MAX_LOOKUPS = 48;
/** A smaller map is simply copied. */
const MIN_HANDED_OVER_SIZE = 4;

export class JqObject {
  /** It is a merge of several of the document's objects, so no comment beside one of those is its own. */
  isBlend = false;
  private state: Map<string, Value> | Patch | Undo | undefined;
  /**
   * While the object is only stored: how often it was searched. With a map: how often that may still be handed to a newer
   * version. The limit keeps a chain of `Undo`s shorter than the map, and is 0 once someone may be looping over the map.
   */
  private counter = 0;
  /** False if the object is just what `source` holds. A changed object keeps its source, for the sake of its layout. */
  isChanged = false;

  constructor(
    readonly source: ValueSource | undefined,
    readonly start: number,
    readonly end: number,
  ) {}

  /** Takes over `members`, which the caller must not change afterwards. `like` is the object that this is a new version of. */
  static of(members: Map<string, Value>, like?: JqObject): JqObject {
    const object = new JqObject(like?.source, like?.start ?? 0, like?.end ?? 0);
    object.state = members;
    object.isBlend = like?.isBlend ?? false;
    object.isChanged = true;
    return object;
  }

  /** The few changes to a stored object that has not been loaded. Writers use it to copy the other members' bytes. */
  get patch(): Patch | undefined {
    return Array.isArray(this.state) ? this.state : undefined;
  }

  get size(): number {
    return this.load().size;
  }

  get(key: string): Value | undefined {
    const { state } = this;
    if (state instanceof Map) return state.get(key);
    if (state !== undefined) {
      if (!Array.isArray(state)) return this.load().get(key);
      for (let at = 0; at < state.length; at += 2) if (state[at] === key) return state[at + 1] as Value | undefined;
    }
    return ++this.counter > MAX_LOOKUPS ? this.load().get(key) : this.source?.member(this, key);
  }

  /** In the order in which they were added. */
  members(): ReadonlyMap<string, Value> {
    const members = this.load();
    this.counter = 0;
    return members;
  }

  /**
   * A version with one member set. It takes over this version's map, so that `reduce inputs as $r ({}; .[$r.id] += 1)`
   * does not copy the object for each record.
   */
  with(key: string, value: Value): JqObject {
    const patched = this.patched(key, value);
    if (patched) return patched;
    const own = this.load();
    const handsOver = this.counter > 0 && own.size >= MIN_HANDED_OVER_SIZE;
    const newer = JqObject.of(handsOver ? own : new Map(own), this);
    newer.counter = handsOver ? this.counter - 1 : 2 * own.size + 64;
    if (handsOver) this.state = { newer, key, old: own.get(key) };
    checkMemberCount((newer.state as Map<string, Value>).set(key, value).size);
    charge(handsOver ? 1 : own.size);
    return newer;
  }

  without(keys: readonly string[]): JqObject {
    const patched =
      keys.length <= MAX_PATCH_LENGTH / 2 &&
      keys.reduce((object: JqObject | undefined, key) => object?.patched(key, undefined), this);
    if (patched) return patched;
    const members = new Map(this.load());
    for (const key of keys) members.delete(key);
    charge(members.size);
    return JqObject.of(members, this);
  }

  /** Undefined unless the change fits into the patch of a stored object. */
  private patched(key: string, value: Value | undefined): JqObject | undefined {
    const patch = this.state === undefined ? [] : this.patch?.slice();
    if (!patch || patch.length >= MAX_PATCH_LENGTH) return undefined;
    let at = 0;
    while (at < patch.length && patch[at] !== key) at += 2;
    // A key that was deleted comes back at the end, which a patch cannot say.
    if (at < patch.length && patch[at + 1] === undefined && value !== undefined) return undefined;
    patch[at] = key;
    patch[at + 1] = value;
    const newer = new JqObject(this.source, this.start, this.end);
    newer.state = patch;
    newer.isBlend = this.isBlend;
    newer.isChanged = true;
    return newer;
  }

  private load(): Map<string, Value> {
    if (this.state instanceof Map) return this.state;
    const undos: Undo[] = [];
    let state: JqObject['state'] = this.state;
    for (; state !== undefined && 'newer' in state; state = state.newer.state) undos.push(state);
    const members = state instanceof Map ? new Map(state) : this.readStored(state);
    for (const { key, old } of undos.reverse()) {
      if (old === undefined) members.delete(key);
      else members.set(key, old);
    }
    charge(members.size);
    this.counter = 0;
    return (this.state = members);
  }

  private readStored(patch: Patch = []): Map<string, Value> {
    const members = new Map<string, Value>();
    this.source?.forEach(this, (value, key) => {
      checkMemberCount(members.set(key as string, value).size);
      charge(1);
    });
    for (let at = 0; at < patch.length; at += 2) {
      const value = patch[at + 1];
      if (value === undefined) members.delete(patch[at] as string);
      else members.set(patch[at] as string, value);
    }
    return members;
  }
}

export type TypeName = 'null' | 'boolean' | 'number' | 'string' | 'array' | 'object';

export function typeOf(value: Value): TypeName {
  if (typeof value !== 'object') return typeof value as TypeName;
  if (value === null) return 'null';
  return value instanceof JqObject ? 'object' : value instanceof JqArray ? 'array' : 'number';
}

export function isTruthy(value: Value): boolean {
  return value !== null && value !== false;
}

/** A number's double. Undefined for any other value. */
export function doubleOf(value: Value | undefined): number | undefined {
  return typeof value === 'number' ? value : value instanceof NumberLiteral ? value.double : undefined;
}

export function objectOf(entries: Iterable<readonly [string, Value]>): JqObject {
  return JqObject.of(new Map(entries));
}
