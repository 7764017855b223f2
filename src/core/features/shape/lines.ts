import { formatCount, oneLine, plural, quoted, shorten } from '../../basics/wording';
import { Kind, KIND_NAMES, type KindName } from '../../tree/kind';
import type { ShapeStep } from '../result/steps';
import type { Shape, Variant } from './shape';

/** Flattens a `Shape` into the lines that Show Shape displays: one for each path, with counts, ranges and cautions. */

export interface ShapeLine {
  depth: number;
  label: string;
  /** The path that selects this line's nodes. */
  steps: ShapeStep[];
  count: number;
  kinds: { kind: KindName; count: number }[];
  /** The fraction of the parent's objects that have this member. Absent if all have it. */
  presence?: number;
  range?: string;
  example?: string;
  /** Warnings about what could break a deserializer, such as mixed types. */
  cautions: string[];
}

function cautionsOf(shape: Shape): string[] {
  const kinds = [...shape.kinds.keys()].filter((kind) => kind !== Kind.Null).map((kind) => KIND_NAMES[kind]);
  const nulls = shape.kinds.get(Kind.Null) ?? 0;
  return [
    kinds.length > 1 && `mixed types: ${kinds.join(' or ')}`,
    nulls > 0 && kinds.length > 0 && `${plural(nulls, 'null')} among ${kinds.map((kind) => `${kind}s`).join(' and ')}`,
    shape.unsafeIntegers > 0 && `${plural(shape.unsafeIntegers, 'integer')} past 2^53`,
    shape.tag && `members depend on ${quoted(shape.tag)}`,
    shape.isTruncated && 'not looked into: too deep or too varied',
  ].filter((caution) => typeof caution === 'string');
}

function rangeOf({ min, max, minLength, maxLength }: Shape): string | undefined {
  const span = (from: string, to: string): string => (from === to ? from : `${from} to ${to}`);
  const ranges = [
    min !== undefined && max !== undefined && span(shorten(min, 30), shorten(max, 30)),
    minLength <= maxLength && `length ${span(formatCount(minLength), formatCount(maxLength))}`,
  ];
  return ranges.filter(Boolean).join(', ') || undefined;
}

export function shapeLinesOf(root: Shape, rootLabel: string): ShapeLine[] {
  const lines: ShapeLine[] = [];
  const addMembers = (variant: Variant, steps: ShapeStep[], depth: number): void => {
    if (variant.dictionaryValues) add(variant.dictionaryValues, '{any key}', [...steps, { every: 'member' }], depth);
    for (const [key, shape] of variant.members) {
      const presence = shape.presentIn < variant.count ? shape.presentIn / variant.count : undefined;
      add(shape, oneLine(shorten(key, 100)) || '""', [...steps, key], depth, presence);
    }
  };
  const add = (shape: Shape, label: string, steps: ShapeStep[], depth: number, presence?: number): void => {
    const kinds = [...shape.kinds]
      .map(([kind, count]) => ({ kind: KIND_NAMES[kind], count }))
      .sort((a, b) => b.count - a.count);
    const example = shape.example && oneLine(shape.example);
    lines.push({
      depth,
      label,
      steps,
      count: shape.count,
      kinds,
      presence,
      range: rangeOf(shape),
      example,
      cautions: cautionsOf(shape),
    });
    if (shape.entries) add(shape.entries, '[each]', [...steps, { every: 'entry' }], depth + 1);
    const { tag } = shape;
    for (const [value, variant] of shape.variants) {
      if (!tag) {
        addMembers(variant, steps, depth + 1);
        continue;
      }
      const tagged = [...steps, { tag, value }];
      const name = value === undefined ? `without ${oneLine(tag)}` : `${oneLine(tag)} = ${quoted(value)}`;
      lines.push({ depth: depth + 1, label: name, steps: tagged, count: variant.count, kinds: [], cautions: [] });
      addMembers(variant, tagged, depth + 2);
    }
  };
  add(root, rootLabel, [], 0);
  return lines;
}
