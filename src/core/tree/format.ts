import { Failure } from '../basics/failure';
import type { Bytes } from '../bytes/bytes';
import type { JsonWriter } from '../bytes/json-writer';
import type { Output } from '../bytes/output';
import type { Kept, Splice } from '../bytes/pieces';
import type { Range } from '../bytes/source';
import type { Children, Draft, Edit, RepairPlan, TextPart } from './edit/edit';
import type { Plan, Planner } from './edit/plan';
import type { BlockIndex } from './index/block-index';
import type { Kind, Literal, Node, NodeProblem, Problem } from './kind';
import { Nodes } from './nodes';
import type { Reader } from './reader';
import type { RecordBatch, Siblings } from './records';
import type { Access } from './block-cache';
import type { Traits } from './traits';

/** The contract between a format and everything else, which is written once against `Tree`. */

/** A document's nodes, with the format that knows what they mean. */
export class Tree extends Nodes {
  readonly format: Format;
  readonly dialect: Dialect;

  constructor(bytes: Bytes, format: Format, dialect: Dialect, index: BlockIndex, access?: Access) {
    super(bytes, format.reader(bytes, dialect), index, access);
    this.format = format;
    this.dialect = dialect;
  }

  /** The same content, for another way of reading. */
  forAccess(access: Access): Tree {
    return new Tree(this.bytes, this.format, this.dialect, this.index, access);
  }
}

/** How one file is to be read. It is plain data, from which any thread can make a reader. */
export interface Dialect {
  /** The name of its format. */
  format: string;
  /** The top-level values are records, even if there is only one. */
  records?: boolean;
  /** The file is read entry by entry, and an entry begins on a new line. */
  lines?: boolean;
  /** The size that the content states for itself, by which it can be read while it is still being unpacked. */
  statedSize?: number;
  /** Why nothing can be read. */
  refusal?: Problem;
}

/** The start of a file that is no binary format. */
export interface Sample {
  name: string;
  /** As it is stored, and as UTF-8. */
  raw: Buffer;
  text: Buffer;
  isWhole: boolean;
}

/** The first candidate from one node up to another, or `to`. */
export type Candidates = (from: Node, to: Node) => Node;

export type Warn = (node: Node, message: string) => void;

/**
 * All that differs by format. What is optional has a default that suits objects, arrays and their leaves.
 *
 * Equal bytes must mean equal values: a node's key and value may depend only on its own bytes and on the `Dialect`, never
 * on a heading, an anchor or a table of names elsewhere in the file. Compare passes over bytes that two files share, and
 * reindexing keeps the blocks whose bytes an edit has not touched. A format that breaks this rule, as CSV and YAML do,
 * must be converted to JSON first.
 */
export interface Format {
  readonly traits: Traits;

  // Recognition. The register asks each format in turn: first by the bytes as they are stored, then as text.
  recognizeBytes?(head: Buffer): Dialect | undefined;
  recognizeText?(sample: Sample): Dialect | undefined;
  /** Another reading, if the nodes from one on, which have just been indexed, show that the file's start was misleading. */
  reconsider?(tree: Tree, from: Node): Dialect | undefined;

  /** The content, where a text was refused only for the quoting around that. */
  unwrap?(refusal: Problem, text: () => string): string | undefined;

  // Reading and editing
  reader(bytes: Bytes, dialect: Dialect): Reader;
  /** Problems of the document as a whole. */
  notices?(tree: Tree): NodeProblem[];
  /** The codes of errors after which the content is still read whole and beyond doubt. */
  readonly misspellings?: ReadonlySet<string>;
  /** Without one the format is read-only. */
  readonly editor?: Editor;

  // Names
  /** A node's name with its namespace. */
  qualifiedName?(tree: Tree, node: Node): string;
  /** What the API tells of a node beside its label, kind and text. */
  describe?(tree: Tree, node: Node): object | undefined;

  // Values and equality
  /** The bytes of a leaf that is not text. */
  payload?(tree: Tree, node: Node): Range | undefined;
  /** What a container holds beside its children, for comparing. */
  ownValue?(tree: Tree, node: Node): string;
  /** A value exactly as the file spells it, where that is JSON. */
  jsonSource?(tree: Tree, node: Node): Range | undefined;
  /** Gives each cell of a record with its heading. By default they are its children, under their keys or indices. */
  cells?(tree: Tree, record: Node, place: (heading: string, cell: Node) => void): void;

