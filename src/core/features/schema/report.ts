import { Failure } from '../../basics/failure';
import { formatCount, oneLine, shorten } from '../../basics/wording';
import { named } from './words';

const MOST_NAMED = 5;

function placeOf(where: string): string {
  return oneLine(shorten(where, 300));
}

/** A part of a schema that cannot be used. The compiler catches it, reports it and goes on without that part. */
export class BrokenKeyword extends Failure {
  constructor(where: string, what: string) {
    super(`The schema is broken at ${placeOf(where)}: ${what}`);
  }
}

function listOf(items: Set<string>): string {
  const listed = [...items].slice(0, MOST_NAMED).map(named).join(', ');
  return items.size > MOST_NAMED ? `${listed} and ${formatCount(items.size - MOST_NAMED)} more` : listed;
}

/** Collects what a schema says and validation will not check. */
export class SchemaReport {
  /** One message for each broken keyword. */
  readonly problems = new Set<string>();
  readonly unknownFormats = new Set<string>();
  /** The places of keywords that the schema's draft ignores. */
  readonly besideReference = new Set<string>();
  readonly ofLaterDraft = new Set<string>();

  addBroken(error: BrokenKeyword): void {
    this.problems.add(`${error.message} That part was not checked.`);
  }

  /** What is ignored by the rules, but may surprise the author. */
  get notes(): string[] {
    const notes: [string, Set<string>][] = [
      ['Formats that are not known are not checked', this.unknownFormats],
      ['Up to draft 7, keywords beside `$ref` are ignored', this.besideReference],
      ['Keywords of a later draft than `$schema` names are ignored', this.ofLaterDraft],
    ];
    return notes.filter(([, items]) => items.size > 0).map(([text, items]) => `${text}: ${listOf(items)}.`);
  }
}
