import { guessAfterCloser, GUESSED, UNKNOWN } from './guess';
import { below, equalTo, hexUnit, INPUT, prefixParity, toMask } from './input';
import { breaksUtf8 } from './utf8';

/**
 * The kernel's part of indexing: checks that the input is standard JSON, cuts it into blocks and counts their nodes.
 * ../indexing-pass.ts calls `begin` once, and then `validate` for each buffer of input.
 */

/** The callback into TypeScript at each block's end. It reads COUNTS and KINDS, and clears COUNTS. */
declare function endBlock(offset: f64, depth: i32, lines: f64): void;

/** COUNTS and KINDS have this many spare depths at both ends, so that the depth is checked only once per 64 bytes. */
const SLACK = 64;
const DEPTHS = 10_240;
/** By depth: the number of nodes in the current block. */
export const COUNTS: usize = memory.data((SLACK + DEPTHS) * 4, 16) + SLACK * 4;
/** By depth: the type of container that the nodes at that depth are in (`ParentKind` in ../validation.ts). */
export const KINDS: usize = memory.data(SLACK + DEPTHS) + SLACK;
const IN_OBJECT: u64 = 1;
const AT_TOP: u64 = 2;

const TRUE = 0x65757274;
const FALS = 0x736c6166;
const NULL = 0x6c6c756e;

let blockSize: i64 = 0;
let maxDepth = 0;
/** Above 0 for JSON Lines: a block may end inside a record only this far from the record's start. */
let wholeLine: i64 = 0;

// The state that one call of `validate` leaves for the next.
let savedOffset: i64 = 0;
let savedDepth = 0;
let savedInString: u64 = 0;
let savedAfterOpen: u64 = 0;
let savedAfterComma: u64 = 0;
let savedAfterColon: u64 = 0;
let savedInKey: u64 = 0;
let cutAt: i64 = 0;
let wantedCut: i64 = 0;
let recordStart: i64 = 0;
let lines: u64 = 0;

// Carries of the rarer paths, from one 64 bytes to the next.
let escapeCarry: u64 = 0;
let utf8Carry: u64 = 0;
let recordCarry: u64 = 0;
let scalarCarry: u64 = 0;
let literalCarry: u64 = 0;
let numberCarries: u64 = 0;

// The positions of the bits in `numberCarries`.
const AFTER_SIGN = 0;
const IN_INTEGER = 1;
const IN_FRACTION = 2;
const NEEDS_DIGIT = 3;
const AFTER_ZERO = 4;
const AFTER_E = 5;

/** Resets the state to start at the first byte of a node. The caller must have filled in KINDS up to `depth`. */
export function begin(offset: f64, depth: i32, size: f64, deepest: i32, wholeLineBytes: f64): void {
  memory.fill(COUNTS - SLACK * 4, 0, (SLACK + DEPTHS) * 4);
  memory.fill(INPUT - 16, 0, 16);
  blockSize = <i64>size;
  maxDepth = deepest - SLACK;
  wholeLine = <i64>wholeLineBytes;
  savedOffset = <i64>offset;
  savedDepth = depth;
  savedAfterComma = depth > 1 ? 1 : 0;
  cutAt = savedOffset + blockSize;
  wantedCut = 0;
  recordStart = savedOffset - wholeLine;
  recordCarry = savedAfterComma;
  savedInString = savedAfterOpen = savedAfterColon = savedInKey = lines = 0;
  escapeCarry = utf8Carry = scalarCarry = literalCarry = numberCarries = 0;
}

/** Asks for a block to end at this offset at the latest, if a node starts there. */
export function wantCut(offset: f64): void {
  wantedCut = <i64>offset;
  if (wantedCut > savedOffset) cutAt = min(cutAt, wantedCut);
}

/** Whether the document may end here. The validated input must have ended with white space. */
export function isComplete(): bool {
  return savedDepth == 1 && savedInString == 0;
}

export function linesSinceCut(): f64 {
  return <f64>lines;
}

