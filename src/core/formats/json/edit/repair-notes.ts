import { plural } from '../../../basics/wording';

const counted =
  (format: (things: string) => string, one: string, many?: string) =>
  (count: number): string =>
    format(plural(count, one, many));

/** The sentences of Repair's preview. Each turns a count into a line about what is changed or dropped. */
export const REPAIR_NOTES = {
  changes: {
    key: counted((keys) => `Put ${keys} in standard quotes`, 'key'),
    string: counted((strings) => `Correct the quotes or escapes of ${strings}`, 'string'),
    word: counted((words) => `Spell ${words} as JSON does`, 'number or literal', 'numbers and literals'),
    tuple: counted((tuples) => `Turn ${tuples} into square brackets`, 'tuple'),
    punctuation: counted((places) => `Correct the commas, colons or brackets in ${places}`, 'place'),
    space: counted((places) => `Use plain spaces in ${places}`, 'place'),
    text: counted(
      (values) => `Make a string of ${values}`,
      'line or value that is not JSON',
      'lines or values that are not JSON',
    ),
    notANumber: counted((values) => `Make a string of NaN or Infinity in ${values}`, 'place'),
    emptyKey: counted((members) => `Give the key "" to ${members} with none`, 'member'),
    emptyValue: counted((members) => `Give the value "" to ${members} with none`, 'member'),
    ownLine: counted((places) => `Put each record on one line of its own, in ${places}`, 'place'),
  },
  drops: {
    comment: counted((places) => `The comments in ${places}`, 'place'),
    prefix: counted((records) => `The text before ${records}`, 'record'),
    outside: counted((places) => `Other text outside the JSON, in ${places}`, 'place'),
    ellipsis: counted((places) => `The dots that stand for something left out, in ${places}`, 'place'),
    badBytes: counted((places) => `Bytes that are not UTF-8, which become "\ufffd", in ${places}`, 'place'),
    invisible: counted((places) => `Colour codes or control characters in ${places}`, 'place'),
  },
};

export type RepairNote = keyof typeof REPAIR_NOTES.changes | keyof typeof REPAIR_NOTES.drops;
export type OnRepairNote = (note: RepairNote) => void;
