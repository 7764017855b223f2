import { type MessagePort, parentPort } from 'node:worker_threads';
import { connect, type Remote } from '../basics/channel';
import { BulkEditing } from './bulk-editing';
import { Changing } from './changing';
import { Filing } from './filing';
import { Reading } from './reading';
import { type Events, Session } from './session';
import type { Lender } from './threads/pool';
import { Viewing } from './viewing';
import { Working } from './working';

/** The entry of a thread that holds the indexes of documents and serves their rows. It gets a port for each. */

export interface Service {
  read: Reading;
  view: Viewing;
  work: Working;
  change: Changing;
  bulk: BulkEditing;
  file: Filing;
}

const parent = parentPort as MessagePort;
const lend: Lender = (request) => parent.postMessage(request, request.port ? [request.port] : []);

parent.on('message', (port: MessagePort) => {
  const events: Events = {
    changed: (status) => void client.changed.asEvent(status),
    viewChanged: (view) => void client.viewChanged.asEvent(view),
    progressed: (task, fraction) => void client.progressed.asEvent(task, fraction),
    found: (task, items) => client.found(task, items),
  };
  const session = new Session(events, lend);
  const service: Service = {
    read: new Reading(session),
    view: new Viewing(session),
    work: new Working(session),
    change: new Changing(session),
    bulk: new BulkEditing(session),
    file: new Filing(session),
  };
  const client: Remote<Events> = connect(
    { post: (message) => port.postMessage(message), listen: (receive) => port.on('message', receive) },
    {
      call: (group: keyof Service, name: string, values: unknown[]): unknown =>
        (service[group] as unknown as Record<string, (...values: unknown[]) => unknown>)[name](...values),
    },
  );
});
