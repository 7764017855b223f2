import { type ChosenMembers, type Level, type Role, ROLES } from '../entry';
import { ByteTable } from './byte-table';
import { Byte } from './characters';
import { levelOf } from './levels';
import { DOCKER_MESSAGE, levelScaleOf, MEMBER_NAMES, NANOSECOND_NAMES, TIME_THAT_IMPLIES_INFO } from './member-names';
import { INVALID, RecordScanner } from './record-scanner';
import { Assumed, hasZone, leadingTime, timeOfDigits, timeOfNumber, timeOfIso } from './times';

const NONE = -1;
/** A longer value is no time and no level. */
const MAX_SHORT_BYTES = 80;
const MAX_REMEMBERED_LEVELS = 100;

interface Name {
  name: string;
  /** Undefined for the nanoseconds of a time. */
  role: Role | undefined;
  isChosen: boolean;
  /** The level that each spelling met so far stands for. */
  levels?: ByteTable<Level | 'none'>;
}

/** Finds the time, level, source and message of a JSON record. The fields describe the record that was last read. */
export class RecordReader {
  readonly scanner: RecordScanner;
  time = NaN;
  assumed = Assumed.Nothing;
  level: Level | undefined;
  /** The numbers of the names that hold these, or -1. The scanner has their ranges. */
  source = NONE;
  message = NONE;
  /** When the file was last written, for times without a year. */
  writtenAt = 0;
  /** Within a role, a lower number is a better name. */
  private readonly names: Name[];
  private timeName = NONE;
  private levelName = NONE;
  private bytes: Buffer = Buffer.alloc(0);

  constructor(chosen: ChosenMembers) {
    this.names = ROLES.flatMap((role) =>
      [chosen[role], ...MEMBER_NAMES[role]].flatMap((name, index) =>
        name === undefined ? [] : [{ name, role, isChosen: index === 0, levels: undefined }],
      ),
    );
    for (const name of Object.values(NANOSECOND_NAMES) as string[])
      this.names.push({ name, role: undefined, isChosen: false, levels: undefined });
    this.scanner = new RecordScanner(this.names.map(({ name }) => name));
  }

  /** Whether the source and the message are strings that can be copied as they are, and the record wraps no other line. */
  get isPlain(): boolean {
    const { bytes, source, message, scanner } = this;
    if (source !== NONE && bytes[scanner.starts[source]] !== Byte.Quote) return false;
    return (
      message === NONE || (bytes[scanner.starts[message]] === Byte.Quote && this.names[message].name !== DOCKER_MESSAGE)
    );
  }

  /** The roles that were taken from a member which the user has chosen. Nothing else on the line overrides those. */
  get chosenRoles(): Role[] | undefined {
    const chosen = [this.timeName, this.levelName, this.source, this.message].filter(
      (number) => number !== NONE && this.names[number].isChosen,
    );
    return chosen.length > 0 ? chosen.map((number) => this.names[number].role as Role) : undefined;
  }

  /** Returns the record's end, or INVALID. */
  read(bytes: Buffer, start: number): number {
    const { scanner, names } = this;
    const end = scanner.scan(bytes, start);
    if (end === INVALID) return end;
    this.bytes = bytes;
    this.time = NaN;
    this.assumed = Assumed.Nothing;
    this.level = undefined;
    this.source = this.message = NONE;
    let [time, level, nanoseconds] = [NONE, NONE, NONE];
    for (let index = 0; index < scanner.foundCount; index++) {
      const number = scanner.found[index];
      const { role } = names[number];
      if (role === 'time') {
        if ((time === NONE || number < time) && this.takeTime(number)) time = number;
      } else if (role === 'level') {
        if ((level === NONE || number < level) && this.takeLevel(number)) level = number;
      } else if (role === 'source') {
        if ((this.source === NONE || number < this.source) && this.holdsText(number)) this.source = number;
      } else if (role === 'message') {
        if ((this.message === NONE || number < this.message) && this.holdsText(number)) this.message = number;
      } else nanoseconds = number;
    }
    this.timeName = time;
    this.levelName = level;
    if (nanoseconds !== NONE && time !== NONE && NANOSECOND_NAMES[names[time].name] === names[nanoseconds].name)
      this.time += Math.floor(Number(this.textOf(nanoseconds)) / 1e6) % 1000 || 0;
    if (level === NONE && time !== NONE && names[time].name === TIME_THAT_IMPLIES_INFO) this.level = 'info';
    return end;
  }

  /** The text of `source` or `message`. */
  textOf(number: number): string | undefined {
    if (number === NONE) return undefined;
    const json = this.bytes.toString('utf8', this.scanner.starts[number], this.scanner.ends[number]);
    if (json.startsWith('"')) return json.includes('\\') ? (JSON.parse(json) as string) : json.slice(1, -1);
    // journald writes a message with control characters as its bytes.
    const isBytes = this.names[number].name === 'MESSAGE' && /^\[[\d, ]+\]$/.test(json);
    return isBytes ? Buffer.from(JSON.parse(json) as number[]).toString() : json;
  }

  private holdsText(number: number): boolean {
    const { name, isChosen, role } = this.names[number];
    const first = this.bytes[this.scanner.starts[number]];
    if (first === Byte.Quote) return role === 'message' || this.scanner.ends[number] - this.scanner.starts[number] > 2;
    return isChosen || (first === Byte.OpenSquare && name === 'MESSAGE');
  }

  private takeTime(number: number): boolean {
    const { bytes, scanner } = this;
    const quotes = bytes[scanner.starts[number]] === Byte.Quote ? 1 : 0;
    const start = scanner.starts[number] + quotes;
    const end = scanner.ends[number] - quotes;
    let time = quotes ? timeOfIso(bytes, start, end) : timeOfDigits(bytes, start, end);
    let assumed = quotes && !hasZone(bytes, end) ? Assumed.Zone : Assumed.Nothing;
    if (Number.isNaN(time) && end - start <= MAX_SHORT_BYTES) {
      const text = this.textOf(number) as string;
      time = timeOfNumber(text);
      assumed = Assumed.Nothing;
      const found = Number.isNaN(time) ? leadingTime(text, this.writtenAt) : undefined;
      if (found) ({ time, assumed } = found);
    }
    if (Number.isNaN(time)) return false;
    this.time = time;
    this.assumed = assumed;
    return true;
  }

  private takeLevel(number: number): boolean {
    const { bytes, scanner } = this;
    const start = scanner.starts[number];
    const end = scanner.ends[number];
    const name = this.names[number];
    if (end - start > MAX_SHORT_BYTES) return false;
    name.levels ??= new ByteTable();
    let level = name.levels.get(bytes, start, end);
    if (!level) {
      level = levelOf(this.textOf(number) as string, levelScaleOf(name.name)) ?? 'none';
      if (name.levels.size < MAX_REMEMBERED_LEVELS) name.levels.add(bytes.subarray(start, end), level);
    }
    if (level !== 'none') this.level = level;
    return level !== 'none';
  }
}
