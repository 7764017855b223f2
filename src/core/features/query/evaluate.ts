import type { jsonpath } from 'json-p3';
import { libraries } from '../../basics/libraries';
import type { Tree } from '../../tree/format';
import { isIndexed, Kind, NO_NODE, type Node, type SiblingPosition } from '../../tree/kind';
import { childAt } from '../../tree/paths/resolve';
import { ContainerCache } from '../../tree/values/equal';
import { type Guard, type ScanContext, type Scan, scanChildren } from '../scan';
import { BatchPredicateCompiler, EVERY_RECORD } from './batch-predicate';
import { compileIRegexp } from './i-regexp';
import { invalidQuery, numberAt, parseQuery, type ParsedQuery, stringAt } from './parse';
import { ChildFilter, type MatchSink, type OnBatch } from './child-filter';
import {
  countOf,
  toScalarIfSmall,
  isEqual,
  isLess,
  queryKindOf,
  queryLengthOf,
  numberOf,
  type Scalar,
  type Value,
  wholeTextOf,
} from './values';

/**
 * The JSONPath evaluator. A parsed query becomes a chain of closures, each of which passes the nodes it selects to the
 * next, so no list of nodes is ever built.
 */

type Expression = jsonpath.expressions.FilterExpression;

const SLICE_BATCH = 4096;

/**
 * Reports the nodes that a query selects, in the order of RFC 9535, without collecting them. The query starts at the
 * node `from`, and skips the records of the file before `since`.
 */
export function runQuery(
  context: ScanContext,
  text: string,
  onMatch: (node: Node, place?: SiblingPosition) => void,
  { since = 1, onBatch, from = context.tree.root }: { since?: Node; onBatch?: OnBatch; from?: Node } = {},
): void {
  const { tree, scan } = context;
  const sink: MatchSink = (node, place) => {
    onMatch(node, place);
    return false;
  };
  sink.onBatch = onBatch;
  const run = new QueryCompiler(tree, text, context.guard, since).path(parseQuery(text), sink, scan);
  if (tree.root !== NO_NODE) run(from);
}

/** Compiles a query that is a single filter, `$[?…]`, into a predicate on one node. */
export function compileTest({ tree, guard }: ScanContext, text: string): (node: Node) => boolean {
  const [selector] = parseQuery(text).segments[0].selectors;
  return new QueryCompiler(tree, text, guard, 1).test((selector as jsonpath.selectors.FilterSelector).expression);
}

/** Compiles a query into a function that runs it from any node. A `$` inside a filter still means the root. */
export function compileRelative(
  { tree, guard }: ScanContext,
  text: string,
  onMatch: (node: Node) => void,
): (from: Node) => void {
  return new QueryCompiler(tree, text, guard, 1).path(parseQuery(text), (node) => {
    onMatch(node);
    return false;
  });
}

/** Whether a query treats each record independently, so that it can resume at a later record of a growing file. */
export function isResumableQuery(text: string): boolean {
  const { selectors, TokenKind } = libraries().jsonpath;
  const [first] = parseQuery(text).segments;
  if (first?.selectors.length !== 1 || text.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g, '').lastIndexOf('$') > 0)
    return false;
  const [selector] = first.selectors;
  if (first.token.kind === TokenKind.DDOT) return selector instanceof selectors.NameSelector;
  return selector instanceof selectors.FilterSelector || selector instanceof selectors.WildcardSelector;
}

function isConstant(expression: Expression): boolean {
  const { expressions } = libraries().jsonpath;
  if (expression instanceof expressions.FunctionExtension) return expression.args.every(isConstant);
  return !(expression instanceof expressions.RelativeQuery);
}

/** Turns a query into a chain of closures over one tree. They nest as deep as the query, never as the document. */
class QueryCompiler {
  constructor(
    private readonly tree: Tree,
    private readonly text: string,
    private readonly guard: Guard,
    /** Records of the file before this node are skipped. */
    private readonly since: Node,
  ) {}

