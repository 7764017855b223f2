/** The bytes that have a meaning in JSON or its dialects. The functions below classify them. */
export const enum Char {
  Nul = 0x00,
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Escape = 0x1b,
  RecordSeparator = 0x1e,
  Space = 0x20,
  Quote = 0x22,
  Hash = 0x23,
  Percent = 0x25,
  Apostrophe = 0x27,
  OpenRound = 0x28,
  CloseRound = 0x29,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Semicolon = 0x3b,
  Less = 0x3c,
  Equals = 0x3d,
  Greater = 0x3e,
  UpperE = 0x45,
  OpenArray = 0x5b,
  Backslash = 0x5c,
  CloseArray = 0x5d,
  // Lowercase letters.
  B = 0x62,
  E = 0x65,
  F = 0x66,
  N = 0x6e,
  T = 0x74,
  U = 0x75,
  OpenObject = 0x7b,
  CloseObject = 0x7d,
}

export function isSpace(byte: number): boolean {
  return byte === Char.Space || byte === Char.LineFeed || byte === Char.Return || byte === Char.Tab;
}

export function isDigit(byte: number): boolean {
  return byte >= Char.Zero && byte <= Char.Nine;
}

export function isOpener(byte: number): boolean {
  return byte === Char.OpenObject || byte === Char.OpenArray;
}

export function isCloser(byte: number): boolean {
  return byte === Char.CloseObject || byte === Char.CloseArray;
}

export function isQuote(byte: number): boolean {
  return byte === Char.Quote || byte === Char.Apostrophe;
}

/** Whether a byte may follow a value or a key. A negative byte stands for the end of the file, which also may. */
export function isSeparator(byte: number): boolean {
  return byte < 0 || byte === Char.Comma || byte === Char.Colon || isCloser(byte);
}
