import { type BirpcReturn, createBirpc } from 'birpc';
import { type PackedError, packError, unpackError } from './failure';

export interface Port {
  post(message: unknown): void;
  listen(receive: (message: unknown) => void): void;
}

/** The other side's functions, each returning a promise. */
export type Remote<Functions extends object> = BirpcReturn<Functions, object>;

/** Typed calls in both directions over a port. Every call is answered, with its result or its error. */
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
