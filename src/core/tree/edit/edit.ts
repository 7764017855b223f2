import type { KindName, Node } from '../kind';

/**
 * The plain data that describes an edit. The host and the webview send an `Edit`, and a format's `Editor` turns it into
 * splices.
 */

export type Placement = 'before' | 'after' | 'inside';
export type TextPart = 'key' | 'value';

/** A copied member or entry. */
export interface CopiedEntry {
  key?: string;
  /** The value as JSON text. */
  json: string;
  /** The entry was copied from the same document, so it is not reformatted. */
  keepsLayout?: boolean;
}

/**
 * An edit of table cells. `values` has a row for each record, whose entries are JSON text, null to clear the cell, or
 * false to leave the cell alone. Each of `columns` is a path of keys, like the table's `Column`.
 */
export interface CellEdit {
  type: 'setCells';
  columns: [key: string, earlier: number][][];
  values: (string | null | false)[][];
}

/** A change as the user asks for it. An edit applies to the nodes that are sent with it, usually the selection. */
export type Edit =
  // Any format
  /** `isJson` comes from the draft that the text was typed over, if that draft is not the node's current one. */
  | { type: 'setValue'; text: string; isJson?: boolean; keepsSelection?: boolean }
  | { type: 'rename'; key: string; onClash?: 'replace' | 'keep-both'; keepsSelection?: boolean }
  | { type: 'delete'; keepsSelection?: boolean }
  | { type: 'duplicate' }
  | { type: 'shift'; by: -1 | 1 }
  /** The last of the nodes is the target, and the others move. */
  | { type: 'move'; placement: Placement; keyPrefix: string }
  | { type: 'sort'; recursive: boolean }
  | { type: 'insert'; placement: Placement; content: CopiedEntry[] | string; keyPrefix: string }
  | CellEdit
  // Data
  | { type: 'changeType'; kind: KindName }
  | { type: 'keepOnly' }
  | { type: 'wrap'; kind: 'object' | 'array'; keyPrefix: string }
  | { type: 'unwrap'; onClash?: 'replace' | 'keep-both' }
  | { type: 'patch'; json: string }
  | { type: 'repair' }
  // Chunks and lists
  | { type: 'add'; kind: 'chunk' | 'list' | 'attribute'; placement: Placement; name: string }
  | { type: 'setNamespace'; namespace: string }
  | { type: 'setPayload'; payload: Uint8Array }
  | { type: 'setByteOrder'; littleEndian: boolean };

/** The text that the user starts from when editing in a row. */
export interface Draft {
  text: string;
  /** The text is JSON, not the content of a string. */
  isJson: boolean;
}

/** A replacement in decoded text, measured in UTF-16 code units. */
export interface TextChange {
  start: number;
  length: number;
  text: string;
}

/** `count` adjacent children of `parent`, starting at `index`. NO_NODE as the parent means the root itself. */
export interface ChildRange {
  parent: Node;
  index: number;
  count: number;
}

/** What a repair would change and drop, in sentences for the user. Both lists are empty if nothing needs repair. */
export interface RepairPlan {
  changes: string[];
  drops: string[];
  /** The result has a record on each line. */
  isLines: boolean;
}
