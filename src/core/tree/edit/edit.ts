import type { KindName, Node } from '../kind';

export type Placement = 'before' | 'after' | 'inside';
export type TextPart = 'key' | 'value';

/** A copied member or entry. */
export interface Entry {
  key?: string;
  /** The value as JSON text. */
  json: string;
  /** It comes from this very document, so it is not laid out again. */
  keepsLayout?: boolean;
}

/** A row of `values` for each record: JSON, null to clear the cell, or false to leave it. A column is its keys, as in the table. */
export interface CellEdit {
  type: 'setCells';
  columns: [key: string, earlier: number][][];
  values: (string | null | false)[][];
}

/** A change as the user asks for it. Each applies to the nodes that come with it, usually the selection. */
export type Edit =
  // Any format
  /** `isJson` is that of the draft which the text was typed over, if that was not the node's present one. */
  | { type: 'setValue'; text: string; isJson?: boolean; keepsSelection?: boolean }
  | { type: 'rename'; key: string; onClash?: 'replace' | 'keep-both'; keepsSelection?: boolean }
  | { type: 'delete'; keepsSelection?: boolean }
  | { type: 'duplicate' }
  | { type: 'shift'; by: -1 | 1 }
  /** The last of the nodes is the target, and the others move. */
  | { type: 'move'; placement: Placement; keyPrefix: string }
  | { type: 'sort'; recursive: boolean }
  | { type: 'insert'; placement: Placement; content: Entry[] | string; keyPrefix: string }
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

/** Some children of a node. NO_NODE as the parent means the root itself. */
export interface Children {
  parent: Node;
  index: number;
  count: number;
}

/** In sentences for the user. Both lists are empty where there is nothing to repair. */
export interface RepairPlan {
  changes: string[];
  drops: string[];
  /** The result has a record on each line. */
  isLines: boolean;
}
