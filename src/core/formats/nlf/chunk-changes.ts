import { growthOf, type SplicePart, type Splice } from '../../bytes/splices';
import type { Range } from '../../bytes/source';
import { checkSpliceCount, refuseNear } from '../../tree/edit/shared-steps';
import type { Tree } from '../../tree/format';
import { NO_NODE, type Node } from '../../tree/kind';
import { problemsOf } from '../../tree/problems';
import { sizeField } from './encode';
import { isLittleEndian, SIZE_LENGTH } from './layout';

/** The codes of problems that make a chunk's extent a guess. */
const BROKEN_EXTENT_CODES = new Set(['size-past-end', 'size-out-of-range', 'cut-off', 'malformed-list', 'too-deep']);

/** Refuses to edit a node whose extent is a guess. */
export function assertValidExtent(tree: Tree, node: Node): void {
  const problem = problemsOf(tree, node).find(({ code }) => BROKEN_EXTENT_CODES.has(code));
  if (problem) refuseNear(problem);
}

/**
 * Collects the splices of an NLF edit. A chunk's header states the size of its data, so this tracks how much each
 * enclosing chunk grows, and `finish` adds the splices that correct those size fields.
 */
export class ChunkChanges {
  readonly littleEndian: boolean;
  private readonly splices: Splice[] = [];
  private readonly growth = new Map<Node, number>();

  /** With `emit`, each splice is emitted at once, and `finish` returns only those of the size fields. */
  constructor(
    readonly tree: Tree,
    private readonly emit?: (splice: Splice) => void,
  ) {
    this.littleEndian = isLittleEndian(tree.bytes);
  }

  /** `owner` is the innermost chunk whose data holds the range. */
  replace(owner: Node, { start, end }: Range, parts: SplicePart[]): this {
    const { tree } = this;
    const splice = { start, end, parts };
    const owners: Node[] = [];
    for (let node = owner; node !== NO_NODE; node = tree.parent(node)) owners.push(node);
    for (const node of owners) assertValidExtent(tree, node);
    const growth = growthOf(splice);
    for (const node of owners) this.growth.set(node, (this.growth.get(node) ?? 0) + growth);
    if (this.emit) this.emit(splice);
    else checkSpliceCount(this.splices.push(splice));
    return this;
  }

  insert(owner: Node, at: number, parts: SplicePart[]): this {
    return this.replace(owner, { start: at, end: at }, parts);
  }

  finish(): Splice[] {
    const sizes = [...this.growth]
      .filter(([, growth]) => growth !== 0)
      .map(([node, growth]) => {
        const { start, end } = this.tree.value(node);
        return { start: start - SIZE_LENGTH, end: start, parts: [sizeField(end - start + growth, this.littleEndian)] };
      });
    return [...this.splices, ...sizes];
  }
}
