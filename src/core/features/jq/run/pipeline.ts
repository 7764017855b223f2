import type { Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { childrenWithKey } from '../../../tree/relatives';
import { callsAny, containsExpression, type Definition, type Expression } from '../language/syntax';

/**
 * Looks at a program as a pipeline, to find the part of it that works on each entry of one array. For
 * `.items | map(select(.ok)) | .[] | .id`, the path is `.items` and the part for each entry is `select(.ok) | .id`.
 */

const IDENTITY: Expression = { type: 'identity', at: 0 };
const EACH: Expression = { type: 'iterate', target: IDENTITY, at: 0 };
/** The builtins that are recognized here by their names. */
const RECOGNIZED = ['map', 'select', 'first', 'add', 'length', 'inputs', 'not'];

export interface Pipeline {
  definitions: Definition[];
  stages: Expression[];
}

/** `.a.b[] | f` has the stages `.a`, `.b`, `.[]` and `f`. */
function stagesOf(expression: Expression): Expression[] {
  if (expression.type === 'identity') return [];
  if (expression.type === 'pipe') return [...stagesOf(expression.left), ...stagesOf(expression.right)];
  const isStep = expression.type === 'iterate' || (expression.type === 'index' && expression.key.type === 'literal');
  return isStep ? [...stagesOf(expression.target), { ...expression, target: IDENTITY }] : [expression];
}

/** A program that gives a recognized name another meaning is one stage, which nothing is recognized in. */
export function pipelineOf(program: Expression): Pipeline {
  const isRedefinition = (each: Expression): boolean =>
    each.type === 'define' && RECOGNIZED.includes(each.definition.name);
  if (containsExpression(program, isRedefinition))
    return { definitions: [], stages: [{ type: 'pipe', at: 0, left: IDENTITY, right: program }] };
  const definitions: Definition[] = [];
  let body = program;
  for (; body.type === 'define'; body = body.body) definitions.push(body.definition);
  return { definitions, stages: stagesOf(body) };
}

export function programOf({ definitions, stages }: Pipeline): Expression {
  const body = stages.reduceRight((right, left): Expression => ({ type: 'pipe', at: left.at, left, right }), IDENTITY);
  return definitions.reduceRight(
    (inner, definition): Expression => ({ type: 'define', at: 0, definition, body: inner }),
    body,
  );
}

export function isCall(
  stage: Expression | undefined,
  name: string,
  arity: number,
): stage is Expression & { type: 'call' } {
  return stage?.type === 'call' && stage.name === name && stage.args.length === arity;
}

/** Whether what a program gives for one record can depend on the records before it. */
export function readsOtherRecords(part: object): boolean {
  return callsAny(part, ['input/0', 'inputs/0', 'halt/0']);
}

const isKeyStep = (stage: Expression): boolean =>
  stage.type === 'index' && stage.target.type === 'identity' && stage.key.type === 'literal' && !stage.isOptional;

/** The keys of stages that are all like `.a` or `.[0]`. Undefined for any others. */
export function keysOfStages(stages: Expression[]): (string | number)[] | undefined {
  const keys = stages.map((stage) =>
    stage.type === 'index' && stage.key.type === 'literal' && isKeyStep(stage) ? stage.key.value : undefined,
  );
  return keys.every((key) => typeof key === 'string' || (typeof key === 'number' && Number.isInteger(key) && key >= 0))
    ? (keys as (string | number)[])
    : undefined;
}

export const keysOfPathExpression = (expression: Expression): (string | number)[] | undefined =>
  keysOfStages(stagesOf(expression));

/** The node that keys lead to, or NO_NODE. Of repeated keys the last one counts. */
export function nodeAtKeys(tree: Tree, from: Node, keys: (string | number)[]): Node {
  return keys.reduce((node: Node, key) => {
    if (node <= 0 || tree.kind(node) !== (typeof key === 'string' ? Kind.Object : Kind.Array)) return NO_NODE;
    return typeof key === 'number' ? tree.child(node, key) : ([...childrenWithKey(tree, node, key)].at(-1) ?? NO_NODE);
  }, from);
}

export interface PerEntry {
  /** The stages that lead to the array. */
  path: Expression[];
  /** The stages that run on each of its entries. */
  each: Expression[];
  /** Their outputs are collected into an array, as by `map`. `rest` then runs on that array. */
  isCollected: boolean;
  rest: Expression[];
  /** The program gives its whole input with the array replaced, as `.items[] |= f` does, and not just the array. */
  isInPlace: boolean;
}

export function perEntryOf(stages: Expression[]): PerEntry | undefined {
  const at = stages.findIndex((stage) => !isKeyStep(stage));
  if (at < 0) return undefined;
  const [path, stage, rest] = [stages.slice(0, at), stages[at], stages.slice(at + 1)];
  if (stage.type === 'iterate' && stage.target.type === 'identity')
    return { path, each: rest, isCollected: false, rest: [], isInPlace: false };
  if (isCall(stage, 'map', 1)) return collected(path, stagesOf(stage.args[0]), rest);
  if (stage.type === 'array' && stage.body) {
    const inner = perEntryOf(stagesOf(stage.body));
    return inner && !inner.isCollected ? collected([...path, ...inner.path], inner.each, rest) : undefined;
  }
  return stage.type === 'assign' && at === 0 && rest.length === 0 ? updateOfEach(stage) : undefined;
}

/** Takes in the later stages that work on each entry of the collected array. */
function collected(path: Expression[], each: Expression[], rest: Expression[]): PerEntry {
  const next = perEntryOf(rest);
  if (next?.path.length === 0) return { ...next, path, each: [...each, ...next.each], isInPlace: false };
  return { path, each, isCollected: true, rest, isInPlace: false };
}

/** `.items |= map(f)`, `.items[] |= f` and `.items[].a = 1`. */
function updateOfEach(assignment: Expression & { type: 'assign' }): PerEntry | undefined {
  const { left, right, operator, at } = assignment;
  const target = perEntryOf([
    ...stagesOf(left),
    ...(operator === '|=' && keysOfPathExpression(left) && isCall(right, 'map', 1) ? [right] : []),
  ]);
  if (!target || target.rest.length > 0) return undefined;
  const isInPlace = target.path.length > 0;
  if (target.isCollected) return keysOfPathExpression(left) ? { ...target, isInPlace } : undefined;
  // The right side of the other operators runs on the whole input, which only a constant does not need.
  if (operator !== '|=' && right.type !== 'literal') return undefined;
  const inner = programOf({ definitions: [], stages: target.each });
  if (target.each.length > 0 && !keysOfStages(target.each)) return undefined;
  const each: Expression =
    target.each.length === 0 && operator === '|='
      ? { type: 'call', name: 'first', args: [right], at }
      : { ...assignment, left: inner };
  return { path: target.path, each: [each], isCollected: true, rest: [], isInPlace };
}

/** `map(f) | length` and `map(f) | add` as stages that never hold the array. Undefined if `rest` begins otherwise. */
export function withoutCollecting({ path, each, rest: [first, ...rest] }: PerEntry): Expression[] | undefined {
  const outputs = programOf({ definitions: [], stages: [EACH, ...each] });
  const isLength = isCall(first, 'length', 0);
  if (!isLength && !isCall(first, 'add', 0)) return undefined;
  const { at } = first as Expression;
  const one: Expression = { type: 'literal', value: 1, at };
  const sum: Expression = {
    type: 'call',
    name: 'add',
    at,
    args: [isLength ? { type: 'pipe', at, left: outputs, right: one } : outputs],
  };
  return [
    ...path,
    isLength ? { type: 'alternative', at, left: sum, right: { type: 'literal', value: 0, at } } : sum,
    ...rest,
  ];
}
