import type { JSX } from 'preact';
import type { TextSearch, Traits } from '../../src/core/webview';

type Choices = Record<string, string>;

const SCOPES: Choices = { '': 'Whole document', subtree: 'Selected subtree', ancestors: 'Ancestors of selection' };
const ORDERS: Choices = { '': 'Parents first', postorder: 'Children first', 'breadth-first': 'Shallowest first' };

interface Props {
  format: Traits;
  search: TextSearch;
  onChange(change: Partial<TextSearch>): void;
}

/** The find bar's drop-down lists for a text search: where to search, the kind of node, the scope and the order. */
export function SearchOptions({ format, search, onChange }: Props): JSX.Element {
  const { all = 'Everything', ...parts } = format.searchParts;
  const menus: [keyof TextSearch, string, Choices][] = [
    ['within', 'Search in', { '': all, ...parts }],
    ['kind', 'Kind of node', { '': 'Any kind', ...format.kinds }],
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
