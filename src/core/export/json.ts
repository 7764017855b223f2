import { ownNamespace } from '../nlf/names';
import { Kind, type Node } from '../tree/kind';
import type { Tree } from '../tree/tree';
import { visit } from '../tree/walk';
import { escapeUnit } from '../wording';
import type { Output } from './output';

/** `ascii` is pretty, with every character outside printable ASCII escaped. */
export type JsonStyle = 'pretty' | 'compact' | 'ascii';

/** Writes standard JSON, placing commas and line breaks. */
export class JsonWriter {
  private depth = 0;
  private isFirst = true;

  constructor(
    private readonly output: Output,
    private readonly style: JsonStyle,
  ) {}

  /** Starts a member or an entry. Its value must follow. */
  next(key?: string): this {
    if (!this.isFirst) this.output.text(',');
    this.isFirst = false;
    if (this.depth > 0 && this.style !== 'compact') this.output.line(this.depth);
    if (key !== undefined) {
      this.string([key]);
      this.output.text(this.style === 'compact' ? ':' : ': ');
    }
    return this;
  }

  open(bracket: '{' | '['): void {
    this.output.text(bracket);
    this.depth++;
    this.isFirst = true;
  }

  close(bracket: '}' | ']'): void {
    this.depth--;
    if (!this.isFirst && this.style !== 'compact') this.output.line(this.depth);
    this.isFirst = false;
    this.output.text(bracket);
  }

  string(pieces: Iterable<string>): void {
    this.output.text('"');
    for (const piece of pieces) {
      const spelled = JSON.stringify(piece).slice(1, -1);
      this.output.text(this.style === 'ascii' ? spelled.replace(/[^ -~]/g, escapeUnit) : spelled);
    }
    this.output.text('"');
  }

  /** Writes a subtree of any format as one value. Numbers keep their spelling. */
  subtree(tree: Tree, root: Node): void {
    const keyed: boolean[] = [];
    visit(tree, root, {
      enter: (node, kind, depth) => {
        if (depth > 0) this.next(keyed[depth - 1] ? (tree.key(node) ?? '') : undefined);
        keyed[depth] = kind === Kind.Object || kind === Kind.Attributes;
        this.enter(tree, node, kind);
      },
      leave: (kind) => {
        this.close(kind === Kind.Array || kind === Kind.List ? ']' : '}');
        if (kind === Kind.List || kind === Kind.Attributes) this.close('}');
      },
    });
  }

  private enter(tree: Tree, node: Node, kind: Kind): void {
    if (kind === Kind.Object || kind === Kind.Array) return this.open(kind === Kind.Object ? '{' : '[');
    if (kind === Kind.List || kind === Kind.Attributes || kind === Kind.Chunk) return this.enterChunk(tree, node, kind);
    const row = tree.row(node);
    const { raw, offset, valueStarts, ends } = tree.table;
    if (raw.length > 0 && kind !== Kind.String)
      return this.output.bytes(raw, valueStarts[row] - offset, ends[row] - offset);
    // NaN, Infinity and damaged values have no spelling in standard JSON, so they become strings.
    const isBare =
      kind === Kind.Boolean || kind === Kind.Null || (kind === Kind.Number && /\d/.test(tree.text(node, 2)));
    if (isBare) for (const piece of tree.textPieces(node)) this.output.text(piece);
    else if (kind === Kind.Invalid && !tree.reader.textual) this.base64(tree, node);
    else this.string(tree.textPieces(node));
  }

  private enterChunk(tree: Tree, node: Node, kind: Kind): void {
    this.open('{');
    this.next(kind === Kind.List ? 'list' : 'id').string([tree.key(node) ?? '']);
    const namespace = ownNamespace(tree, node);
    if (namespace) this.next('namespace').string([namespace]);
    if (kind === Kind.List) return this.next('chunks').open('[');
    if (kind === Kind.Attributes) return this.next('attributes').open('{');
    this.next('base64').base64(tree, node);
    this.close('}');
  }

  private base64(tree: Tree, node: Node): void {
    this.output.text('"');
    this.output.encoded(tree.bytes, tree.value(node), 'base64');
    this.output.text('"');
  }
}
