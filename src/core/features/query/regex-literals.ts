import type { AST } from '@eslint-community/regexpp';
import { libraries } from '../../basics/libraries';
import type { Literal } from '../../tree/kind';

/**
 * Finds the texts that every match of a regular expression must contain, so that a search can skip bytes without them.
 * For example, `(GET|POST) \d+` needs `GET` or `POST`.
 */

const MAX_ALTERNATIVES = 8;
/** A longer text is hardly any rarer. */
const MAX_LITERAL_LENGTH = 24;

let allCodeUnits: string | undefined;

/** The characters that match one character when case is ignored, found by trying the engine on every code unit. */
function casesOf(character: string, flags: string): string[] {
  if (character.toLowerCase() === character.toUpperCase() && character < '\x80') return [character];
  allCodeUnits ??= Buffer.from(Uint16Array.from({ length: 2 ** 16 }, (_, unit) => unit).buffer).toString('utf16le');
  const escape = `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return [...(allCodeUnits.match(new RegExp(escape, flags.includes('u') ? 'giu' : 'gi')) ?? [character])];
}

/** Picks the more selective of two sets of required texts: the one whose shortest text is longer. */
export function moreSelective(a: Literal[] | undefined, b: Literal[] | undefined): Literal[] | undefined {
  const score = (set: Literal[] | undefined): number =>
    set ? Math.min(...set.map(({ length }) => Math.min(length, MAX_LITERAL_LENGTH))) - set.length / 16 : -Infinity;
  return score(b) > score(a) ? b : a;
}

/** The required texts of an alternation. Undefined if a branch requires none, or if there are too many. */
export function anyOf(sets: (Literal[] | undefined)[]): Literal[] | undefined {
  const all = sets.flatMap((set) => set ?? []);
  return sets.includes(undefined) || all.length > MAX_ALTERNATIVES ? undefined : all;
}

function requiredByElement(element: AST.Element, flags: string): Literal[] | undefined {
  if (element.type === 'Quantifier') return element.min > 0 ? requiredBySequence([element.element], flags) : undefined;
  if (element.type !== 'CapturingGroup' && (element.type !== 'Group' || element.modifiers)) return undefined;
  return anyOf(element.alternatives.map(({ elements }) => requiredBySequence(elements, flags)));
}

function requiredBySequence(elements: AST.Element[], flags: string): Literal[] | undefined {
  let best: Literal[] | undefined;
  let run: Literal = [];
  for (const element of elements) {
    // Half a surrogate pair has no bytes of its own.
    if (element.type !== 'Character' || (element.value >= 0xd800 && element.value < 0xe000) || element.value > 0xffff) {
      run = [];
      best = moreSelective(best, requiredByElement(element, flags));
    } else if (run.length < MAX_LITERAL_LENGTH) {
      const character = String.fromCharCode(element.value);
      run = [...run, flags.includes('i') ? casesOf(character, flags) : [character]];
      best = moreSelective(best, [run]);
    }
  }
  return best;
}

/** Texts of which every match contains at least one. Undefined if none can be found. */
export function literalsOfRegex({ source, flags, unicode }: RegExp): Literal[] | undefined {
  try {
    const pattern = new (libraries().RegExpParser)().parsePattern(source, 0, source.length, { unicode });
    return anyOf(pattern.alternatives.map(({ elements }) => requiredBySequence(elements, flags)));
  } catch (error) {
    if (error instanceof RangeError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
