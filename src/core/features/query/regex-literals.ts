import type { AST } from '@eslint-community/regexpp';
import { libraries } from '../../basics/libraries';
import type { Literal } from '../../tree/kind';

/** The texts that a regular expression needs, so that whatever lacks them can be passed over unread. */

const MOST_ALTERNATIVES = 8;
/** More of a text does not make it rarer. */
const LONGEST = 24;

let everyUnit: string | undefined;

/** The engine itself says which characters stand for one when case is ignored. */
function casesOf(character: string, flags: string): string[] {
  if (character.toLowerCase() === character.toUpperCase() && character < '\x80') return [character];
  everyUnit ??= Buffer.from(Uint16Array.from({ length: 2 ** 16 }, (_, unit) => unit).buffer).toString('utf16le');
  const escape = `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return [...(everyUnit.match(new RegExp(escape, flags.includes('u') ? 'giu' : 'gi')) ?? [character])];
}

/** Of two sets that each hold what is needed, the one whose shortest text is longer. */
export function rarer(a: Literal[] | undefined, b: Literal[] | undefined): Literal[] | undefined {
  const worth = (set: Literal[] | undefined): number =>
    set ? Math.min(...set.map(({ length }) => Math.min(length, LONGEST))) - set.length / 16 : -Infinity;
  return worth(b) > worth(a) ? b : a;
}

export function anyOf(sets: (Literal[] | undefined)[]): Literal[] | undefined {
  const all = sets.flatMap((set) => set ?? []);
  return sets.includes(undefined) || all.length > MOST_ALTERNATIVES ? undefined : all;
}

function neededBy(element: AST.Element, flags: string): Literal[] | undefined {
  if (element.type === 'Quantifier') return element.min > 0 ? neededByRun([element.element], flags) : undefined;
  if (element.type !== 'CapturingGroup' && (element.type !== 'Group' || element.modifiers)) return undefined;
  return anyOf(element.alternatives.map(({ elements }) => neededByRun(elements, flags)));
}

function neededByRun(elements: AST.Element[], flags: string): Literal[] | undefined {
  let best: Literal[] | undefined;
  let run: Literal = [];
  for (const element of elements) {
    // Half a surrogate pair has no bytes of its own.
    if (element.type !== 'Character' || (element.value >= 0xd800 && element.value < 0xe000) || element.value > 0xffff) {
      run = [];
      best = rarer(best, neededBy(element, flags));
    } else if (run.length < LONGEST) {
      const character = String.fromCharCode(element.value);
      run = [...run, flags.includes('i') ? casesOf(character, flags) : [character]];
      best = rarer(best, [run]);
    }
  }
  return best;
}

/** Every match holds one of these. Undefined if there are none such. */
export function literalsOfRegex({ source, flags, unicode }: RegExp): Literal[] | undefined {
  try {
    const pattern = new (libraries().RegExpParser)().parsePattern(source, 0, source.length, { unicode });
    return anyOf(pattern.alternatives.map(({ elements }) => neededByRun(elements, flags)));
  } catch (error) {
    if (error instanceof RangeError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
