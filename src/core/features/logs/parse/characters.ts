/** What the readers that work on a log's bytes, without making strings, have in common. */

export const enum Byte {
  Tab = 0x09,
  LineFeed = 0x0a,
  CarriageReturn = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Colon = 0x3a,
  Equals = 0x3d,
  T = 0x54,
  Z = 0x5a,
  OpenSquare = 0x5b,
  Backslash = 0x5c,
  CloseSquare = 0x5d,
  LowerE = 0x65,
  LowerU = 0x75,
  OpenCurly = 0x7b,
  CloseCurly = 0x7d,
}

/** A table with 1 for each byte that matches a pattern as a character of Latin-1. */
export function flagsOf(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}
