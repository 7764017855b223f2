import type { JSX } from 'preact';
import type { FormatName } from '../../src/core/formats';
import type { TextSearch } from '../../src/core/search/request';

type Choices = Record<string, string>;

const WITHIN: Record<FormatName, Choices> = {
  json: { '': 'Keys and values', keys: 'Keys', values: 'Values' },
  nlf: {
    '': 'Identifiers and attributes',
    keys: 'Identifiers',
    values: 'Attribute values',
    names: 'Names with namespace',
    pathnames: 'Pathnames',
    payloads: 'Payloads as text',
    hex: 'Payloads as hex bytes',
  },
};
const KINDS: Record<FormatName, Choices> = {
  json: {
    '': 'Any kind',
    object: 'Objects',
    array: 'Arrays',
    string: 'Strings',
    number: 'Numbers',
    boolean: 'Booleans',
    null: 'Nulls',
    invalid: 'Invalid values',
  },
  nlf: { '': 'Any kind', list: 'Lists', chunk: 'Chunks', attributes: '$ATTR chunks', attribute: 'Attributes' },
};
const SCOPES: Choices = { '': 'Whole document', subtree: 'Selected subtree', ancestors: 'Ancestors of selection' };
const ORDERS: Choices = { '': 'Parents first', postorder: 'Children first', 'breadth-first': 'Shallowest first' };

interface Props {
  format: FormatName;
  search: TextSearch;
  onChange(change: Partial<TextSearch>): void;
}

export function SearchOptions({ format, search, onChange }: Props): JSX.Element {
  const menus: [keyof TextSearch, string, Choices][] = [
    ['within', 'Search in', WITHIN[format]],
    ['kind', 'Kind of node', KINDS[format]],
    ['scope', 'Scope', SCOPES],
    ['order', 'Order', ORDERS],
  ];
  return (
    <div class="line">
      {menus.map(([name, label, choices]) => (
        <select
          aria-label={label}
          title={label}
          value={String(search[name] ?? '')}
          onChange={(event) => onChange({ [name]: event.currentTarget.value || undefined })}
        >
          {Object.entries(choices).map(([value, text]) => (
            <option value={value}>{text}</option>
          ))}
        </select>
      ))}
    </div>
  );
}
