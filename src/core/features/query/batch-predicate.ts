import type { jsonpath } from 'json-p3';
import { libraries } from '../../basics/libraries';
import { Kind, type Literal } from '../../tree/kind';
import { Cell, type MemberPath, Order, type RecordBatch, Verdict } from '../../tree/record-batch';
import { compileIRegexp } from './i-regexp';
import { stringAt } from './parse';
import { anyOf, literalsOfRegex, moreSelective } from './regex-literals';
import type { Scalar } from './values';

/**
 * The fast path of JSONPath filters. A filter such as `@.level == 'error'` is compiled into a `BatchPredicate`, which
 * `ChildFilter` applies to many undecoded records at once.
 */

type FilterSyntax = jsonpath.expressions.FilterExpression;

/** What a filter can decide for many records at once. Records with the verdict Maybe go to the plain evaluator. */
export interface BatchPredicate {
  /** Gives a verdict for each record. */
  judge?(records: RecordBatch): Uint8Array;
  /** Every record that passes contains at least one of these texts. */
  literals?: Literal[];
}

export const EVERY_RECORD: BatchPredicate = { judge: ({ count }) => new Uint8Array(count).fill(Verdict.Yes) };

const PASSING_ORDERS: Record<string, Order[]> = {
  '==': [Order.Equal],
  '!=': [Order.Less, Order.Greater, Order.Other, Order.Missing],
  '<': [Order.Less],
  '<=': [Order.Less, Order.Equal],
  '>': [Order.Greater],
  '>=': [Order.Greater, Order.Equal],
};

const literalOf = (text: string): Literal[] | undefined =>
  text === '' || /\p{Cs}/u.test(text) ? undefined : [[...text].map((character) => [character])];

/** The rarest key of a path, as a text that every record with that member contains. */
function rarestKeyOf(path: MemberPath): Literal[] | undefined {
  return path.map((step) => (typeof step === 'string' ? literalOf(step) : undefined)).reduce(moreSelective, undefined);
}

function combine(a: BatchPredicate, b: BatchPredicate, isAnd: boolean): BatchPredicate {
  const literals = isAnd ? moreSelective(a.literals, b.literals) : anyOf([a.literals, b.literals]);
  if (!a.judge && !b.judge) return { literals };
  const verdictsOf = ({ judge }: BatchPredicate, records: RecordBatch): Uint8Array =>
    judge?.(records) ?? new Uint8Array(records.count).fill(Verdict.Maybe);
  const pick = isAnd ? Math.min : Math.max;
  return {
    literals,
    judge(records) {
      const [first, second] = [verdictsOf(a, records), verdictsOf(b, records)];
      for (let index = 0; index < records.count; index++) first[index] = pick(first[index], second[index]);
      return first;
    },
  };
}

/**
 * Compiles the filters of one query. `constantOf` gives the value of an expression if that is the same leaf for every
 * record.
 */
export class BatchPredicateCompiler {
  constructor(
    private readonly text: string,
    private readonly constantOf: (expression: FilterSyntax) => Scalar | undefined,
  ) {}

  compile(expression: FilterSyntax): BatchPredicate {
    const { expressions } = libraries().jsonpath;
    if (expression instanceof expressions.LogicalExpression) return this.compile(expression.expression);
    if (expression instanceof expressions.PrefixExpression) {
      const { judge } = this.compile(expression.right);
      return { judge: judge && ((records) => judge(records).map((verdict) => Verdict.Yes - verdict)) };
    }
    if (expression instanceof expressions.FunctionExtension) return this.compileRegex(expression.args);
    if (!(expression instanceof expressions.InfixExpression)) return this.compileExistence(this.pathOf(expression));
    const { operator, left, right } = expression;
    if (operator === '&&' || operator === '||')
      return combine(this.compile(left), this.compile(right), operator === '&&');
    const mirrored = operator.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<'));
    return this.compileComparison(left, operator, right) ?? this.compileComparison(right, mirrored, left) ?? {};
  }

  private compileExistence(path: MemberPath | undefined): BatchPredicate {
    if (!path) return {};
    const verdictOf = (row: number): Verdict =>
      row >= 0 ? Verdict.Yes : row === Cell.Missing ? Verdict.No : Verdict.Maybe;
    return { literals: rarestKeyOf(path), judge: this.judgeBy((records) => records.column(path), verdictOf) };
  }

  private compileRegex([operand, pattern]: FilterSyntax[]): BatchPredicate {
    const [path, source] = [this.pathOf(operand), pattern && this.constantOf(pattern)];
    const regex = path && source?.kind === Kind.String ? compileIRegexp(source.text, false) : undefined;
    return { literals: regex && literalsOfRegex(regex) };
  }

  private compileComparison(operand: FilterSyntax, operator: string, other: FilterSyntax): BatchPredicate | undefined {
    const path = this.pathOf(operand);
    const value = path && this.constantOf(other);
    if (!path || !value) return undefined;
    const verdicts = new Uint8Array(Order.Unsure + 1);
    for (const order of PASSING_ORDERS[operator]) verdicts[order] = Verdict.Yes;
    verdicts[Order.Unsure] = Verdict.Maybe;
    const text = operator === '==' && value.kind === Kind.String ? literalOf(value.text) : undefined;
    return {
      literals: operator === '!=' ? undefined : (text ?? rarestKeyOf(path)),
      judge: this.judgeBy(
        (records) => records.compare(path, value),
        (order) => verdicts[order],
      ),
    };
  }

  private judgeBy(
    readColumn: (records: RecordBatch) => Int32Array | Uint8Array,
    verdictOf: (answer: number) => Verdict,
  ): BatchPredicate['judge'] {
    let verdicts = new Uint8Array(0);
    return (records) => {
      const answers = readColumn(records);
      if (verdicts.length < records.count) verdicts = new Uint8Array(records.count * 2);
      for (let index = 0; index < records.count; index++) verdicts[index] = verdictOf(answers[index]);
      return verdicts;
    };
  }

  /** The path of an `@` query that selects at most one node. Undefined for any other expression. */
  private pathOf(expression: FilterSyntax): MemberPath | undefined {
    const { expressions } = libraries().jsonpath;
    return expression instanceof expressions.RelativeQuery ? memberPathOf(this.text, expression.path) : undefined;
  }
}

/** A query as keys and indices. Undefined if it has any step other than one name or one non-negative index. */
export function memberPathOf(text: string, query: jsonpath.JSONPathQuery): MemberPath | undefined {
  const { selectors } = libraries().jsonpath;
  if (!query.singularQuery()) return undefined;
  const path = query.segments.map(({ selectors: [selector] }) =>
    selector instanceof selectors.IndexSelector ? selector.index : stringAt(text, selector.token),
  );
  return path.some((step) => typeof step === 'number' && step < 0) ? undefined : path;
}
