import { Failure } from '../../basics/failure';
import { quoted } from '../../basics/wording';
import type { Splice } from '../../bytes/splices';
import type { Planner } from '../../tree/edit/plan';
import { applyChanges, parentOrRefuse } from '../../tree/edit/shared-steps';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { ChunkChanges } from './chunk-changes';
import { draftOf, setText } from './edit-text';

/** The text that a JSON value gives a payload or an attribute: a string's content, or any other leaf's spelling. */
export function textOfValue(json: string): string {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw new Failure(`${quoted(json)} is not a JSON value.`);
  }
  if (typeof value === 'object' && value) throw new Failure('A chunk or an attribute can hold only text.');
  return typeof value === 'string' ? value : json.trim();
}

/** Makes the NLF splices for an edit of many nodes, such as Replace All or Edit All. See `Planner`. */
export class NlfPlanner implements Planner {
  private readonly changes: ChunkChanges;
  /** The new names given to attributes of the $ATTR that was last renamed in, so that no two renames clash. */
  private renamed = { parent: 0, names: new Set<string>() };

  constructor(
    private readonly tree: Tree,
    emit: (splice: Splice) => void,
  ) {
    this.changes = new ChunkChanges(tree, emit);
  }

  changeText(...[node, part, old, textChanges]: Parameters<Planner['changeText']>): void {
    const { tree } = this;
    draftOf(tree, node, part);
    const text = applyChanges(old, textChanges);
    const isName = part === 'key' && tree.kind(node) === Kind.Attribute;
    if (isName && this.renamed.parent !== tree.parent(node))
      this.renamed = { parent: tree.parent(node), names: new Set() };
    if (isName && this.renamed.names.has(text))
      throw new Failure(`This list already has an attribute ${quoted(text)}.`);
    setText(this.changes, node, part, text);
    if (isName) this.renamed.names.add(text);
  }

  remove(first: Node, last: Node): void {
    const { tree } = this;
    this.changes.replace(
      parentOrRefuse(tree, first, 'be deleted'),
      { start: tree.start(first), end: tree.end(last) },
      [],
    );
  }

  setValue(node: Node, json: string): number {
    const kind = this.tree.kind(node);
    if (kind !== Kind.Chunk && kind !== Kind.Attribute)
      throw new Failure('Only a chunk or an attribute has a value to edit.');
    setText(this.changes, node, 'value', textOfValue(json));
    return 0;
  }

  addMember(): number {
    throw new Failure('This list has no such chunk or attribute. Insert one in the tree.');
  }

  finish(): Splice[] {
    return this.changes.finish();
  }
}
