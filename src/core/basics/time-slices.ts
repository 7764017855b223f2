import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 6;

/**
 * Runs long work without blocking the thread: repeats the short `step` until it returns false, and yields to the event
 * loop every few milliseconds. `onPause` is called before each yield.
 */
export async function runInSlices(step: () => boolean, onPause?: () => void): Promise<void> {
  for (let until = performance.now() + SLICE_MS; step();) {
    if (performance.now() < until) continue;
    onPause?.();
    await setImmediate();
    until = performance.now() + SLICE_MS;
  }
}
