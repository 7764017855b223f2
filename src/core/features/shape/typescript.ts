import { Kind, KIND_NAMES } from '../../tree/kind';
import type { Shape, Variant } from './shape';

/** Names that generated code uses, or that would merge with a well-known global type. */
const RESERVED = ['Root', 'Record', 'Array', 'Object', 'String', 'Number', 'Boolean', 'Function'];

function pascalCase(text: string): string {
  const name = (text.match(/[A-Za-z\d]+/g) ?? [])
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join('')
    .slice(0, 40);
  return /^[A-Z]/.test(name) ? name : `Item${name}`;
}

/**
 * Generates TypeScript declarations from an inferred `Shape`: the type `Root`, and an interface for each variant of an
 * object, named after its key and tag. A tag is a member, such as `type`, whose value decides which other members an
 * object has.
 */
export function toTypeScript(root: Shape): string {
  const declarations: string[] = [];
  const taken = new Set(RESERVED);

  const objectType = (variant: Variant, nameHint: string, tag: Shape['tag'], tagValue: string | undefined): string => {
    if (variant.dictionaryValues) return `Record<string, ${typeOf(variant.dictionaryValues, `${nameHint} value`)}>`;
    if (variant.members.size === 0) return 'Record<string, never>';
    const wanted = pascalCase(tagValue === undefined ? nameHint : `${tagValue} ${nameHint}`);
    let name = wanted;
    for (let counter = 2; taken.has(name); counter++) name = wanted + counter;
    taken.add(name);
    // Reserves a place, so that an interface comes before those of its members.
    const place = declarations.push('') - 1;
    const members = [...variant.members].map(([key, shape]) => {
      const isTag = key === tag && tagValue !== undefined && shape.count === variant.count;
      const note = shape.unsafeIntegers > 0 ? '  /** Some values are past 2^53, and JSON.parse rounds them. */\n' : '';
      const propertyName = /^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key);
      return `${note}  ${propertyName}${shape.presentIn < variant.count ? '?' : ''}: ${isTag ? JSON.stringify(tagValue) : typeOf(shape, key)};\n`;
    });
    declarations[place] = `export interface ${name} {\n${members.join('')}}\n`;
    return name;
  };

  const typeOf = (shape: Shape, nameHint: string): string => {
    if (shape.isTruncated || shape.kinds.has(Kind.Invalid)) return 'unknown';
    const options = [...shape.kinds.keys()]
      .sort((a, b) => a - b)
      .flatMap((kind) => {
        if (kind === Kind.Object)
          return [...shape.variants].map(([tagValue, variant]) => objectType(variant, nameHint, shape.tag, tagValue));
        if (kind !== Kind.Array) return KIND_NAMES[kind];
        const entry = shape.entries
          ? typeOf(shape.entries, /[^s]s$/.test(nameHint) ? nameHint.slice(0, -1) : `${nameHint} item`)
          : 'unknown';
        return entry.includes(' | ') ? `(${entry})[]` : `${entry}[]`;
      });
    return [...new Set(options)].join(' | ');
  };

  const rootType = typeOf(root, root.kinds.has(Kind.Array) ? 'root' : 'root object');
  return [`export type Root = ${rootType};\n`, ...declarations].join('\n');
}
