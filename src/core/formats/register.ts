import type { Dialect, Format, Sample } from '../tree/format';
import { jsonFormat } from './json/format';
import { nlfFormat } from './nlf/format';

export * as nlfFiles from './nlf/files';

/** The one place that names the formats. They are asked in this order, and the last takes any text. */
const FORMATS: Format[] = [nlfFormat, jsonFormat];

function firstAnswer(ask: (format: Format) => Dialect | undefined): Dialect | undefined {
  return FORMATS.reduce((answer: Dialect | undefined, format) => answer ?? ask(format), undefined);
}

/** A binary format, known by its first bytes. */
export function binaryDialect(head: Buffer): Dialect | undefined {
  return firstAnswer((format) => format.recognizeBytes?.(head));
}

export function textDialect(sample: Sample): Dialect {
  return firstAnswer((format) => format.recognizeText?.(sample)) as Dialect;
}

export function formatOf(dialect: Dialect): Format {
  return FORMATS.find(({ traits }) => traits.name === dialect.format) as Format;
}
