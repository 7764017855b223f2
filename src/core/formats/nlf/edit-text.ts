import { Failure } from '../../basics/failure';
import { quoted } from '../../basics/wording';
import { looksLikeText } from '../../bytes/sniff';
import type { Draft, TextPart } from '../../tree/edit/edit';
import { checkDecodable, checkDraftSize } from '../../tree/edit/shared-steps';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { member } from '../../tree/relatives';
import type { ChunkChanges } from './chunk-changes';
import * as encode from './encode';
import { identifierField, SHORT_LENGTH } from './layout';

/** Edits NLF identifiers, attributes and payloads as text. */

export function draftOf(tree: Tree, node: Node, part: TextPart): Draft {
  const kind = tree.kind(node);
  if (kind === Kind.Invalid) throw new Failure('These bytes are not a chunk. They can only be deleted.');
  if (part === 'key' && kind === Kind.Attributes) throw new Failure('$ATTR is a reserved identifier, and stays.');
  if (part === 'key') return { text: tree.key(node) ?? '', isJson: false };
  if (tree.isContainer(node)) throw new Failure('Only a chunk or an attribute has a value to edit.');
  const { start, end } = tree.value(node);
  checkDraftSize(end - start);
  if (kind === Kind.Chunk && !looksLikeText(tree.bytes.slice(start, end), true)) {
    throw new Failure('This payload is not text. Use Replace Payload with Text, or Replace Payload from File.');
  }
  checkDecodable(tree, { start, end });
  return { text: tree.text(node), isJson: false };
}

/** Throws if the $ATTR has an attribute of this name, other than `except`. */
export function checkFreeAttribute(tree: Tree, attributes: Node, name: string, except = NO_NODE): void {
  const existing = member(tree, attributes, name);
  if (existing !== NO_NODE && existing !== except)
    throw new Failure(`This list already has an attribute ${quoted(name)}.`);
}

export function setText(changes: ChunkChanges, node: Node, part: TextPart, text: string): void {
  const { tree, littleEndian } = changes;
  const kind = tree.kind(node);
  const parent = tree.parent(node);
  const value = tree.value(node);
  const name = { start: tree.start(node), end: tree.keyEnd(node) };
  if (part === 'key') draftOf(tree, node, part);
  if (text === (part === 'key' ? tree.key(node) : tree.text(node, text.length + 1))) return;
  if (part === 'value' && kind === Kind.Attribute) {
    changes.replace(parent, { ...value, start: value.start - SHORT_LENGTH }, [encode.shortText(text, littleEndian)]);
  } else if (part === 'value') {
    changes.replace(node, value, [text]);
  } else if (kind === Kind.Attribute) {
    checkFreeAttribute(tree, parent, text, node);
    changes.replace(parent, name, [encode.attributeName(text, littleEndian)]);
  } else if (kind === Kind.List) {
    changes.replace(node, { start: value.start, end: identifierField(tree.bytes, value.start).end }, [
      encode.identifier(text),
    ]);
  } else {
    changes.replace(parent, name, [encode.identifier(text)]);
  }
}
