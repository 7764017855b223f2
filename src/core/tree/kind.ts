/** The basic types of a tree, shared by all formats: node numbers, kinds, addresses, search hits and problems. */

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

/** Whether a container's children are identified by key, so that their order means nothing. */
export function isKeyed(kind: Kind): boolean {
  return kind === Kind.Object || kind === Kind.Attributes;
}

/** Whether a container's children are identified by index. A list's children also have names, which may repeat. */
export function isIndexed(kind: Kind): boolean {
  return kind === Kind.Array || kind === Kind.List;
}

/** Whether a leaf is text, and shown in quotes. */
export function isQuoted(kind: Kind): boolean {
  return kind === Kind.String || kind === Kind.Attribute;
}

/**
 * A node's number in document order, parents first, valid for one version of a document. Node 0 is an array that holds
 * the file's top-level values; it is the root only where the file is a sequence of records.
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

/** Literal text to search for: for each character, the forms that count as a match. */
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
