import type { Address } from './kind';

/**
 * Unpacks addresses that were sent between threads as one flat list, each address preceded by its length: `[2, 0, 5, 1,
 * 3]` gives `[[0, 5], [3]]`. `Trail.packedAddress` does the packing.
 */
export function unpackAddresses(packed: number[]): Address[] {
  const addresses: Address[] = [];
  for (let at = 0; at < packed.length;) {
    const address = new Array<number>(packed[at++]);
    for (let depth = 0; depth < address.length; depth++) address[depth] = packed[at++];
    addresses.push(address);
  }
  return addresses;
}
