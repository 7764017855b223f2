import { quoted } from '../../basics/wording';
import { type SchemaDialect, isKnownKeyword } from './drafts';
import { isJsonNumber, type Json, type JsonNumber, type JsonObject } from './json';
import { type SchemaLocation, appendStep } from './registry';
import { BrokenKeyword } from './report';

/**
 * Typed access to the keywords of one schema object, for the compiler. Each getter reports a value of the wrong form,
 * and then acts as if the keyword were absent.
 */
export class Keywords {
  readonly dialect: SchemaDialect;
  /** The keywords that have been reported as broken. */
  readonly broken = new Set<string>();

  constructor(
    private readonly schema: JsonObject,
    readonly location: SchemaLocation,
    private readonly onBroken: (error: BrokenKeyword) => void,
  ) {
    this.dialect = location.resource.dialect;
  }

  get names(): string[] {
    return [...this.schema.keys()];
  }

  get(keyword: string): Json | undefined {
    return isKnownKeyword(this.dialect, keyword) ? this.schema.get(keyword) : undefined;
  }

  /** Reports a keyword as broken. `reason` is a sentence. */
  reject(keyword: string, reason: string): undefined {
    this.broken.add(keyword);
    this.onBroken(new BrokenKeyword(appendStep(this.location.schemaPath, keyword), reason));
    return undefined;
  }

  text(keyword: string): string | undefined {
    return this.getChecked(keyword, (value) => typeof value === 'string', 'a string');
  }

  flag(keyword: string): boolean | undefined {
    return this.getChecked(keyword, (value) => typeof value === 'boolean', 'true or false');
  }

  number(keyword: string): JsonNumber | undefined {
    return this.getChecked(
      keyword,
      (value): value is JsonNumber => isJsonNumber(value) && /\d/.test(value.spelled),
      'a number',
    );
  }

  count(keyword: string): number | undefined {
    const isCount = (value: Json): value is JsonNumber =>
      isJsonNumber(value) && Number.isInteger(Number(value.spelled)) && Number(value.spelled) >= 0;
    const value = this.getChecked(keyword, isCount, 'a whole number that is not negative');
    return value && Number(value.spelled);
  }

  list(keyword: string): Json[] | undefined {
    return this.getChecked(keyword, (value) => Array.isArray(value), 'an array');
  }

  members(keyword: string): [string, Json][] {
    return [...(this.getChecked(keyword, (value) => value instanceof Map, 'an object') ?? [])];
  }

  /** The distinct strings of a list of keys, such as the value of `required`. */
  keys(keyword: string, value: Json = this.get(keyword) ?? []): string[] {
    if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return [...new Set(value)];
    return this.reject(keyword, `${quoted(keyword)} must list keys in an array of strings.`) ?? [];
  }

  private getChecked<Value extends Json>(
    keyword: string,
    fits: (value: Json) => value is Value,
    form: string,
  ): Value | undefined {
    const value = this.get(keyword);
    if (value === undefined || fits(value)) return value;
    return this.reject(keyword, `${quoted(keyword)} must be ${form}.`);
  }
}
