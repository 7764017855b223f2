import type { JSX } from 'preact';
import type { Store } from '../store/store';
import { Icon, TextWithCode } from './controls';
import { useAsyncValue } from './use-async-value';

/** Shows a node's schema violations and its description from the schema, in the inspector and the hover. */
export function SchemaNotes({ store, node, delayMs }: { store: Store; node: number; delayMs: number }): JSX.Element {
  const { revision, diagnosed, validation } = store.rows.frame ?? {};
  const marks = useAsyncValue(
    async () => ({ node, all: await store.features.inspect.marks(store.rows.target(node)) }),
    [node, revision, diagnosed, validation?.state, validation?.checked],
  );
  const description = useAsyncValue(
    async () => ({ node, text: await store.host.describe(store.rows.target(node)) }),
    [node, revision, diagnosed],
    delayMs,
  );
  return (
    <>
      {marks?.node === node &&
        marks.all.map((message) => (
          <p class="caution">
            <Icon name="warning" /> <TextWithCode text={message} />
          </p>
        ))}
      {description?.node === node && description.text && (
        <p class="description">
          <TextWithCode text={description.text} />
        </p>
      )}
    </>
  );
}
