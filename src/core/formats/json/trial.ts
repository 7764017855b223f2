import { Bytes } from '../../bytes/bytes';
import { memorySource } from '../../bytes/source';
import { Kind } from '../../tree/kind';
import { NodeTable } from '../../tree/node-table';
import type { JsonDialect } from './dialect';
import { Scanner } from './scanner';

/** Whether the start of a file has no error in a dialect, but for being cut where the sample ends. */
function readsCleanly(head: Buffer, whole: boolean, dialect: JsonDialect): boolean {
  const bytes = new Bytes(memorySource(head));
  const table = new NodeTable();
  const hasError = (): boolean =>
    table.problems.some(({ severity, offset }) => severity === 'error' && (whole || offset < head.length - 64));
  table.begin({ offset: 0, line: 0, node: 0, depth: 0 });
  new Scanner(bytes, dialect, table, { open: [], cutAt: Infinity, blockSize: Infinity }).run();
  if (hasError() || table.last) return !hasError();
  table.begin({ offset: table.endOffset, line: 0, node: 1, depth: 1 });
  const open = [{ mark: Kind.Array, blockOffset: 0 }];
  new Scanner(bytes, dialect, table, { open, cutAt: Infinity, blockSize: Infinity }).run();
  return !hasError();
}

/** A guess at lines or at text before the JSON gives way to a plain reading that is valid where the guess is not. */
export function overruleGuess(head: Buffer, whole: boolean, guess: JsonDialect): JsonDialect {
  const plain = { ...guess, lines: false, bodyStart: guess.markLength };
  const isDoubtful = guess.lines
    ? !readsCleanly(head.subarray(0, 2 ** 12), whole && head.length <= 2 ** 12, guess)
    : guess.bodyStart > guess.markLength;
  return isDoubtful && readsCleanly(head, whole, plain) ? plain : guess;
}
