import { hasCode } from '../../../basics/failure';
import type { Tree } from '../../../tree/format';
import { NO_NODE, type Node } from '../../../tree/kind';
import type { BatchPredicate } from '../../query/batch-predicate';
import type { ScanContext } from '../../scan';
import { firstOutput, NO_VARIABLES } from '../compiler/code';
import { compileProgram } from '../compiler/compile';
import { parseProgram } from '../language/parser';
import { callsAny } from '../language/syntax';
import { TreeSource } from '../stored/tree-source';
import { explainError, failureOf } from './errors';
import { leadingCondition } from './leading-condition';
import {
  isCall,
  keysOfStages,
  nodeAtKeys,
  perEntryOf,
  type Pipeline,
  pipelineOf,
  programOf,
  readsOtherRecords,
} from './pipeline';
import type { TabProgram } from './tab-program';

/**
 * Recognizes the programs that only select records, such as `select(.ok)` on each record or `.items[] | select(.ok)` on a
 * document, and runs them as a condition of a result.
 */

interface Selection {
  /** The keys that lead from the root to the records. Undefined where the program is given each record. */
  path?: (string | number)[];
  /** The `select` stages. */
  test: Pipeline;
}

function selectionOf({ program, input }: TabProgram): Selection | undefined {
  let pipeline: Pipeline;
  try {
    pipeline = pipelineOf(parseProgram(program));
  } catch (error) {
    if (hasCode(error, 'bad-query')) return undefined;
    throw error;
  }
  if (input === 'inputs' || readsOtherRecords(pipeline) || callsAny(pipeline, ['input_line_number/0']))
    return undefined;
  const part = input === 'each' ? undefined : perEntryOf(pipeline.stages);
  const path = part && !part.isInPlace && part.rest.length === 0 ? keysOfStages(part.path) : undefined;
  if (input !== 'each' && (!path || (input === 'all' && path.length > 0))) return undefined;
  const stages = part?.each ?? pipeline.stages;
  if (stages.length === 0 || !stages.every((stage) => isCall(stage, 'select', 1))) return undefined;
  return { path: input === 'document' ? path : undefined, test: { ...pipeline, stages } };
}

/** The container whose children a program goes through by itself. Undefined if it is given each record, and NO_NODE if there is none. */
export function containerOfSelection(tree: Tree, program: TabProgram): Node | undefined {
  const path = selectionOf(program)?.path;
  const node = path && nodeAtKeys(tree, tree.root, path);
  return node === undefined || (node > 0 && tree.isContainer(node)) ? node : NO_NODE;
}

/** Whether a program can be a condition of a result. */
export function onlySelects(tree: Tree, program: TabProgram): boolean {
  return (
    tree.format.traits.isData && selectionOf(program) !== undefined && containerOfSelection(tree, program) !== NO_NODE
  );
}

/** What the format's batches can decide of a program that only selects. */
export function batchPredicateOf(program: TabProgram): BatchPredicate | undefined {
  return leadingCondition((selectionOf(program) as Selection).test.stages);
}

/** Makes a predicate for whether a program that only selects keeps a record. It throws at the program's first error. */
export function compileSelection({ tree, guard }: ScanContext, program: TabProgram): (record: Node) => boolean {
  const source = new TreeSource(tree);
  const runtime = { guard, nextInput: () => undefined, inputLine: () => 0 };
  const code = compileProgram(programOf((selectionOf(program) as Selection).test), new Map(), runtime);
  return (record) => {
    try {
      return !source.isTextLine(record) && firstOutput(code, source.valueOf(record), NO_VARIABLES) !== undefined;
    } catch (error) {
      throw failureOf(explainError(tree, error, tree.valueStart(record)));
    }
  };
}
