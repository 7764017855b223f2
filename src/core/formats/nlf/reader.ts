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

/**
 * The `Reader` of NLF: scans blocks with `NlfScanner`, and reads the keys and text of their nodes. A list's children
 * are its chunks, $ATTR among them, and the children of $ATTR are its attributes.
 */
export class NlfReader implements Reader {
  readonly records = false;
  private readonly firstAttributes = new Map<number, number>();

  constructor(
    private readonly bytes: Bytes,
    private readonly dialect: Dialect,
  ) {}

  scan(decoded: DecodedBlock, request: ScanRequest): void {
    new NlfScanner(this.bytes, this.dialect, decoded, request, this.firstAttributes).run();
  }

  summarize(decoded: DecodedBlock): Block {
    return decoded.summarize(0, (row) => decoded.starts[row] - decoded.offset);
  }

  key(decoded: DecodedBlock, row: number): string | undefined {
    const kind = decoded.kinds[row];
    if (kind === Kind.Invalid) return undefined;
    if (kind === Kind.Attribute) return this.bytes.text(decoded.starts[row] + SHORT_LENGTH, decoded.keyEnds[row]);
    const { start, end } = identifierField(
      this.bytes,
      kind === Kind.List ? decoded.valueStarts[row] : decoded.starts[row],
    );
    return this.bytes.text(start, end);
  }

  text(decoded: DecodedBlock, row: number, limit: number): string {
    const start = decoded.valueStarts[row];
    return this.bytes.text(start, Math.min(decoded.ends[row], start + (limit + 1) * 3));
  }

  *textPieces({ start, end }: Range): Iterable<string> {
    const decoder = new StringDecoder();
    for (const piece of this.bytes.buffers(start, end)) yield decoder.write(piece);
    yield decoder.end();
  }
}
