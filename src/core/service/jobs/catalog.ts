import { indexFromEnd } from '../../document/parallel-indexing';
import type { DocumentJob } from '../../document/jobs';
import { writeVersionToFile } from '../../document/storage/stored-bytes';
import type { Feature } from '../../features/feature';
import { FEATURES } from '../../features/register';

/**
 * Every job that the pool can run. A function cannot be sent to another thread, so a job is sent as its index in this
 * list, which is the same in all threads.
 */
const JOBS: unknown[] = [
  writeVersionToFile,
  indexFromEnd,
  ...Object.values<Feature>(FEATURES).flatMap(({ jobs = {} }) => Object.values(jobs)),
];

export function numberOfJob(job: unknown): number {
  if (!JOBS.includes(job)) throw new RangeError('A job must be among the jobs of its feature.');
  return JOBS.indexOf(job);
}

export function jobByNumber(number: number): DocumentJob<unknown[], unknown, unknown> {
  return JOBS[number] as DocumentJob<unknown[], unknown, unknown>;
}
