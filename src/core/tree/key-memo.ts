import type { Tree } from './format';
import type { Node } from './kind';

/**
 * Memoizes a function of a node's key, such as its hash. Results are stored under the number that the reader gave the
 * key, which is quicker than a map of strings. For a key without a number, the function runs each time.
 */
export class KeyMemo<Value> {
  /** The `DecodedBlock.keys` array whose numbering the cached results follow. */
  private keys: unknown;
  private cached: (Value | undefined)[] = [];

  constructor(
    private readonly compute: (key: string | undefined) => Value,
    private readonly limit?: number,
  ) {}

  at(tree: Tree, node: Node): Value {
    const row = tree.row(node);
    const { keyNumbers, keys } = tree.blockOf(node);
    const number = keyNumbers[row];
    if (number === 0) return this.compute(tree.key(node, this.limit));
    if (keys !== this.keys) [this.keys, this.cached] = [keys, keys.map(() => undefined)];
    return (this.cached[number] ??= this.compute(tree.key(node)));
  }
}
