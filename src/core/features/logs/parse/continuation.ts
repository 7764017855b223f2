/** Tells which lines continue the entry before them: those of a stack trace, and those of a record that is printed over several. */

/** Lines that continue any entry. */
const CONTINUES = new RegExp(
  [
    String.raw`^\s`,
    String.raw`^["}\])]`,
    // The name of an exception, as in `java.io.IOException: text` and `TypeError [CODE]: text`.
    String.raw`^(?:[\w$]+[.\\:]+)*[\w$]*(?:Error|Exception|Throwable)(?: ?[[(][\w ]+[\])])?(?::|$)`,
    String.raw`^(?:Caused by|Suppressed|Stack ?trace|stack backtrace|Backtrace):`,
    String.raw`^Traceback \(most recent call last\):`,
    String.raw`^(?:During handling of the above|The above exception was)`,
    String.raw`^(?:at \S+ ?\(|\.\.\. \d+ |--- End of |#\d+ +(?:\S*[/({]|\[internal)|\[stacktrace\]|\[previous exception\]|\[signal )`,
    String.raw`^(?:goroutine \d+ \[|note: run with .RUST_BACKTRACE)`,
  ].join('|'),
);

/** Lines that continue only a trace that has begun: Go's functions, and Python's exceptions of any name. */
const CONTINUES_TRACE = /^(?:created by \S|[\w./*()[\]@-]+\(.*\)$|[\w/@-]+\.[\w./*()@-]+$|exit status \d+$)/;
const PYTHON_EXCEPTION = /^[A-Za-z_][\w.]*(?::|$)/;
/** A function of Go, whose file is on the next line. */
const GO_FUNCTION = /^[\w/@.-]+\.[\w.*()[\]]+(?:\(.*\))?$/;

/** The tests look only at the start of a line, so that a long one costs no more. */
const EXAMINED_LENGTH = 500;

/** `trace` holds the lines that already continue the entry whose first line is `first`. `next` gives the line after `text`. */
export function continues(
  text: string,
  first: string,
  trace: readonly string[],
  next: () => string | undefined,
): boolean {
  const start = text.slice(0, EXAMINED_LENGTH);
  if (CONTINUES.test(start)) return true;
  if (trace.length === 0 && /^thread '.*' panicked at \S+:$/.test(first)) return true;
  if (trace.length === 0) return GO_FUNCTION.test(start) && /^\t\S+\.go:\d/.test(next() ?? '');
  if (CONTINUES_TRACE.test(start)) return true;
  const isTraceback = (line: string): boolean => line.includes('Traceback (most recent call last)');
  return (
    /^ {2}/.test(trace[trace.length - 1]) &&
    PYTHON_EXCEPTION.test(start) &&
    (isTraceback(first) || trace.some(isTraceback))
  );
}

const JSON_PUNCTUATION = /[\s,:\d.eE+-]+|true|false|null|NaN|Infinity/y;

/** By how much a line of JSON changes the depth of brackets. Undefined if the line cannot be a part of JSON. */
export function depthChangeOf(text: string): number | undefined {
  let change = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '{' || character === '[') change++;
    else if (character === '}' || character === ']') change--;
    else if (character === '"') {
      for (at++; text[at] !== '"'; at += text[at] === '\\' ? 2 : 1) if (at >= text.length) return undefined;
    } else {
      JSON_PUNCTUATION.lastIndex = at;
      if (!JSON_PUNCTUATION.test(text)) return undefined;
      at = JSON_PUNCTUATION.lastIndex - 1;
    }
  }
  return change;
}

/** Whether one trimmed line of JSON can follow another. A value cannot follow a value without a comma. */
export function canFollowInJson(before: string, text: string): boolean {
  return ',:[{'.includes(before[before.length - 1]) || ',:]}'.includes(text[0]);
}
