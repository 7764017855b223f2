import { StringDecoder } from 'node:string_decoder';
import type { Bytes } from '../../bytes/bytes';
import type { Range } from '../../bytes/source';
import type { Dialect } from '../../tree/format';
import type { Block } from '../../tree/index/block';
import { Kind } from '../../tree/kind';
import type { DecodedBlock } from '../../tree/decoded-block';
import type { Reader, ScanRequest } from '../../tree/reader';
import { identifierField, SHORT_LENGTH } from './layout';
import { NlfScanner } from './scanner';

/** A list's children are its chunks, $ATTR among them, and the children of $ATTR are its pairs. */
export class NlfReader implements Reader {
  readonly records = false;
  private readonly firstAttributes = new Map<number, number>();

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: Dialect,
  ) {}

  scan(table: DecodedBlock, request: ScanRequest): void {
    new NlfScanner(this.bytes, this.dialect, table, request, this.firstAttributes).run();
  }

  summarize(table: DecodedBlock): Block {
    return table.summarize(0, (row) => table.starts[row] - table.offset);
  }

  key(table: DecodedBlock, row: number): string | undefined {
    const kind = table.kinds[row];
    if (kind === Kind.Invalid) return undefined;
    if (kind === Kind.Attribute) return this.bytes.text(table.starts[row] + SHORT_LENGTH, table.keyEnds[row]);
    const { start, end } = identifierField(this.bytes, kind === Kind.List ? table.valueStarts[row] : table.starts[row]);
    return this.bytes.text(start, end);
  }

  text(table: DecodedBlock, row: number, limit: number): string {
    const start = table.valueStarts[row];
    return this.bytes.text(start, Math.min(table.ends[row], start + (limit + 1) * 3));
  }

  *textPieces({ start, end }: Range): Iterable<string> {
    const decoder = new StringDecoder();
    for (const piece of this.bytes.pieces(start, end)) yield decoder.write(piece);
    yield decoder.end();
  }
}
