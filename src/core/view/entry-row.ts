import { oneLine, shorten } from '../basics/wording';
import type { Level } from '../features/logs/entry';
import { MEMBER_NAMES } from '../features/logs/parse/member-names';
import type { Tree } from '../tree/format';
import { NO_NODE, type Node } from '../tree/kind';
import { children } from '../tree/relatives';
import { type Marked, markHits } from '../tree/values/marked';
import type { Finder } from './finder';

/** What the row of a log's entry shows in place of a preview. */
export interface EntryRow {
  time?: string;
  level?: Level;
  source?: Marked;
  message?: Marked;
  /** The other members of the record, as `key=value`. */
  fields: Marked;
  /** How many lines continue the entry. With `hasMoreLines`, those are only the first. */
  traceLines: number;
  hasMoreLines: boolean;
  /** The file and the line. */
  place: string;
}

const MAX_MESSAGE_LENGTH = 400;
const MAX_FIELDS_LENGTH = 300;
const MAX_FIELD_LENGTH = 80;
const MAX_COUNTED_TRACE_LENGTH = 20_000;
const TIME_AND_LEVEL_NAMES = new Set([...MEMBER_NAMES.time, ...MEMBER_NAMES.level]);

/** The leaves of a record as `a.b=1`, without those that the row shows anyway. */
function fieldsOf(tree: Tree, record: Node, isShown: (path: string, text: string) => boolean): string {
  let line = '';
  const add = (node: Node, path: string): void => {
    if (tree.after(node) > node + 1 && path.length < MAX_FIELD_LENGTH) {
      let index = 0;
      for (const child of children(tree, node)) {
        if (line.length > MAX_FIELDS_LENGTH) return;
        add(child, `${path}${path && '.'}${tree.key(child, MAX_FIELD_LENGTH) ?? index++}`);
      }
    } else if (!tree.isContainer(node)) {
      const text = tree.text(node, MAX_MESSAGE_LENGTH + 1);
      const value = shorten(text, MAX_FIELD_LENGTH);
      if (!isShown(path, text)) line += ` ${path}=${/^$|\s/.test(value) ? `"${value}"` : value}`;
    }
  };
  add(record, '');
  return shorten(line.slice(1), MAX_FIELDS_LENGTH);
}

export function entryRowOf(tree: Tree, entry: Node, finder: Finder): EntryRow {
  const members = new Map([...children(tree, entry)].map((child) => [tree.key(child), child]));
  const textOf = (key: string, length = MAX_MESSAGE_LENGTH + 1): string | undefined => {
    const node = members.get(key);
    return node === undefined ? undefined : tree.text(node, length);
  };
  const marked = (text: string): Marked => markHits(text, finder.occurrences(text)).map(oneLine);
  const [time, level, source, message] = ['time', 'level', 'source', 'message'].map((key) => textOf(key));
  const record = members.get('fields') ?? NO_NODE;
  const isShown = (path: string, text: string): boolean =>
    text === message ||
    text === source ||
    (TIME_AND_LEVEL_NAMES.has(path) && (MEMBER_NAMES.time.includes(path) ? time : level) !== undefined);
  const trace = textOf('trace', MAX_COUNTED_TRACE_LENGTH);
  return {
    time,
    level: level as Level | undefined,
    source: source === undefined ? undefined : marked(shorten(source, MAX_FIELD_LENGTH)),
    message: message === undefined ? undefined : marked(shorten(message, MAX_MESSAGE_LENGTH).trimEnd()),
    fields: marked(record === NO_NODE ? '' : fieldsOf(tree, record, isShown)),
    traceLines: trace?.split('\n').length ?? 0,
    hasMoreLines: (trace?.length ?? 0) >= MAX_COUNTED_TRACE_LENGTH,
    place: oneLine(`${textOf('file')}:${textOf('line')}`),
  };
}
