import type { Address } from './kind';

/** Addresses travel between threads as one list of numbers, each address after its length. */
export function unpackAddresses(packed: number[]): Address[] {
  const addresses: Address[] = [];
  for (let at = 0; at < packed.length; at += 1 + packed[at]) addresses.push(packed.slice(at + 1, at + 1 + packed[at]));
  return addresses;
}
