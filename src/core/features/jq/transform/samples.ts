import { lineAt } from '../../../tree/positions';
import type { TreeSource } from '../stored/tree-source';
import { leafToJson } from '../stored/write-value';
import { toJson } from '../values/to-json';
import { type Container, JqArray, JqObject, type Value } from '../values/value';
import { isContainer } from './match-children';

/** Finds the first changes that a program makes to one input, for the user to see before the edit. */

export interface ChangeSample {
  line: number;
  before: string;
  /** Each output. None where the value is removed. */
  after: string[];
}

export const MAX_SAMPLES = 3;
/** A value with a longer text is not shown itself, but by its children that differ. */
const SAMPLE_LENGTH = 1_000;
const MAX_DEPTH = 50;

const textOf = (value: Value): string =>
  isContainer(value) ? toJson(value, SAMPLE_LENGTH, (text) => text) : leafToJson(value);

/** Whether a value surely is the same as before, without reading it. */
function isUntouched(before: Value, after: Value | undefined): boolean {
  if (!isContainer(before) || after === undefined || !isContainer(after))
    return after !== undefined && textOf(before) === textOf(after);
  return !after.isChanged && after.source === before.source && after.start === before.start;
}

/** The children of two containers of one kind, side by side. An absent child is undefined. */
function* pairsOf(before: Container, after: Container): Generator<[Value | undefined, Value | undefined, string?]> {
  if (before instanceof JqArray && after instanceof JqArray) {
    for (let index = 0; index < Math.max(before.length, after.length); index++)
      yield [before, after].map((array) => (index < array.length ? array.at(index) : undefined)) as [Value, Value];
  } else if (before instanceof JqObject && after instanceof JqObject) {
    for (const key of new Set([...before.members().keys(), ...after.members().keys()]))
      yield [before.get(key), after.get(key), key];
  }
}

export function samplesOf(source: TreeSource, input: Value, start: number, outputs: readonly Value[]): ChangeSample[] {
  const samples: ChangeSample[] = [];
  const visit = (
    before: Value | undefined,
    after: readonly Value[],
    near: number,
    depth: number,
    key?: string,
  ): void => {
    const offset = (before !== undefined && isContainer(before) ? source.rangeOf(before)?.start : undefined) ?? near;
    const [old, count] = [before === undefined ? '' : textOf(before), samples.length];
    if (
      old.length > SAMPLE_LENGTH &&
      after.length === 1 &&
      isContainer(before as Value) &&
      isContainer(after[0]) &&
      depth < MAX_DEPTH
    )
      for (const [child, changed, childKey] of pairsOf(before as Container, after[0])) {
        if (samples.length >= MAX_SAMPLES) return;
        if (child === undefined || !isUntouched(child, changed))
          visit(child, changed === undefined ? [] : [changed], offset, depth + 1, childKey);
      }
    const texts = after.slice(0, MAX_SAMPLES).map(textOf);
    if (samples.length > count || (depth > 0 && texts[0] === old)) return;
    const show = (text: string): string =>
      text && (key === undefined ? '' : `${JSON.stringify(key)}:`) + text.slice(0, SAMPLE_LENGTH);
    samples.push({ line: lineAt(source.tree, offset) + 1, before: show(old), after: texts.map(show) });
  };
  visit(input, outputs, start, 0);
  return samples;
}
