import { MAX_COUNTED_CHARACTERS, MAX_COUNTED_VALUES } from '../../basics/limits';
import { addFigures, type Figures } from './figures';
import { identityOfLeaf, MISSING } from './identity';
import { FIGURES, unpackFigures } from './spellings';
import type { Tallies } from './tally';

export interface Counted {
  /** As it was first spelled. */
  value: string;
  count: number;
  figures?: Figures;
}

/** Room for some values and their text. One very long value is free of charge, so that it cannot crowd out all others. */
class Room {
  private hasLongValue = false;

  constructor(
    private values: number,
    private characters: number,
    private readonly longLength: number,
  ) {}

  /** False if the value does not fit, which then takes no room. */
  take({ length }: string): boolean {
    const isFree = length > this.longLength && !this.hasLongValue;
    if (this.values < 1 || (length > this.characters && !isFree)) return false;
    this.values--;
    if (isFree) this.hasLongValue = true;
    else this.characters -= length;
    return true;
  }

  extend(values: number, characters: number): void {
    this.values += values;
    this.characters += characters;
  }
}

/** Adds up tallies. Past a limit it keeps the most frequent values that fill half of it, so that memory stays bounded. */
export class Counter {
  /** Of all values, the missing ones included. */
  total = 0;
  textLines = 0;
  /** By how much a count may be too low. 0 while all are exact. */
  shortfall = 0;
  /** With a shortfall, there are at least so many. */
  distinct = 0;
  private readonly byIdentity = new Map<string, Counted>();
  private room: Room;

  constructor(
    private readonly mostValues = MAX_COUNTED_VALUES,
    private readonly mostCharacters = MAX_COUNTED_CHARACTERS,
  ) {
    this.room = new Room(mostValues, mostCharacters, mostCharacters / 2);
  }

  get all(): Iterable<Counted> {
    return this.byIdentity.values();
  }

  get missing(): number {
    return this.byIdentity.get(MISSING)?.count ?? 0;
  }

  add({ values, counts, identities, figures, packedFigures = [], textLines = 0 }: Tallies): void {
    const rows = values.map((value, index) =>
      this.addValue(value, identities.get(index) ?? identityOfLeaf(value), counts[index]),
    );
    const addTo = (row: Counted, more: Figures): void => {
      row.figures = addFigures(row.figures, more);
    };
    figures?.forEach((more, index) => addTo(rows[index], more));
    for (let at = 0; at < packedFigures.length; at += 1 + FIGURES)
      addTo(rows[packedFigures[at]], unpackFigures(packedFigures, at + 1));
    this.textLines += textLines;
  }

  private addValue(value: string, identity: string, count: number): Counted {
    const known = this.byIdentity.get(identity);
    this.total += count;
    if (known) {
      known.count += count;
      return known;
    }
    const row = { value, count };
    this.byIdentity.set(identity, row);
    if (identity === MISSING) return row;
    if (this.room.take(value))
      this.distinct = Math.max(this.distinct, this.byIdentity.size - Number(this.byIdentity.has(MISSING)));
    else this.dropRare();
    return row;
  }

  /** Values that are as frequent as each other come in the order in which they were met. */
  mostFrequent(limit: number): Counted[] {
    return [...this.all].sort((a, b) => b.count - a.count).slice(0, limit);
  }

  /** The oldest of those that tie stay, so that there is something to show where every value is unique. */
  private dropRare(): void {
    const [values, characters] = [this.mostValues / 2, this.mostCharacters / 2];
    this.room = new Room(values, characters, characters);
    let mostDropped = 0;
    for (const [identity, { value, count }] of [...this.byIdentity].sort((a, b) => b[1].count - a[1].count)) {
      if (identity === MISSING || this.room.take(value)) continue;
      this.byIdentity.delete(identity);
      mostDropped = Math.max(mostDropped, count);
    }
    this.room.extend(values, characters);
    this.shortfall += mostDropped;
  }
}
