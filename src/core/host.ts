/** The extension host's door into the core. Everything else that it needs goes through a `DocumentClient`. */

export { type Remote, connect } from './basics/channel';
export { Failure, type PackedError, hasCode } from './basics/failure';
export { checkAddedSize } from './basics/limits';
export { formatCount, formatSize, messageOf, oneLine, plural, quoted, shorten } from './basics/wording';
export type { ReadOptions } from './bytes/read-options';
export type { Subject } from './bytes/subject';
export { ENCODINGS } from './bytes/text/encodings';
export { unpackedName } from './bytes/unpacking/packings';
export type { EditNote } from './document/edit-note';
export type { LocatedProblem } from './document/located-problems';
export type { Conflict, Consent } from './document/storage/storage';
export type { ExportForm } from './features/export/export';
export type { Details } from './features/inspect/details';
export type { OutlineEntry, TextSpan } from './features/outline/outline';
export type { FoundNode } from './features/search/jobs';
export { nlfFiles } from './formats/register';
export type { ReplaceOutcome } from './service/changing';
export { DocumentClient, type TaskOptions } from './service/client';
export { keepThreadWarm } from './service/threads/homes';
export type { Draft, Edit, Entry, Placement, TextChange, TextPart } from './tree/edit/edit';
export type { Address, KindName, Target } from './tree/kind';
export { NOTATIONS, NOTATION_NAMES, type Notation } from './tree/paths/notations';
export { singleQuoted } from './tree/paths/write';
export type { Action } from './view/actions';
export { ALL_LEVELS } from './view/layout';
export type { SavedView } from './view/saved-view';
export type { Frame } from './view/view';
