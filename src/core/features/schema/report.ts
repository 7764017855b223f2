import { Failure } from '../../basics/failure';
import { formatCount, oneLine, shorten } from '../../basics/wording';
import { inBackticks } from './messages';

const MAX_LISTED_ITEMS = 5;

function formatSchemaPath(schemaPath: string): string {
  return oneLine(shorten(schemaPath, 300));
}

/** A part of a schema that cannot be used. The compiler reports it and continues without that part. */
export class BrokenKeyword extends Failure {
  constructor(schemaPath: string, reason: string) {
    super(`The schema is broken at ${formatSchemaPath(schemaPath)}: ${reason}`);
  }
}

function listOf(items: Set<string>): string {
  const listed = [...items].slice(0, MAX_LISTED_ITEMS).map(inBackticks).join(', ');
  return items.size > MAX_LISTED_ITEMS ? `${listed} and ${formatCount(items.size - MAX_LISTED_ITEMS)} more` : listed;
}

/**
 * Collects, during compilation, the parts of a schema that validation will not check: broken keywords, unknown formats
 * and ignored keywords. Violations in the data are not collected here.
 */
export class SchemaReport {
  /** One message for each broken keyword. */
  readonly problems = new Set<string>();
  readonly unknownFormats = new Set<string>();
  /** The schema paths of keywords that the draft ignores: those beside a `$ref`, and those of a later draft. */
  readonly besideReference = new Set<string>();
  readonly ofLaterDraft = new Set<string>();

  addBroken(error: BrokenKeyword): void {
    this.problems.add(`${error.message} That part was not checked.`);
  }

  /** Sentences about keywords that are rightly ignored, where that may surprise the schema's author. */
  get notes(): string[] {
    const notes: [string, Set<string>][] = [
      ['Formats that are not known are not checked', this.unknownFormats],
      ['Up to draft 7, keywords beside `$ref` are ignored', this.besideReference],
      ['Keywords of a later draft than `$schema` names are ignored', this.ofLaterDraft],
    ];
    return notes.filter(([, items]) => items.size > 0).map(([text, items]) => `${text}: ${listOf(items)}.`);
  }
}
