import { plural } from '../../basics/wording';
import { Kind, type Node } from '../../tree/kind';
import { branchesOfKind, likelyBranches, nearestBranch } from './branches';
import type { Judge } from './judge';
import { Unchecked } from './value-reader';
import type { Alternatives, Assertion, SchemaRule } from './rule';
import { choiceWords, notWords } from './words';

/** A violation, before its value has a name. */
export interface Fault {
  keyword: string;
  words: string;
  detail?: string;
}

/** All that is demanded of one node, once its references are followed and its conditions settled. */
export class Demands {
  /** Each must hold. */
  readonly rules: SchemaRule[] = [];
  /** For each rule with an `unevaluated` keyword for this kind: the others that count as held within it. */
  readonly rests: { rule: SchemaRule; rest: SchemaRule; within: SchemaRule[] }[] = [];
  /** Whether the rules of each child would be the same, whatever the other children held and wherever it stood. */
  isSettled = true;
  readonly kind: Kind;
  private readonly faultsInPlace: Fault[] = [];
  /** By rule: it and the others that count as held within it. */
  private readonly held = new Map<SchemaRule, SchemaRule[]>();

  constructor(
    private readonly judge: Judge,
    given: readonly SchemaRule[],
    private readonly node: Node,
    /** Whether the schema has `unevaluated` keywords. Without any, nobody asks what has held. */
    private readonly tracks: boolean,
  ) {
    this.kind = judge.reading.kind(node);
    for (const rule of given) this.add(rule);
  }

  /** What is wrong with the node itself. */
  faults(): Fault[] {
    const { judge, node, kind } = this;
    const faults: Fault[] = [];
    const check = ({ keyword, words, holds, parts, detail }: Assertion): void =>
      this.attempt(keyword, faults, () => {
        if (holds(judge.reading, node)) return;
        if (parts) parts.forEach(check);
        else faults.push({ keyword, words, detail: detail?.() });
      });
    for (const { forbids, assertions, contains, not } of this.rules) {
      if (forbids) faults.push({ keyword: forbids, words: 'is not allowed' });
      assertions[kind].forEach(check);
      if (not)
        this.attempt(
          'not',
          faults,
          () => judge.passes(not, node) && faults.push({ keyword: 'not', words: notWords(not) }),
        );
      if (contains && kind === Kind.Array) this.attempt('contains', faults, () => this.checkContains(contains, faults));
    }
    // A value of the wrong type is none of the allowed values either, which need not be said too.
    const isMistyped = faults.some(({ keyword }) => keyword === 'type');
    const told = faults.filter(({ keyword }) => !isMistyped || (keyword !== 'enum' && keyword !== 'const'));
    return [...told, ...this.faultsInPlace];
  }

  private checkContains(contains: NonNullable<SchemaRule['contains']>, faults: Fault[]): void {
    const { least, most } = contains;
    const count = this.judge.containedIn(contains, this.node);
    const words = (bound: string, amount: number): string =>
      `must have ${bound} ${plural(amount, 'entry', 'entries')} of the form that "contains" gives`;
    if (count > most) faults.push({ keyword: 'maxContains', words: words('at most', most) });
    else if (count < least)
      faults.push({ keyword: least === 1 ? 'contains' : 'minContains', words: words('at least', least) });
  }

  private attempt(keyword: string, faults: Fault[], check: () => unknown): void {
    const { nesting } = this.judge;
    try {
      check();
    } catch (error) {
      if (!(error instanceof Unchecked)) throw error;
      this.judge.nesting = nesting;
      faults.push({ keyword, words: `was not checked for ${keyword}: ${error.message}` });
    }
  }

  private add(rule: SchemaRule): SchemaRule[] {
    const known = this.held.get(rule);
    if (known) return known;
    const { judge, node, kind } = this;
    const { all, choices, condition, dependents } = rule;
    const applied = this.tracks ? ([] as SchemaRule[]) : undefined;
    const demand = (part: SchemaRule): void => {
      const held = this.add(part);
      if (applied) for (const each of held) applied.push(each);
    };
    this.rules.push(rule);
    all.forEach(demand);
    for (const choice of choices)
      this.attempt(choice.keyword, this.faultsInPlace, () => this.choose(choice, demand, applied));
    if (condition)
      this.attempt('if', this.faultsInPlace, () => {
        const branch = judge.passes(condition.test, node, applied) ? condition.ifSo : condition.ifNot;
        if (branch) demand(branch);
      });
    if (kind === Kind.Object) for (const [key, part] of dependents) if (judge.reading.has(node, key)) demand(part);
    const within = [...new Set(applied)];
    const rest = kind === Kind.Object || kind === Kind.Array ? rule.unevaluated[kind] : undefined;
    if (rest) this.rests.push({ rule, rest, within });
    if (rest || condition || dependents.length > 0 || rule.prefix.length > 0) this.isSettled = false;
    const held = [...within, rule];
    this.held.set(rule, held);
    return held;
  }

  private choose(choice: Alternatives, demand: (part: SchemaRule) => void, applied: SchemaRule[] | undefined): void {
    const { judge, node } = this;
    const { keyword } = choice;
    const ofKind = branchesOfKind(choice.branches, this.kind);
    if (ofKind.length > 1) this.isSettled = false;
    const branches = likelyBranches(judge, ofKind, node);
    const isAmongValues = choice.branches.length > 1 && choice.branches.every(({ values }) => values);
    if (branches.length === 1 && !isAmongValues) return demand(branches[0]);
    const passed = judge.passedOf({ ...choice, branches }, node, applied);
    if (passed === 1) return;
    const nearest = passed === 0 ? nearestBranch(judge, branches, node) : undefined;
    if (nearest) return demand(nearest);
    this.faultsInPlace.push({ keyword, words: choiceWords(choice, passed, ofKind.length) });
    // What some form has a place for is not called unevaluated on top of that.
    applied?.push(...ofKind);
  }
}
