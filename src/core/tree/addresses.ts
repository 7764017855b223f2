import type { Address } from './kind';

/** Addresses travel between threads as one list of numbers, each address after its length. */
export function unpackAddresses(packed: number[]): Address[] {
  const addresses: Address[] = [];
  for (let at = 0; at < packed.length;) {
    const address = new Array<number>(packed[at++]);
    for (let depth = 0; depth < address.length; depth++) address[depth] = packed[at++];
    addresses.push(address);
  }
  return addresses;
}