  /** Compiles the segments of a query. Without `scan`, as inside a filter, one thread runs it and may stop early. */
  path(query: ParsedQuery, sink: MatchSink, scan?: Scan): MatchSink {
    const { tree } = this;
    return query.segments.reduceRight((next: MatchSink, segment): MatchSink => {
      const steps = segment.selectors.map((selector) => this.selector(selector, next, scan));
      const select: MatchSink = steps.length === 1 ? steps[0] : (node) => steps.some((step) => step(node));
      if (segment.token.kind !== libraries().jsonpath.TokenKind.DDOT) return select;
      const within = (from: Node, to: Node): boolean => {
        for (let node = from; node < to; node++) if (tree.isContainer(node) && select(node)) return true;
        return false;
      };
      return (top) => {
        const [from, to] = [top === 0 && this.since > 1 ? this.since : top, tree.after(top)];
        if (!scan) return within(from, to);
        // Most of the document may be direct children of `top`, so it gets a scan of its own to share them out.
        if (from === top && tree.isContainer(top)) select(top);
        scan(Math.max(from, top + 1), to, within);
        return false;
      };
    }, sink);
  }

  private selector(selector: jsonpath.JSONPathSelector, next: MatchSink, scan: Scan | undefined): MatchSink {
    const { tree } = this;
    const { selectors } = libraries().jsonpath;
    if (selector instanceof selectors.NameSelector) {
      const name = stringAt(this.text, selector.token);
      // This is `childrenWithKey` without its generator, since a filter runs it for every record.
      return (parent) => {
        if (tree.kind(parent) === Kind.Array) return false;
        const end = tree.after(parent);
        for (
          let child = tree.findKey(parent + 1, end, name);
          child < end;
          child = tree.findKey(tree.after(child), end, name)
        ) {
          if (next(child)) return true;
        }
        return false;
      };
    }
    if (selector instanceof selectors.IndexSelector) {
      return (node) => {
        const child = isIndexed(tree.kind(node)) ? childAt(tree, node, selector.index) : NO_NODE;
        return child !== NO_NODE && next(child);
      };
    }
    if (selector instanceof selectors.SliceSelector)
      return (node) => isIndexed(tree.kind(node)) && this.slice(node, selector, next);
    const filter = selector instanceof selectors.FilterSelector ? selector.expression : undefined;
    const passes = filter ? this.test(filter) : () => true;
    let childFilter: ChildFilter | undefined;
    const predicates = new BatchPredicateCompiler(this.text, (side) => this.constant(side));
    return (parent) => {
      const [first, end] = [parent === 0 ? this.since : parent + 1, tree.after(parent)];
      if (first >= end) return false;
      const current = (childFilter ??= new ChildFilter(
        tree,
        filter ? predicates.compile(filter) : next.onBatch ? EVERY_RECORD : {},
        passes,
        next,
      ));
      if (!scan) return current.filterRange(parent, first, end);
      scanChildren({ tree, scan }, parent, (from, to) => current.filterRange(parent, from, to), first);
      return false;
    };
  }

  /** Stepping through siblings is cheap only forwards, so a slice is read in batches, reversed for a negative step. */
  private slice(parent: Node, { start, stop, step = 1 }: jsonpath.selectors.SliceSelector, next: MatchSink): boolean {
    if (step === 0) return false;
    const { tree } = this;
    const length = tree.childCount(parent);
    const [min, max] = step > 0 ? [0, length] : [-1, length - 1];
    const bound = (index: number): number => Math.min(Math.max(index < 0 ? length + index : index, min), max);
    const first = start === undefined ? (step > 0 ? min : max) : bound(start);
    const limit = stop === undefined ? (step > 0 ? max : min) : bound(stop);
    const total = Math.ceil((limit - first) / step);
    for (let done = 0; done < total; done += SLICE_BATCH) {
      const count = Math.min(SLICE_BATCH, total - done);
      const batch = [tree.child(parent, first + (step > 0 ? done : done + count - 1) * step)];
      const level = tree.level(parent) + 1;
      while (batch.length < count) batch.push(tree.select(batch[batch.length - 1], level, Math.abs(step)));
      if ((step > 0 ? batch : batch.reverse()).some((node) => next(node))) return true;
    }
    return false;
  }

