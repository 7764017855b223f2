import { hasCode } from '../../basics/failure';
import { causeOf } from '../../bytes/file-list';
import { JsonWriter } from '../../bytes/json-writer';
import type { Output } from '../../bytes/output';
import type { ReadOptions } from '../../bytes/read-options';
import type { Tree } from '../../tree/format';
import { Kind, NO_NODE, type Node, type Problem } from '../../tree/kind';
import { lineAt } from '../../tree/positions';
import { firstAside, listProblems, problemsWithin } from '../../tree/problems';
import { children } from '../../tree/relatives';
import { writeAsJson } from '../../tree/values/as-json';
import type { Feature, JobContext } from '../feature';

/** The producer of Open as One Tree: it writes the records of several files, called shards, as JSON Lines. */

/** What became of one file. */
export interface Shard {
  count: number;
  /** The file is one value and no array, so its root is the record. */
  isOneRecord: boolean;
  isUnreadable: boolean;
  /** Completes a sentence that begins with the file's name. */
  fault?: string;
  /** What was changed or left out on the way, each to be followed by the names of files. */
  notes: string[];
}

/** Of a larger damaged record, what can be read is shown instead of its text. */
const MAX_DAMAGED_BYTES = 2 ** 20;

function unreadable(cause: string): Shard {
  return { count: 0, isOneRecord: false, isUnreadable: true, fault: `cannot be read. ${cause}`, notes: [] };
}

function faultOf(tree: Tree, notices: readonly Problem[]): string | undefined {
  const notice = notices.find(({ severity }) => severity === 'error');
  if (notice) return `is damaged. ${notice.message}`;
  const error =
    tree.index.errors > 0
      ? listProblems(tree, []).find(
          ({ code, severity }) => code !== 'empty' && (severity === 'error' || code === 'cut-off'),
        )
      : undefined;
  const place = error && tree.format.traits.isText ? ` at line ${lineAt(tree, error.offset) + 1}` : '';
  return (
    error && `is damaged${place}, so some records are shown in part, or as a string of their text. ${error.message}`
  );
}

function textIfDamaged(tree: Tree, record: Node): string | undefined {
  if (tree.index.errors === 0 || !tree.format.traits.isText) return undefined;
  const { start, end } = tree.value(record);
  if (end - start > MAX_DAMAGED_BYTES || problemsWithin(tree, record, tree.after(record), 'error').next().done)
    return undefined;
  const text = tree.bytes.text(start, end);
  try {
    // An error between two records is noted at one of them, which may be whole.
    JSON.parse(text);
    return undefined;
  } catch {
    return text;
  }
}

function writeShard(tree: Tree, notices: readonly Problem[], output: Output): Shard {
  const { root, dialect, format } = tree;
  if (dialect.refusal) return unreadable(dialect.refusal.message);
  const isOneRecord = root > 0 && tree.kind(root) !== Kind.Array;
  let count = 0;
  for (const record of root === NO_NODE ? [] : isOneRecord ? [root] : children(tree, root)) {
    const writer = new JsonWriter(output, 'compact');
    // JSON cannot say that a value is broken, and mending the record would make one up.
    const damaged = textIfDamaged(tree, record);
    if (damaged !== undefined) writer.string([damaged]);
    else writeAsJson(writer, tree, record);
    output.text('\n');
    count++;
  }
  const notes = notices
    .filter(({ code }) => code === 'guessed-encoding')
    .map(() => 'Not UTF-8, and read in a guessed encoding');
  if (dialect.lines && firstAside(tree)) notes.push('Text beside a record is left out, and a line of text is a string');
  if (root !== NO_NODE) format.warnOfJson?.(tree, root, () => notes.push('NaN and Infinity are strings here'));
  return { count, isOneRecord, isUnreadable: false, fault: faultOf(tree, notices), notes: [...new Set(notes)] };
}

/** Job: emits a `Shard` for each file, in their order. */
function writeShards(context: JobContext<Shard>, files: string[], options: ReadOptions, descriptor: number): void {
  context.write(descriptor, ({ output }) =>
    context.share(files.length, (index) => {
      let isWriting = false;
      try {
        const shard = context.withOther({ name: files[index] }, options, (tree, notices) => {
          isWriting = true;
          return writeShard(tree, notices, output);
        });
        context.emit(shard);
      } catch (error) {
        if (isWriting || hasCode(error, 'cancelled')) throw error;
        context.emit(unreadable(causeOf(error)));
      }
    }),
  );
}

export const shardsFeature = {
  jobs: { writeShards },
  calls: {
    async write(call, files: string[], options: ReadOptions, descriptor: number) {
      await call.whenIndexed();
      await call.run(writeShards, files, options, descriptor);
    },
  },
} satisfies Feature;
