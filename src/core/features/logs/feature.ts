import { Queue } from '../../basics/queue';
import { Kind, NO_NODE, type Node, type Target } from '../../tree/kind';
import { children, member } from '../../tree/relatives';
import type { Call, Feature, JobContext, Tab } from '../feature';
import { childContaining } from '../result/each-row';
import { growsByRecord, type Result, rowsSince } from '../result/result';
import { eachEntry } from './each-entry';
import { type Timeline, TimelineBuilder } from './timeline';

/**
 * The calls on a document of log entries: its timeline, and finding a time. `parse` and `reader` make such a document, in a
 * thread of their own (`service/combined`).
 */

const SAMPLED_ENTRIES = 200;
const MAX_FIELD_NAMES = 500;

/** Job: emits the timeline of each part. */
function countByTime(context: JobContext<Timeline>, result: Result): void {
  let builder: TimelineBuilder | undefined;
  context.atPartEnd(() => {
    if (builder) context.emit(builder.timeline);
    builder = undefined;
  });
  eachEntry({ ...context, scan: context.scanCoarsely }, result, (time, level) =>
    (builder ??= new TimelineBuilder()).add(time, level),
  );
}

export interface TimedEntry {
  time: number;
  offset: number;
}

/** The earliest entry from the wanted time on is the best. If there is none, the latest one is. */
function isBetter({ time, offset }: TimedEntry, best: TimedEntry | undefined, wanted: number): boolean {
  if (!best) return true;
  if (time < wanted) return best.time <= time;
  return best.time < wanted || time < best.time || (time === best.time && offset < best.offset);
}

/** Job: emits the best entry of each part. Entries need not be in the order of time, so all are looked at. */
function findTime(context: JobContext<TimedEntry>, result: Result, wanted: number): void {
  let best: TimedEntry | undefined;
  context.atPartEnd(() => {
    if (best) context.emit(best);
    best = undefined;
  });
  eachEntry({ ...context, scan: context.scanCoarsely }, result, (time, _level, offset) => {
    if (!Number.isNaN(time) && isBetter({ time, offset }, best, wanted)) best = { time, offset };
  });
}

/** A tab's last timeline, to which appended entries are added. `key` stands for the result and the revision. */
interface KnownTimeline {
  queue: Queue;
  last?: { key: string; nodeCount: number; timeline: Timeline };
}

const timelines = new WeakMap<Tab, KnownTimeline>();

async function updateTimeline(call: Call, known: KnownTimeline): Promise<Timeline> {
  await call.whenIndexed();
  const { tree, tab, revision } = call;
  const { nodeCount } = tree;
  const builder = new TimelineBuilder();
  if (tree.root === NO_NODE) return builder.timeline;
  const key = [tab.result.key, revision].join();
  let result: Result = tab.result.current;
  const { last } = known;
  if (last?.key === key && last.nodeCount === nodeCount) return last.timeline;
  if (last?.key === key && result.type === 'records' && growsByRecord(tree, result)) {
    builder.merge(last.timeline);
    result = rowsSince(result, last.nodeCount);
  }
  await call.gather((parts: Timeline[]) => parts.forEach((part) => builder.merge(part)), countByTime, result);
  known.last = { key, nodeCount, timeline: builder.timeline };
  return known.last.timeline;
}

export const logsFeature = {
  jobs: { countByTime, findTime },
  webviewCalls: ['timeline', 'entryAtTime'],
  calls: {
    /** The timeline of the tab's result. */
    timeline(call): Promise<Timeline> {
      const known = timelines.get(call.tab) ?? { queue: new Queue() };
      timelines.set(call.tab, known);
      return known.queue.run(() => updateTimeline(call, known));
    },

    /** The first entry of the tab's result from a time on, or else its last. Undefined if none has a time. */
    async entryAtTime(call, wanted: number): Promise<{ node: Node; revision: number; time: number } | undefined> {
      await call.whenIndexed();
      const { tree, revision } = call;
      let best: TimedEntry | undefined;
      const onFound = (found: TimedEntry[]): void =>
        found.forEach((each) => (best = isBetter(each, best, wanted) ? each : best));
      await call.gather(onFound, findTime, call.tab.result.current, wanted);
      return best && { node: tree.nodeFrom(best.offset), revision, time: best.time };
    },

    /** The names of the leaves in the fields of one entry and of a sample of all, each with a value. */
    fieldNames(call, target: Target): { name: string; example: string }[] {
      const { tree } = call;
      const examples = new Map<string, string>();
      const add = (parent: Node, prefix: string): void => {
        for (const child of children(tree, parent)) {
          if (examples.size === MAX_FIELD_NAMES) return;
          const name = prefix + tree.key(child);
          if (tree.kind(child) === Kind.Object) add(child, `${name}.`);
          else if (!tree.isContainer(child) && !examples.has(name)) examples.set(name, tree.text(child, 100));
        }
      };
      const count = tree.childCount(tree.root);
      const step = Math.ceil(count / SAMPLED_ENTRIES);
      const sample = Array.from({ length: Math.ceil(count / step) || 0 }, (_, index) =>
        tree.child(tree.root, index * step),
      );
      for (const node of [call.require(target), ...sample]) {
        const entry = childContaining(tree, tree.root, node);
        const fields = entry === NO_NODE ? NO_NODE : member(tree, entry, 'fields');
        if (fields !== NO_NODE) add(fields, '');
      }
      return [...examples].map(([name, example]) => ({ name, example }));
    },

    /** An entry's line in its file, and the offset after the entry's own line feed. */
    placeOf(call, target: Target) {
      const { tree } = call;
      const entry = call.require(target);
      return { line: Number(tree.text(member(tree, entry, 'line'))), end: tree.end(entry) + 1 };
    },
  },
} satisfies Feature;
