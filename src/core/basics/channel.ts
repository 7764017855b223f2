import { type BirpcReturn, createBirpc } from 'birpc';
import { type PackedError, packError, unpackError } from './failure';

/** Remote procedure calls between two threads, or between the extension host and the webview. */

/** One end of a message channel. */
export interface Port {
  post(message: unknown): void;
  listen(receive: (message: unknown) => void): void;
}

/** The `Port` of a worker thread or a message port of Node. */
export function portOf(end: {
  postMessage(message: unknown): void;
  on(event: 'message', receive: (message: unknown) => void): unknown;
}): Port {
  return { post: (message) => end.postMessage(message), listen: (receive) => void end.on('message', receive) };
}

/** The other side's functions, each returning a promise. */
export type Remote<Functions extends object> = BirpcReturn<Functions, object>;

/**
 * Serves the functions in `ours` over a port, and returns the other side's functions. Every call is answered, with its
 * result or its error.
 */
export function connect<Theirs extends object>(port: Port, ours: object): Remote<Theirs> {
  return createBirpc<Theirs, object>(ours, {
    post: (message: unknown) => port.post(message),
    on: (receive) => port.listen(receive),
    serialize: (message: { e?: unknown }) => (message.e ? { ...message, e: packError(message.e) } : message),
    deserialize: (message: { e?: PackedError }) => (message.e ? { ...message, e: unpackError(message.e) } : message),
    bind: 'functions',
    timeout: -1,
  });
}
