import { fail } from '../values/error';
import { charge, checkMemberCount, collect } from '../values/memory';
import { parseNumber } from '../values/number';
import { MAX_VALUE_DEPTH } from '../values/to-json';
import { JqArray, JqObject, type Value } from '../values/value';

/** The parser behind `fromjson`. It accepts what jq accepts, such as `nan` and `01`, and fails with jq's messages. */

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
/** Holds 1 for each ASCII character that ends a number or a word such as `true`. */
const ENDS_LITERAL = Uint8Array.from(
  { length: 128 },
  (_, code) => +' \t\r\n"[]{},:'.includes(String.fromCharCode(code)),
);
const SHORT_INTEGER = /^-?[1-9]\d{0,14}$/;
const ESCAPED_SURROGATE = /\\ud[89a-f]/i;
const HEX_DIGITS = /^[\da-f]{4}$/i;
const LOW_SURROGATE_ESCAPE = /^\\ud[c-f][\da-f]{2}$/i;

/** Says what is wrong with the text between a string's quotes, if anything is. */
function findStringFault(body: string): string | undefined {
  for (let at = 0; at < body.length; at++) {
    const code = body.charCodeAt(at);
    if (code < SPACE) return 'Invalid string: control characters from U+0000 through U+001F must be escaped';
    if (code !== BACKSLASH || '"\\/bfnrt'.includes(body[++at])) continue;
    if (body[at] !== 'u') return 'Invalid escape';
    const digits = body.slice(at + 1, at + 5);
    if (Buffer.byteLength(digits) < 4) return 'Invalid \\uXXXX escape';
    if (!HEX_DIGITS.test(digits)) return 'Invalid characters in \\uXXXX escape';
    if (/^d[89ab]/i.test(digits) && !LOW_SURROGATE_ESCAPE.test(body.slice(at + 5, at + 11)))
      return 'Invalid \\uXXXX\\uXXXX surrogate pair escape';
  }
  return undefined;
}

class JsonParser {
  /** The open arrays and objects, outermost first. Above an object lies the key whose value is being read. */
  private readonly stack: (Value[] | Map<string, Value> | string)[] = [];
  /** The value that was just read, until a `,`, `:` or closing bracket says where it belongs. */
  private pending: Value | undefined;
  /** The offset of the next character. */
  private at: number;
  private readonly start: number;

  constructor(private readonly text: string) {
    this.at = this.start = text.startsWith('\ufeff') ? 1 : 0;
  }

  parse(): Value {
    const value = this.readValue();
    if (value === undefined) this.reject('Expected JSON value');
    if (this.readValue() !== undefined) this.reject('Unexpected extra JSON values');
    return value;
  }

  /** Reads one top-level value. Undefined if only white space is left. */
  private readValue(): Value | undefined {
    const { text, stack } = this;
    this.pending = undefined;
    while (this.at < text.length) {
      const character = text[this.at++];
      if (character === '"') this.readString();
      else if (character === ',') this.readComma();
      else if (character === ':') this.readColon();
      else if (character === '[') this.open([]);
      else if (character === '{') this.open(new Map());
      else if (character === ']') this.closeArray();
      else if (character === '}') this.closeObject();
      else if (ENDS_LITERAL[character.charCodeAt(0)] !== 1) this.readLiteral();
      if (stack.length === 0 && this.pending !== undefined) return this.pending;
    }
    return stack.length > 0 ? this.rejectAt('Unfinished JSON term', text.length + 1) : undefined;
  }

  private readString(): void {
    const { text, at: first } = this;
    let isPlain = true;
    let end = first;
    for (let code; end < text.length && (code = text.charCodeAt(end)) !== QUOTE; end++) {
      if (code === BACKSLASH) end++;
      if (code === BACKSLASH || code < SPACE) isPlain = false;
    }
    if (end >= text.length) this.rejectAt('Unfinished string', text.length + 1);
    this.at = end + 1;
    let string = text.slice(first, end);
    if (!isPlain) {
      const fault = findStringFault(string);
      if (fault) this.rejectAt(fault);
      const decoded = JSON.parse(text.slice(first - 1, end + 1)) as string;
      string = ESCAPED_SURROGATE.test(string) ? decoded.toWellFormed() : decoded;
    }
    this.expectNoPending();
    this.pending = string;
  }

