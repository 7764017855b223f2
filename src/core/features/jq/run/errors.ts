import { Failure, hasCode } from '../../../basics/failure';
import { formatCount, messageOf, oneLine, shorten } from '../../../basics/wording';
import type { Tree } from '../../../tree/format';
import { displayPath } from '../../../tree/paths/write';
import { lineAt } from '../../../tree/positions';
import { JqError } from '../values/error';
import { toJson } from '../values/to-json';

/** Turns what a running program throws into a message that names the cause, the place in the program and the record. */

/** Jobs emit it among their items, so that it arrives after the outputs before it. */
export interface RunError {
  message: string;
  /** The offset in the program's text. */
  position: number | undefined;
  /** The program is sound, but what it asks is refused or passes a limit. */
  isRefusal?: boolean;
}

const MAX_CAUSE_LENGTH = 2_000;

function causeOf(error: unknown): string {
  if (error instanceof JqError) {
    const { value } = error;
    if (value === 'break') return 'There are no more inputs';
    return typeof value === 'string'
      ? shorten(value, MAX_CAUSE_LENGTH)
      : `${shorten(toJson(value, MAX_CAUSE_LENGTH), MAX_CAUSE_LENGTH)} (an error that is not a string)`;
  }
  if (!(error instanceof RangeError)) return messageOf(error);
  return /call stack/.test(error.message)
    ? 'The program calls itself too deeply. The limit is 64 MiB of stack, which is some 100,000 calls'
    : `The program makes a value that is too large (${error.message})`;
}

/** `recordStart` is the offset of the record that the program was at, or -1. Whatever is no fault of the program is thrown on. */
export function explainError(tree: Tree, error: unknown, recordStart: number): RunError {
  const isOwn =
    error instanceof JqError || error instanceof RangeError || hasCode(error, 'refused') || hasCode(error, 'bad-query');
  if (!isOwn) throw error;
  const node = recordStart < 0 ? tree.root : tree.nodeFrom(recordStart);
  const place =
    node === tree.root
      ? ''
      : `, at ${oneLine(shorten(displayPath(tree, node), 200))} in line ${formatCount(lineAt(tree, recordStart) + 1)}`;
  return {
    message: `${causeOf(error).replace(/\.$/, '')}${place}.`,
    position: (error as JqError | Failure).position,
    isRefusal: hasCode(error, 'refused'),
  };
}

export function failureOf({ message, position, isRefusal }: RunError): Failure {
  return new Failure(message, isRefusal ? 'refused' : 'bad-query', position);
}
