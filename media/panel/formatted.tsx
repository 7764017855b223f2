import type { JSX } from 'preact';
import { type FormattedLine, isContainerName } from '../../src/core/webview';
import { Highlighted, Link } from '../parts/controls';

const DEEPEST_INDENT = 16;
/** A longer text starts on a line of its own. */
const LONGEST_INLINE = 48;

function Line({ line, onGo }: { line: FormattedLine; onGo(node: number): void }): JSX.Element {
  const { node = -1, depth, key, kind, text, rest } = line;
  const whole = text.join('');
  const isText = kind === 'string' || kind === 'attribute';
  const isBlock = kind !== 'number' && (whole.length > LONGEST_INLINE || whole.includes('\n'));
  const quote = isText && !isBlock ? '"' : '';
  return (
    <div class="formatted-line" style={{ paddingLeft: `${Math.min(depth, DEEPEST_INDENT) * 1.5}ch` }}>
      {key && (
        <>
          <span class="label key">
            <Highlighted text={key} />
          </span>
          <span class="colon">: </span>
        </>
      )}
      <span class={isBlock ? 'prose' : isContainerName(kind) ? 'colon' : `value ${kind}`}>
        {quote}
        <Highlighted text={text} />
        {quote}
        {rest && <Link label={`Show All (${rest})`} onClick={() => onGo(node)} />}
      </span>
    </div>
  );
}

/** A container laid out and coloured, with long strings as the text that they are. */
export function Formatted({ lines, onGo }: { lines: FormattedLine[]; onGo(node: number): void }): JSX.Element {
  return (
    <>
      {lines.map((line) => (
        <Line line={line} onGo={onGo} />
      ))}
    </>
  );
}
