import type { jsonpath } from 'json-p3';
import { libraries } from '../../basics/libraries';
import { Kind, type Literal } from '../../tree/kind';
import { Cell, type MemberPath, Order, type RecordBatch, Verdict } from '../../tree/records';
import { compileIRegexp } from './i-regexp';
import { stringAt } from './parse';
import { anyOf, literalsOfRegex, rarer } from './regex-literals';
import type { Scalar } from './values';

type FilterSyntax = jsonpath.expressions.FilterExpression;

/** What can be told of a filter for many records at once. What stays open is left to the plain evaluator. */
export interface BatchPredicate {
  /** Gives a verdict for each record. */
  judge?(records: RecordBatch): Uint8Array;
  /** A record that passes holds one of these. */
  literals?: Literal[];
}

export const EVERY_RECORD: BatchPredicate = { judge: ({ count }) => new Uint8Array(count).fill(Verdict.Yes) };

const PASSING: Record<string, Order[]> = {
  '==': [Order.Equal],
  '!=': [Order.Less, Order.Greater, Order.Other, Order.Missing],
  '<': [Order.Less],
  '<=': [Order.Less, Order.Equal],
  '>': [Order.Greater],
  '>=': [Order.Greater, Order.Equal],
};

const literalOf = (text: string): Literal[] | undefined =>
  text === '' || /\p{Cs}/u.test(text) ? undefined : [[...text].map((character) => [character])];

function keyOf(path: MemberPath): Literal[] | undefined {
  return path.map((step) => (typeof step === 'string' ? literalOf(step) : undefined)).reduce(rarer, undefined);
}

function combine(a: BatchPredicate, b: BatchPredicate, isAnd: boolean): BatchPredicate {
  const literals = isAnd ? rarer(a.literals, b.literals) : anyOf([a.literals, b.literals]);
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

/** Reads filters of one query. `constantOf` gives the value of an expression that is the same leaf for every record. */
export class Conditions {
  constructor(
    private readonly text: string,
    private readonly constantOf: (expression: FilterSyntax) => Scalar | undefined,
  ) {}

  of(expression: FilterSyntax): BatchPredicate {
    const { expressions } = libraries().jsonpath;
    if (expression instanceof expressions.LogicalExpression) return this.of(expression.expression);
    if (expression instanceof expressions.PrefixExpression) {
      const { judge } = this.of(expression.right);
      return { judge: judge && ((records) => judge(records).map((verdict) => Verdict.Yes - verdict)) };
    }
    if (expression instanceof expressions.FunctionExtension) return this.ofRegex(expression.args);
    if (!(expression instanceof expressions.InfixExpression)) return this.ofExistence(this.pathOf(expression));
    const { operator, left, right } = expression;
    if (operator === '&&' || operator === '||') return combine(this.of(left), this.of(right), operator === '&&');
    const turned = operator.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<'));
    return this.ofComparison(left, operator, right) ?? this.ofComparison(right, turned, left) ?? {};
  }

  private ofExistence(path: MemberPath | undefined): BatchPredicate {
    if (!path) return {};
    const verdictOf = (row: number): Verdict =>
      row >= 0 ? Verdict.Yes : row === Cell.Missing ? Verdict.No : Verdict.Maybe;
    return { literals: keyOf(path), judge: this.judgeBy((records) => records.column(path), verdictOf) };
  }

  private ofRegex([subject, pattern]: FilterSyntax[]): BatchPredicate {
    const [path, source] = [this.pathOf(subject), pattern && this.constantOf(pattern)];
    const regex = path && source?.kind === Kind.String ? compileIRegexp(source.text, false) : undefined;
    return { literals: regex && literalsOfRegex(regex) };
  }

  private ofComparison(subject: FilterSyntax, operator: string, other: FilterSyntax): BatchPredicate | undefined {
    const path = this.pathOf(subject);
    const value = path && this.constantOf(other);
    if (!path || !value) return undefined;
    const verdicts = new Uint8Array(Order.Unsure + 1);
    for (const order of PASSING[operator]) verdicts[order] = Verdict.Yes;
    verdicts[Order.Unsure] = Verdict.Maybe;
    const text = operator === '==' && value.kind === Kind.String ? literalOf(value.text) : undefined;
    return {
      literals: operator === '!=' ? undefined : (text ?? keyOf(path)),
      judge: this.judgeBy(
        (records) => records.compare(path, value),
        (order) => verdicts[order],
      ),
    };
  }

  private judgeBy(
    ask: (records: RecordBatch) => Int32Array | Uint8Array,
    verdictOf: (answer: number) => Verdict,
  ): BatchPredicate['judge'] {
    let verdicts = new Uint8Array(0);
    return (records) => {
      const answers = ask(records);
      if (verdicts.length < records.count) verdicts = new Uint8Array(records.count * 2);
      for (let index = 0; index < records.count; index++) verdicts[index] = verdictOf(answers[index]);
      return verdicts;
    };
  }

  /** Of a query from the record that selects one node at most. */
  private pathOf(expression: FilterSyntax): MemberPath | undefined {
    const { expressions } = libraries().jsonpath;
    return expression instanceof expressions.RelativeQuery ? memberPathOf(this.text, expression.path) : undefined;
  }
}

/** Undefined for a query with other steps than single names and indices from the start. */
export function memberPathOf(text: string, query: jsonpath.JSONPathQuery): MemberPath | undefined {
  const { selectors } = libraries().jsonpath;
  if (!query.singularQuery()) return undefined;
  const path = query.segments.map(({ selectors: [selector] }) =>
    selector instanceof selectors.IndexSelector ? selector.index : stringAt(text, selector.token),
  );
  return path.some((step) => typeof step === 'number' && step < 0) ? undefined : path;
}