/** The bytes that a backslash escapes. All bits are set if an escape is invalid. */
function escapedBytes(at: usize, backslashes: u64): u64 {
  let escaped = escapeCarry;
  escapeCarry = 0;
  for (let left = backslashes & ~escaped; left != 0;) {
    const index = ctz(left);
    const letter = <u64>load<u8>(at + <usize>index + 1);
    if (letter == 0x75) {
      if (hexUnit(at + <usize>index + 2) < 0) return ~0;
    } else if (letter != 0x22 && letter != 0x2f) {
      // The bits stand for \ b f n r t, counted from 0x40.
      if (letter - 0x40 >= 64 || (((<u64>0x0014404410000000) >> (letter - 0x40)) & 1) == 0) return ~0;
    }
    escapeCarry = (index + 1) >> 6;
    escaped |= (<u64>2) << index;
    left &= ~((<u64>3) << index);
  }
  return escaped;
}

/**
 * Non-zero if the numbers and literals in 64 bytes are not all valid. `scalars` marks their bytes. Adding a start bit
 * to a run of digit bits carries it to the first byte after the run, which finds the end of every integer part and
 * fraction at once. Only the rare bytes (literals, exponents, plus signs) are visited singly.
 */
function badScalars(at: usize, scalars: u64, starts: u64): u64 {
  const a = v128.load(at);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  const d = v128.load(at, 48);
  // Within a scalar, what lies below '0' can only be a sign or a dot, or else is invalid.
  const marks = inline.always(below(a, b, c, d, 0x30)) & scalars;
  const digits = inline.always(below(a, b, c, d, 0x3a)) & scalars & ~marks;
  const zeros = inline.always(equalTo(a, b, c, d, 0x30));
  let dots: u64 = 0;
  let minuses: u64 = 0;
  if (marks != 0) {
    dots = inline.always(equalTo(a, b, c, d, 0x2e)) & scalars;
    minuses = inline.always(equalTo(a, b, c, d, 0x2d)) & scalars;
  }

  // A literal's mask has one bit more than its letters, for the byte that must not be part of a scalar.
  const literals = literalCarry;
  literalCarry = 0;
  let bad = literals & ~(literals >> 1) & scalars;
  let exponents: u64 = 0;
  let pluses: u64 = 0;
  for (let left = scalars & ~(digits | dots | minuses | literals); left != 0;) {
    const index = ctz(left);
    const bit = (<u64>1) << index;
    const word = load<u32>(at + <usize>index);
    let covered = bit;
    if (starts & bit) {
      const isFalse = (word == FALS) & (load<u8>(at + <usize>index + 4) == 0x65);
      if (!((word == TRUE) | (word == NULL) | isFalse)) return 1;
      const span: u64 = isFalse ? 0x3f : 0x1f;
      covered = span << index;
      bad |= ((span ^ (span >> 1)) << index) & scalars;
      literalCarry = (span >> 1) >> (63 - index);
    } else if (((word & 0xff) | 0x20) == 0x65) {
      exponents |= bit;
    } else if ((word & 0xff) == 0x2b) {
      pluses |= bit;
    } else {
      return 1;
    }
    left &= ~covered;
  }

  const carries = numberCarries;
  const signs = minuses & starts;
  const integerStarts = (starts & digits) | (signs << 1) | ((carries >> AFTER_SIGN) & 1);
  const integerSum = (integerStarts | ((carries >> IN_INTEGER) & 1)) + digits;
  const fractionSum = ((dots << 1) | ((carries >> IN_FRACTION) & 1)) + digits;
  const leadingZeros = integerStarts & zeros;
  const needDigit = dots | minuses | pluses;
  const afterExponent = (exponents << 1) | ((carries >> AFTER_E) & 1);
  bad |= (dots & ~integerSum) | (exponents & ~(integerSum | fractionSum));
  bad |= ((needDigit << 1) | ((carries >> NEEDS_DIGIT) & 1)) & ~digits;
  bad |= ((leadingZeros << 1) | ((carries >> AFTER_ZERO) & 1)) & digits;
  bad |= (afterExponent & ~digits) ^ ((minuses & ~starts) | pluses);
  numberCarries =
    ((signs >> 63) << AFTER_SIGN) |
    ((<u64>(integerSum < digits)) << IN_INTEGER) |
    (((dots >> 63) | (<u64>(fractionSum < digits))) << IN_FRACTION) |
    ((needDigit >> 63) << NEEDS_DIGIT) |
    ((leadingZeros >> 63) << AFTER_ZERO) |
    ((exponents >> 63) << AFTER_E);
  return bad;
}

