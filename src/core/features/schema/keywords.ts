import { quoted } from '../../basics/wording';
import { type Dialect, knows } from './drafts';
import { isNumber, type Json, type JsonNumber, type JsonObject } from './json';
import { broken, type Site, stepTo } from './library';

/** One schema's keywords. Each getter refuses a value of the wrong form, and says where that is. */
export class Keywords {
  readonly dialect: Dialect;

  constructor(
    private readonly schema: JsonObject,
    readonly site: Site,
  ) {
    this.dialect = site.resource.dialect;
  }

  get(keyword: string): Json | undefined {
    return knows(this.dialect, keyword) ? this.schema.get(keyword) : undefined;
  }

  refuse(keyword: string, what: string): never {
    throw broken(stepTo(this.site.where, keyword), what);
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
    return this.refuse(keyword, `${quoted(keyword)} must list keys in an array of strings.`);
  }

  private shaped<Value extends Json>(
    keyword: string,
    fits: (value: Json) => value is Value,
    form: string,
  ): Value | undefined {
    const value = this.get(keyword);
    if (value === undefined || fits(value)) return value;
    return this.refuse(keyword, `${quoted(keyword)} must be ${form}.`);
  }
}
