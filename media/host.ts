import {
  type Address,
  connect,
  type CountsRequest,
  type Remote,
  type SavedView,
  type TextPart,
} from '../src/core/webview';
import type { HostCalls, WebviewCalls } from '../src/protocol';
import type { Form } from './find/form';
import type { TableState } from './table/state';

/** What the user has typed over the focused row and not yet applied. */
export interface Typed {
  part: TextPart;
  text: string;
}

/** A stored table or count that has an `address` names the records with it. */
type Counted = CountsRequest & { address?: Address };

/** The view comes with its version, once it has been saved. */
type StoredState = Partial<SavedView> & { typed?: Typed; table?: TableState; find?: Form; counted?: Counted };

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): StoredState | undefined;
  setState(state: StoredState): void;
};

export const vscode = acquireVsCodeApi();

export function keepState(change: StoredState): void {
  vscode.setState({ ...vscode.getState(), ...change });
}

export function connectToHost(calls: WebviewCalls): Remote<HostCalls> {
  return connect(
    {
      post: (message) => vscode.postMessage(message),
      listen: (receive) => window.addEventListener('message', (event) => receive(event.data)),
    },
    calls,
  );
}
