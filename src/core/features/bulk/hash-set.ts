const WORDS = 3;
const SHARDS = 256;

/**
 * A set of 96-bit hashes, at about 24 bytes each, for finding duplicates. The set is split into open-addressed shards
 * that grow one at a time, so growing never holds two copies of all of it.
 */
export class HashSet {
  private readonly shards = Array.from({ length: SHARDS }, () => ({ slots: new Int32Array(8 * WORDS), count: 0 }));

  /** Adds a hash, given as three 32-bit words. False if the set already had it. */
  add(first: number, second: number, third: number): boolean {
    const shard = this.shards[third & (SHARDS - 1)];
    // A shard doubles when it is more than three quarters full.
    if (shard.count * WORDS * 4 > shard.slots.length * 3) {
      const old = shard.slots;
      shard.slots = new Int32Array(old.length * 2);
      for (let at = 0; at < old.length; at += WORDS)
        if (old[at] !== 0) put(shard.slots, old[at], old[at + 1], old[at + 2]);
    }
    // A first word of 0 marks an empty slot, so 0 is stored as 1.
    const isNew = put(shard.slots, first || 1, second, third);
    shard.count += Number(isNew);
    return isNew;
  }
}

/** Inserts a hash by linear probing. False if the slots already hold it. */
function put(slots: Int32Array, first: number, second: number, third: number): boolean {
  let at = (second & (slots.length / WORDS - 1)) * WORDS;
  for (; slots[at] !== 0; at = (at + WORDS) % slots.length)
    if (slots[at] === first && slots[at + 1] === second && slots[at + 2] === third) return false;
  slots[at] = first;
  slots[at + 1] = second;
  slots[at + 2] = third;
  return true;
}
