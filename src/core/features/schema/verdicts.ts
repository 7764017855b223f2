import type { Node } from '../../tree/kind';
import type { SchemaRule } from './rule';

export interface Verdict {
  holds: boolean;
  /** The rules that held for the node, if they were asked for. */
  applied: SchemaRule[] | undefined;
  /** The number of nodes in the value. */
  size: number;
}

const MOST_VERDICTS = 2 ** 16;

/**
 * Remembers costly verdicts. Each branch of a recursive `oneOf` asks about the same children, so without this the work
 * would multiply at every level.
 */
export class Verdicts {
  private readonly byRule = new Map<SchemaRule, Map<Node, Verdict>>();
  private count = 0;
  /** Checking mostly moves forward, so most questions are about a later node than this and need no lookup. */
  private lastNode: Node = -1;
  /** For each rule, the furthest node on which it has reached a costly verdict. */
  private readonly furthest = new Map<SchemaRule, Node>();

  /**
   * False the first time that a rule gets as far as a node. A schema that asks about each value only once then stores
   * nothing, and no costly verdict is reached more than twice.
   */
  isRevisit(rule: SchemaRule, node: Node): boolean {
    if (node <= (this.furthest.get(rule) ?? -1)) return true;
    this.furthest.set(rule, node);
    return false;
  }

  get(rule: SchemaRule, node: Node): Verdict | undefined {
    return node > this.lastNode ? undefined : this.byRule.get(rule)?.get(node);
  }

  set(rule: SchemaRule, node: Node, verdict: Verdict): void {
    if (++this.count > MOST_VERDICTS) this.dropSmallerHalf();
    const verdicts = this.byRule.get(rule) ?? new Map<Node, Verdict>();
    this.byRule.set(rule, verdicts.set(node, verdict));
    this.lastNode = Math.max(this.lastNode, node);
  }

  /** The verdicts on large values stay, since they would cost the most to reach again. */
  private dropSmallerHalf(): void {
    const maps = [...this.byRule.values()];
    const sizes = Float64Array.from(maps.flatMap((verdicts) => Array.from(verdicts.values(), ({ size }) => size)));
    const median = sizes.sort()[sizes.length >> 1];
    this.count = 0;
    for (const verdicts of maps) {
      for (const [node, { size }] of verdicts) if (size <= median) verdicts.delete(node);
      this.count += verdicts.size;
    }
  }
}
