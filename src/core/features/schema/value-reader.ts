import { Failure } from '../../basics/failure';
import { MAX_TEXT_BYTES, REPEATED_KEYS_NODES } from '../../basics/limits';
import { formatSize } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';
import { membersOf } from '../../tree/values/equal';
import type { Guard } from '../scan';
import { canonicalOfNode } from './canonical';

export interface Pattern {
  regex: Pick<RegExp, 'test'>;
  /** Among the patterns and formats of its schema. */
  number: number;
}

/** A keyword cannot be checked within a limit. The message follows "was not checked:". */
export class Unchecked extends Failure {}

/** A stopped pattern and its node travel as one number. */
export const MOST_PATTERNS = 2 ** 18;

function codePoints(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

/** What assertions ask about a node or, for `propertyNames`, about its key. */
export class ValueReader {
  /** The branches of a `oneOf` ask about one node in turn. */
  private lastCanonical: { node: Node; limit: number; text: string | undefined } | undefined;

  constructor(
    readonly tree: Tree,
    private readonly guard: Guard,
    readonly isOfKeys: boolean,
  ) {}

  kind(node: Node): Kind {
    return this.isOfKeys ? Kind.String : this.tree.kind(node);
  }

  /** All of it, or at least the first `limit` characters. */
  text(node: Node, limit = Infinity): string {
    const { tree } = this;
    if (this.isOfKeys) return tree.key(node) ?? '';
    if (limit === Infinity && tree.end(node) - tree.valueStart(node) > MAX_TEXT_BYTES)
      throw new Unchecked(`it is longer than the limit of ${formatSize(MAX_TEXT_BYTES)}`);
    return tree.text(node, limit);
  }

  /** The canonical text of a container. It may be undefined if that is longer than `limit`. */
  canonical(node: Node, limit: number): string | undefined {
    const last = this.lastCanonical;
    if (last?.node === node && last.limit >= limit) return last.text;
    this.lastCanonical = { node, limit, text: canonicalOfNode(this.tree, node, limit) };
    return this.lastCanonical.text;
  }

  /** In code points. */
  length(node: Node): number {
    if (this.isOfKeys) return codePoints(this.text(node));
    const row = this.tree.row(node);
    const { flags, valueStarts, ends } = this.tree.blockOf(node);
    if (!(flags[row] & (Flag.Loose | Flag.Escaped | Flag.Wide))) return ends[row] - valueStarts[row] - 2;
    let length = 0;
    for (const piece of this.tree.textPieces(node)) length += codePoints(piece);
    return length;
  }

  /** A number of few digits, for which the double stands exactly. NaN for any other. */
  shortNumber(node: Node): number {
    const { tree } = this;
    const row = tree.row(node);
    return tree.reader.quickNumber?.(tree.blockOf(node), row) ?? NaN;
  }

  matches({ regex, number }: Pattern, text: string, node: Node): boolean {
    return this.guard(() => regex.test(text), node * MOST_PATTERNS + number);
  }

  /** Of repeated keys the last counts, as in JSON parsers. In a large object each does. */
  isOverridden(member: Node, parent: Node): boolean {
    const { tree } = this;
    if (!this.mayOverrideIn(parent)) return false;
    const end = tree.after(parent);
    return tree.findKey(tree.after(member), end, tree.key(member) ?? '') < end;
  }

  memberCount(node: Node): number {
    return this.mayOverrideIn(node) ? membersOf(this.tree, node).size : this.tree.childCount(node);
  }

  has(node: Node, key: string): boolean {
    const end = this.tree.after(node);
    return this.tree.findKey(node + 1, end, key) < end;
  }

  mayOverrideIn(object: Node): boolean {
    return this.tree.after(object) - object <= REPEATED_KEYS_NODES;
  }
}
