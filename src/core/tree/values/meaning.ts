import type { Tree } from '../format';
import { Kind, type Node } from '../kind';

/** Recognizes leaves that are timestamps, colours, URLs or schema references, so that they can be shown as such. */

/** What a value evidently stands for. `text` is the time in UTC, or the colour as CSS. */
export type ValueMeaning = { is: 'time' | 'colour'; text: string } | { is: 'url' | 'reference' };

const MAX_VALUE_BYTES = 2_048;
const TIME_KEY =
  /(^|_)(time|timestamp|date|datetime|ts|epoch|created|updated|modified|deleted|expires|expiry|start|end|since|until)(_|$)|_(at|on)$|^(t|[mca]time|exp|iat|nbf)$/;
/** The years 1990 to 2100, in seconds. */
const [EARLIEST, LATEST] = [631_152_000, 4_102_444_800];

/** A key as words in lower case, joined by `_`. */
export function wordsOf(key: string | undefined): string {
  return (key ?? '')
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replace(/[^a-z\d]+/gi, '_')
    .toLowerCase();
}

/** Formats a Unix time in seconds, ms, µs or ns. Undefined if no unit puts it between 1990 and 2100. */
function timeOf(text: string): string | undefined {
  const perSecond = [1, 1e3, 1e6, 1e9].find((unit) => Number(text) >= EARLIEST * unit && Number(text) < LATEST * unit);
  if (!perSecond) return undefined;
  const time = new Date((Number(text) / perSecond) * 1000).toISOString();
  return `${time.slice(0, 10)} ${time.slice(11, 23).replace('.000', '')} UTC`;
}

/** The CSS colour that `text` stands for, if any. `words` is the value's key, from `wordsOf`. */
function colourOf(text: string, words: string): string | undefined {
  const hasColourKey = /colou?r|background|foreground|fill|stroke/.test(words);
  if (/^#([\da-f]{6}|[\da-f]{8})$|^(rgb|hsl)a?\([\d\s.,%/]+\)$/i.test(text)) return text;
  // "#123" is more often a number than a colour.
  if (/^#[\da-f]{3,4}$/i.test(text) && (hasColourKey || /[a-f]/i.test(text))) return text;
  return hasColourKey && /^[\da-f]{6}$/i.test(text) ? `#${text}` : undefined;
}

export function meaningOf(tree: Tree, node: Node): ValueMeaning | undefined {
  const kind = tree.kind(node);
  if (kind !== Kind.Number && kind !== Kind.String && kind !== Kind.Attribute) return undefined;
  if (tree.end(node) - tree.valueStart(node) > MAX_VALUE_BYTES) return undefined;
  const [text, key] = [tree.text(node), tree.key(node, 100)];
  if (/^https?:\/\/[^\s/]\S*$/i.test(text)) return { is: 'url' };
  if (kind === Kind.String && (key === '$ref' || key === '$schema') && /^[^:#]*(#(\/.*)?)?$/.test(text) && text !== '')
    return { is: 'reference' };
  const words = wordsOf(key);
  const time =
    /^\d{9,19}(\.\d+)?$/.test(text) && TIME_KEY.test(words) && !/_id(_|$)/.test(words) ? timeOf(text) : undefined;
  if (time) return { is: 'time', text: time };
  const colour = kind === Kind.Number ? undefined : colourOf(text, words);
  return colour === undefined ? undefined : { is: 'colour', text: colour };
}
