import type { Dialect, Format, Sample } from '../tree/format';
import { jsonFormat } from './json/format';
import { nlfFormat } from './nlf/format';

export * as nlfFiles from './nlf/files';

/**
 * The list of all formats, and the only place that names them. They are asked in this order whether they recognise a
 * file, and the last accepts any text.
 */
const FORMATS: Format[] = [nlfFormat, jsonFormat];

function firstAnswer(ask: (format: Format) => Dialect | undefined): Dialect | undefined {
  return FORMATS.reduce((answer: Dialect | undefined, format) => answer ?? ask(format), undefined);
}

/** The dialect of a binary format that is recognised by the file's first bytes, if there is one. */
export function binaryDialect(head: Buffer): Dialect | undefined {
  return firstAnswer((format) => format.recognizeBytes?.(head));
}

export function textDialect(sample: Sample): Dialect {
  return firstAnswer((format) => format.recognizeText?.(sample)) as Dialect;
}

export function formatOf(dialect: Dialect): Format {
  return FORMATS.find(({ traits }) => traits.name === dialect.format) as Format;
}
