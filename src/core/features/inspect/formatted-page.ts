import { formatSize, oneLine, shorten } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { isContainer, isKeyed, KIND_NAMES, type KindName, type Node } from '../../tree/kind';
import { type Marked, markHits } from '../../tree/values/marked';
import { summaryOf } from '../../tree/values/preview';
import { hasText } from '../../tree/values/value-text';
import { visit } from '../../tree/walk';
import type { Tab } from '../feature';

/**
 * The inspector's `formatted` mode: lays out a container as indented lines like pretty-printed JSON, a page at a time,
 * with search hits marked.
 */

/** One line of a container as the inspector shows it. A long text wraps, and has its own line breaks. */
export interface FormattedLine {
  /** Absent on the line of a closing bracket. */
  node?: Node;
  depth: number;
  key?: Marked;
  kind: KindName;
  text: Marked;
  /** For a text that was truncated: its full size, formatted for display. */
  fullSize?: string;
}

export const FORMATTED_PAGE_NODES = 500;
const MAX_KEY_LENGTH = 200;
const MAX_TEXT_LENGTH = 20_000;
/** Once a page has this many characters, each further text is truncated to `SHORT_TEXT_LENGTH`. */
const PAGE_CHARACTERS = 300_000;
const SHORT_TEXT_LENGTH = 200;

export function formattedPage(tree: Tree, top: Node, page: number, hitsIn: Tab['hitsIn']): FormattedLine[] {
  const from = top + page * FORMATTED_PAGE_NODES;
  const lines: FormattedLine[] = [];
  let characters = 0;
  const leafOf = (node: Node): Pick<FormattedLine, 'text' | 'fullSize'> => {
    if (!hasText(tree, node)) return { text: [summaryOf(tree, node)] };
    const length = characters < PAGE_CHARACTERS ? MAX_TEXT_LENGTH : SHORT_TEXT_LENGTH;
    const start = tree.text(node, length + 1);
    const text = shorten(start, length);
    characters += text.length;
    const rest = start.length > length ? formatSize(tree.end(node) - tree.valueStart(node)) : undefined;
    return { text: markHits(text, hitsIn(node, 'value', text, true)).map(escapeInvisible), fullSize: rest };
  };
  visit(
    tree,
    top,
    {
      enter(node, kind, depth) {
        const key = depth > 0 ? tree.key(node, MAX_KEY_LENGTH + 1) : undefined;
        const shown = key === undefined ? undefined : shorten(key, MAX_KEY_LENGTH);
        const value = isContainer(kind) ? { text: [isKeyed(kind) ? '{' : '['] } : leafOf(node);
        const marked = shown === undefined ? undefined : markHits(shown, hitsIn(node, 'key', shown, true)).map(oneLine);
        const last = lines.at(-1);
        // Joining `}` and `{` on one line as `}, {` keeps more entries in sight.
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

/** Escapes the characters that would be invisible or reorder the text, except for line breaks and tabs. */
function escapeInvisible(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/[^\n\t]+/g, oneLine);
}
