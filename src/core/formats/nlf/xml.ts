import { quoted } from '../../basics/wording';
import { isXmlName, toXmlName } from '../../basics/xml-names';
import { xmlAttribute, escapeXmlText, needsBackslashes, withBackslashes } from '../../basics/xml-text';
import type { Output } from '../../bytes/output';
import type { Tree, Warn } from '../../tree/format';
import { Kind, NO_NODE, type Node } from '../../tree/kind';
import { children } from '../../tree/relatives';
import { visit } from '../../tree/walk';
import { attributesOf, namespaceOf, ownNamespace } from './names';

/** Exports NLF as XML: lists and chunks become elements, and a list's $ATTR becomes the attributes of its element. */

/** The namespace of the `nlf:escaped` marker. NLF names have no colon, so a prefixed attribute clashes with none. */
const MARK_NAMESPACE = 'urn:nested-tree:nlf';
const RESERVED_NAMESPACES = ['http://www.w3.org/XML/1998/namespace', 'http://www.w3.org/2000/xmlns/'];

/** Writes a subtree in the format's XML form. A name or value that XML cannot hold is escaped, with a warning. */
export function writeNlfAsXml(tree: Tree, root: Node, output: Output, payloads: 'base64' | 'hex', warn: Warn): void {
  const nameOf = (node: Node): string => {
    const name = tree.key(node) ?? '$INVALID';
    if (isXmlName(name)) return name;
    warn(node, `${quoted(name)} is no XML name, and is written as ${toXmlName(name)}.`);
    return toXmlName(name);
  };

  const namespaceAttribute = (node: Node): string => {
    const namespace = node === root ? namespaceOf(tree, node) : ownNamespace(tree, node);
    if (!needsBackslashes(namespace) && !RESERVED_NAMESPACES.includes(namespace)) {
      return namespace && xmlAttribute('xmlns', namespace);
    }
    warn(node, 'XML does not allow this namespace, so it is written percent-encoded.');
    return xmlAttribute('xmlns', encodeURIComponent(namespace));
  };

  const pairsOf = (attributes: Node): string => {
    const used = new Set<string>();
    const escaped: string[] = [];
    let text = '';
    for (const pair of children(tree, attributes)) {
      if (tree.kind(pair) !== Kind.Attribute) continue;
      const wanted = nameOf(pair);
      let name = wanted === 'xmlns' ? '_x0078_mlns' : wanted;
      for (let count = used.size; used.has(name); count++) name = `${wanted}_${count}`;
      if (name !== wanted) warn(pair, `The attribute ${quoted(wanted)} is written as ${name}.`);
      used.add(name);
      const value = tree.text(pair);
      if (needsBackslashes(value)) {
        escaped.push(name);
        warn(pair, 'XML cannot hold control characters, so this value is written with backslash escapes.');
      }
      text += xmlAttribute(name, needsBackslashes(value) ? withBackslashes(value) : value);
    }
    if (escaped.length === 0) return text;
    return text + xmlAttribute('xmlns:nlf', MARK_NAMESPACE) + xmlAttribute('nlf:escaped', escaped.join(' '));
  };

  const open: { name: string; attributes: Node; hasContent: boolean }[] = [];
  let inAttributes = false;
  visit(tree, root, {
    enter(node, kind, depth) {
      const list = open.at(-1);
      if (inAttributes) return;
      inAttributes = kind === Kind.Attributes;
      if (node === list?.attributes) return;
      if (list) list.hasContent = true;
      const name = nameOf(node);
      output.line(depth);
      output.text(`<${name}${namespaceAttribute(node)}`);
      if (kind === Kind.List) {
        const attributes = attributesOf(tree, node);
        open.push({ name, attributes, hasContent: false });
        output.text(`${attributes === NO_NODE ? '' : pairsOf(attributes)}>`);
      } else if (kind === Kind.Attributes) {
        output.text(`${pairsOf(node)}/>`);
      } else if (kind === Kind.Attribute) {
        const value = tree.text(node);
        const escaped = needsBackslashes(value);
        output.text(
          `${escaped ? ' escaped="true"' : ''}>${escapeXmlText(escaped ? withBackslashes(value) : value)}</${name}>`,
        );
      } else {
        output.text('>');
        output.encoded(tree.bytes, tree.value(node), payloads);
        output.text(`</${name}>`);
      }
    },
    leave(kind, depth) {
      inAttributes = false;
      const list = kind === Kind.List ? open.pop() : undefined;
      if (list?.hasContent) output.line(depth);
      if (list) output.text(`</${list.name}>`);
    },
  });
}
