const BUCKETS = 256;

function bucketOf(bytes: Uint8Array, start: number, end: number): number {
  return ((end - start) * 37 + bytes[start] * 7 + bytes[end - 1]) & (BUCKETS - 1);
}

/** A small map whose keys are looked up as ranges of bytes, without making a string of them. */
export class ByteTable<Value> {
  size = 0;
  private readonly buckets = Array.from({ length: BUCKETS }, (): { key: Uint8Array; value: Value }[] => []);

  /** The key must not be in the table yet. */
  add(key: Uint8Array, value: Value): void {
    this.buckets[bucketOf(key, 0, key.length)].push({ key: Uint8Array.from(key), value });
    this.size++;
  }

  get(bytes: Uint8Array, start: number, end: number): Value | undefined {
    const bucket = this.buckets[bucketOf(bytes, start, end)];
    for (let index = 0; index < bucket.length; index++) {
      const { key, value } = bucket[index];
      if (key.length !== end - start) continue;
      let same = 0;
      while (same < key.length && key[same] === bytes[start + same]) same++;
      if (same === key.length) return value;
    }
    return undefined;
  }
}
