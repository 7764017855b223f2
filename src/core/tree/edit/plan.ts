import * as fs from 'node:fs';
import { Failure, hasCode } from '../../basics/failure';
import type { Splice } from '../../bytes/pieces';
import { openScratch, scratchFolder } from '../../bytes/scratch';
import type { Node } from '../kind';
import type { TextChange, TextPart } from './edit';

/** An edit of any size: its splices in a file, and a few that could be made only after those. */
export interface Plan {
  descriptor: number;
  late: Splice[];
  /** How many nodes the document gains, where that is known. It is checked. */
  addedNodes?: number;
}

/**
 * Makes the splices for changes to many nodes, which come in document order. A method that refuses throws a Failure before it
 * has made any. Values are JSON text.
 */
export interface Planner {
  retext(node: Node, part: TextPart, old: string, changes: TextChange[]): void;
  /** Adjacent siblings. */
  remove(first: Node, last: Node): void;
  /** Each returns how many nodes the document gains. */
  setValue(node: Node, json: string): number;
  /** Gives an object a member, inside new objects where there are several keys. */
  addMember(parent: Node, keys: readonly string[], json: string): number;
  /** The splices that depend on all others. */
  finish(): Splice[];
}

/** The error to throw in place of one from an edit's temporary file. */
export function explainFullDisk(error: unknown): unknown {
  if (!hasCode(error, 'ENOSPC') && !hasCode(error, 'EDQUOT')) return error;
  return new Failure(
    `This edit needs a temporary file, and the disk of ${scratchFolder()} is full. Nothing was changed.`,
  );
}

/** Lends a temporary file for a plan. */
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
