import type {
  Action,
  Address,
  BulkEdit,
  CellRange,
  Comparison,
  CountsRequest,
  Draft,
  Edit,
  Frame,
  LocatedProblem,
  PackedError,
  SavedView,
  SearchRequest,
  ShapeReport,
  Status,
  ShapeStep,
  Target,
  TextPart,
} from './core/webview';

/** The calls between a tab's host and its webview. Everything in them survives JSON, and only rows on screen travel. */

export interface DocumentState {
  name: string;
  status: Status;
  /** The first few. `problemCount` says how many are listed in the Problems panel. */
  problems: LocatedProblem[];
  problemCount: number;
  /** Why the document cannot be edited. */
  readOnly?: string;
  /** Something that the user must know of, beside problems in the content. */
  notice?: string;
  /** Unsaved changes in a text editor keep it from being edited. */
  isHeldBack?: boolean;
  /** Another program has lately added to the file. */
  isGrowing?: boolean;
  /** Its edits can be made again on other content. */
  canApplyAgain?: boolean;
  /** The notice is about edits that the document does not have. */
  stranded?: 'untried' | 'tried';
  /** The line of half-typed text, which the tree does not show yet. */
  waitsAt?: number;
}

/** What all tabs remember. It is stored, hence the version. */
export interface Preferences {
  version: 1;
  inspector: boolean;
  showsFacts?: boolean;
  /** How much of a tab the inspector takes, and how much a report. */
  shares?: { inspector: number; report: number };
  /** Earlier searches and queries, the latest first. */
  texts: string[];
  queries: string[];
}

export type Report = { revision: number } &
  /** Without `from` it is of the result. `follows` has the result's key and the file's size, where it goes with those. */
  (
    | { type: 'shape'; id: number; from?: Address; follows?: { key: string; size: number }; shape: ShapeReport }
    | { type: 'comparison'; against: string; comparison: Comparison }
    | { type: 'counts'; counting: CountsRequest }
    | { type: 'validation' }
  );

export interface FindOpening {
  mode?: 'text' | 'query';
  replace?: boolean;
  toggleFilter?: boolean;
  filter?: boolean;
  /** A search to start with, the node that it refers to, and what to call it if it has no text. */
  request?: SearchRequest;
  from?: Address;
  label?: string;
  /** The search is in the rows of the result, so a query that has chosen those must stay. */
  keepsQuery?: boolean;
}

/** What an edit of all matches is about: what some steps lead to from some rows, and its name for the user. */
export interface BulkTarget {
  rows: BulkEdit['rows'];
  steps: ShapeStep[];
  name: string;
}

/** What is selected in the table. */
export interface Selected {
  range: CellRange;
  isRows: boolean;
  withHeadings: boolean;
}

/** What a tab shows, for the commands that go by that. */
export interface InView {
  selected?: Selected;
  counting?: CountsRequest;
  /** Where the table is on screen: all its columns, in their order. */
  columns?: { id: string; heading: string; isShown: boolean }[];
}

/** A key or a value that a schema allows. */
export interface Offer extends Draft {
  note?: string;
  isDefault?: boolean;
  /** A key's default. */
  value?: Draft;
}

export interface FieldEnding {
  keepsSelection: boolean;
  /** The value's field follows the key's. */
  goesOn: boolean;
  /** The text is JSON, though the field is a string's. */
  isJson?: boolean;
}

/** The commands that a webview may run. */
export const WEBVIEW_COMMANDS = [
  'copy',
  'copyValue',
  'cut',
  'paste',
  'delete',
  'editAll',
  'chooseRecords',
  'copyCounts',
  'exportCounts',
  'insertChild',
  'insertSibling',
  'addChunk',
  'addList',
  'addAttribute',
  'startWithObject',
  'startWithArray',
  'startWithClipboard',
  'startWithList',
  'followLink',
  'openAsText',
  'openEmbedded',
  'reopenWithEncoding',
  'copyResults',
  'exportResults',
  'export',
  'showShape',
  'chooseColumns',
  'chooseSchema',
  'validateWithShape',
  'stopValidating',
  'copyPatch',
  'showProblems',
  'overwrite',
  'reload',
  'save',
  'saveAs',
  'saveUnpacked',
  'repair',
  'showAddedText',
  'applyAgain',
  'saveText',
  'discardText',
  'dismissNotice',
] as const;
export type WebviewCommand = (typeof WEBVIEW_COMMANDS)[number];

export interface HostCalls {
  /** The handshake: nothing is sent to the webview before it. */
  ready(saved: SavedView | undefined): Promise<{ state: DocumentState; preferences: Preferences; tab: number }>;
  act(actions: Action[], revision: number): Promise<Frame>;
  saveView(): Promise<SavedView | undefined>;
  remember(preferences: Preferences): void;
  /** With `again`, it brings what it showed before up to date. */
  run(command: WebviewCommand, again?: boolean): Promise<void>;
  copyText(text: string): Promise<void>;

  /** One of the calls that a feature opens to webviews. With a title, slow work shows its progress. */
  callFeature(feature: string, name: string, values: unknown[], progressTitle?: string): Promise<unknown>;

  /** What a schema says of a node, and what it allows in the open field. Only a view of text has these. */
  describe(target: Target): Promise<string | undefined>;
  offers(): Promise<Offer[]>;

  /** The field over a row. `editor/field.ts` says what each of these means for the document. */
  openField(target: Target, part: TextPart): Promise<Draft>;
  holdField(text: string): Promise<void>;
  checkField(text: string): Promise<PackedError | undefined>;
  flushField(): Promise<void>;
  commitField(text: string, ending: FieldEnding): Promise<boolean>;
  cancelField(): Promise<void>;

  travel(direction: 'undo' | 'redo'): Promise<void>;
  /** Without targets it applies to the selection. False if the user declined a question on the way. */
  edit(edit: Edit, targets?: Target[]): Promise<boolean>;
  fillCell(record: Target, column: CellRange['columns'][number], text: string): Promise<void>;
  /** Moves the selection to a place at the target. */
  drop(target: Target, placement: 'before' | 'after' | 'inside'): Promise<void>;
  /** Returns a line that says what was done. */
  replace(text: string, all: boolean): Promise<string>;
}

export interface WebviewCalls {
  update(state: DocumentState): void;
  /** The view has changed, so the webview should ask for a frame. */
  refresh(showTree?: boolean): void;
  /** With both parts, the value follows once the key is done. */
  beginEdit(parts: TextPart[]): void;
  closeField(): void;
  openFind(opening: FindOpening): void;
  toggleInspector(): void;
  /** A report that `refines` an earlier one is shown only if that still is. */
  showReport(report: Report, refines?: boolean): void;
  /** With `afresh`, of the records at the focus. Otherwise as it was left. */
  showTable(afresh: boolean): void;
  showTree(): void;
  /** These are about the focus or, in the table, about a column: the one with an id, or that of the cursor. */
  explore(action: 'count' | 'keep' | 'exclude' | 'pin' | 'hide', column?: string): void;
  inView(): Promise<InView>;
  subjectOfColumn(id: string): Promise<BulkTarget>;
  chooseRecords(address: Address): void;
  /** Resolves once the view has the find bar's search, and with `filters` has it as a condition. */
  flushFind(filters: boolean): Promise<void>;
  showColumns(ids: string[]): void;
}
