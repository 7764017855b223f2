/** What the index stores for one block, and how that is laid out as a fixed-length record in a Float64Array. */

/** A block counts its nodes at this many levels, starting from its shallowest. */
export const LEVELS = 8;

/**
 * The sums for a range of consecutive nodes, from the start of one node to the start of a later one. No sum depends on
 * where the block lies or how deep, so the sums stay true after an edit elsewhere or a move of the block.
 */
export interface Block {
  bytes: number;
  lines: number;
  nodes: number;
  /** The depth of the next block's first node, less that of this block's. */
  depthChange: number;
  /** The depth of the shallowest node, less that of the first. */
  lowest: number;
  /** `levels[k]` counts the nodes at most k deeper than the shallowest. */
  levels: ArrayLike<number>;
  errors: number;
  warnings: number;
  asides: number;
  /** 1 if the block needs the format's full scanner: it has a problem, a comment or another lenient form. */
  irregular: number;
  /**
   * A mark for each container that opens here and is still open at the end, outermost first. A mark is a number from
   * which the format can resume scanning inside the container: for JSON its kind, for NLF its offset in the block.
   */
  opened: readonly number[];
  /** The block has bytes that the encoding does not allow. The index keeps only whether any block has them. */
  hasBadBytes?: boolean;
}

/** Where a block begins. */
export interface Position {
  offset: number;
  line: number;
  node: number;
  depth: number;
}

/** A container that is open where a block begins. */
export interface OpenContainer {
  mark: number;
  /** The offset of the block that made the mark. */
  blockOffset: number;
}

/** The layout of a block, or of the sum of several, as a record of numbers. */
export const enum Field {
  Bytes,
  Lines,
  Nodes,
  DepthChange,
  Lowest,
  Errors,
  Warnings,
  Asides,
  Irregular,
  Levels,
}
export const RECORD_LENGTH = Field.Levels + LEVELS;

export function writeRecord(records: Float64Array, at: number, block: Block): void {
  records[at + Field.Bytes] = block.bytes;
  records[at + Field.Lines] = block.lines;
  records[at + Field.Nodes] = block.nodes;
  records[at + Field.DepthChange] = block.depthChange;
  records[at + Field.Lowest] = block.lowest;
  records[at + Field.Errors] = block.errors;
  records[at + Field.Warnings] = block.warnings;
  records[at + Field.Asides] = block.asides;
  records[at + Field.Irregular] = block.irregular;
  for (let level = 0; level < LEVELS; level++) records[at + Field.Levels + level] = block.levels[level];
}

export function readRecord(records: Float64Array, at: number, opened: readonly number[]): Block {
  return {
    bytes: records[at + Field.Bytes],
    lines: records[at + Field.Lines],
    nodes: records[at + Field.Nodes],
    depthChange: records[at + Field.DepthChange],
    lowest: records[at + Field.Lowest],
    errors: records[at + Field.Errors],
    warnings: records[at + Field.Warnings],
    asides: records[at + Field.Asides],
    irregular: records[at + Field.Irregular],
    levels: records.subarray(at + Field.Levels, at + RECORD_LENGTH),
    opened,
  };
}

/** Adds a block to its group's sum, which is the first record of `records`. Blocks must be added in order. */
export function addToSum(records: Float64Array, block: Block): void {
  const blockLowest = records[Field.DepthChange] + block.lowest;
  const lowest = Math.min(records[Field.Lowest], blockLowest);
  // Shift both sets of level counts to the new shallowest level. Going downwards reads each before it is overwritten.
  for (let level = LEVELS - 1; level >= 0; level--) {
    const inSum = level + lowest - records[Field.Lowest];
    const inBlock = level + lowest - blockLowest;
    records[Field.Levels + level] =
      (inSum < 0 ? 0 : records[Field.Levels + inSum]) + (inBlock < 0 ? 0 : block.levels[inBlock]);
  }
  records[Field.Lowest] = lowest;
  records[Field.Bytes] += block.bytes;
  records[Field.Lines] += block.lines;
  records[Field.Nodes] += block.nodes;
  records[Field.DepthChange] += block.depthChange;
  records[Field.Errors] += block.errors;
  records[Field.Warnings] += block.warnings;
  records[Field.Asides] += block.asides;
  records[Field.Irregular] += block.irregular;
}
