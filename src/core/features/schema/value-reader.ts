import { Failure } from '../../basics/failure';
import { MAX_TEXT_BYTES, MAX_REPEATED_KEY_CHECK_NODES } from '../../basics/limits';
import { formatSize } from '../../basics/wording';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { Flag } from '../../tree/decoded-block';
import { membersOf } from '../../tree/values/equal';
import type { Guard } from '../scan';
import { canonicalOfNode } from './canonical';

export interface Pattern {
  regex: Pick<RegExp, 'test'>;
  /** The index among the patterns and formats of the schema, by which a timeout names the pattern. */
  number: number;
}

/** Thrown when a limit or damage prevents checking a keyword. The message follows "was not checked for KEYWORD:". */
export class CannotCheckError extends Failure {}

/** A pattern that timed out and its node are reported as one number: `node * MAX_PATTERNS + pattern.number`. */
export const MAX_PATTERNS = 2 ** 18;

function codePoints(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

/**
 * Reads from the tree what assertions need to know about a node: its text, length, number or members. With `isOfKeys`
 * it reads the node's key as a string value instead, for `propertyNames`.
 */
export class ValueReader {
  /** The last result of `canonical`, cached because every branch of a `oneOf` asks about the same node. */
  private lastCanonical: { node: Node; limit: number; text: string | undefined } | undefined;

  constructor(
    readonly tree: Tree,
    private readonly guard: Guard,
    readonly isOfKeys: boolean,
  ) {}

  kind(node: Node): Kind {
    return this.isOfKeys ? Kind.String : this.tree.kind(node);
  }

  /** The node's whole text, or at least the first `limit` characters. */
  text(node: Node, limit = Infinity): string {
    const { tree } = this;
    if (this.isOfKeys) return tree.key(node) ?? '';
    if (limit === Infinity && tree.end(node) - tree.valueStart(node) > MAX_TEXT_BYTES)
      throw new CannotCheckError(`it is longer than the limit of ${formatSize(MAX_TEXT_BYTES)}`);
    return tree.text(node, limit);
  }

  /** The canonical text of a container. The result may be undefined if the text is longer than `limit`. */
  canonical(node: Node, limit: number): string | undefined {
    const last = this.lastCanonical;
    if (last?.node === node && last.limit >= limit) return last.text;
    this.lastCanonical = { node, limit, text: canonicalOfNode(this.tree, node, limit) };
    return this.lastCanonical.text;
  }

  /** The length of a string in code points. */
  length(node: Node): number {
    if (this.isOfKeys) return codePoints(this.text(node));
    const row = this.tree.row(node);
    const { flags, valueStarts, ends } = this.tree.blockOf(node);
    if (!(flags[row] & (Flag.Loose | Flag.Escaped | Flag.Wide))) return ends[row] - valueStarts[row] - 2;
    let length = 0;
    for (const piece of this.tree.textPieces(node)) length += codePoints(piece);
    return length;
  }

  /** The value of a number with so few digits that its double identifies it exactly. NaN for any other number. */
  shortNumber(node: Node): number {
    const { tree } = this;
    const row = tree.row(node);
    return tree.reader.quickNumber?.(tree.blockOf(node), row) ?? NaN;
  }

  matches({ regex, number }: Pattern, text: string, node: Node): boolean {
    return this.guard(() => regex.test(text), node * MAX_PATTERNS + number);
  }

  /**
   * Whether a later member has the same key. Only the last such member is validated, since JSON parsers keep the last.
   * Always false in a large object, where every member is validated.
   */
  isOverridden(member: Node, parent: Node): boolean {
    const { tree } = this;
    if (!this.checksRepeatedKeysIn(parent)) return false;
    const end = tree.after(parent);
    return tree.findKey(tree.after(member), end, tree.key(member) ?? '') < end;
  }

  memberCount(node: Node): number {
    return this.checksRepeatedKeysIn(node) ? membersOf(this.tree, node).size : this.tree.childCount(node);
  }

  has(node: Node, key: string): boolean {
    const end = this.tree.after(node);
    return this.tree.findKey(node + 1, end, key) < end;
  }

  /** Whether an object is small enough to be searched for repeated keys. */
  checksRepeatedKeysIn(object: Node): boolean {
    return this.tree.after(object) - object <= MAX_REPEATED_KEY_CHECK_NODES;
  }
}