  /** jq notices a fault in a literal only on the character after it, and reports that position. */
  private readLiteral(): void {
    const { text } = this;
    const first = this.at - 1;
    let end = this.at;
    while (end < text.length && ENDS_LITERAL[text.charCodeAt(end)] !== 1) end++;
    this.at = end;
    const word = text.slice(first, end);
    let value: Value | undefined;
    if (SHORT_INTEGER.test(word)) value = Number(word);
    else if (word === 'true' || word === 'false') value = word === 'true';
    else value = word === 'null' ? null : parseNumber(word);
    if (value === undefined) {
      if (word[0] === "'") this.rejectAt('Invalid string literal; expected ", but got \'', end + 1);
      this.rejectAt(/^(?:t|f|nu)/.test(word) ? 'Invalid literal' : 'Invalid numeric literal', end + 1);
    }
    this.expectNoPending(end + 1);
    this.pending = value;
  }

  private open(container: Value[] | Map<string, Value>): void {
    if (this.stack.length >= MAX_VALUE_DEPTH) this.rejectAt('Exceeds depth limit for parsing');
    this.expectNoPending();
    this.stack.push(container);
  }

  private readColon(): void {
    if (this.pending === undefined) this.rejectAt("Expected string key before ':'");
    if (!(this.stack.at(-1) instanceof Map)) this.rejectAt("':' not as part of an object");
    if (typeof this.pending !== 'string') this.rejectAt('Object keys must be strings');
    this.stack.push(this.pending);
    this.pending = undefined;
  }

  private readComma(): void {
    if (this.pending === undefined) this.rejectAt("Expected value before ','");
    const top = this.stack.at(-1);
    if (Array.isArray(top)) collect(top, this.pending);
    else this.addMember(this.pending);
    this.pending = undefined;
  }

  private addMember(value: Value): void {
    const key = this.stack.pop();
    if (typeof key !== 'string') this.rejectAt('Objects must consist of key:value pairs');
    checkMemberCount((this.stack.at(-1) as Map<string, Value>).set(key, value).size);
    charge(1);
  }

  private closeArray(): void {
    const items = this.stack.pop();
    if (!Array.isArray(items)) this.rejectAt("Unmatched ']'");
    if (this.pending !== undefined) collect(items, this.pending);
    else if (items.length > 0) this.rejectAt('Expected another array element');
    this.pending = JqArray.of(items);
  }

  private closeObject(): void {
    if (this.pending !== undefined) this.addMember(this.pending);
    const members = this.stack.pop();
    if (!(members instanceof Map)) this.rejectAt("Unmatched '}'");
    if (this.pending === undefined && members.size > 0) this.rejectAt('Expected another key-value pair');
    this.pending = JqObject.of(members);
  }

  private expectNoPending(end = this.at): void {
    if (this.pending !== undefined) this.rejectAt('Expected separator between values', end);
  }

  /** `end` is the offset after the offending character, or beyond the text if that ends too early. Columns count bytes. */
  private rejectAt(complaint: string, end = this.at): never {
    const read = this.text.slice(this.start, end);
    let line = 1;
    for (let at = read.indexOf('\n'); at >= 0; at = read.indexOf('\n', at + 1)) line++;
    const column = Buffer.byteLength(read.slice(read.lastIndexOf('\n') + 1));
    return this.reject(`${complaint}${end > this.text.length ? ' at EOF' : ''} at line ${line}, column ${column}`);
  }

  private reject(complaint: string): never {
    return fail(`${complaint} (while parsing '${this.text}')`);
  }
}

export function parseJson(text: string): Value {
  return new JsonParser(text).parse();
}
