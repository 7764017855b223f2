/** The error class for failures that users are meant to see, and the way errors are sent to another thread. */

export type FailureCode =
  'refused' | 'cancelled' | 'file-changed' | 'key-exists' | 'bad-query' | 'backup-mismatch' | 'disk-full';

/** An expected way to fail. Its message is written for the user, and its fields survive calls across threads. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly code: FailureCode = 'refused',
    /** Where the cause lies in the user's input, such as a query, counted from 0. */
    readonly position?: number,
  ) {
    super(message);
  }
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code;
}

export interface PackedError {
  message: string;
  code?: string;
  position?: number;
  stack?: string;
}

/**
 * Turns an error into plain data, because structured cloning drops an error's custom fields and JSON drops all fields.
 */
export function packError(error: unknown): PackedError {
  if (!(error instanceof Error)) return { message: String(error) };
  const { message, stack, code, position } = error as Error & PackedError;
  return { message, stack, code, position };
}

export function unpackError(packed: PackedError): Error {
  return Object.assign(new Error(packed.message), packed);
}

export function cancelled(): Failure {
  return new Failure('Cancelled.', 'cancelled');
}
