import type { Tree } from './format';
import type { Node } from './kind';

/** Remembers something about each key that the reader has numbered, which is quicker than a map of strings. */
export class PerKey<Fact> {
  private keys: unknown;
  private facts: (Fact | undefined)[] = [];

  constructor(
    private readonly find: (key: string | undefined) => Fact,
    private readonly limit?: number,
  ) {}

  at(tree: Tree, node: Node): Fact {
    const row = tree.row(node);
    const { keyNumbers, keys } = tree.blockOf(node);
    const number = keyNumbers[row];
    if (number === 0) return this.find(tree.key(node, this.limit));
    if (keys !== this.keys) [this.keys, this.facts] = [keys, keys.map(() => undefined)];
    return (this.facts[number] ??= this.find(tree.key(node)));
  }
}
