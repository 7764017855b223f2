import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 6;

/** Repeats a short step until it returns false, letting other requests in every few milliseconds. */
export async function pace(step: () => boolean, onPause?: () => void): Promise<void> {
  for (let until = performance.now() + SLICE_MS; step();) {
    if (performance.now() < until) continue;
    onPause?.();
    await setImmediate();
    until = performance.now() + SLICE_MS;
  }
}
