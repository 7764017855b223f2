// The entry point of the WebAssembly kernel, in AssemblyScript. ../kernel.ts loads it and types its exports.
export { INPUT, INPUT_CAPACITY } from './input';
export { begin, COUNTS, isComplete, KINDS, linesSinceCut, validate, wantCut } from './validate';
export { GUESSED, GUESSED_DEPTHS } from './guess';
export { find, PATTERN_BITS, PATTERN_CAPACITY, PATTERN_VALUES, SEARCHED, WANTED_UNITS } from './find';
export { forgetKeys } from './keys';
export { nextLine, noteCount, NOTES, smoothLines, smoothValues } from './smooth';
export { RECORD_ROWS, RECORD_STARTS, skim } from './skim';
export { group, GROUPS } from './groups';
export * from './columns';
export * from './decode';
