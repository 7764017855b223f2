import { quoted } from '../../basics/wording';
import { type SchemaDialect, knows } from './drafts';
import { isNumber, type Json, type JsonNumber, type JsonObject } from './json';
import { type Site, stepTo } from './library';
import { BrokenKeyword } from './report';

/** One schema's keywords. Each getter reports a value of the wrong form, and then acts as if the keyword were absent. */
export class Keywords {
  readonly dialect: SchemaDialect;
  /** The keywords that have been reported. */
  readonly broken = new Set<string>();

  constructor(
    private readonly schema: JsonObject,
    readonly site: Site,
    private readonly onBroken: (error: BrokenKeyword) => void,
  ) {
    this.dialect = site.resource.dialect;
  }

  get names(): string[] {
    return [...this.schema.keys()];
  }

  get(keyword: string): Json | undefined {
    return knows(this.dialect, keyword) ? this.schema.get(keyword) : undefined;
  }

  reject(keyword: string, what: string): undefined {
    this.broken.add(keyword);
    this.onBroken(new BrokenKeyword(stepTo(this.site.where, keyword), what));
    return undefined;
  }

  text(keyword: string): string | undefined {
    return this.shaped(keyword, (value) => typeof value === 'string', 'a string');
  }

  flag(keyword: string): boolean | undefined {
    return this.shaped(keyword, (value) => typeof value === 'boolean', 'true or false');
  }

  number(keyword: string): JsonNumber | undefined {
    return this.shaped(
      keyword,
      (value): value is JsonNumber => isNumber(value) && /\d/.test(value.spelled),
      'a number',
    );
  }

  count(keyword: string): number | undefined {
    const isCount = (value: Json): value is JsonNumber =>
      isNumber(value) && Number.isInteger(Number(value.spelled)) && Number(value.spelled) >= 0;
    const value = this.shaped(keyword, isCount, 'a whole number that is not negative');
    return value && Number(value.spelled);
  }

  list(keyword: string): Json[] | undefined {
    return this.shaped(keyword, (value) => Array.isArray(value), 'an array');
  }

  members(keyword: string): [string, Json][] {
    return [...(this.shaped(keyword, (value) => value instanceof Map, 'an object') ?? [])];
  }

  keys(keyword: string, value: Json = this.get(keyword) ?? []): string[] {
    if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return [...new Set(value)];
    return this.reject(keyword, `${quoted(keyword)} must list keys in an array of strings.`) ?? [];
  }

  private shaped<Value extends Json>(
    keyword: string,
    fits: (value: Json) => value is Value,
    form: string,
  ): Value | undefined {
    const value = this.get(keyword);
    if (value === undefined || fits(value)) return value;
    return this.reject(keyword, `${quoted(keyword)} must be ${form}.`);
  }
}
