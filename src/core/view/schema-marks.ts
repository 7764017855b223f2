import type { KeptRange } from '../bytes/splices';
import type { Model, ModelListener } from '../document/model';
import type { Schema } from '../features/schema/schema';
import { NO_NODE, type Node } from '../tree/kind';
import { offsetAt, type TextPosition } from '../tree/positions';
import { nodeAround } from '../tree/relatives';
import { type Mark, Marks } from './marks';
import { Validation } from './validation';

/** A message from an outside checker, such as the JSON language service, at a position in the document's text. */
export type Diagnosis = Mark & { position: TextPosition };

/** How many marks `within` returns from each source. */
const MAX_RETURNED_MARKS = 20;

/**
 * The schema marks of one document, shared by all its views. They have two sources: the core's own `Validation`, and
 * the diagnoses that the host passes in from an outside checker.
 */
export class SchemaMarks implements ModelListener {
  validation: Validation | undefined;
  private diagnosed = new Marks();
  private nodeCount = 0;

  constructor(
    private readonly model: Model,
    private readonly onChange: () => void,
  ) {
    model.listeners.add(this);
  }

  get diagnosedCount(): number {
    return this.diagnosed.all.length;
  }

  /** Starts validating against `schema` or, without a schema, ends the validation. */
  validate(schema: Schema | undefined, name: string): void {
    this.validation?.stop();
    this.nodeCount = this.model.tree.nodeCount;
    this.validation = schema && new Validation(this.model, schema, name, this.onChange);
  }

  /** Replaces all diagnoses, attaching each to the node at its position. */
  diagnose(diagnoses: readonly Diagnosis[]): void {
    const { tree } = this.model;
    const nodeOf = (position: TextPosition): Node => {
      const offset = offsetAt(tree, position);
      const starting = tree.nodeFrom(offset);
      return starting >= tree.root && tree.start(starting) === offset ? starting : nodeAround(tree, offset);
    };
    this.setDiagnosed(tree.root === NO_NODE ? [] : diagnoses.map(({ position, ...mark }) => [nodeOf(position), mark]));
    this.onChange();
  }

  /** The first few marks at the nodes in `[from, to)`. */
  within(from: Node, to: Node): Mark[] {
    const marks = this.all.flatMap((each) => each.within(from, to, MAX_RETURNED_MARKS));
    return marks.map(({ severity, message }) => ({ severity, message }));
  }

  /** The marked nodes that a step to the next or previous problem could reach from `node`. */
  around(node: Node): Node[] {
    return this.all.flatMap((marks) => marks.around(node));
  }

  didSwitch(follow?: (node: Node) => Node, untouched?: () => KeptRange[]): void {
    const { nodes, all } = this.diagnosed;
    this.setDiagnosed(all.map((mark, index) => [follow?.(nodes[index]) ?? NO_NODE, mark]));
    this.nodeCount = this.model.tree.nodeCount;
    this.validation?.recheckExcept(untouched?.() ?? []);
  }

  didGrow(): void {
    this.nodeCount = this.model.tree.nodeCount;
  }

  didAppend(firstChanged: Node): void {
    this.validation?.didAppend(firstChanged, this.nodeCount);
    this.nodeCount = this.model.tree.nodeCount;
  }

  private get all(): Marks[] {
    return this.validation ? [this.validation.marks, this.diagnosed] : [this.diagnosed];
  }

  private setDiagnosed(marks: [Node, Mark][]): void {
    this.diagnosed = new Marks();
    for (const [node, mark] of marks.sort(([a], [b]) => a - b)) if (node !== NO_NODE) this.diagnosed.add(node, mark);
  }
}
