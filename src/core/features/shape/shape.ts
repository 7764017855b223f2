import { type Kind, KIND_NAMES } from '../../tree/kind';
import { compareNumbers } from '../../tree/values/numbers';

/** What was seen at one path. Shapes nest only as deep as `MAX_SHAPE_DEPTH`, so code on them may recurse. */
export class Shape {
  count = 0;
  /** In how many of the parent's objects this member occurred. */
  presentIn = 0;
  /** By kind, and the kinds in the order of their first appearance. */
  private readonly kindCounts = new Array<number>(KIND_NAMES.length).fill(0);
  private readonly kindOrder: Kind[] = [];
  decimals = 0;
  unsafeIntegers = 0;
  least: string | undefined;
  most: string | undefined;
  /** A number whose double lies strictly between these is no new extreme. */
  above = Infinity;
  below = -Infinity;
  /** Of strings, payloads and arrays. */
  shortest = Infinity;
  longest = -Infinity;
  example: string | undefined;
  /** The children were not looked at, since a limit was reached. */
  cutShort = false;

  entries: Shape | undefined;
  /** Objects by the value of their tag. Those without one are under `undefined`. */
  variants = new Map<string | undefined, Variant>();
  /** Undefined until a tag is met, and null once its values have proved too many. */
  tag: string | undefined | null;
  /** The first and the last object that this member was counted for. */
  firstOwner = -1;
  lastOwner = -1;

  /** Makes a shape of the plain data that one has become on its way between threads. */
  static revive(data: Shape): Shape {
    const shape = Object.setPrototypeOf(data, Shape.prototype) as Shape;
    for (const variant of shape.variants.values()) Object.setPrototypeOf(variant, Variant.prototype);
    shape.children.forEach(Shape.revive);
    return shape;
  }

  /** The same paths and tags, with nothing counted. */
  get skeleton(): Shape {
    const shape = new Shape();
    shape.tag = this.tag;
    shape.entries = this.entries?.skeleton;
    for (const [value, { members, values }] of this.variants) {
      const variant = shape.variant(value);
      variant.values = values?.skeleton;
      for (const [key, member] of members) variant.members.set(key, member.skeleton);
    }
    return shape;
  }

  get kinds(): ReadonlyMap<Kind, number> {
    return new Map(this.kindOrder.map((kind) => [kind, this.kindCounts[kind]]));
  }

  get children(): Shape[] {
    const members = [...this.variants.values()].flatMap(({ members, values }) => [...members.values(), values]);
    return [this.entries, ...members].filter((child) => child !== undefined);
  }

  addKind(kind: Kind, count = 1): void {
    if (this.kindCounts[kind] === 0) this.kindOrder.push(kind);
    this.kindCounts[kind] += count;
  }

  addNumber(spelled: string): void {
    const rounded = Number(spelled);
    if (Number.isNaN(rounded)) return;
    if (rounded > this.above && rounded < this.below) return;
    if (this.least === undefined || compareNumbers(spelled, this.least) < 0)
      [this.least, this.above] = [spelled, rounded];
    if (this.most === undefined || compareNumbers(spelled, this.most) > 0) [this.most, this.below] = [spelled, rounded];
  }

  addLength(length: number): void {
    this.shortest = Math.min(this.shortest, length);
    this.longest = Math.max(this.longest, length);
  }

  absorb(other: Shape): void {
    this.count += other.count;
    // An object that two parts share counts once.
    this.presentIn += other.presentIn - Number(other.firstOwner >= 0 && other.firstOwner === this.lastOwner);
    if (this.firstOwner < 0) this.firstOwner = other.firstOwner;
    if (other.lastOwner >= 0) this.lastOwner = other.lastOwner;
    this.decimals += other.decimals;
    this.unsafeIntegers += other.unsafeIntegers;
    this.cutShort ||= other.cutShort;
    if (this.example === undefined || this.example === '""') this.example = other.example ?? this.example;
    this.shortest = Math.min(this.shortest, other.shortest);
    this.longest = Math.max(this.longest, other.longest);
    for (const spelled of [other.least, other.most]) if (spelled !== undefined) this.addNumber(spelled);
    for (const [kind, count] of other.kinds) this.addKind(kind, count);
    if (this.cutShort) return;
    if (other.entries) this.entry().absorb(other.entries);
    if (other.variants.size === 0) return;
    if (this.tag === undefined) this.tag = other.tag;
    if (other.tag !== undefined && this.tag !== other.tag) {
      this.dropTag();
      other.dropTag();
    }
    for (const [value, variant] of other.variants) this.variant(value).absorb(variant);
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

  /** Makes one variant of all. */
  dropTag(): void {
    const variants = [...this.variants.values()];
    this.tag = null;
    this.variants = new Map();
    for (const variant of variants) this.variant(undefined).absorb(variant);
  }
}

export const MAX_SHAPE_DEPTH = 64;
export const MAX_VARIANTS = 32;
const MAX_MEMBERS = 256;

/** The members of some objects: by key or, where the keys are data, all as one. */
export class Variant {
  count = 0;
  readonly members = new Map<string, Shape>();
  values: Shape | undefined;

  /** By place among siblings: the member that was last met there. Records mostly repeat their order. */
  private recent: { key: string; shape: Shape }[] = [];

  memberAt(place: number, key: string): Shape {
    if (place < this.recent.length && this.recent[place].key === key) return this.recent[place].shape;
    const shape = this.member(key);
    if (!this.values && place <= Math.min(this.recent.length, MAX_MEMBERS)) this.recent[place] = { key, shape };
    return shape;
  }

  member(key: string): Shape {
    if (!this.values && this.members.size === MAX_MEMBERS && !this.members.has(key)) this.becomeDictionary();
    const known = this.values ?? this.members.get(key);
    if (known) return known;
    const shape = new Shape();
    this.members.set(key, shape);
    return shape;
  }

  becomeDictionary(): void {
    this.values ??= new Shape();
    for (const shape of this.members.values()) this.values.absorb(shape);
    this.members.clear();
    this.recent = [];
  }

  absorb(other: Variant): void {
    this.count += other.count;
    if (other.values) this.becomeDictionary();
    if (other.values) this.values?.absorb(other.values);
    for (const [key, shape] of other.members) this.member(key).absorb(shape);
  }
}
