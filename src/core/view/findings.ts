import type { Kept } from '../bytes/pieces';
import type { Model, ModelListener } from '../document/model';
import type { Schema } from '../features/schema/schema';
import { NO_NODE, type Node } from '../tree/kind';
import { offsetAt, type TextPosition } from '../tree/positions';
import { nodeAround } from '../tree/relatives';
import { type Mark, Marks } from './marks';
import { Validation } from './validation';

/** What another checker has said of a place in the document's text. */
export type Diagnosis = Mark & { position: TextPosition };

const MOST_TOLD = 20;

/** What schemas say of a document, for all its views: its own validation, and the diagnoses that it is given. */
export class Findings implements ModelListener {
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

  /** Without a schema it ends the validation. */
  validate(schema: Schema | undefined, name: string): void {
    this.validation?.stop();
    this.nodeCount = this.model.tree.nodeCount;
    this.validation = schema && new Validation(this.model, schema, name, this.onChange);
  }

  diagnose(diagnoses: readonly Diagnosis[]): void {
    const { tree } = this.model;
    const nodeOf = (position: TextPosition): Node => {
      const offset = offsetAt(tree, position);
      const starting = tree.nodeFrom(offset);
      return starting >= tree.root && tree.start(starting) === offset ? starting : nodeAround(tree, offset);
    };
    this.place(tree.root === NO_NODE ? [] : diagnoses.map(({ position, ...mark }) => [nodeOf(position), mark]));
    this.onChange();
  }

  /** The first few at the nodes from one up to another. */
  within(from: Node, to: Node): Mark[] {
    const marks = this.all.flatMap((each) => each.within(from, to, MOST_TOLD));
    return marks.map(({ severity, message }) => ({ severity, message }));
  }

  around(node: Node): Node[] {
    return this.all.flatMap((marks) => marks.around(node));
  }

  didSwitch(follow?: (node: Node) => Node, untouched?: () => Kept[]): void {
    const { nodes, all } = this.diagnosed;
    this.place(all.map((mark, index) => [follow?.(nodes[index]) ?? NO_NODE, mark]));
    this.nodeCount = this.model.tree.nodeCount;
    this.validation?.keep(untouched?.() ?? []);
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

  private place(marks: [Node, Mark][]): void {
    this.diagnosed = new Marks();
    for (const [node, mark] of marks.sort(([a], [b]) => a - b)) if (node !== NO_NODE) this.diagnosed.add(node, mark);
  }
}