  test(expression: Expression): (node: Node) => boolean {
    const { expressions } = libraries().jsonpath;
    const { tree } = this;
    if (expression instanceof expressions.LogicalExpression) return this.test(expression.expression);
    if (expression instanceof expressions.FilterQuery)
      return this.cacheIfAbsolute(
        expression,
        this.path(expression.path, () => true),
      );
    if (expression instanceof expressions.PrefixExpression) {
      const inner = this.test(expression.right);
      return (node) => !inner(node);
    }
    if (expression instanceof expressions.FunctionExtension && ['match', 'search'].includes(expression.name))
      return this.regexTest(expression);
    if (!(expression instanceof expressions.InfixExpression))
      throw invalidQuery(expression.token.index, 'a value must be compared');
    const { operator, left, right } = expression;
    if (operator === '&&' || operator === '||') {
      const [first, second] = [this.test(left), this.test(right)];
      return operator === '&&' ? (node) => first(node) && second(node) : (node) => first(node) || second(node);
    }
    const [a, b] = (operator.startsWith('>') ? [right, left] : [left, right]).map((side) => this.value(side));
    const known = new ContainerCache(tree);
    if (operator === '==') return (node) => isEqual(tree, a(node), b(node), known);
    if (operator === '!=') return (node) => !isEqual(tree, a(node), b(node), known);
    return (node) => {
      const x = a(node);
      const y = b(node);
      return isLess(tree, x, y) || (operator.length === 2 && isEqual(tree, x, y, known));
    };
  }

  private regexTest({ name, args }: jsonpath.expressions.FunctionExtension): (node: Node) => boolean {
    const { tree } = this;
    let known: { pattern: string; compiled: RegExp | undefined } | undefined;
    const operands = args.map((argument) => this.value(argument));
    return (node) => {
      const values = operands.map((operand) => operand(node));
      if (values.some((value) => value === NO_NODE || queryKindOf(tree, value) !== Kind.String)) return false;
      const [text, pattern] = values.map((value) => wholeTextOf(tree, value, 'match() and search()'));
      if (known?.pattern !== pattern) known = { pattern, compiled: compileIRegexp(pattern, name === 'match') };
      const { compiled } = known;
      return this.guard(() => compiled?.test(text) === true);
    };
  }

  /** Compiles an operand. One that does not depend on the record is computed once. */
  private value(expression: Expression): (node: Node) => Value {
    const compute = this.computed(expression);
    let known: Value | undefined;
    return isConstant(expression) ? () => (known ??= toScalarIfSmall(this.tree, compute(this.tree.root))) : compute;
  }

  private constant(expression: Expression): Scalar | undefined {
    const value = isConstant(expression) ? this.value(expression)(NO_NODE) : NO_NODE;
    return typeof value === 'number' ? undefined : value;
  }

  private computed(expression: Expression): (node: Node) => Value {
    const { expressions } = libraries().jsonpath;
    if (expression instanceof expressions.FilterQuery) return this.aggregate(expression, (last) => last);
    if (expression instanceof expressions.FunctionExtension) {
      const [argument] = expression.args;
      if (expression.name === 'length') {
        const inner = this.value(argument);
        return (node) => queryLengthOf(this.tree, inner(node));
      }
      const query = argument as jsonpath.expressions.FilterQuery;
      if (expression.name === 'count') return this.aggregate(query, (_, count) => countOf(count));
      return this.aggregate(query, (last, count) => (count === 1 ? last : NO_NODE));
    }
    const literal = this.literal(expression);
    return () => literal;
  }

  private literal(expression: Expression): Value {
    const { expressions } = libraries().jsonpath;
    const { token } = expression;
    if (expression instanceof expressions.StringLiteral) return { kind: Kind.String, text: stringAt(this.text, token) };
    if (expression instanceof expressions.NumberLiteral) return numberOf(numberAt(this.text, token));
    if (expression instanceof expressions.BooleanLiteral) return { kind: Kind.Boolean, text: token.value };
    if (expression instanceof expressions.NullLiteral) return { kind: Kind.Null, text: token.value };
    throw invalidQuery(token.index, 'the result of a test cannot be compared');
  }

  /**
   * Compiles an operand whose value is made from the last node that a query selects and the number of nodes selected.
   */
  private aggregate(
    query: jsonpath.expressions.FilterQuery,
    make: (last: Node, count: number) => Value,
  ): (node: Node) => Value {
    let last = NO_NODE;
    let count = 0;
    const run = this.path(query.path, (node) => {
      last = node;
      count++;
      return false;
    });
    return this.cacheIfAbsolute(query, (node) => {
      last = NO_NODE;
      count = 0;
      run(node);
      return make(last, count);
    });
  }

  /** A query from the root has the same result for every node, so that result is cached. */
  private cacheIfAbsolute<Result>(
    query: jsonpath.expressions.FilterQuery,
    run: (node: Node) => Result,
  ): (node: Node) => Result {
    const { expressions } = libraries().jsonpath;
    if (!(query instanceof expressions.RootQuery)) return run;
    let result: Result | undefined;
    return () => (result ??= run(this.tree.root));
  }
}
