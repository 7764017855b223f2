import { charge, checkStringLength } from './memory';
import { canonicalLiteral, formatDouble } from './number';
import { JqArray, NumberLiteral, type Value } from './value';

/** A value as the text that `tojson`, `tostring` and error messages give. Outputs are written by `stored/write-value.ts`. */

/** jq's limit for everything that goes into a value recursively. */
export const MAX_VALUE_DEPTH = 10_000;

export function stringToJson(text: string): string {
  const json = JSON.stringify(text);
  return json.includes('\x7f') ? json.replaceAll('\x7f', '\\u007f') : json;
}

/** Compact JSON. With `limit`, it may stop once it has that many characters. `spell` gives a number's text. */
export function toJson(value: Value, limit = Infinity, spell = canonicalLiteral): string {
  let json = '';
  const write = (each: Value, depth: number): void => {
    if (json.length > limit) throw FULL;
    checkStringLength(json.length);
    charge(1);
    if (depth > MAX_VALUE_DEPTH) json += '<skipped: too deep>';
    else if (typeof each === 'string') json += stringToJson(each.length > limit ? each.slice(0, limit + 1) : each);
    else if (typeof each === 'number') json += formatDouble(each);
    else if (each === null || typeof each === 'boolean') json += String(each);
    else if (each instanceof NumberLiteral) json += spell(each.text);
    else if (each instanceof JqArray) {
      let separator = '[';
      each.forEach((item) => {
        json += separator;
        separator = ',';
        write(item, depth + 1);
      });
      json += separator === '[' ? '[]' : ']';
    } else {
      let separator = '{';
      for (const [key, member] of each.members()) {
        json += `${separator}${stringToJson(key)}:`;
        separator = ',';
        write(member, depth + 1);
      }
      json += separator === '{' ? '{}' : '}';
    }
  };
  try {
    write(value, 0);
  } catch (error) {
    if (error !== FULL) throw error;
  }
  return json;
}

/** Thrown to leave the writing of a value early. */
const FULL = new Error('The text has reached its limit.');

/** A string as it is, and any other value as JSON. */
export function toText(value: Value): string {
  return typeof value === 'string' ? value : toJson(value);
}
