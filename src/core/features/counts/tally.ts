import { Failure, hasCode } from '../../basics/failure';
import { MAX_TEXT_BYTES } from '../../basics/limits';
import type { Tree } from '../../tree/format';
import { isKeyed, Kind, NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { membersOf } from '../../tree/values/equal';
import { canonicalNumber } from '../../tree/values/numbers';
import { jsonText, leafText, tooLongFor } from '../../tree/values/value-text';
import type { JobContext } from '../feature';
import { memberPathOf } from '../query/conditions';
import { compileRelative } from '../query/evaluate';
import { parseQuery } from '../query/parse';
import type { TakeMany } from '../query/sieve';
import { eachIn, type Result } from '../result/result';
import { Spellings } from './spellings';

/** The job of counting. A value is its compact JSON, and equal values have one identity however they are spelled. */

/** In place of a value. */
export const MISSING = '';

/** What one thread has counted in a part. `identities` has those that `identityOfLeaf` does not give, by index. */
export interface Tallies {
  values: string[];
  counts: number[];
  identities: Map<number, string>;
}

const MOST_HELD = 50_000;
const MOST_HELD_CHARACTERS = 2 ** 22;
/** Inside a deeper container the order of keys counts. */
const DEEPEST_ORDERED = 200;

export function isNumber(value: string): boolean {
  return /^-?\d/.test(value);
}

export function identityOfLeaf(value: string): string {
  if (value === MISSING || value.charCodeAt(0) > 0x39 || value[0] === '"') return value;
  // Most numbers are integers, which have one plain spelling.
  if (value.length <= 21 && /^(0|-?[1-9]\d*)$/.test(value)) return value;
  const canonical = canonicalNumber(value);
  const [, sign, digits, power] = /^(-?)(\d*)e(-?\d+)$/.exec(canonical) ?? [];
  if (digits === '') return '0';
  const isInteger = digits !== undefined && Number(power) >= digits.length && Number(power) + sign.length <= 21;
  return isInteger ? sign + digits.padEnd(Number(power), '0') : `#${canonical}`;
}

export function valueOf(tree: Tree, node: Node): string {
  try {
    return compactJsonOf(tree, node);
  } catch (error) {
    const size = hasCode(error, 'refused') ? tree.end(node) - tree.valueStart(node) : 0;
    throw size > MAX_TEXT_BYTES ? new Failure(tooLongFor('a value that is counted', size)) : error;
  }
}

function compactJsonOf(tree: Tree, node: Node): string {
  const kind = tree.kind(node);
  if (tree.isContainer(node)) return jsonText(tree, node, 'compact');
  if (kind === Kind.Number && !/\d/.test(tree.text(node))) return JSON.stringify(tree.text(node));
  return kind > Kind.String && kind <= Kind.Null ? tree.text(node) : JSON.stringify(leafText(tree, node));
}

function identityOf(tree: Tree, node: Node, depth = 0): string {
  if (!tree.isContainer(node)) return identityOfLeaf(valueOf(tree, node));
  if (depth === DEEPEST_ORDERED || !tree.format.traits.isData) return jsonText(tree, node, 'compact');
  const inner = (child: Node): string => identityOf(tree, child, depth + 1);
  if (!isKeyed(tree.kind(node))) return `[${Array.from(children(tree, node), inner).join()}]`;
  return `{${Array.from(membersOf(tree, node), ([key, child]) => `${JSON.stringify(key)}:${inner(child)}`)
    .sort()
    .join()}}`;
}

/** `by` is a query whose `$` stands for each record. Where it selects several nodes, each counts. */
export function tallyValues(context: JobContext<Tallies>, result: Result, by: string): void {
  const { tree, emit } = context;
  let places = new Map<string, number>();
  let tallies: Tallies = { values: [], counts: [], identities: new Map() };
  let characters = 0;
  const handOn = (): void => {
    if (places.size > 0) emit(tallies);
    places = new Map();
    tallies = { values: [], counts: [], identities: new Map() };
    characters = 0;
  };
  const add = (value: string, count: number, container = NO_NODE): void => {
    const place = places.get(value);
    if (place !== undefined) {
      tallies.counts[place] += count;
      return;
    }
    if (container !== NO_NODE) tallies.identities.set(places.size, identityOf(tree, container));
    places.set(value, places.size);
    tallies.values.push(value);
    tallies.counts.push(count);
    characters += value.length;
    if (places.size === MOST_HELD || characters > MOST_HELD_CHARACTERS) handOn();
  };
  const addNode = (node: Node): void =>
    node === NO_NODE ? add(MISSING, 1) : add(valueOf(tree, node), 1, tree.isContainer(node) ? node : NO_NODE);
  const spellings = new Spellings((json, count) =>
    add(json.includes('\\') ? JSON.stringify(JSON.parse(json)) : json, count),
  );
  context.atPartEnd(() => {
    spellings.handOn();
    handOn();
  });

  const query = parseQuery(by);
  const isSingle = query.singularQuery();
  let last = NO_NODE;
  const select = compileRelative(context, by, (node) => {
    last = node;
    if (!isSingle) addNode(node);
  });
  const path = memberPathOf(by, query);
  const addSpelling = spellings.add.bind(spellings);
  const takeMany: TakeMany | undefined = path && ((records, verdicts) => records.tally(path, verdicts, addSpelling));
  const take = (record: Node): void => {
    // A line of text in a log is no record that lacks the member.
    if (query.segments.length > 0 && tree.kind(record) === Kind.Invalid) return;
    last = NO_NODE;
    select(record);
    // Of a repeated key the last counts, as in JSON parsers.
    if (isSingle || last === NO_NODE) addNode(last);
  };
  eachIn({ ...context, scan: context.scanCoarsely }, result, take, takeMany);
}
