import type { JSX } from 'preact';
import { type FormattedLine, isContainerName, type Marked } from '../../src/core/webview';
import { Highlighted, Link } from '../shared/controls';

const MAX_INDENT_LEVELS = 16;
/** A value with more characters than this starts on a line of its own. */
const MAX_INLINE_LENGTH = 48;

interface Props {
  lines: FormattedLine[];
  onGo(node: number): void;
  drawText(text: Marked): JSX.Element;
}

function Line({ line, onGo, drawText }: Omit<Props, 'lines'> & { line: FormattedLine }): JSX.Element {
  const { node = -1, depth, key, kind, text, fullSize: rest } = line;
  const whole = text.join('');
  const isText = kind === 'string' || kind === 'attribute';
  const isBlock = kind !== 'number' && (whole.length > MAX_INLINE_LENGTH || whole.includes('\n'));
  const quote = isText && !isBlock ? '"' : '';
  return (
    <div class="formatted-line" style={{ paddingLeft: `${Math.min(depth, MAX_INDENT_LEVELS) * 1.5}ch` }}>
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
        {isText ? drawText(text) : <Highlighted text={text} />}
        {quote}
        {rest && <Link label={`Show All (${rest})`} onClick={() => onGo(node)} />}
      </span>
    </div>
  );
}

/** The inspector's Formatted mode: a container, indented and coloured, with long strings shown as plain text. */
export function Formatted({ lines, ...others }: Props): JSX.Element {
  return (
    <>
      {lines.map((line) => (
        <Line line={line} {...others} />
      ))}
    </>
  );
}
