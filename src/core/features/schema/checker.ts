import type { Range } from '../../bytes/source';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { problemsWithin } from '../../tree/problems';
import { lineage } from '../../tree/relatives';
import type { Guard } from '../scan';
import { Demands, type Fault } from './demands';
import { Judge } from './judge';
import { ANY_ENTRY, ANY_MEMBER, Naming, stepOfKey, type Violation } from './naming';
import { Unchecked } from './value-reader';
import { arrayOf, type SchemaRule } from './rule';

export type OnViolation = (node: Node, violation: Violation) => void;

/** The violations of so many nodes are held at a time. */
const WINDOW_NODES = 2 ** 16;
/** A quick verdict is tried at each level of a faulty value, up to this many. More would cost its size for each. */
const QUICK_LEVELS = 4;

const DAMAGED = 'This is damaged, so only what could be read was checked';
const DAMAGE: Violation = { keyword: 'syntax', cause: DAMAGED, unit: 'value', message: DAMAGED };

/**
 * Finds the violations that lie at some range of nodes, in document order. It comes down to the range from the root, so
 * ranges can be checked in any order and in any thread, and an edit needs only its own checked again.
 */
export class Checker {
  private readonly judge: Judge;
  private readonly naming = new Naming();
  private readonly top: SchemaRule;
  /** By depth: a container that reaches past the window that it was last met in. */
  private readonly known: { node: Node; demands: Demands }[] = [];
  private from: Node = 0;
  private to: Node = 0;
  /** From the root to `from`. */
  private way: Node[] = [];
  private found: [Node, Violation][] = [];

  constructor(
    private readonly tree: Tree,
    guard: Guard,
    rule: SchemaRule,
    private readonly tracks: boolean,
  ) {
    this.judge = new Judge(tree, guard);
    this.top = tree.root === 0 ? arrayOf(rule) : rule;
  }

  check(start: Node, end: Node, report: OnViolation): void {
    const { tree } = this;
    for (this.from = start; this.from < end; this.from = this.to) {
      const to = (this.to = Math.min(end, this.from + WINDOW_NODES));
      this.way = lineage(tree, this.from);
      this.found = [];
      this.visit([this.top], tree.root, 0, 0);
      const damaged = new Set([...problemsWithin(tree, this.from, to, 'error')].map(({ node }) => node));
      for (const node of damaged) this.found.push([node, DAMAGE]);
      if (damaged.size > 0) this.found.sort(([a], [b]) => a - b);
      for (const [node, violation] of this.found) report(node, violation);
    }
  }

  /** Where a changed container gives its children their rules by what it holds, all of it counts as changed. */
  widen({ start, end }: Range): Range {
    const { tree } = this;
    let rules: readonly SchemaRule[] = [this.top];
    const way = end < tree.nodeCount ? lineage(tree, end) : [];
    for (let depth = 0; depth < way.length - 1 && rules.length > 0; depth++) {
      const node = way[depth];
      const demands = this.demandsOf(rules, node, depth);
      // A member that is added or removed can also override another with its key.
      const mayOverride = tree.kind(node) === Kind.Object && this.judge.reading.mayOverrideIn(node);
      if (node >= start && (!demands.isSettled || mayOverride)) return { start, end: tree.after(node) };
      rules = this.rulesOfChild(demands, way[depth + 1], tree.childIndex(way[depth + 1]));
    }
    return { start, end };
  }

  private demandsOf(rules: readonly SchemaRule[], node: Node, depth: number): Demands {
    if (this.known[depth]?.node === node) return this.known[depth].demands;
    const demands = new Demands(this.judge, rules, node, this.tracks);
    if (node < this.from || this.tree.after(node) > this.to) this.known[depth] = { node, demands };
    return demands;
  }

  private tell(node: Node, faults: readonly Fault[], isOfKey = false): void {
    const told = new Map(faults.map((fault) => [fault.words, fault]));
    for (const fault of told.values()) this.found.push([node, this.naming.violationOf(fault, isOfKey)]);
  }

  private visit(rules: readonly SchemaRule[], node: Node, depth: number, failures: number): void {
    const { tree, judge, from, to } = this;
    const { steps } = this.naming;
    const kind = tree.kind(node);
    // It is reported as damage, or is a line of text in a log.
    if (kind === Kind.Invalid) return;
    const demands = this.demandsOf(rules, node, depth);
    if (node >= from) this.tell(node, demands.faults());
    const names = demands.rules.flatMap((rule) => (kind === Kind.Object && rule.names ? [rule.names] : []));
    const end = Math.min(to, tree.after(node));
    let child = node < from ? this.way[depth + 1] : node + 1;
    let index = node < from && kind === Kind.Array && !demands.isSettled ? tree.childIndex(child) : 0;
    const ofEach = kind === Kind.Array && demands.isSettled ? this.rulesOfChild(demands, child, 0) : undefined;
    const mayOverride = kind === Kind.Object && judge.reading.mayOverrideIn(node);
    for (; child < end; child = tree.after(child), index++) {
      const own = ofEach ?? this.rulesOfChild(demands, child, index);
      const isWhole = child >= from && tree.after(child) <= to && (failures < QUICK_LEVELS || !tree.isContainer(child));
      const isKeyFine = names.length === 0 || child < from || this.passesQuickly(judge.ofKeys, names, child);
      const isFine = own.length === 0 || (isWhole && this.passesQuickly(judge, own, child));
      if ((isFine && isKeyFine) || (mayOverride && judge.reading.isOverridden(child, node))) continue;
      steps.push(kind === Kind.Array ? ANY_ENTRY : this.stepOf(demands, own, child));
      if (!isKeyFine) {
        const faults = new Demands(judge.ofKeys, names, child, false).faults();
        this.tell(
          child,
          faults.map((fault) => ({ ...fault, keyword: 'propertyNames' })),
          true,
        );
      }
      if (!isFine) this.visit(own, child, depth + 1, failures + Number(isWhole));
      steps.pop();
    }
  }

  private stepOf({ rules }: Demands, own: readonly SchemaRule[], member: Node): string {
    const key = this.tree.key(member) ?? '';
    const isNamed = rules.some(({ properties }) => properties.has(key)) || own.some(({ forbids }) => forbids);
    return isNamed ? stepOfKey(key) : ANY_MEMBER;
  }

  /** False too where it cannot tell. A closer look then says why. */
  private passesQuickly(judge: Judge, rules: readonly SchemaRule[], node: Node): boolean {
    try {
      for (let index = 0; index < rules.length; index++) if (!judge.passes(rules[index], node)) return false;
      return true;
    } catch (error) {
      if (!(error instanceof Unchecked)) throw error;
      judge.nesting = 0;
      return false;
    }
  }

  private rulesOfChild({ rules, rests, kind }: Demands, child: Node, index: number): SchemaRule[] {
    const { judge } = this;
    const own: SchemaRule[] = [];
    for (const rule of rules) {
      const ofEntry = index < rule.prefix.length ? rule.prefix[index] : rule.items;
      if (kind === Kind.Object) own.push(...judge.rulesOfMember(rule, child));
      else if (ofEntry) own.push(ofEntry);
    }
    for (const { rule, rest, within } of rests)
      if (judge.isUnevaluated(rule, within, kind, child, index)) own.push(rest);
    return own;
  }
}
