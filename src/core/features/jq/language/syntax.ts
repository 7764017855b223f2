import { Failure } from '../../../basics/failure';
import type { Value } from '../values/value';

/**
 * The syntax tree of a jq program. The parser writes some forms as others: a slice is an index by `{start, end}`, an
 * interpolated string is a sum, and `def f($a)` is `def f(a): a as $a | …`.
 */

export type BinaryOperator = '+' | '-' | '*' | '/' | '%' | '==' | '!=' | '<' | '<=' | '>' | '>=';
export type AssignmentOperator = '=' | '|=' | '+=' | '-=' | '*=' | '/=' | '%=' | '//=';

export interface Definition {
  name: string;
  parameters: string[];
  body: Expression;
}

/** What `as` takes apart. In an object pattern, `$name` binds the member whole and may take it apart too. */
export type Pattern =
  | { type: 'variable'; name: string }
  | { type: 'members'; at: number; members: { key: Expression; name?: string; pattern?: Pattern }[] };

/** `patterns` has more than one where `?//` gives alternatives. */
interface Binding {
  source: Expression;
  patterns: Pattern[];
}

interface Sides {
  left: Expression;
  right: Expression;
}

/** `at` is the offset in the program's text that an error points to. */
export type Expression = { at: number } & (
  | { type: 'identity' }
  | { type: 'literal'; value: Value }
  | { type: 'variable'; name: string }
  | { type: 'index'; target: Expression; key: Expression; isOptional?: boolean }
  | { type: 'iterate'; target: Expression; isOptional?: boolean }
  | { type: 'array'; body?: Expression }
  | { type: 'object'; members: { key: Expression; value: Expression }[] }
  | { type: 'negate'; operand: Expression }
  | { type: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
  | { type: 'assign'; operator: AssignmentOperator; left: Expression; right: Expression }
  | ({ type: 'pipe' } & Sides)
  | ({ type: 'comma' } & Sides)
  | ({ type: 'alternative' } & Sides)
  | ({ type: 'and' | 'or' } & Sides)
  | { type: 'if'; condition: Expression; consequent: Expression; alternate: Expression }
  | { type: 'try'; body: Expression; handler?: Expression }
  | ({ type: 'bind'; body: Expression } & Binding)
  | ({ type: 'reduce' | 'foreach'; initial: Expression; update: Expression; extract?: Expression } & Binding)
  | { type: 'define'; definition: Definition; body: Expression }
  | { type: 'call'; name: string; args: Expression[] }
  | { type: 'label'; name: string; body: Expression }
  | { type: 'break'; name: string }
);

export type ExpressionOf<Type extends Expression['type']> = Expression & { type: Type };

export function invalidProgram(message: string, position: number): Failure {
  return new Failure(message, 'bad-query', position);
}

/** Whether any expression within a part of a syntax tree passes a test. */
export function containsExpression(part: object, test: (expression: Expression) => boolean): boolean {
  if ('type' in part && 'at' in part && test(part as Expression)) return true;
  if ('type' in part && part.type === 'literal') return false;
  return Object.values(part).some(
    (inner) => typeof inner === 'object' && inner && containsExpression(inner as object, test),
  );
}

/** Whether a part of a syntax tree calls one of some functions, given as `name/arity`, whichever definition is meant. */
export function callsAny(part: object, signatures: readonly string[]): boolean {
  return containsExpression(
    part,
    (each) => each.type === 'call' && signatures.includes(`${each.name}/${each.args.length}`),
  );
}
