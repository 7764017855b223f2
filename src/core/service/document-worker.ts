import { type MessagePort, parentPort } from 'node:worker_threads';
import { connect, portOf, type Remote } from '../basics/channel';
import { BulkEditService } from './bulk-edit-service';
import { EditService } from './edit-service';
import { FileService } from './file-service';
import { ReadService } from './read-service';
import { type Events, Session } from './session';
import type { AskPool } from './threads/pool';
import { ViewService } from './view-service';
import { FeatureService } from './feature-service';

/** The entry of a thread that holds the indexes of documents and serves their rows. It gets a port for each. */

export interface Service {
  read: ReadService;
  view: ViewService;
  work: FeatureService;
  change: EditService;
  bulk: BulkEditService;
  file: FileService;
}

const parent = parentPort as MessagePort;
const askPool: AskPool = (request) => parent.postMessage(request, request.port ? [request.port] : []);

parent.on('message', (port: MessagePort) => {
  const events: Events = {
    changed: (status) => void client.changed.asEvent(status),
    viewChanged: (view) => void client.viewChanged.asEvent(view),
    progressed: (task, fraction) => void client.progressed.asEvent(task, fraction),
    found: (task, items) => client.found(task, items),
  };
  const session = new Session(events, askPool);
  const service: Service = {
    read: new ReadService(session),
    view: new ViewService(session),
    work: new FeatureService(session),
    change: new EditService(session),
    bulk: new BulkEditService(session),
    file: new FileService(session),
  };
  const client: Remote<Events> = connect(portOf(port), {
    call: (group: keyof Service, name: string, values: unknown[]): unknown =>
      (service[group] as unknown as Record<string, (...values: unknown[]) => unknown>)[name](...values),
  });
});
