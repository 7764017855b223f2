import type {
  ViewAction,
  Address,
  BulkEdit,
  CellRange,
  ChosenMembers,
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
  TabProgram,
  Target,
  TextPart,
} from './core/webview';

/**
 * The typed calls between the extension host and a tab's webview: `HostCalls` go to the host, and `WebviewCalls` go to
 * the webview. Every argument and return value must survive JSON. Only the rows on screen are ever sent.
 */

/** What the webview knows about the document as a whole. The header and the banners are drawn from this state. */
export interface DocumentState {
  name: string;
  status: Status;
  /** The first few problems. `problemCount` says how many are listed in the Problems panel. */
  problems: LocatedProblem[];
  problemCount: number;
  /** Why the document cannot be edited. */
  readOnly?: string;
  /** A message for a warning banner, about something other than a problem in the content. */
  notice?: string;
  /** True if the document is read-only because a text editor has unsaved changes to the same file. */
  isBlockedByTextEditor?: boolean;
  /** Another program has recently appended to the file. */
  isGrowing?: boolean;
  /** The unsaved edits can be reapplied to different content, such as the file's new content on disk. */
  canApplyAgain?: boolean;
  /** Set if `notice` is about edits that are not in the document. Says whether reapplying them has been tried. */
  unappliedEdits?: 'untried' | 'tried';
  /** The number of the line that has half-typed, invalid text. Meanwhile the tree shows the last valid text. */
  unfinishedLine?: number;
  derived?: DerivedState;
  combined?: CombinedState;
  /** The file is on a disk, from where it can be read as a log. */
  isOnDisk: boolean;
}

/** What a document that is combined from files holds. */
export interface CombinedState {
  producer: 'logs' | 'shards';
  /** 0 until all are read. */
  fileCount: number;
  /** The user chose a single file. */
  isOneFile: boolean;
  members: ChosenMembers;
  /** What was assumed or left out. */
  notes: string[];
  isReading: boolean;
  /** Why the last reading gave no content. */
  failure?: string;
}

/** A place in a program's source, as a stack trace names it. Both numbers count from 1. */
export interface CodePlace {
  path: string;
  line: number;
  column: number;
}

/** How the output of a jq program is made, and whether it is up to date. */
export interface DerivedState extends TabProgram {
  /** The source's name. */
  source: string;
  /** The path of the records that the program runs on, and the labels of the conditions that narrow them. */
  records?: string;
  conditions: string[];
  warnings: string[];
  isEmpty: boolean;
  isOutOfDate: boolean;
  /** The source has unsaved edits that VS Code has not restored yet. */
  lacksEdits: boolean;
  /** From 0 to 1, while the document is being made again. */
  progress?: number;
  /** Why the last run gave no content. */
  failure?: string;
}

/** Interface state that all tabs share. The host stores this object, so it has a version. */
export interface Preferences {
  version: 1;
  /** Whether the inspector is shown beside the tree. */
  inspector: boolean;
  /** Whether the inspector's "Facts and paths" section is expanded. */
  showsFacts?: boolean;
  /** The fraction of the tab that the panel takes when it shows the inspector, and when it shows a report. */
  shares?: { inspector: number; report: number };
  /** Earlier searches, queries and jq programs, the latest first. */
  texts: string[];
  queries: string[];
  programs?: string[];
  /** The times of log entries show in the local zone instead of UTC. */
  localTime?: boolean;
}

/** What the panel shows in place of the inspector. `revision` is the document's revision when the report was made. */
export type PanelReport = { revision: number } &
  /**
   * A shape describes the node at `from`, or else the tab's result. `follows` is set if the shape should be kept up to
   * date, and holds the result's key and the file's size that the shape was computed for.
   */
  (
    | { type: 'shape'; id: number; from?: Address; follows?: { key: string; size: number }; shape: ShapeReport }
    | { type: 'comparison'; against: string; comparison: Comparison }
    | { type: 'counts'; counting: CountsRequest }
    | { type: 'validation' }
  );

/** The language of the find bar's field. */
export type FindMode = 'text' | 'query' | 'jq';

/** How to set up the find bar when opening it. */
export interface OpenFindOptions {
  mode?: FindMode;
  /** For the mode `jq`, a program to put into the field. */
  program?: TabProgram;
  replace?: boolean;
  toggleFilter?: boolean;
  filter?: boolean;
  /** A search to start with, the node that it refers to, and what to call it if it has no text. */
  request?: SearchRequest;
  from?: Address;
  label?: string;
  /** The search runs within the rows of the result, so the query that selected those rows must be kept. */
  keepsQuery?: boolean;
}

/** The nodes that Edit All applies to: those reached by `steps` from each of `rows`. `name` is shown to the user. */
export interface BulkTarget {
  rows: BulkEdit['rows'];
  steps: ShapeStep[];
  name: string;
}

/** What is selected in the table. */
export interface TableSelection {
  range: CellRange;
  isRows: boolean;
  withHeadings: boolean;
}

/** What a tab currently shows, for the commands that depend on it, such as Copy and Export. */
export interface VisibleState {
  selected?: TableSelection;
  counting?: CountsRequest;
  /** The jq program in the find bar. */
  jq?: TabProgram;
  /** All of the table's columns in display order, including hidden ones. Undefined unless the table is shown. */
  columns?: { id: string; heading: string; isShown: boolean; hasCursor: boolean }[];
}

