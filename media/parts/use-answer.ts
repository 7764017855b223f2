import { useEffect, useState } from 'preact/hooks';

/**
 * The latest answer to a question for the host. The last one stays until the next has come, so nothing flickers, and a
 * delay keeps a held-down key from asking about every row that it passes.
 */
export function useAnswer<Answer>(
  ask: () => Promise<Answer> | undefined,
  inputs: unknown[],
  delayMs = 0,
): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  useEffect(() => {
    let isWanted = true;
    const take = (value?: Answer): void => {
      if (isWanted) setAnswer(value);
    };
    const timer = setTimeout(() => void Promise.resolve(ask()).then(take, () => take()), delayMs);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, inputs);
  return answer;
}
