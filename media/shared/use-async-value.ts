import { useEffect, useState } from 'preact/hooks';

/**
 * A hook that calls `load` whenever `inputs` change, and returns the latest value (undefined at first and after a
 * failure). The previous value stays until the next arrives, so nothing flickers. `delayMs` debounces the calls, so
 * that a held-down key does not send a request for every row that it passes.
 */
export function useAsyncValue<Answer>(
  load: () => Promise<Answer> | undefined,
  inputs: unknown[],
  delayMs = 0,
): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  useEffect(() => {
    let isWanted = true;
    const onSettled = (value?: Answer): void => {
      if (isWanted) setAnswer(value);
    };
    const timer = setTimeout(() => void Promise.resolve(load()).then(onSettled, () => onSettled()), delayMs);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, inputs);
  return answer;
}