/** A completion for the field: a key or a value that a schema allows. */
export interface Offer extends Draft {
  note?: string;
  isDefault?: boolean;
  /** For a key, the default of its value. */
  value?: Draft;
}

/** Options for `commitField`. */
export interface CommitFieldOptions {
  /** Leave the selection where it is, instead of moving it to the edited node. */
  keepsSelection: boolean;
  /** The committed text is a key, and a field for its value opens next. */
  continuesToValue: boolean;
  /** Parse the text as JSON, even though the field was opened on a string. */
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
  'openJqOutput',
  'applyJq',
  'backToSource',
  'revealInSource',
  'runAgain',
  'stopRunning',
  'readAsLog',
  'readWholeFolder',
  'chooseLogMembers',
] as const;
export type WebviewCommand = (typeof WEBVIEW_COMMANDS)[number];

/** The calls that a webview makes to the extension host. */
export interface HostCalls {
  /** The handshake: nothing is sent to the webview before it. */
  ready(saved: SavedView | undefined): Promise<{ state: DocumentState; preferences: Preferences; tab: number }>;
  /** Applies actions to the tab's view and returns the rows to draw. The actions' node numbers are of `revision`. */
  act(actions: ViewAction[], revision: number): Promise<Frame>;
  /** Returns the view's state, for the webview to store so that it survives a reload. */
  saveView(): Promise<SavedView | undefined>;
  savePreferences(preferences: Preferences): void;
  /** Runs the command `nestedTree.<command>`. With `again`, the command refreshes the report that it showed before. */
  run(command: WebviewCommand, again?: boolean): Promise<void>;
  copyText(text: string): Promise<void>;

  /** Makes one of the calls that a feature exposes to webviews. With a title, a slow call shows its progress. */
  callFeature(feature: string, name: string, values: unknown[], progressTitle?: string): Promise<unknown>;

  /** The schema's description of a node. Only a view of text has descriptions. */
  describe(target: Target): Promise<string | undefined>;
  /** The completions that the schema allows in the open field. Only a view of text has any. */
  offers(): Promise<Offer[]>;

  /** Keeps new records of combined files waiting, since they would move the rows of a range in the table. */
  holdRecords(isHeld: boolean): void;
  /** Those of the paths that name files of the workspace, each with the names of these. */
  findSourceFiles(paths: string[]): Promise<[path: string, found: string][]>;
  openSourceFile(place: CodePlace): Promise<void>;

  /** The calls for the text field over a row. The host's `Field` class defines what each does to the document. */
  openField(target: Target, part: TextPart): Promise<Draft>;
  setFieldText(text: string): Promise<void>;
  checkField(text: string): Promise<PackedError | undefined>;
  flushField(): Promise<void>;
  commitField(text: string, ending: CommitFieldOptions): Promise<boolean>;
  cancelField(): Promise<void>;

  undoOrRedo(direction: 'undo' | 'redo'): Promise<void>;
  /** Edits the targets, or the selection if none are given. False if the user declined a confirmation prompt. */
  edit(edit: Edit, targets?: Target[]): Promise<boolean>;
  /** Adds the member for a table column to a record that lacks it. */
  fillCell(record: Target, column: CellRange['columns'][number], text: string): Promise<void>;
  /** Ends a drag: moves the selected nodes before, after or into the target. */
  drop(target: Target, placement: 'before' | 'after' | 'inside'): Promise<void>;
  /** Replaces the current match, or all matches. Returns a one-line summary for the user. */
  replace(text: string, all: boolean): Promise<string>;
}

/** The calls that the extension host makes to a webview. `media/store/start.ts` implements them. */
export interface WebviewCalls {
  update(state: DocumentState): void;
  /** The view has changed, so the webview should ask for a frame. */
  refresh(showTree?: boolean): void;
  /** Opens a field on the focused row. Given both parts, the value's field opens once the key is committed. */
  beginEdit(parts: TextPart[]): void;
  closeField(): void;
  openFind(options: OpenFindOptions): void;
  toggleInspector(): void;
  /** With `refines`, the report updates an earlier one, and is dropped unless a report of its type is still shown. */
  showReport(report: PanelReport, refines?: boolean): void;
  /** With `fromFocus`, shows the records near the focused node. Otherwise shows the table as it was left. */
  showTable(fromFocus: boolean): void;
  showTree(): void;
  /** Acts on the focused node or, in the table, on a column: the one with the given id, or else the cursor's. */
  explore(action: 'count' | 'keep' | 'exclude' | 'pin' | 'hide', column?: string): void;
  visibleState(): Promise<VisibleState>;
  bulkTargetOfColumn(id: string): Promise<BulkTarget>;
  chooseRecords(address: Address): void;
  /** Resolves once the view has the find bar's search. With `filters`, a text search is first made a filter. */
  flushFind(filters: boolean): Promise<void>;
  showColumns(ids: string[]): void;
  actInLog(action: 'goToTime' | 'focusTimeline' | 'toggleWarnings' | 'toggleLocalTime' | 'countBySource'): void;
}
