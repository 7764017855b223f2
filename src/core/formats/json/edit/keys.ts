import { Failure } from '../../../basics/failure';
import { quoted } from '../../../basics/wording';
import type { Tree } from '../../../tree/format';
import { Kind, type Node } from '../../../tree/kind';
import { children } from '../../../tree/relatives';

/** Hands out keys that an object does not have yet. */
export class FreeKeys {
  private readonly taken = new Set<string>();
  private readonly lastCounters = new Map<string, number>();

  /** Only keys that begin with one of the `stems` are looked at, so a huge object costs no memory. */
  constructor(tree: Tree, object: Node, stems: readonly string[], leaving: ReadonlySet<Node> = new Set()) {
    if (tree.kind(object) !== Kind.Object) return;
    const distinct = [...new Set(stems)];
    for (const child of children(tree, object)) {
      const key = tree.key(child) ?? '';
      if (!leaving.has(child) && (distinct.length > 8 || distinct.some((stem) => key.startsWith(stem))))
        this.taken.add(key);
    }
  }

  /** The prefix and the lowest counter, from `first`, that make a free key. */
  numbered(prefix: string, first = 1): string {
    let counter = Math.max(first, this.lastCounters.get(prefix) ?? 0);
    while (this.taken.has(prefix + counter)) counter++;
    this.lastCounters.set(prefix, counter);
    return this.take(prefix + counter);
  }

  /** The key itself if it is free, else the key and a counter. */
  like(key: string): string {
    return this.taken.has(key) ? this.numbered(key, 2) : this.take(key);
  }

  private take(key: string): string {
    this.taken.add(key);
    return key;
  }
}

export function keyClash(keys: readonly string[]): Failure {
  const names = keys.slice(0, 3).map(quoted).join(', ') + (keys.length > 3 ? ` and ${keys.length - 3} more` : '');
  return new Failure(`The object already has ${keys.length === 1 ? 'the key' : 'the keys'} ${names}.`, 'key-exists');
}
