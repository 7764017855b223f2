import { quoted } from '../../../basics/wording';
import { describe } from '../values/error';
import { parseNumber } from '../values/number';
import { objectOf, type Value } from '../values/value';
import { Lexer, type Token } from './lexer';
import {
  type AssignmentOperator,
  type BinaryOperator,
  type Definition,
  type Expression,
  type ExpressionOf,
  invalidProgram,
  type Pattern,
} from './syntax';

/** Parses a jq 1.8 program by recursive descent. An invalid one throws a Failure with its position. */

const MAX_NESTING = 1_000;
const KEYWORDS = new Set(
  'and or then elif else end as catch def if reduce foreach try label import include module'.split(' '),
);
const CONSTANTS: Record<string, Value | undefined> = Object.assign(Object.create(null) as object, {
  true: true,
  false: false,
  null: null,
});

/** The binary operators, loosest first. Those of a level without `groups` cannot be chained, as in `1 < 2 < 3`. */
const LEVELS: { operators: string[]; groups?: 'left' | 'right' }[] = [
  { operators: ['//'], groups: 'right' },
  { operators: ['=', '|=', '+=', '-=', '*=', '/=', '%=', '//='] },
  { operators: ['or'], groups: 'left' },
  { operators: ['and'], groups: 'left' },
  { operators: ['==', '!=', '<', '<=', '>', '>='] },
  { operators: ['+', '-'], groups: 'left' },
  { operators: ['*', '/', '%'], groups: 'left' },
];

const literal = (value: Value, at: number): Expression => ({ type: 'literal', value, at });
const call = (name: string, at: number, ...args: Expression[]): Expression => ({ type: 'call', name, args, at });

function operation({ text, at }: Token, left: Expression, right: Expression): Expression {
  if (text === '//') return { type: 'alternative', left, right, at };
  if (text === 'and' || text === 'or') return { type: text, left, right, at };
  return LEVELS[1].operators.includes(text)
    ? { type: 'assign', operator: text as AssignmentOperator, left, right, at }
    : { type: 'binary', operator: text as BinaryOperator, left, right, at };
}

class Parser extends Lexer {
  private nesting = 0;

  program(): Expression {
    if (['import', 'include', 'module'].some((word) => this.is(word)))
      throw invalidProgram(
        'A program cannot use modules, since it may read no other file. Define the functions in it.',
        this.token.at,
      );
    const expression = this.pipeline(true);
    if (this.token.kind !== 'end') throw this.unexpected('the end of the program');
    return expression;
  }

  private is(text: string): boolean {
    const { token } = this;
    return token.text === text && (token.kind === 'symbol' || token.kind === 'word');
  }

  private accept(text: string): boolean {
    return this.is(text) && Boolean(this.advance());
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(quoted(text));
  }

  private take(kind: Token['kind'], wanted: string): string {
    if (this.token.kind !== kind || (kind === 'word' && KEYWORDS.has(this.token.text))) throw this.unexpected(wanted);
    return this.advance().text;
  }

  private unexpected(wanted: string): Error {
    const { kind, text, at } = this.token;
    const found = quoted(({ field: '.', variable: '$', format: '@' }[kind as string] ?? '') + text);
    return invalidProgram(
      kind === 'end' ? `The program ends where ${wanted} should come.` : `Expected ${wanted}, not ${found}.`,
      at,
    );
  }

  private nested<Result>(parse: () => Result): Result {
    if (++this.nesting > MAX_NESTING)
      throw invalidProgram('The program nests more than 1,000 levels deep, which is the limit.', this.token.at);
    const result = parse();
    this.nesting--;
    return result;
  }

  private list<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  /** With `mayBeEmpty`, nothing at all is the identity, as in a program of definitions alone. */
  private pipeline(mayBeEmpty = false): Expression {
    return this.nested(() => {
      if (mayBeEmpty && this.token.kind === 'end') return { type: 'identity', at: this.token.at };
      let left = this.step(mayBeEmpty);
      while (this.is(',')) left = { type: 'comma', at: this.advance().at, left, right: this.step() };
      return this.is('|') ? { type: 'pipe', at: this.advance().at, left, right: this.pipeline() } : left;
    });
  }

  /** One operand of a comma. A definition, a label and a binding each take all that follows as their body. */
  private step(mayBeEmpty = false): Expression {
    const { at } = this.token;
    if (this.is('def')) return { type: 'define', at, definition: this.definition(), body: this.pipeline(mayBeEmpty) };
    if (this.accept('label')) {
      const name = this.take('variable', 'a name such as $out');
      this.expect('|');
      return { type: 'label', at, name, body: this.pipeline() };
    }
    const source = this.binary();
    if (!this.is('as')) return source;
    const patterns = this.patterns();
    this.expect('|');
    return { type: 'bind', at, source, patterns, body: this.pipeline() };
  }

