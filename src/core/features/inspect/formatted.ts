import { formatSize, oneLine, shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isContainer, isKeyed, KIND_NAMES, type KindName, type Node } from '../../tree/kind';
import { type Marked, markHits } from '../../tree/values/marked';
import { summaryOf } from '../../tree/values/preview';
import { hasText } from '../../tree/values/value-text';
import { visit } from '../../tree/walk';
import type { Tab } from '../feature';

/** One line of a container as the inspector shows it. A long text wraps, and has its own line breaks. */
export interface FormattedLine {
  /** Absent from a closing bracket. */
  node?: Node;
  depth: number;
  key?: Marked;
  kind: KindName;
  text: Marked;
  /** The whole size of a text that was cut. */
  rest?: string;
}

export const FORMATTED_PAGE_NODES = 500;
const KEY_LENGTH = 200;
const LONGEST_TEXT = 20_000;
/** Once a page has so much text, each further one is cut to a short length. */
const PAGE_CHARACTERS = 300_000;
const SHORT_TEXT = 200;

export function formattedPage(tree: Tree, top: Node, page: number, hitsIn: Tab['hitsIn']): FormattedLine[] {
  const from = top + page * FORMATTED_PAGE_NODES;
  const lines: FormattedLine[] = [];
  let characters = 0;
  const leafOf = (node: Node): Pick<FormattedLine, 'text' | 'rest'> => {
    if (!hasText(tree, node)) return { text: [summaryOf(tree, node)] };
    const length = characters < PAGE_CHARACTERS ? LONGEST_TEXT : SHORT_TEXT;
    const start = tree.text(node, length + 1);
    const text = shorten(start, length);
    characters += text.length;
    const rest = start.length > length ? formatSize(tree.end(node) - tree.valueStart(node)) : undefined;
    return { text: markHits(text, hitsIn(node, 'value', text, true)).map(withLineBreaks), rest };
  };
  visit(
    tree,
    top,
    {
      enter(node, kind, depth) {
        const key = depth > 0 ? tree.key(node, KEY_LENGTH + 1) : undefined;
        const shown = key === undefined ? undefined : shorten(key, KEY_LENGTH);
        const value = isContainer(kind) ? { text: [isKeyed(kind) ? '{' : '['] } : leafOf(node);
        const marked = shown === undefined ? undefined : markHits(shown, hitsIn(node, 'key', shown, true)).map(oneLine);
        const last = lines.at(-1);
        // One line between two entries leaves more of them in sight.
        if (!marked && isContainer(kind) && last?.depth === depth && last.node === undefined)
          value.text[0] = `${lines.pop()?.text[0]}, ${value.text[0]}`;
        lines.push({ node, depth, key: marked, kind: KIND_NAMES[kind], ...value });
      },
      leave(kind, depth, isEmpty) {
        const bracket = isKeyed(kind) ? '}' : ']';
        if (isEmpty) lines[lines.length - 1].text[0] += bracket;
        else lines.push({ depth, kind: KIND_NAMES[kind], text: [bracket] });
      },
    },
    { from, to: Math.min(from + FORMATTED_PAGE_NODES, tree.after(top)) },
  );
  return lines;
}

/** Spells out what would stay invisible or reorder the text, but for line breaks and tabs. */
function withLineBreaks(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\n\t]+/g, oneLine);
}
