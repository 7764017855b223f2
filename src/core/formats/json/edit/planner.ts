import { Failure } from '../../../basics/failure';
import { quoted } from '../../../basics/wording';
import type { Splice } from '../../../bytes/splices';
import type { Planner } from '../../../tree/edit/plan';
import { applyChanges, checkDecodable, parentOrRefuse } from '../../../tree/edit/shared-steps';
import type { Tree } from '../../../tree/format';
import { Kind, type Node } from '../../../tree/kind';
import { children } from '../../../tree/relatives';
import { assertUndamaged } from './damage';
import { keyClash } from './keys';
import { removeRun } from './removal';
import { insertChildren } from './siblings';
import { parseValue } from './snippet';
import { withKey } from './structure';
import { layOut } from './style';
import { changeString, isScalarText, isTextLine, replaceLine, replaceValue, tokenOf, toleratedIn } from './edit-text';

/** Up to this many nodes, an object is searched for a clashing key. A larger object gets a set of its keys. */
const SMALL_OBJECT_NODES = 200;

/** Makes the JSON splices for an edit of many nodes, such as Replace All or Edit All. See `Planner`. */
export class JsonPlanner implements Planner {
  /**
   * By level: the object last renamed in, the keys that renames have added (true) or freed (false) there, and all of
   * its original keys if the object is large.
   */
  private readonly objects: { node: Node; renamed: Map<string, boolean>; keys?: Set<string | undefined> }[] = [];
  /** Caches the node count of the latest value, since one edit sets the same value many times. */
  private lastValue = { json: '', nodes: 0 };

  constructor(
    private readonly tree: Tree,
    private readonly emit: (splice: Splice) => void,
  ) {}

  changeText(...[node, part, old, changes]: Parameters<Planner['changeText']>): void {
    const { tree, emit } = this;
    assertUndamaged(tree, node, 'content');
    const text = applyChanges(old, changes);
    if (text === old) return;
    if (tree.index.irregular > 0) checkDecodable(tree, tokenOf(tree, node, part));
    if (part === 'key') this.claimKey(node, old, text);
    if (part === 'key' || tree.kind(node) === Kind.String) changeString(tree, node, part, old, changes).forEach(emit);
    else if (isTextLine(tree, node)) emit(replaceLine(tree, node, text));
    else if (isScalarText(text)) emit({ ...tree.value(node), parts: [text] });
    else throw new Failure(`${quoted(text)} would not be a JSON value.`);
  }

  remove(first: Node, last: Node): void {
    if (first === this.tree.root) parentOrRefuse(this.tree, first, 'be deleted');
    removeRun(this.tree, first, last, 'trailing', this.emit);
  }

  setValue(node: Node, json: string): number {
    const { tree } = this;
    const added = this.countNodes(json) - (tree.after(node) - node);
    replaceValue(tree, node, json).forEach(this.emit);
    return added;
  }

  addMember(parent: Node, [key, ...inner]: readonly string[], json: string): number {
    const { tree } = this;
    if (tree.kind(parent) !== Kind.Object) throw new Failure('Only an object can be given a member.');
    const added = this.countNodes(json) + inner.length;
    const value = inner.reduceRight((text, each) => `{${JSON.stringify(each)}:${text}}`, json);
    const index = tree.childCount(parent);
    insertChildren(tree, parent, index, (style) => [withKey(key, [layOut(value, style)], style)]).forEach(this.emit);
    return added;
  }

  finish(): Splice[] {
    return [];
  }

  private countNodes(json: string): number {
    if (json !== this.lastValue.json)
      this.lastValue = { json, nodes: parseValue(this.tree, json, toleratedIn(this.tree)).nodeCount - 1 };
    return this.lastValue.nodes;
  }

  /** Records a rename, or throws if the object already has the new key. */
  private claimKey(node: Node, old: string, key: string): void {
    const { tree, objects } = this;
    const [parent, level] = [tree.parent(node), tree.level(node)];
    const end = tree.after(parent);
    if (objects[level]?.node !== parent) {
      const isLarge = end - parent > SMALL_OBJECT_NODES;
      const keys = isLarge ? new Set(Array.from(children(tree, parent), (child) => tree.key(child))) : undefined;
      objects[level] = { node: parent, renamed: new Map(), keys };
    }
    const { renamed, keys } = objects[level];
    if (renamed.get(key) ?? keys?.has(key) ?? tree.findKey(parent + 1, end, key) < end) throw keyClash([key]);
    renamed.set(old, false).set(key, true);
  }
}
