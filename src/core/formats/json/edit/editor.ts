import { Failure } from '../../../basics/failure';
import { shift, sort } from '../../../tree/edit/reorder';
import { outermost, childRangeOf } from '../../../tree/edit/shared-steps';
import type { Editor, Tree } from '../../../tree/format';
import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { changeType } from './change-type';
import { insert } from './insert';
import { applyPatch, nodesNamedByPatch } from './patch';
import { JsonPlanner } from './planner';
import { planRepair, repair } from './repair';
import { keepRecordsApart, verifyKept } from './boundaries';
import { permute } from './siblings';
import { duplicate, keepOnly, move, remove, rename, unwrapContainer, wrapInContainer } from './structure';
import { checkedValue, draftOf, setValue, parseTypedKey, parseTypedValue } from './edit-text';

function sortKey(tree: Tree, parent: Node): ((child: Node) => string) | undefined {
  return tree.kind(parent) === Kind.Object ? (child) => tree.key(child) ?? '' : undefined;
}

/** The `Editor` of JSON. `apply` passes each type of `Edit` to the function in this folder that makes its splices. */
export const jsonEditor: Editor = {
  draft: draftOf,
  checkValue: (tree, json) => checkedValue(tree, NO_NODE, json),
  planner: (tree, emit) => new JsonPlanner(tree, emit),
  plansInParts: true,
  planRepair,

  prepare: keepRecordsApart,
  verify: verifyKept,
  overwrittenNodes: (tree, edit) => (edit.type === 'patch' ? nodesNamedByPatch(tree, edit.json) : []),

  check(tree, node, part, { text, isJson }) {
    if (part === 'key') parseTypedKey(tree, node, text);
    else if (isJson) parseTypedValue(tree, node, text);
  },

  async apply(transaction, selected, edit) {
    const { tree } = transaction;
    const nodes = outermost(tree, edit.type === 'move' ? selected.slice(0, -1) : selected);
    const [node] = nodes;
    const place = childRangeOf(tree, node);
    switch (edit.type) {
      case 'setValue':
        await transaction.apply(setValue(tree, node, edit.text, edit.isJson));
        return place;
      case 'changeType':
        await transaction.apply(nodes.flatMap((each) => changeType(tree, each, edit.kind)));
        return place;
      case 'wrap':
        await transaction.apply(nodes.flatMap((each) => wrapInContainer(tree, each, edit.kind, edit.keyPrefix)));
        return place;
      case 'sort':
        for (const each of nodes) await sort(transaction, each, edit.recursive, sortKey, permute);
        return place;
      case 'patch':
        await applyPatch(transaction, edit.json);
        return undefined;
      case 'repair':
        await repair(transaction);
        return undefined;
      case 'rename':
        return rename(transaction, node, edit.key, edit.onClash);
      case 'insert':
        return insert(transaction, nodes[nodes.length - 1], edit);
      case 'delete':
        return remove(transaction, nodes);
      case 'duplicate':
        return duplicate(transaction, nodes);
      case 'shift':
        return shift(transaction, nodes, edit.by, permute);
      case 'move':
        return move(transaction, nodes, selected[selected.length - 1], edit.placement, edit.keyPrefix);
      case 'keepOnly':
        return keepOnly(transaction, nodes);
      case 'unwrap':
        return unwrapContainer(transaction, node, edit.onClash);
      default:
        throw new Failure('This edit is for Nested List Files, not for JSON.');
    }
  },
};
