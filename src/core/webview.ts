/** The webview's door into the core: types, and what runs without Node. */

export { bisect } from './basics/bisect';
export { type Remote, connect } from './basics/channel';
export { type PackedError, hasCode } from './basics/failure';
export { MAX_PROBLEMS } from './basics/limits';
export { groupsOf } from './basics/proxy';
export { formatCount, formatSize, messageOf, oneLine, plural, shorten } from './basics/wording';
export type { LocatedProblem } from './document/located-problems';
export type { Comparison, ListedDifference } from './features/compare/report';
export type { Details } from './features/inspect/details';
export type { InspectMode, Inspection } from './features/inspect/inspect';
export type { FeatureCalls } from './features/register';
export type { SearchRequest, TextSearch } from './features/search/request';
export type { ShapeReport } from './features/shape/feature';
export type { ShapeLine } from './features/shape/lines';
export type { TableLayout, TableOrder, TableRow } from './features/table/table';
export type { Status } from './service/session';
export type { Draft, Edit, Placement, TextPart } from './tree/edit/edit';
export { type Address, type KindName, type Node, type Target, isContainerName } from './tree/kind';
export { NOTATION_NAMES } from './tree/paths/notations';
export type { Traits } from './tree/traits';
export type { Action, Motion } from './view/actions';
export type { FindStatus } from './view/finder';
export { ALL_LEVELS } from './view/layout';
export type { Marked, Row } from './view/rows';
export type { SavedView } from './view/saved-view';
export type { Frame } from './view/view';
