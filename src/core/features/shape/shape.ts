import type { Kind } from '../../tree/kind';
import { compareNumbers } from '../../tree/values/numbers';

/** What was seen at one path. Shapes nest only as deep as `MAX_SHAPE_DEPTH`, so code on them may recurse. */
export class Shape {
  count = 0;
  /** In how many of the parent's objects this member occurred. */
  presentIn = 0;
  readonly kinds = new Map<Kind, number>();
  decimals = 0;
  unsafeIntegers = 0;
  least: string | undefined;
  most: string | undefined;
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
  /** The last object that this member was counted for. */
  lastOwner = -1;

  addNumber(spelled: string): void {
    if (this.least === undefined || compareNumbers(spelled, this.least) < 0) this.least = spelled;
    if (this.most === undefined || compareNumbers(spelled, this.most) > 0) this.most = spelled;
  }

  addLength(length: number): void {
    this.shortest = Math.min(this.shortest, length);
    this.longest = Math.max(this.longest, length);
  }

  absorb(other: Shape): void {
    this.count += other.count;
    this.presentIn += other.presentIn;
    this.decimals += other.decimals;
    this.unsafeIntegers += other.unsafeIntegers;
    this.cutShort ||= other.cutShort;
    this.example ??= other.example;
    this.shortest = Math.min(this.shortest, other.shortest);
    this.longest = Math.max(this.longest, other.longest);
    for (const spelled of [other.least, other.most]) if (spelled !== undefined) this.addNumber(spelled);
    for (const [kind, count] of other.kinds) this.kinds.set(kind, (this.kinds.get(kind) ?? 0) + count);
    if (other.entries) this.entry().absorb(other.entries);
    if (other.variants.size === 0) return;
    if (this.variants.size === 0) this.tag = other.tag;
    if (this.tag !== other.tag) {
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
  }

  absorb(other: Variant): void {
    this.count += other.count;
    if (other.values) this.becomeDictionary();
    if (other.values) this.values?.absorb(other.values);
    for (const [key, shape] of other.members) this.member(key).absorb(shape);
  }
}
