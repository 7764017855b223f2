import { Kind } from '../../../tree/kind';
import { Order, type RecordBatch, Verdict } from '../../../tree/record-batch';
import type { BatchPredicate } from '../../query/batch-predicate';
import type { Expression } from '../language/syntax';
import { leafToJson } from '../stored/write-value';
import { typeOf } from '../values/value';
import { isCall, keysOfPathExpression } from './pipeline';

/**
 * Hands the test of a leading `select` to the format's batches of records, which for JSON is the kernel. A record gets the
 * verdict No only if the program would surely give nothing for it, not even an error. The program runs on all the others.
 */

type Judge = (records: RecordBatch) => Uint8Array;

const KINDS: Record<string, Kind | undefined> = {
  string: Kind.String,
  number: Kind.Number,
  boolean: Kind.Boolean,
  null: Kind.Null,
};

/** For each operator, the orders that make it true and those that make it false. Values of another type have an order in jq too. */
const OUTCOMES: Record<string, [yes: Order[], no: Order[]] | undefined> = {
  '==': [[Order.Equal], [Order.Less, Order.Greater, Order.Other]],
  '!=': [[Order.Less, Order.Greater, Order.Other], [Order.Equal]],
  '<': [[Order.Less], [Order.Equal, Order.Greater]],
  '<=': [[Order.Less, Order.Equal], [Order.Greater]],
  '>': [[Order.Greater], [Order.Less, Order.Equal]],
  '>=': [[Order.Greater, Order.Equal], [Order.Less]],
};

function judgeOfComparison({ operator, left, right }: Expression & { type: 'binary' }): Judge | undefined {
  const [path, outcomes] = [keysOfPathExpression(left), OUTCOMES[operator]];
  if (!path?.length || !outcomes || right.type !== 'literal') return undefined;
  const { value } = right;
  const kind = KINDS[typeOf(value)];
  // jq compares a long number in the file with a short one as doubles, and the kernel does so exactly.
  if (kind === undefined || (kind === Kind.Number && typeof value !== 'number')) return undefined;
  const operand = { kind, text: typeof value === 'string' ? value : leafToJson(value) };
  const verdicts = new Uint8Array(Order.Unsure + 1).fill(Verdict.Maybe);
  for (const order of outcomes[0]) verdicts[order] = Verdict.Yes;
  for (const order of outcomes[1]) verdicts[order] = Verdict.No;
  return (records) => {
    const judged = records.compare(path, operand).slice(0, records.count);
    for (let index = 0; index < judged.length; index++) judged[index] = verdicts[judged[index]];
    return judged;
  };
}

function judgeOf(test: Expression): Judge | undefined {
  if (test.type === 'binary') return judgeOfComparison(test);
  if (test.type !== 'and' && test.type !== 'or') return undefined;
  const [left, right] = [judgeOf(test.left), judgeOf(test.right)];
  // The right side is tried only where the left one has this verdict, so an error on the left is never hidden.
  const goesOn = test.type === 'and' ? Verdict.Yes : Verdict.No;
  return (
    left &&
    ((records) => {
      const [first, second] = [left(records), right?.(records)];
      return first.map((verdict, index) => (verdict === goesOn ? (second?.[index] ?? Verdict.Maybe) : verdict));
    })
  );
}

/** Undefined unless the stages begin with a `select` that the batches can decide. */
export function leadingCondition([first]: Expression[]): BatchPredicate | undefined {
  const judge = isCall(first, 'select', 1) ? judgeOf(first.args[0]) : undefined;
  return judge && { judge };
}
