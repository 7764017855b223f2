import { Failure } from '../basics/failure';
import type { Bytes } from '../bytes/bytes';
import type { JsonWriter } from '../bytes/json-writer';
import type { Output } from '../bytes/output';
import type { KeptRange, Splice } from '../bytes/splices';
import type { Range } from '../bytes/source';
import type { ChildRange, Draft, Edit, RepairPlan, TextPart } from './edit/edit';
import type { Plan, Planner } from './edit/plan';
import type { BlockIndex } from './index/block-index';
import type { Kind, Literal, Node, NodeProblem, Problem } from './kind';
import { Nodes } from './nodes';
import type { Reader } from './reader';
import type { RecordBatch, Siblings } from './record-batch';
import type { Access } from './block-cache';
import type { Traits } from './traits';

/**
 * The contract between a file format and the rest of the core. A format implements `Format`, and `Editor` if it is
 * editable. Everything else is written once, against `Tree`.
 */

/** A document's nodes, with the format that knows what they mean. */
export class Tree extends Nodes {
  readonly format: Format;
  readonly dialect: Dialect;

  constructor(bytes: Bytes, format: Format, dialect: Dialect, index: BlockIndex, access?: Access) {
    super(bytes, format.reader(bytes, dialect), index, access);
    this.format = format;
    this.dialect = dialect;
  }

  /** A tree of the same content with its own block cache, sized for another access pattern. */
  forAccess(access: Access): Tree {
    return new Tree(this.bytes, this.format, this.dialect, this.index, access);
  }
}

/** How one file is to be parsed. A dialect is plain data, from which any thread can make a reader. */
export interface Dialect {
  /** The name of the format. */
  format: string;
  /** The top-level values are records, even if there is only one. */
  records?: boolean;
  /** The file is read entry by entry, and an entry begins on a new line. */
  lines?: boolean;
  /** The size that the content states for itself, which lets it be read while it is still being unpacked. */
  statedSize?: number;
  /** Set when the file cannot be read at all, and says why. */
  refusal?: Problem;
}

/** The start of a file that no binary format has recognized. */
export interface Sample {
  name: string;
  /** `raw` holds the bytes as stored, and `text` the same bytes converted to UTF-8. */
  raw: Buffer;
  text: Buffer;
  isWhole: boolean;
}

/** Returns the first node in `[from, to)` that may match a search, or `to` if there is none. */
export type Candidates = (from: Node, to: Node) => Node;

export type Warn = (node: Node, message: string) => void;

/**
 * Everything that differs by format. Each optional member has a default that suits objects, arrays and their leaves.
 *
 * Equal bytes must mean equal values: a node's key and value may depend only on its own bytes and on the `Dialect`,
 * never on a heading, an anchor or a table of names elsewhere in the file. Compare skips bytes that two files share,
 * and reindexing keeps the blocks whose bytes an edit has not touched. A format that breaks this rule, as CSV and YAML
 * do, must be converted to JSON first.
 */
export interface Format {
  readonly traits: Traits;

  // Recognition. The register asks each format in turn: first by the bytes as they are stored, then as text.
  recognizeBytes?(head: Buffer): Dialect | undefined;
  recognizeText?(sample: Sample): Dialect | undefined;
  /** Returns a better dialect if the newly indexed nodes, starting at `from`, show that the file's start misled. */
  reconsider?(tree: Tree, from: Node): Dialect | undefined;

  /** Returns the inner content of a text that was refused only because of the quoting around it. */
  unwrap?(refusal: Problem, text: () => string): string | undefined;

  // Reading and editing
  reader(bytes: Bytes, dialect: Dialect): Reader;
  /** Problems of the document as a whole. */
  notices?(tree: Tree): NodeProblem[];
  /** The codes of errors that still leave the content complete and unambiguous, so that Compare can trust it. */
  readonly harmlessErrors?: ReadonlySet<string>;
  /** A format without an editor is read-only. */
  readonly editor?: Editor;

  // Names
  /** A node's name with its namespace. */
  qualifiedName?(tree: Tree, node: Node): string;
  /** What the API reports about a node besides its label, kind and text. */
  describe?(tree: Tree, node: Node): object | undefined;

  // Values and equality
  /** The bytes of a leaf that is not text. */
  payload?(tree: Tree, node: Node): Range | undefined;
  /** What a container holds besides its children, as text for comparing. */
  ownValue?(tree: Tree, node: Node): string;
  /** The byte range of a value, if the file writes that value as JSON. */
  jsonSource?(tree: Tree, node: Node): Range | undefined;
  /** Reports each cell of a record with its heading. By default the cells are its children, under keys or indices. */
  cells?(tree: Tree, record: Node, onCell: (heading: string, cell: Node) => void): void;

