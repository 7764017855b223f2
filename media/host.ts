import {
  type Address,
  connect,
  type CountsRequest,
  type Remote,
  type SavedView,
  type TextPart,
} from '../src/core/webview';
import type { HostCalls, WebviewCalls } from '../src/protocol';
import type { StoredFindForm } from './find/form';
import type { TableState } from './table/state';

/**
 * The webview's access to VS Code: the message channel to the extension host, and the state that VS Code keeps for the
 * webview across reloads. The keys of that state are stored, so they must not be renamed.
 */

/** Text that the user has typed into the field and not yet committed. */
export interface TypedText {
  part: TextPart;
  text: string;
}

/** The stored request of the counts panel. `address`, if present, is the container of the records to count. */
type StoredCounts = CountsRequest & { address?: Address };

/** The `SavedView` properties are present only once the view has been saved. `version` shows whether it has. */
type StoredState = Partial<SavedView> & {
  typed?: TypedText;
  table?: TableState;
  find?: StoredFindForm;
  counted?: StoredCounts;
};

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): StoredState | undefined;
  setState(state: StoredState): void;
};

export const vscode = acquireVsCodeApi();

/** Merges `change` into the stored state. */
export function updateStoredState(change: StoredState): void {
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
