import { levelOfWord } from './levels';
import { leadingTime } from './times';

/** Takes off what container tools put around each line that a program writes. */

/** A line as its program wrote it, with what the wrappers said of it. */
export interface Unwrapped {
  text: string;
  /** Tells apart the programs and outputs whose lines alternate in one file. Empty for a line without a wrapper. */
  stream: string;
  /** The container's name. */
  source: string | undefined;
  /** When the tool got the line, or NaN. */
  time: number;
  /** The line goes on in the next one of its stream. */
  isPartial: boolean;
  /** The labels that Docker was told to add, as JSON. */
  labels: string | undefined;
}

/** The escape sequences that colour text in a terminal. */
// eslint-disable-next-line no-control-regex
const COLOURS = /\x1b\[[\d;]*[mK]/g;
const COMPOSE = /^([A-Za-z][\w.-]*) +\|(?: |$)/;
const KUBECTL = /^\[pod\/([^\]\s]+)\](?: |$)/;
const CRI = /^(\d{4}-\S+) (stdout|stderr) ([PF])(?: |$)/;
/** What `--timestamps` adds. Its nine decimals tell it from the times that most programs write. */
const TIMESTAMP = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{9}(?:Z|[+-]\d\d:\d\d))(?: |$)/;
const DOCKER = /^\{ ?"(?:log|stream|time|attrs)" ?:/;

interface DockerLine {
  log: string;
  stream: string;
  time: string;
  attrs?: { tag?: unknown };
}

function withoutColours(text: string): string {
  return text.includes('\x1b') ? text.replace(COLOURS, '') : text;
}

function timeOf(text: string): number {
  return leadingTime(text, 0)?.time ?? NaN;
}

function parseDockerLine(text: string): DockerLine | undefined {
  if (!DOCKER.test(text) || !text.includes('"stream"')) return undefined;
  try {
    const parsed = JSON.parse(text) as Partial<DockerLine>;
    const { log, stream, time, attrs } = parsed;
    const fits = typeof log === 'string' && typeof stream === 'string' && typeof time === 'string';
    return fits && Object.keys(parsed).length === (attrs ? 4 : 3) ? { log, stream, time, attrs } : undefined;
  } catch {
    return undefined;
  }
}

function takeContainerName(line: Unwrapped): void {
  const match = KUBECTL.exec(line.text) ?? COMPOSE.exec(line.text);
  if (!match || levelOfWord(match[1])) return;
  line.source = line.stream = match[1];
  line.text = line.text.slice(match[0].length);
}

function takeRuntimeWrapper(line: Unwrapped): void {
  const docker = parseDockerLine(line.text);
  if (docker) {
    const { log, stream, time, attrs } = docker;
    line.stream += ` ${stream}`;
    line.time = timeOf(time);
    line.isPartial = !log.endsWith('\n');
    line.text = withoutColours(line.isPartial ? log : log.slice(0, log.endsWith('\r\n') ? -2 : -1));
    line.labels = attrs && JSON.stringify(attrs);
    if (typeof attrs?.tag === 'string') line.source ??= attrs.tag;
    return;
  }
  const match = CRI.exec(line.text) ?? TIMESTAMP.exec(line.text);
  if (!match || Number.isNaN((line.time = timeOf(match[1])))) return;
  if (match[2]) line.stream += ` ${match[2]}`;
  line.isPartial = match[3] === 'P';
  line.text = line.text.slice(match[0].length);
}

export function unwrap(written: string): Unwrapped {
  const text = withoutColours(written);
  const line: Unwrapped = { text, stream: '', source: undefined, time: NaN, isPartial: false, labels: undefined };
  takeContainerName(line);
  takeRuntimeWrapper(line);
  return line;
}
