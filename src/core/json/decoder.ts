import { Kind } from '../tree/kind';
import type { NodeTable } from '../tree/node-table';
import { Char } from './characters';

/**
 * Fills a table from its `raw` bytes, which are known to be standard JSON from the start of one node to the start of
 * another. So it checks nothing and needs no context: a string is a key exactly when a colon follows it. The plain
 * scanner is its twin.
 */
export function decodeRegular(table: NodeTable): void {
  const { raw, offset } = table;
  const length = raw.length;
  let keyStart = -1;
  let keyEnd = -1;
  for (let index = 0; index < length;) {
    const byte = raw[index];
    if (byte <= Char.Space || byte === Char.Comma) {
      index++;
      continue;
    }
    const start = index++;
    let kind: Kind;
    let end: number;
    if (byte === Char.Quote) {
      for (let inner = raw[index++]; inner !== Char.Quote && index < length; inner = raw[index++]) {
        if (inner === Char.Backslash) index++;
      }
      end = index;
      while (index < length && raw[index] <= Char.Space) index++;
      if (index < length && raw[index] === Char.Colon) {
        keyStart = start;
        keyEnd = end;
        index++;
        continue;
      }
      kind = Kind.String;
    } else if (byte <= Char.Nine) {
      // What can follow a number is below the minus sign, or a bracket.
      for (; index < length; index++) {
        const inner = raw[index];
        if (inner < Char.Minus ? inner !== Char.Plus : inner >= Char.OpenArray && inner !== Char.E) break;
      }
      kind = Kind.Number;
      end = index;
    } else if ((byte | 0x20) === Char.CloseObject) {
      table.close(offset + index);
      continue;
    } else if ((byte | 0x20) === Char.OpenObject) {
      kind = byte === Char.OpenObject ? Kind.Object : Kind.Array;
      end = -1;
    } else {
      kind = byte === Char.N ? Kind.Null : Kind.Boolean;
      end = index += byte === Char.F ? 4 : 3;
    }
    if (keyStart < 0) keyStart = keyEnd = start;
    table.add(kind, offset + keyStart, offset + keyEnd, offset + start, end < 0 ? end : offset + end);
    keyStart = -1;
  }
}
