import * as fs from 'node:fs';
import { Failure, hasCode } from '../../basics/failure';
import type { Splice } from '../../bytes/splices';
import { openScratch, scratchFolder } from '../../bytes/scratch';
import type { Node } from '../kind';
import type { TextChange, TextPart } from './edit';

/**
 * The types and the temporary file for edits with too many splices to hold in memory, such as Edit All and Replace All.
 * A format's `Planner` makes the splices, and `Transaction.applyPlan` applies them.
 */

/** An edit of any size: splices in the file `descriptor`, and a few `late` ones that could only be made afterwards. */
export interface Plan {
  descriptor: number;
  late: Splice[];
  /** How many nodes the document gains, if known. The edit is refused if the actual number differs. */
  addedNodes?: number;
}

/**
 * Makes the splices for changes to many nodes, which must come in document order. A method that refuses throws a
 * Failure before it has emitted any splice. Values are JSON text.
 */
export interface Planner {
  /** Applies `changes` to a node's key or value, whose decoded text is `old`. */
  changeText(node: Node, part: TextPart, old: string, changes: TextChange[]): void;
  /** Removes the adjacent siblings from `first` to `last`, inclusive. */
  remove(first: Node, last: Node): void;
  /** Returns how many nodes the document gains, as `addMember` does too. */
  setValue(node: Node, json: string): number;
  /** Adds a member to an object. With several keys, the member is nested in new objects. */
  addMember(parent: Node, keys: readonly string[], json: string): number;
  /** Returns the `late` splices, which depend on all the others. */
  finish(): Splice[];
}

/** Turns a full-disk error from an edit's temporary file into a Failure for the user. Other errors pass unchanged. */
export function explainFullDisk(error: unknown): unknown {
  if (!hasCode(error, 'ENOSPC') && !hasCode(error, 'EDQUOT')) return error;
  return new Failure(
    `This edit needs a temporary file, and the disk of ${scratchFolder()} is full. Nothing was changed.`,
  );
}

/** Opens a temporary file for a plan, and closes it when `use` ends. */
export async function withPlanFile<Result>(use: (descriptor: number) => Promise<Result>): Promise<Result> {
  const descriptor = openScratch();
  try {
    return await use(descriptor);
  } catch (error) {
    throw explainFullDisk(error);
  } finally {
    fs.closeSync(descriptor);
  }
}
