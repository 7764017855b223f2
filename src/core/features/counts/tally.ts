import { Kind, NO_NODE, type Node } from '../../tree/kind';
import type { JobContext } from '../feature';
import { memberPathOf } from '../query/conditions';
import { compileRelative } from '../query/evaluate';
import { parseQuery, relativeQuery } from '../query/parse';
import type { TakeMany } from '../query/child-filter';
import type { Result } from '../result/result';
import { eachIn } from '../result/rows';
import { addFigures, type Figures, figuresOf } from './figures';
import { identityOf, MISSING, valueOf } from './identity';
import { FIGURES, Spellings } from './spellings';

/** What one thread has counted in a part. `identities` has those that `identityOfLeaf` does not give, by index. */
export interface Tallies {
  values: string[];
  counts: number[];
  identities: Map<number, string>;
  /** What was added up for the values, by index. Where doubles hold it: each index, followed by its figures. */
  figures?: Map<number, Figures>;
  packedFigures?: number[];
  textLines?: number;
}

const MOST_HELD = 50_000;
const MOST_HELD_CHARACTERS = 2 ** 22;

/** Gathers tallies, and emits them before they grow large. */
class Sheet {
  private places = new Map<string, number>();
  private tallies: Tallies = { values: [], counts: [], identities: new Map() };
  private characters = 0;

  constructor(private readonly emit: (tallies: Tallies) => void) {}

  /** Returns the value's index, which holds until the next is added. */
  add(value: string, count: number, identity?: () => string): number {
    const place = this.places.get(value);
    if (place !== undefined) {
      this.tallies.counts[place] += count;
      return place;
    }
    if (this.places.size === MOST_HELD || this.characters > MOST_HELD_CHARACTERS) this.handOn();
    const { places, tallies } = this;
    if (identity) tallies.identities.set(places.size, identity());
    places.set(value, places.size);
    tallies.counts.push(count);
    this.characters += value.length;
    return tallies.values.push(value) - 1;
  }

  addNumber(index: number, number: string): void {
    const figures = (this.tallies.figures ??= new Map());
    figures.set(index, addFigures(figures.get(index), figuresOf(number, 1)));
  }

  addPacked(index: number, figures: Float64Array, at: number): void {
    const packed = (this.tallies.packedFigures ??= []);
    packed.push(index);
    for (let each = at; each < at + FIGURES; each++) packed.push(figures[each]);
  }

  addTextLine(): void {
    this.tallies.textLines = (this.tallies.textLines ?? 0) + 1;
  }

  handOn(): void {
    if (this.places.size > 0 || this.tallies.textLines) this.emit(this.tallies);
    this.places = new Map();
    this.tallies = { values: [], counts: [], identities: new Map() };
    this.characters = 0;
  }
}

/** Gives the nodes that a path selects from a node. Of a repeated key the last counts, as in JSON parsers. */
function selectorOf(context: JobContext<Tallies>, path: string): (from: Node, take: (node: Node) => void) => void {
  const query = relativeQuery(path);
  const isSingle = parseQuery(query).singularQuery();
  let last = NO_NODE;
  let taker: (node: Node) => void;
  const select = compileRelative(context, query, (node) => (isSingle ? (last = node) : taker(node)));
  return (from, take) => {
    [last, taker] = [NO_NODE, take];
    select(from);
    if (last !== NO_NODE) take(last);
  };
}

/** Two paths through the same array go by the same entry. This is the length of that shared start. */
function sharedLength(by: string, of: string): number {
  const ends = [...by.matchAll(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(\[\*\]|\.\*)/g)].flatMap((match) =>
    match[1] ? [match.index + match[0].length] : [],
  );
  return ends.findLast((end) => of.startsWith(by.slice(0, end))) ?? 1;
}

/** The job of counting. `by` and `of` are paths from each record. Where one selects several nodes, each counts. */
export function tallyValues(context: JobContext<Tallies>, result: Result, by: string, of?: string): void {
  const { tree } = context;
  const sheet = new Sheet(context.emit);
  const spellings = new Spellings((json, count, figures, at) => {
    const index = sheet.add(json.includes('\\') ? JSON.stringify(JSON.parse(json)) : json, count);
    if (figures[at] > 0) sheet.addPacked(index, figures, at);
  });
  context.atPartEnd(() => {
    spellings.handOn();
    sheet.handOn();
  });

  const shared = of === undefined ? 1 : sharedLength(by, of);
  const selectEntries = selectorOf(context, by.slice(0, shared));
  const selectValues = selectorOf(context, `@${by.slice(shared)}`);
  const selectNumbers = of === undefined ? undefined : selectorOf(context, `@${of.slice(shared)}`);
  let [entry, values] = [NO_NODE, 0];
  const addValue = (node: Node): void => {
    values++;
    const identity = node !== NO_NODE && tree.isContainer(node) ? () => identityOf(tree, node) : undefined;
    const index = sheet.add(node === NO_NODE ? MISSING : valueOf(tree, node), 1, identity);
    if (entry === NO_NODE) return;
    selectNumbers?.(entry, (number) => {
      if (tree.kind(number) === Kind.Number && /\d/.test(tree.text(number))) sheet.addNumber(index, tree.text(number));
    });
  };
  const addEntry = (node: Node): void => {
    const before = values;
    entry = node;
    selectValues(node, addValue);
    if (values === before) addValue(NO_NODE);
  };
  const take = (record: Node): void => {
    // A line of text in a log is no record that lacks the member.
    if (by !== '@' && tree.kind(record) === Kind.Invalid) return sheet.addTextLine();
    if (shared === 1) return addEntry(record);
    [entry, values] = [NO_NODE, 0];
    selectEntries(record, addEntry);
    if (values === 0) addValue(NO_NODE);
  };

  const [path, other] = [by, of ?? by].map(relativeQuery).map((query) => memberPathOf(query, parseQuery(query)));
  const takeMany: TakeMany | undefined =
    path &&
    other &&
    ((records, verdicts) =>
      of === undefined
        ? records.tally(path, verdicts, spellings.add)
        : records.pair(path, other, verdicts, spellings.addWith));
  eachIn({ ...context, scan: context.scanCoarsely }, result, take, takeMany);
}