  private definition(): Definition {
    this.advance();
    const name = this.take('word', 'the name of a function');
    const parameter = (): Token =>
      this.token.kind === 'variable' ? this.advance() : { ...this.token, text: this.take('word', 'a parameter') };
    const parameters = this.accept('(') ? this.list(';', parameter) : [];
    if (parameters.length > 0) this.expect(')');
    this.expect(':');
    const body = parameters.reduceRight(
      (inner: Expression, { kind, text, at }): Expression =>
        kind === 'variable'
          ? { type: 'bind', at, source: call(text, at), patterns: [{ type: 'variable', name: text }], body: inner }
          : inner,
      this.pipeline(),
    );
    this.expect(';');
    return { name, parameters: parameters.map(({ text }) => text), body };
  }

  private binary(level = 0): Expression {
    if (level === LEVELS.length) return this.postfix();
    const { operators, groups } = LEVELS[level];
    let left = this.binary(level + 1);
    while (operators.some((operator) => this.is(operator))) {
      const token = this.advance();
      left = operation(
        token,
        left,
        groups === 'right' ? this.nested(() => this.binary(level)) : this.binary(level + 1),
      );
      if (!groups) break;
    }
    return left;
  }

  private postfix(): Expression {
    return this.nested(() => {
      for (let term = this.term(); ;) {
        const indexed = this.suffix(term);
        if (indexed) term = this.accept('?') ? { ...indexed, isOptional: true } : indexed;
        else if (this.is('?')) term = { type: 'try', at: this.advance().at, body: term };
        else return term;
      }
    });
  }

  /** `.name`, `."name"`, `[key]`, `[from:to]` or `[]` after a term. Undefined if none follows. */
  private suffix(target: Expression): ExpressionOf<'index' | 'iterate'> | undefined {
    const { kind, at } = this.token;
    if (kind === 'field') return { type: 'index', at, target, key: literal(this.advance().text, at) };
    const hasDot = this.accept('.');
    if (hasDot && !this.is('[')) return { type: 'index', at, target, key: this.string() };
    if (!this.accept('[')) return undefined;
    if (this.accept(']')) return { type: 'iterate', at, target };
    const from = this.is(':') ? undefined : this.pipeline();
    if (from && this.accept(']')) return { type: 'index', at, target, key: from };
    if (!this.accept(':')) throw this.unexpected('"]"');
    const to = from && this.is(']') ? undefined : this.pipeline();
    this.expect(']');
    const bound = (name: string, value = literal(null, at)): { key: Expression; value: Expression } => ({
      key: literal(name, at),
      value,
    });
    return {
      type: 'index',
      at,
      target,
      key: { type: 'object', at, members: [bound('start', from), bound('end', to)] },
    };
  }

  private term(): Expression {
    const { kind, text, at } = this.token;
    if (kind === 'field') return { type: 'identity', at };
    if (kind === 'number') return literal(parseNumber(this.advance().text) as Value, at);
    if (kind === 'variable') return this.variable();
    if (kind === 'word') return this.word();
    if (kind === 'format' && !this.isStringNext()) return call('format', at, literal(this.advance().text, at));
    if (kind === 'format' || text === '"') return this.string();
    // The dot of `."name"` is left for `suffix`.
    if (text === '.' && this.isStringNext()) return { type: 'identity', at };
    if (this.accept('.')) return { type: 'identity', at };
    if (this.accept('..')) return call('recurse', at);
    if (this.accept('-')) return { type: 'negate', at, operand: this.postfix() };
    if (this.is('{')) return this.object();
    if (this.is('(')) return this.parenthesized();
    if (!this.accept('[')) throw this.unexpected('a filter');
    const body = this.is(']') ? undefined : this.pipeline();
    this.expect(']');
    return { type: 'array', at, body };
  }

  /** Whether a string follows the current dot or format. */
  private isStringNext(): boolean {
    const { kind, text, at } = this.token;
    const next = /\s*"/y;
    next.lastIndex = at + text.length + Number(kind === 'format');
    return next.test(this.text);
  }

  private parenthesized(): Expression {
    this.expect('(');
    const inner = this.pipeline();
    this.expect(')');
    return inner;
  }

  private variable(): Expression {
    const { text: name, at } = this.advance();
    if (name !== '__loc__') return { type: 'variable', name, at };
    const line = this.text.slice(0, at).split('\n').length;
    return literal(
      objectOf([
        ['file', '<top-level>'],
        ['line', line],
      ]),
      at,
    );
  }

