import type { Node } from '../../tree/kind';
import type { SchemaRule } from './rule';

export interface Verdict {
  holds: boolean;
  /** The rules that the node passed, if the caller of `RuleTester.passes` collected them. */
  passedRules: SchemaRule[] | undefined;
  /** The number of nodes in the value. */
  size: number;
}

const MAX_VERDICTS = 2 ** 16;

/**
 * Caches costly pass/fail results for `RuleTester`, by rule and node. Each branch of a recursive `oneOf` tests the same
 * children, so without a cache the work would multiply at every level.
 */
export class VerdictCache {
  private readonly byRule = new Map<SchemaRule, Map<Node, Verdict>>();
  private count = 0;
  /**
   * The highest cached node. Validation mostly moves forward, so most requests are for later nodes and need no lookup.
   */
  private lastNode: Node = -1;
  /** For each rule, the highest node for which a costly verdict has been computed. */
  private readonly furthest = new Map<SchemaRule, Node>();

  /**
   * Whether the rule has been at this node or a later one before. Only then is a verdict worth caching: a schema that
   * tests each value once stores nothing, and no costly verdict is computed more than twice.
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
    if (++this.count > MAX_VERDICTS) this.dropSmallerHalf();
    const verdicts = this.byRule.get(rule) ?? new Map<Node, Verdict>();
    this.byRule.set(rule, verdicts.set(node, verdict));
    this.lastNode = Math.max(this.lastNode, node);
  }

  /** Evicts the verdicts on small values. Those on large values would cost the most to compute again. */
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
