import { type MessagePort, parentPort, type Worker, workerData } from 'node:worker_threads';
import { connect, portOf, type Remote } from '../../basics/channel';
import type { ChunkRequest, ParsedChunk, ParseOptions } from '../../features/logs/parse/chunk';
import { LogParser } from '../../features/logs/parse/parser';
import { LogReader, type LogRequest, type Parsers } from '../../features/logs/reader/log-reader';
import { POOL_SIZE } from '../threads/pool';
import { startThread } from '../threads/start';

/**
 * The entry point of the thread that reads logs, and of the helpers that it starts to parse them. They are not threads of the
 * pool, since they need no document, and start several times as fast without its code.
 */

export type LogThreadData = { reads: LogRequest } | { parses: ParseOptions };

/** Fewer bytes are parsed before a helper has started. */
const MIN_SHARED_BYTES = 2 ** 23;

/** Helpers start only after this much, since they would take the cores from the first rows. */
const FIRST_BYTES = 2 ** 22;

interface Helper {
  worker: Worker;
  remote: Remote<Pick<LogParser, 'parse'>>;
  /** How many chunks it has been sent and not answered. */
  load: number;
  isReady: boolean;
}

function startHelper(parses: ParseOptions): Helper {
  const worker = startThread('log-worker.js', { parses } satisfies LogThreadData);
  const helper: Helper = {
    worker,
    remote: connect(portOf(worker), { ready: () => (helper.isReady = true) }),
    load: 0,
    isReady: false,
  };
  worker.on('exit', () =>
    helper.remote.$close(new Error('The work was stopped, most likely because it ran out of memory.')),
  );
  return helper;
}

/** Until a helper is ready, this thread parses itself. */
function startParsers(options: ParseOptions, own: LogParser, bytes: number): Parsers {
  const threads = bytes < MIN_SHARED_BYTES ? 0 : POOL_SIZE;
  const helpers: Helper[] = [];
  let parsed = 0;
  return {
    threads,
    async parse(request: ChunkRequest): Promise<ParsedChunk> {
      parsed += request.length;
      while (parsed > FIRST_BYTES && helpers.length < threads) helpers.push(startHelper(options));
      const helper = helpers
        .filter(({ isReady }) => isReady)
        .sort((a, b) => a.load - b.load)
        .at(0);
      if (!helper) {
        if (helpers.length > 0) await new Promise(setImmediate);
        return own.parse(request);
      }
      helper.load++;
      return helper.remote.parse(request).finally(() => helper.load--);
    },
    close: () => helpers.forEach(({ worker }) => void worker.terminate()),
  };
}

const data = workerData as LogThreadData;
const port = portOf(parentPort as MessagePort);

if ('parses' in data) {
  void connect<{ ready(): void }>(port, new LogParser(data.parses)).ready.asEvent();
} else {
  const { members, fallbackEncoding } = data.reads;
  const options = { members, fallbackEncoding };
  const parser = new LogParser(options);
  connect(port, new LogReader(data.reads, (bytes) => startParsers(options, parser, bytes)));
}
