import { Failure } from '../../basics/failure';
import { quoted } from '../../basics/wording';
import type { Splice } from '../../bytes/pieces';
import type { Planner } from '../../tree/edit/plan';
import { applyChanges, parentOrRefuse } from '../../tree/edit/rules';
import type { Tree } from '../../tree/format';
import { Kind, type Node } from '../../tree/kind';
import { Changes } from './changes';
import { draftOf, setText } from './edit-text';

/** A payload or an attribute takes the text of a string, and any other leaf as it is spelled. */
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

export class NlfPlanner implements Planner {
  private readonly changes: Changes;
  /** The names that attributes of the latest $ATTR have been given. */
  private given = { parent: 0, names: new Set<string>() };

  constructor(
    private readonly tree: Tree,
    emit: (splice: Splice) => void,
  ) {
    this.changes = new Changes(tree, emit);
  }

  retext(...[node, part, old, textChanges]: Parameters<Planner['retext']>): void {
    const { tree } = this;
    draftOf(tree, node, part);
    const text = applyChanges(old, textChanges);
    const isName = part === 'key' && tree.kind(node) === Kind.Attribute;
    if (isName && this.given.parent !== tree.parent(node)) this.given = { parent: tree.parent(node), names: new Set() };
    if (isName && this.given.names.has(text)) throw new Failure(`This list already has an attribute ${quoted(text)}.`);
    setText(this.changes, node, part, text);
    if (isName) this.given.names.add(text);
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