  // Previews
  /** The text to show for a value that is not text. */
  preview?(tree: Tree, node: Node): string | undefined;
  /** Short facts, shown dimmed after the value. */
  remarks?(tree: Tree, node: Node): string[];
  /** The text before and after a record on its line, shown dimmed. */
  textBeside?(tree: Tree, node: Node): [before: string, after: string] | undefined;
  comments?(tree: Tree, node: Node): string[];
  /** Named facts for a node's hover. */
  facts?(tree: Tree, node: Node): [name: string, value: string][];
  /** The named fields of a payload whose layout is known. */
  fields?(tree: Tree, node: Node): [name: string, value: string][];
  /** The bytes of a node's text, so that any part of the text can be shown without reading the rest. */
  spelling?(tree: Tree, node: Node): Spelling | undefined;

  // Searchable text
  /** The texts of a row besides its key and value, such as comments and a log's prefix. Each text comes in pieces. */
  otherTexts?(tree: Tree, node: Node): Iterable<string>[];
  /** Returns a function that skips to the keys and values that may contain one of the `literals`. */
  candidates?(tree: Tree, literals: Literal[], among: 'all' | 'strings'): Candidates | undefined;
  /** Like `candidates`, within one value: the function returns the first offset where a literal may be, or `to`. */
  offsetsOf?(tree: Tree, literals: Literal[]): ((from: number, to: number) => number) | undefined;
  /** Returns the first few siblings as a batch, whose members can be pulled into columns. Undefined declines. */
  recordsFrom?(tree: Tree, siblings: Siblings): RecordBatch | undefined;

  // Forms of export
  /** Writes the format's own XML form, in place of the generic form for data. */
  writeXml?(tree: Tree, root: Node, output: Output, options: { payloads: 'base64' | 'hex'; warn: Warn }): void;
  /** A fast path that ends a leaf's start tag and writes its content. False declines. */
  copyXmlContent?(tree: Tree, node: Node, output: Output): boolean;
  /** A fast path that writes a non-null value as a cell. It returns false for anything that may pass for a formula. */
  copyCsvCell?(tree: Tree, node: Node, output: Output): boolean;
  /** Writes a leaf, or the start of a container. False leaves the node to the default writer. */
  enterJson?(tree: Tree, node: Node, writer: JsonWriter): boolean;
  /** Closes whatever `enterJson` has opened around a container. */
  leaveJson?(kind: Kind, writer: JsonWriter): void;
  /** Warns of anything in the subtree that standard JSON cannot express. */
  warnOfJson?(tree: Tree, root: Node, warn: Warn): void;
}

/** The byte range in which the file writes a node's text. */
export interface Spelling extends Range {
  /** Decodes a part of the range. Both offsets are first moved back to the start of a character. */
  text(start: number, end: number): string;
}

/** One undo step in the making. An editor applies splices in rounds, and each round gives a new `tree`. */
export interface Transaction {
  /** The tree after the last round. */
  readonly tree: Tree;
  /** Applies one round. Returns the new numbers of the `followed` nodes, whose first bytes no splice may replace. */
  apply(splices: Splice[], followed?: readonly Node[]): Promise<Node[]>;
  /** Applies a round of any size. */
  applyPlan(plan: Plan): Promise<void>;
  /** Like `applyPlan` without its safety checks, for an edit that means to change how the nearby bytes are parsed. */
  rewrite(plan: Plan): Promise<void>;
  /** Long work must call this often. It lets other requests run, and throws if the edit was cancelled. */
  reportProgress(fraction: number): Promise<void>;
}

/** How one format is edited. Where something cannot be done, every method throws a Failure that says why. */
export interface Editor {
  /** The text that the user starts from when editing a node's key or value. */
  draft(tree: Tree, node: Node, part: TextPart): Draft;
  /** Checks what the user has typed so far over a draft. */
  check(tree: Tree, node: Node, part: TextPart, typed: Draft): void;
  /** Checks an edit that the user is still describing, without making it. */
  checkEdit?(tree: Tree, node: Node, edit: Edit): void;
  /** Returns what to select afterwards, in the transaction's last tree. */
  apply(transaction: Transaction, nodes: Node[], edit: Edit): Promise<ChildRange | undefined>;
  /** What the `repair` edit would do. */
  planRepair?(tree: Tree): Promise<RepairPlan>;
  /** Checks JSON text, and returns it in the form that a planner accepts. */
  checkValue(tree: Tree, json: string): string;
  planner(tree: Tree, emit: (splice: Splice) => void): Planner;
  /** True if the planners make no `late` splices, so that each part of a document can have its own planner. */
  readonly plansInParts?: boolean;
  /**
   * The nodes whose values an edit replaces or removes, where these differ from the nodes that the edit is applied to.
   */
  overwrittenNodes?(tree: Tree, edit: Edit): Node[];
  /** May adjust each round of splices before it is applied, whichever edit made the round. */
  prepare?(tree: Tree, splices: Splice[]): Splice[];
  /** Throws if the bytes that a round has kept no longer parse as they did before. */
  verify?(before: Tree, after: Tree, kept: readonly KeptRange[]): void;
}

export function editorOf({ format }: Tree): Editor {
  if (!format.editor) throw new Failure(`${format.traits.title} cannot be edited.`);
  return format.editor;
}