  // Previews
  /** A stand-in for a value that is not text. */
  preview?(tree: Tree, node: Node): string | undefined;
  /** Short facts, shown dimmed after the value. */
  remarks?(tree: Tree, node: Node): string[];
  /** The text before and after a record on its line. It is shown dimmed. */
  textBeside?(tree: Tree, node: Node): [before: string, after: string] | undefined;
  comments?(tree: Tree, node: Node): string[];
  /** Named facts for a node's hover. */
  facts?(tree: Tree, node: Node): [name: string, value: string][];
  /** What a payload of a known layout holds. */
  fields?(tree: Tree, node: Node): [name: string, value: string][];
  /** The bytes that a node's text is spelled in, so that any part of it can be shown without reading the rest. */
  spelling?(tree: Tree, node: Node): Spelling | undefined;

  // Searchable text
  /** All that a node's row holds beside its key and value, such as comments and a log's prefix. Each text comes in pieces. */
  otherTexts?(tree: Tree, node: Node): Iterable<string>[];
  /** A way to skip to the keys and values that may hold one of some texts. */
  candidates?(tree: Tree, literals: Literal[], among: 'all' | 'strings'): Candidates | undefined;
  /** The same within one value: the first offset in a range at which one of the texts may be spelled, or its end. */
  offsetsOf?(tree: Tree, literals: Literal[]): ((from: number, to: number) => number) | undefined;
  /** The first few of some siblings, for pulling their members into columns. It may decline. */
  recordsFrom?(tree: Tree, siblings: Siblings): RecordBatch | undefined;

  // Forms of export
  /** A form of its own, in place of the one for data. */
  writeXml?(tree: Tree, root: Node, output: Output, options: { payloads: 'base64' | 'hex'; warn: Warn }): void;
  /** A quick way to end a leaf's start tag and write its content. It may decline. */
  copyXmlContent?(tree: Tree, node: Node, output: Output): boolean;
  /** A quick way to write a value that is not null as a cell. It declines whatever may be taken for a formula. */
  copyCsvCell?(tree: Tree, node: Node, output: Output): boolean;
  /** Writes a leaf, or the start of a container. False leaves that to the default. */
  enterJson?(tree: Tree, node: Node, writer: JsonWriter): boolean;
  /** Closes whatever `enterJson` has opened around a container. */
  leaveJson?(kind: Kind, writer: JsonWriter): void;
  /** Tells of what standard JSON cannot spell. */
  warnOfJson?(tree: Tree, root: Node, warn: Warn): void;
}

export interface Spelling extends Range {
  /** Decodes a part, whose ends move back to the starts of characters. */
  text(start: number, end: number): string;
}

/** Rounds of splices that become one undo step. */
export interface Transaction {
  /** As of the last round. */
  readonly tree: Tree;
  /** Applies one round. Returns the new numbers of the `followed` nodes, whose first bytes no splice may replace. */
  apply(splices: Splice[], followed?: readonly Node[]): Promise<Node[]>;
  /** Applies a round of any size. */
  applyPlan(plan: Plan): Promise<void>;
  /** Applies one just as it is, for an edit that means to change how the bytes around it are read. */
  rewrite(plan: Plan): Promise<void>;
  /** Long work calls this often with how far it is. It lets other requests in, and throws if the edit was cancelled. */
  goOn(fraction: number): Promise<void>;
}

/** How one format is edited. Every method throws a Failure that says why, where something cannot be done. */
export interface Editor {
  draft(tree: Tree, node: Node, part: TextPart): Draft;
  /** Checks what the user has typed so far over a draft. */
  check(tree: Tree, node: Node, part: TextPart, typed: Draft): void;
  /** Checks an edit that the user is still describing, without making it. */
  checkEdit?(tree: Tree, node: Node, edit: Edit): void;
  /** Returns what to select afterwards, in the transaction's last tree. */
  apply(transaction: Transaction, nodes: Node[], edit: Edit): Promise<Children | undefined>;
  /** What the `repair` edit would do. */
  planRepair?(tree: Tree): Promise<RepairPlan>;
  /** JSON text as it may be given to a planner. */
  checkValue(tree: Tree, json: string): string;
  planner(tree: Tree, emit: (splice: Splice) => void): Planner;
  /** Its planners make no late splices, so each part of a document can have its own. */
  readonly plansInParts?: boolean;
  /** The nodes whose values an edit replaces or removes, where those are not the nodes that it applies to. */
  victims?(tree: Tree, edit: Edit): Node[];
  /** Gets every round of splices before it is applied, whichever edit made it. */
  prepare?(tree: Tree, splices: Splice[]): Splice[];
  /** Throws if the bytes that a round has kept no longer read as they did. */
  verify?(before: Tree, after: Tree, kept: readonly Kept[]): void;
}

export function editorOf({ format }: Tree): Editor {
  if (!format.editor) throw new Failure(`${format.traits.title} cannot be edited.`);
  return format.editor;
}
