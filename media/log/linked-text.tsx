import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Marked } from '../../src/core/webview';
import type { CodePlace } from '../../src/protocol';
import { Highlighted } from '../shared/controls';
import { useAsyncValue } from '../shared/use-async-value';
import type { Store } from '../store/store';

/** `a.js:1:2`, Python's `"a.py", line 1`, PHP's `a.php(1)` and C#'s `a.cs:line 1`. */
const PLACE =
  /(?<![\w.@~+\\/-])((?:[A-Za-z]:)?[\w.@~+\\/-]{1,300}\.[A-Za-z]\w{0,5})(?:", line |:line |:|\()(\d+)(?::(\d+))?/g;
const MAX_LINKS = 200;

function placesIn(text: string): (CodePlace & { start: number; end: number })[] {
  return [...text.matchAll(PLACE)]
    .slice(0, MAX_LINKS)
    .map(({ 0: whole, 1: path, 2: line, 3: column = '1', index }) => ({
      path,
      line: Number(line),
      column: Number(column),
      start: index,
      end: index + whole.length,
    }));
}

function sliceMarked(text: Marked, start: number, end = Infinity): Marked {
  let offset = 0;
  return text.map((piece) => {
    const part = piece.slice(Math.max(0, start - offset), Math.max(0, end - offset));
    offset += piece.length;
    return part;
  });
}

/** Text in which each `path:line` that names a file of the workspace is a link. */
export function LinkedText({ store, text }: { store: Store; text: Marked }): JSX.Element {
  const whole = text.join('');
  const places = useMemo(() => placesIn(whole), [whole]);
  const found = useAsyncValue(async () => {
    const paths = [...new Set(places.map(({ path }) => path))];
    return paths.length > 0 ? new Map(await store.host.findSourceFiles(paths)) : undefined;
  }, [places]);
  const links = places.filter(({ path }) => found?.has(path));
  return (
    <>
      {links.map(({ start, end, ...place }, index) => (
        <>
          <Highlighted text={sliceMarked(text, links[index - 1]?.end ?? 0, start)} />
          <button
            class="link place"
            title={`Open ${found?.get(place.path)}`}
            onClick={() => void store.host.openSourceFile(place)}
          >
            <Highlighted text={sliceMarked(text, start, end)} />
          </button>
        </>
      ))}
      <Highlighted text={sliceMarked(text, links.at(-1)?.end ?? 0)} />
    </>
  );
}