function addNodes(depth: i32, nodes: u64): void {
  const at = COUNTS + <usize>(depth << 2);
  store<i32>(at, load<i32>(at) + <i32>popcnt(nodes));
}

/**
 * Validates `length` bytes of INPUT, a multiple of 64, and ends blocks as it goes. Returns how many were valid.
 *
 * Each 64 bytes become bit masks by kind of byte, and strings are masked out. The grammar is then a few rules on which
 * token may follow which, where "the token after each comma" is one addition that carries over white space. Only
 * brackets are visited singly: they give the depth, and the masks of what lies in an object or at the top level.
 * Every variable that outlives a round is the bit that such a shift or addition pushes past the 64th byte.
 * The plain scanner is this function's twin.
 */
export function validate(length: i32): i32 {
  const base = savedOffset - <i64>INPUT;
  let depth = savedDepth;
  let inString = savedInString;
  let openCarry = savedAfterOpen;
  let commaCarry = savedAfterComma;
  let colonCarry = savedAfterColon;
  let keyCarry = savedInKey;
  const end = INPUT + <usize>length;
  let at = INPUT;
  for (; at < end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);

    let quotes = inline.always(equalTo(a, b, c, d, 0x22));
    const backslash = i8x16.splat(0x5c);
    const anyBackslash = v128.or(
      v128.or(i8x16.eq(a, backslash), i8x16.eq(b, backslash)),
      v128.or(i8x16.eq(c, backslash), i8x16.eq(d, backslash)),
    );
    if ((<u64>i8x16.bitmask(anyBackslash)) | escapeCarry) {
      const escaped = inline.always(escapedBytes(at, inline.always(equalTo(a, b, c, d, 0x5c))));
      if (escaped == ~0) break;
      quotes &= ~escaped;
    }
    // From an opening quote up to, but without, the closing one.
    const strings = inline.always(prefixParity(quotes)) ^ inString;
    inString = <u64>((<i64>strings) >> 63);

    let bad: u64 = 0;
    let newlines: u64 = 0;
    const least = i8x16.min_s(i8x16.min_s(a, b), i8x16.min_s(c, d));
    if ((<u64>i8x16.bitmask(i8x16.lt_s(least, i8x16.splat(0x20)))) | utf8Carry) {
      let controls = inline.always(below(a, b, c, d, 0x20));
      if ((<u64>i8x16.bitmask(least)) | utf8Carry) {
        const high = inline.always(toMask(a, b, c, d));
        bad = (high & ~strings) | (<u64>inline.always(breaksUtf8(at)));
        utf8Carry = high >> 63;
        controls &= ~high;
      }
      newlines = inline.always(equalTo(a, b, c, d, 0x0a));
      bad |= controls & strings;
      if (controls != newlines) {
        bad |=
          controls ^ (newlines | inline.always(equalTo(a, b, c, d, 0x0d)) | inline.always(equalTo(a, b, c, d, 0x09)));
      }
    }
    if (strings == ~0 && quotes == 0) {
      if (bad != 0) break;
      continue;
    }

    const outside = ~(strings | quotes);
    const spaces = inline.always(below(a, b, c, d, 0x21)) & outside;
    const commas = inline.always(equalTo(a, b, c, d, 0x2c)) & outside;
    const colons = inline.always(equalTo(a, b, c, d, 0x3a)) & outside;
    const fold = i8x16.splat(0x20);
    const foldedA = v128.or(a, fold);
    const foldedB = v128.or(b, fold);
    const foldedC = v128.or(c, fold);
    const foldedD = v128.or(d, fold);
    const openers = inline.always(equalTo(foldedA, foldedB, foldedC, foldedD, 0x7b)) & outside;
    const closers = inline.always(equalTo(foldedA, foldedB, foldedC, foldedD, 0x7d)) & outside;
    const scalars = outside & ~(spaces | commas | colons | openers | closers);
    const scalarStarts = scalars & ~((scalars << 1) | scalarCarry);
    if (scalars | scalarCarry) bad |= inline.always(badScalars(at, scalars, scalarStarts));
    scalarCarry = scalars >> 63;

    const openQuotes = quotes & strings;
    const valueStarts = openQuotes | scalarStarts | openers;
    let sum = ((openers << 1) | openCarry) + spaces;
    openCarry = (openers >> 63) | (<u64>(sum < spaces));
    let nodes = sum & ~spaces & ~closers;
    sum = ((commas << 1) | commaCarry) + spaces;
    commaCarry = (commas >> 63) | (<u64>(sum < spaces));
    nodes |= sum & ~spaces;
    sum = ((colons << 1) | colonCarry) + spaces;
    colonCarry = (colons >> 63) | (<u64>(sum < spaces));
    const expected = nodes | (sum & ~spaces);

    let context = <u64>load<u8>(KINDS + <usize>depth);
    let inObject = 0 - (context & IN_OBJECT);
    let atTop = 0 - (context >> 1);
    let unwalked: u64 = ~0;
    const offset = base + <i64>at;
    // This loop runs once, plus once for each value in these 64 bytes at which a block may end.
    for (;;) {
      let stop: u64 = 0;
      if (offset + 64 > cutAt) {
        const candidates = valueStarts & ((<u64>~0) << (<u64>max<i64>(0, cutAt - offset)));
        stop = candidates & (0 - candidates);
      }
      const part = unwalked & (stop - 1);
      unwalked ^= part;
      let uncounted = nodes & part;
      for (let brackets = (openers | closers) & part; brackets != 0; brackets &= brackets - 1) {
        const upTo = brackets ^ (brackets - 1);
        inline.always(addNodes(depth, uncounted & upTo));
        uncounted &= ~upTo;
        // Bit 5 tells a brace from a square bracket, and bit 1 an opening bracket from a closing one.
        const byte = <u64>load<u8>(at + <usize>ctz(brackets));
        const kind = (byte >> 5) & 1;
        bad |= (context ^ kind) & (((byte >> 1) & 1) - 1);
        store<u8>(KINDS + <usize>depth, kind, 1);
        depth += <i32>(byte & 2) - 1;
        let entered = <u64>load<u8>(KINDS + <usize>depth);
        if (entered == UNKNOWN) {
          entered = guessAfterCloser(at + <usize>ctz(brackets) + 1);
          store<u8>(KINDS + <usize>depth, entered);
          store<u8>(GUESSED + <usize>depth, entered);
        }
        inObject ^= (0 - ((context ^ entered) & IN_OBJECT)) & ~upTo;
        atTop ^= (0 - (((context ^ entered) & AT_TOP) >> 1)) & ~upTo;
        context = entered;
      }
      inline.always(addNodes(depth, uncounted));
      lines += popcnt(newlines & part);
      const records = valueStarts & atTop & part;
      if (records != 0) {
        inline.always(addNodes(1, records));
        recordStart = offset + 63 - <i64>clz(records);
      }
      if (stop == 0 || bad != 0) break;
      const stopAt = offset + <i64>ctz(stop);
      cutAt = stopAt + 1;
      if (depth == 1 || ((nodes & stop) != 0 && stopAt - recordStart >= wholeLine)) {
        endBlock(<f64>stopAt, depth, <f64>lines);
        lines = 0;
        cutAt = wantedCut > stopAt ? min(stopAt + blockSize, wantedCut) : stopAt + blockSize;
      }
    }

    // Inside a container, values stand exactly where one is expected. A colon stands exactly after each key.
    const keys = nodes & inObject;
    const passable = ~outside | spaces;
    sum = (keys | keyCarry) + passable;
    keyCarry = <u64>(sum < passable);
    bad |= (expected ^ (valueStarts & ~atTop)) | (keys & ~openQuotes) | ((sum & ~passable) ^ colons) | (commas & atTop);
    if (wholeLine > 0) {
      // Each record ends with its line, and no other begins before that.
      const records = valueStarts & atTop;
      const between = ~(records | newlines);
      sum = ((records << 1) | recordCarry) + between;
      recordCarry = (records >> 63) | (<u64>(sum < between));
      bad |= (sum & records) | (newlines & ~atTop);
    }
    if (bad != 0 || depth > maxDepth) break;
  }
  savedOffset = base + <i64>at;
  savedDepth = depth;
  savedInString = inString;
  savedAfterOpen = openCarry;
  savedAfterComma = commaCarry;
  savedAfterColon = colonCarry;
  savedInKey = keyCarry;
  return <i32>(at - INPUT);
}
