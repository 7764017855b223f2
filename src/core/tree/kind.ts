/** What a node is, in any format. Containers come first. */
export const enum Kind {
  Object,
  Array,
  List,
  Attributes,
  String,
  Number,
  Boolean,
  Null,
  Chunk,
  Attribute,
  /** Text or bytes that could not be read as anything else. */
  Invalid,
}

export const KIND_NAMES = [
  'object',
  'array',
  'list',
  'attributes',
  'string',
  'number',
  'boolean',
  'null',
  'chunk',
  'attribute',
  'invalid',
] as const;

export type KindName = (typeof KIND_NAMES)[number];

export function isContainerName(name: KindName | undefined): boolean {
  return name !== undefined && isContainer(KIND_NAMES.indexOf(name));
}

export function isContainer(kind: Kind): boolean {
  return kind <= Kind.Attributes;
}

/** Whether a container's children are told apart by key, so that their order means nothing. */
export function isKeyed(kind: Kind): boolean {
  return kind === Kind.Object || kind === Kind.Attributes;
}

/** Whether a container's children go by their index. Those of a list have names too, which may repeat. */
export function isIndexed(kind: Kind): boolean {
  return kind === Kind.Array || kind === Kind.List;
}

/** Whether a leaf is text, and shown in quotes. */
export function isQuoted(kind: Kind): boolean {
  return kind === Kind.String || kind === Kind.Attribute;
}

/**
 * A node's number in document order, parents first. It holds for one version of a document. Number 0 is an array
 * that holds the file's top-level values; it is the root only where the file is a sequence of records.
 */
export type Node = number;
export const NO_NODE: Node = -1;

/** A node's child indices from the root. */
export type Address = readonly number[];

/** Where a node stands among its siblings. */
export interface SiblingPosition {
  parent: Node;
  index: number;
}

/** A node by its address, or by its number in the revision that the caller last saw. */
export type Target = Address | { node: Node; revision: number };

/** Some text to look for: for each of its characters, the forms that may stand for it. */
export type Literal = string[][];

/** Where in a key or a value some text was found. */
export interface Hit {
  start: number;
  length: number;
}

export interface Problem {
  severity: 'error' | 'warning';
  code: string;
  message: string;
  offset: number;
}

export interface NodeProblem extends Problem {
  node: Node;
}
