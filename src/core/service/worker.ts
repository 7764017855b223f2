import { type MessagePort, parentPort } from 'node:worker_threads';
import { connect, type Remote } from '../basics/channel';
import { Changing } from './changing';
import { Filing } from './filing';
import { Reading } from './reading';
import { type Events, Session } from './session';
import { Viewing } from './viewing';
import { Working } from './working';

/** The entry of a document's own thread, which holds its index and serves its rows. */

const port = parentPort as MessagePort;
const session = new Session(() => ({
  changed: (status) => void client.changed.asEvent(status),
  viewChanged: (view) => void client.viewChanged.asEvent(view),
  progressed: (task, fraction) => void client.progressed.asEvent(task, fraction),
  found: (task, items) => client.found(task, items),
}));
const service = {
  read: new Reading(session),
  view: new Viewing(session),
  work: new Working(session),
  change: new Changing(session),
  file: new Filing(session),
};

export type Service = typeof service;

const client: Remote<Events> = connect(
  { post: (message) => port.postMessage(message), listen: (receive) => port.on('message', receive) },
  {
    call: (group: keyof Service, name: string, values: unknown[]): unknown =>
      (service[group] as unknown as Record<string, (...values: unknown[]) => unknown>)[name](...values),
  },
);