  private word(): Expression {
    const { text, at } = this.token;
    if (this.is('if')) return this.conditional();
    if (this.accept('try'))
      return { type: 'try', at, body: this.postfix(), handler: this.accept('catch') ? this.postfix() : undefined };
    if (this.accept('break')) return { type: 'break', at, name: this.take('variable', 'a label such as $out') };
    if (text === 'reduce' || text === 'foreach') {
      this.advance();
      const [source, patterns] = [this.binary(), this.patterns()];
      this.expect('(');
      const initial = this.pipeline();
      this.expect(';');
      const update = this.pipeline();
      const extract = text === 'foreach' && this.accept(';') ? this.pipeline() : undefined;
      this.expect(')');
      return { type: text, at, source, patterns, initial, update, extract };
    }
    const name = this.take('word', 'a filter');
    if (!this.accept('(')) return CONSTANTS[name] === undefined ? call(name, at) : literal(CONSTANTS[name], at);
    const args = this.list(';', () => this.pipeline());
    this.expect(')');
    return call(name, at, ...args);
  }

  /** From `if` or `elif` on. */
  private conditional(): Expression {
    const { at } = this.advance();
    const condition = this.pipeline();
    this.expect('then');
    const consequent = this.pipeline();
    if (this.is('elif'))
      return { type: 'if', at, condition, consequent, alternate: this.nested(() => this.conditional()) };
    const alternate: Expression = this.accept('else') ? this.pipeline() : { type: 'identity', at };
    this.expect('end');
    return { type: 'if', at, condition, consequent, alternate };
  }

  private string(): Expression {
    const { at } = this.token;
    const format = this.token.kind === 'format' ? this.advance().text : undefined;
    if (!this.is('"')) throw this.unexpected('a key, as in .name or ."first name"');
    let part = this.readStringPart(at);
    let sum = literal(part.text, at);
    const add = (right: Expression): Expression => ({ type: 'binary', operator: '+', at, left: sum, right });
    while (!part.isLast) {
      const inner = this.pipeline();
      if (!this.is(')')) throw this.unexpected('")"');
      const formatter = format ? call('format', inner.at, literal(format, at)) : call('_text', inner.at);
      sum = add({ type: 'pipe', at, left: inner, right: formatter });
      part = this.readStringPart(at);
      if (part.text !== '') sum = add(literal(part.text, at));
    }
    return sum;
  }

  /** A name, a keyword, a string, or an expression in parentheses. */
  private key(): Expression {
    const { kind, at } = this.token;
    if (kind === 'word') return literal(this.advance().text, at);
    if (kind === 'format' || this.is('"')) return this.string();
    if (!this.is('(')) throw this.unexpected('a key, which needs parentheses if it is computed');
    const key = this.parenthesized();
    if (key.type === 'literal' && typeof key.value !== 'string')
      throw invalidProgram(`Cannot use ${describe(key.value)} as object key.`, key.at);
    return key;
  }

  private object(): Expression {
    const { at } = this.advance();
    const members: ExpressionOf<'object'>['members'] = [];
    const value = (): Expression => {
      const left = this.binary();
      return this.is('|') ? { type: 'pipe', at: this.advance().at, left, right: this.nested(value) } : left;
    };
    while (!this.is('}')) {
      const { token } = this;
      const key = token.kind === 'variable' ? this.variable() : this.key();
      if (this.accept(':')) members.push({ key, value: value() });
      else if (token.kind === 'variable') members.push({ key: literal(token.text, token.at), value: key });
      else if (token.text === '(') throw this.unexpected('":"');
      else
        members.push({ key, value: { type: 'index', at: token.at, target: { type: 'identity', at: token.at }, key } });
      if (!this.accept(',')) break;
    }
    this.expect('}');
    return { type: 'object', at, members };
  }

  private patterns(): Pattern[] {
    this.expect('as');
    return this.list('?//', () => this.pattern());
  }

  private pattern(): Pattern {
    return this.nested(() => {
      const { at } = this.token;
      if (this.accept('[')) {
        const members = this.list(',', () => this.pattern()).map((pattern, index) => ({
          key: literal(index, at),
          pattern,
        }));
        this.expect(']');
        return { type: 'members', at, members };
      }
      if (!this.accept('{'))
        return { type: 'variable', name: this.take('variable', 'a pattern such as $name, [$a, $b] or {key: $a}') };
      const members = this.list(',', () => {
        const name = this.token.kind === 'variable' ? this.advance().text : undefined;
        const key = name === undefined ? this.key() : literal(name, at);
        if (name === undefined || this.is(':')) this.expect(':');
        else return { key, name };
        return { key, name, pattern: this.pattern() };
      });
      this.expect('}');
      return { type: 'members', at, members };
    });
  }
}

export function parseProgram(text: string): Expression {
  return new Parser(text).program();
}
