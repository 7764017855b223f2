import { Failure } from '../../../basics/failure';
import { quoted } from '../../../basics/wording';
import type { Tree } from '../../../tree/format';
import { Kind, type Node } from '../../../tree/kind';
import { children } from '../../../tree/relatives';

/** Makes up keys that an object does not have yet, for members that are inserted, duplicated or moved into it. */
export class FreeKeys {
  private readonly taken = new Set<string>();
  private readonly lastCounters = new Map<string, number>();

  /**
   * Only existing keys that begin with one of the `prefixes` are remembered, so a huge object costs no memory. The keys
   * of the `leaving` members count as free.
   */
  constructor(tree: Tree, object: Node, prefixes: readonly string[], leaving: ReadonlySet<Node> = new Set()) {
    if (tree.kind(object) !== Kind.Object) return;
    const distinct = [...new Set(prefixes)];
    for (const child of children(tree, object)) {
      const key = tree.key(child) ?? '';
      if (!leaving.has(child) && (distinct.length > 8 || distinct.some((prefix) => key.startsWith(prefix))))
        this.taken.add(key);
    }
  }

  /** Reserves and returns the prefix followed by the lowest counter, from `first` up, that gives a free key. */
  numbered(prefix: string, first = 1): string {
    let counter = Math.max(first, this.lastCounters.get(prefix) ?? 0);
    while (this.taken.has(prefix + counter)) counter++;
    this.lastCounters.set(prefix, counter);
    return this.reserve(prefix + counter);
  }

  /** Reserves and returns the key itself if it is free, or else the key with a counter: `name2`, `name3` and so on. */
  unique(key: string): string {
    return this.taken.has(key) ? this.numbered(key, 2) : this.reserve(key);
  }

  private reserve(key: string): string {
    this.taken.add(key);
    return key;
  }
}

export function keyClash(keys: readonly string[]): Failure {
  const names = keys.slice(0, 3).map(quoted).join(', ') + (keys.length > 3 ? ` and ${keys.length - 3} more` : '');
  return new Failure(`The object already has ${keys.length === 1 ? 'the key' : 'the keys'} ${names}.`, 'key-exists');
}
