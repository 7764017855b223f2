import { type Kind, KIND_NAMES } from '../../tree/kind';
import { compareNumbers } from '../../tree/values/numbers';

/**
 * Statistics on all the values at one path, such as `$[*].user.name`, with a child shape for each path below it.
 * `infer.ts` fills it in. Shapes nest only as deep as `MAX_SHAPE_DEPTH`, so code on them may recurse.
 */
export class Shape {
  count = 0;
  /** In how many of the parent's objects this member occurred. */
  presentIn = 0;
  /** The number of values of each `Kind`. `kindOrder` has the kinds in the order of their first appearance. */
  private readonly kindCounts = new Array<number>(KIND_NAMES.length).fill(0);
  private readonly kindOrder: Kind[] = [];
  /** How many numbers are not spelled as integers. */
  decimals = 0;
  unsafeIntegers = 0;
  /** The smallest and the largest number, as they are spelled. */
  min: string | undefined;
  max: string | undefined;
  /** The doubles of `min` and `max`. A number whose double lies strictly between them is no new extreme. */
  minAsDouble = Infinity;
  maxAsDouble = -Infinity;
  /** The range of the lengths of strings, payloads and arrays. */
  minLength = Infinity;
  maxLength = -Infinity;
  example: string | undefined;
  /** The children were not scanned, since a limit was reached. */
  isTruncated = false;

  /** The shape of the entries of the arrays at this path. */
  entries: Shape | undefined;
  /** The objects at this path, grouped by the value of their tag. Objects without a tag are under `undefined`. */
  variants = new Map<string | undefined, Variant>();
  /** The key of the tag (see `tag.ts`). Undefined until a tag is met, and null after `dropTag`. */
  tag: string | undefined | null;
  /** The first and the last parent node that `presentIn` has counted, so that no parent counts twice. -1 for none. */
  firstParent = -1;
  lastParent = -1;

  /** Restores the methods of a shape that has become plain data by being cloned or sent between threads. */
  static restorePrototypes(data: Shape): Shape {
    const shape = Object.setPrototypeOf(data, Shape.prototype) as Shape;
    for (const variant of shape.variants.values()) Object.setPrototypeOf(variant, Variant.prototype);
    shape.children.forEach(Shape.restorePrototypes);
    return shape;
  }

  /** The same paths and tags, with nothing counted. */
  get skeleton(): Shape {
    const shape = new Shape();
    shape.tag = this.tag;
    shape.entries = this.entries?.skeleton;
    for (const [value, { members, dictionaryValues: values }] of this.variants) {
      const variant = shape.variant(value);
      variant.dictionaryValues = values?.skeleton;
      for (const [key, member] of members) variant.members.set(key, member.skeleton);
    }
    return shape;
  }

  get kinds(): ReadonlyMap<Kind, number> {
    return new Map(this.kindOrder.map((kind) => [kind, this.kindCounts[kind]]));
  }

  get children(): Shape[] {
    const members = [...this.variants.values()].flatMap(({ members, dictionaryValues: values }) => [
      ...members.values(),
      values,
    ]);
    return [this.entries, ...members].filter((child) => child !== undefined);
  }

  addKind(kind: Kind, count = 1): void {
    if (this.kindCounts[kind] === 0) this.kindOrder.push(kind);
    this.kindCounts[kind] += count;
  }

  addNumber(spelled: string): void {
    const rounded = Number(spelled);
    if (Number.isNaN(rounded)) return;
    if (rounded > this.minAsDouble && rounded < this.maxAsDouble) return;
    if (this.min === undefined || compareNumbers(spelled, this.min) < 0)
      [this.min, this.minAsDouble] = [spelled, rounded];
    if (this.max === undefined || compareNumbers(spelled, this.max) > 0)
      [this.max, this.maxAsDouble] = [spelled, rounded];
  }

  addLength(length: number): void {
    this.minLength = Math.min(this.minLength, length);
    this.maxLength = Math.max(this.maxLength, length);
  }

  /** Adds the statistics of another shape to this one. `other` may be changed. */
  merge(other: Shape): void {
    this.count += other.count;
    // An object that two parts share counts once.
    this.presentIn += other.presentIn - Number(other.firstParent >= 0 && other.firstParent === this.lastParent);
    if (this.firstParent < 0) this.firstParent = other.firstParent;
    if (other.lastParent >= 0) this.lastParent = other.lastParent;
    this.decimals += other.decimals;
    this.unsafeIntegers += other.unsafeIntegers;
    this.isTruncated ||= other.isTruncated;
    if (this.example === undefined || this.example === '""') this.example = other.example ?? this.example;
    this.minLength = Math.min(this.minLength, other.minLength);
    this.maxLength = Math.max(this.maxLength, other.maxLength);
    for (const spelled of [other.min, other.max]) if (spelled !== undefined) this.addNumber(spelled);
    for (const [kind, count] of other.kinds) this.addKind(kind, count);
    if (this.isTruncated) return;
    if (other.entries) this.entry().merge(other.entries);
    if (other.variants.size === 0) return;
    if (this.tag === undefined) this.tag = other.tag;
    if (other.tag !== undefined && this.tag !== other.tag) {
      this.dropTag();
      other.dropTag();
    }
    for (const [value, variant] of other.variants) this.variant(value).merge(variant);
    if (this.variants.size > MAX_VARIANTS) this.dropTag();
  }

  entry(): Shape {
    this.entries ??= new Shape();
    return this.entries;
  }

  variant(value: string | undefined): Variant {
    const known = this.variants.get(value);
    if (known) return known;
    const variant = new Variant();
    this.variants.set(value, variant);
    return variant;
  }

  /** Stops grouping objects by their tag, and merges all variants into one. */
  dropTag(): void {
    const variants = [...this.variants.values()];
    this.tag = null;
    this.variants = new Map();
    for (const variant of variants) this.variant(undefined).merge(variant);
  }
}

export const MAX_SHAPE_DEPTH = 64;
export const MAX_VARIANTS = 32;
const MAX_MEMBERS = 256;

/** The members of the objects that have one tag value: a shape for each key or, in a dictionary, one for all. */
export class Variant {
  count = 0;
  readonly members = new Map<string, Shape>();
  /** Set for a dictionary, whose keys are data: the shape of all its values. `members` is then empty. */
  dictionaryValues: Shape | undefined;

  /** Caches the member that was last met at each position, since records mostly repeat their order of keys. */
  private recent: { key: string; shape: Shape }[] = [];

  memberAt(position: number, key: string): Shape {
    if (position < this.recent.length && this.recent[position].key === key) return this.recent[position].shape;
    const shape = this.member(key);
    if (!this.dictionaryValues && position <= Math.min(this.recent.length, MAX_MEMBERS))
      this.recent[position] = { key, shape };
    return shape;
  }

  member(key: string): Shape {
    if (!this.dictionaryValues && this.members.size === MAX_MEMBERS && !this.members.has(key)) this.becomeDictionary();
    const known = this.dictionaryValues ?? this.members.get(key);
    if (known) return known;
    const shape = new Shape();
    this.members.set(key, shape);
    return shape;
  }

  becomeDictionary(): void {
    this.dictionaryValues ??= new Shape();
    for (const shape of this.members.values()) this.dictionaryValues.merge(shape);
    this.members.clear();
    this.recent = [];
  }

  merge(other: Variant): void {
    this.count += other.count;
    if (other.dictionaryValues) this.becomeDictionary();
    if (other.dictionaryValues) this.dictionaryValues?.merge(other.dictionaryValues);
    for (const [key, shape] of other.members) this.member(key).merge(shape);
  }
}
