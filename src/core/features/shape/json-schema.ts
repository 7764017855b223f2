import { Kind } from '../../tree/kind';
import type { Shape, Variant } from './shape';

/** Generates a JSON Schema (draft 7) from an inferred `Shape`. Validation against a schema is in `features/schema`. */

type GeneratedSchema = Record<string, unknown>;

const SCALAR_TYPES: Partial<Record<Kind, string>> = {
  [Kind.String]: 'string',
  [Kind.Boolean]: 'boolean',
  [Kind.Null]: 'null',
};

function objectSchema(variant: Variant, tag: Shape['tag'], value: string | undefined): GeneratedSchema {
  if (variant.dictionaryValues) return { type: 'object', additionalProperties: schemaOf(variant.dictionaryValues) };
  const members = [...variant.members];
  const required = members.filter(([, shape]) => shape.presentIn === variant.count).map(([key]) => key);
  const isTag = (key: string, shape: Shape): boolean =>
    key === tag && value !== undefined && shape.count === variant.count;
  const properties = members.map(([key, shape]) => [key, isTag(key, shape) ? { const: value } : schemaOf(shape)]);
  return { type: 'object', properties: Object.fromEntries(properties), ...(required.length > 0 && { required }) };
}

function schemaOf(shape: Shape): GeneratedSchema {
  if (shape.kinds.has(Kind.Invalid)) return {};
  const options = [...shape.kinds.keys()].flatMap((kind): GeneratedSchema[] => {
    if (kind === Kind.Number) return [{ type: shape.decimals > 0 ? 'number' : 'integer' }];
    if (kind === Kind.Array)
      return [{ type: 'array', ...(shape.entries && !shape.isTruncated && { items: schemaOf(shape.entries) }) }];
    if (kind !== Kind.Object) return [{ type: SCALAR_TYPES[kind] }];
    if (shape.isTruncated) return [{ type: 'object' }];
    return [...shape.variants].map(([value, variant]) => objectSchema(variant, shape.tag, value));
  });
  if (options.length === 1) return options[0];
  const areBare = options.every((option) => Object.keys(option).length === 1);
  return areBare ? { type: options.map(({ type }) => type) } : { anyOf: options };
}

export function toJsonSchema(shape: Shape): string {
  return `${JSON.stringify({ $schema: 'http://json-schema.org/draft-07/schema#', ...schemaOf(shape) }, null, 2)}\n`;
}
