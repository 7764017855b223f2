import type { JSX } from 'preact';
import type { Store } from '../store/store';
import { Icon, Worded } from './controls';
import { useAnswer } from './use-answer';

/** What a schema says of a node: what is wrong with it, and what it means. */
export function SchemaNotes({ store, node, delayMs }: { store: Store; node: number; delayMs: number }): JSX.Element {
  const { revision, diagnosed, validation } = store.rows.frame ?? {};
  const marks = useAnswer(
    async () => ({ node, all: await store.features.inspect.marks(store.rows.target(node)) }),
    [node, revision, diagnosed, validation?.state, validation?.checked],
  );
  const description = useAnswer(
    async () => ({ node, text: await store.host.describe(store.rows.target(node)) }),
    [node, revision, diagnosed],
    delayMs,
  );
  return (
    <>
      {marks?.node === node &&
        marks.all.map((message) => (
          <p class="caution">
            <Icon name="warning" /> <Worded text={message} />
          </p>
        ))}
      {description?.node === node && description.text && (
        <p class="description">
          <Worded text={description.text} />
        </p>
      )}
    </>
  );
}
