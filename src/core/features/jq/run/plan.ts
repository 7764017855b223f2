import { Kind, NO_NODE, type Node } from '../../../tree/kind';
import { isUnfiltered, type Result, resultOfNodes } from '../../result/result';
import { parseProgram } from '../language/parser';
import type { Expression } from '../language/syntax';
import type { TreeSource } from '../stored/tree-source';
import {
  isCall,
  keysOfStages,
  nodeAtKeys,
  type PerEntry,
  perEntryOf,
  type Pipeline,
  pipelineOf,
  readsOtherRecords,
  withoutCollecting,
} from './pipeline';
import type { JqRequest } from './request';

/** Decides how a program is run: on each of some rows, which all cores share, or once on one input. */

export interface RunPlan {
  pipeline: Pipeline;
  rows: Result;
  /**
   * `each` runs the pipeline on each row in any thread. The others run in one thread, where `input` takes the next row:
   * `each in order` on each row, `slurp` once on the array of all rows, and `null` once on null.
   */
  input: 'each' | 'each in order' | 'slurp' | 'null';
  /** The outputs are the entries of one array, which is the program's only output. */
  isCollected: boolean;
  /** The rows are the entries of an array that the program goes through, and not the inputs that it was given. */
  isPerEntry: boolean;
}

/** The array that some stages lead to from a node. NO_NODE for any other value. */
function arrayAt({ tree }: TreeSource, from: Node, path: Expression[]): Node {
  const keys = keysOfStages(path);
  const node = keys ? nodeAtKeys(tree, from, keys) : NO_NODE;
  return node !== NO_NODE && tree.kind(node) === Kind.Array ? node : NO_NODE;
}

/** The node that is the program's one input, if there is such a node. */
function soleInput({ tree }: TreeSource, { rows, slurp, nullInput }: JqRequest): Node {
  if (nullInput) return NO_NODE;
  if (!rows) return (tree.root === 0) === Boolean(slurp) ? tree.root : NO_NODE;
  return slurp && isUnfiltered(rows) && tree.kind(rows.parent) === Kind.Array ? rows.parent : NO_NODE;
}

/** `mayRunPerEntry` says whether the caller can use the outputs for each entry of an array in place of the program's own. */
export function planRun(source: TreeSource, request: JqRequest, mayRunPerEntry: (part: PerEntry) => boolean): RunPlan {
  const { tree } = source;
  const pipeline = pipelineOf(parseProgram(request.program));
  const { definitions, stages } = pipeline;
  const rows: Result =
    request.rows ??
    (tree.root === 0 ? { type: 'records', parent: 0 } : resultOfNodes(tree.root === NO_NODE ? [] : [tree.root]));
  const plain = { pipeline, rows, isCollected: false, isPerEntry: false };
  if (request.nullInput) {
    const rest = { definitions, stages: stages.slice(1) };
    const isEach = !request.slurp && isCall(stages[0], 'inputs', 0) && !readsOtherRecords(rest);
    return isEach ? { ...plain, pipeline: rest, input: 'each' } : { ...plain, input: 'null' };
  }
  if (readsOtherRecords(pipeline)) return { ...plain, input: request.slurp ? 'slurp' : 'each in order' };
  const input = request.slurp ? 'slurp' : 'each';
  const [sole, part] = [soleInput(source, request), perEntryOf(stages)];
  const parent = part && sole !== NO_NODE ? arrayAt(source, sole, part.path) : NO_NODE;
  if (!part || parent === NO_NODE) return { ...plain, input };
  if (part.rest.length > 0)
    return { ...plain, input, pipeline: { definitions, stages: withoutCollecting(part) ?? stages } };
  if (!mayRunPerEntry(part)) return { ...plain, input };
  return {
    pipeline: { definitions, stages: part.each },
    rows: { type: 'records', parent },
    input: 'each',
    isCollected: part.isCollected,
    isPerEntry: true,
  };
}
