import { connect, type Remote } from '../src/core/channel';
import type { SavedView } from '../src/core/view/saved-view';
import type { HostCalls, WebviewCalls } from '../src/protocol';

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): SavedView | undefined;
  setState(state: SavedView): void;
};

export const vscode = acquireVsCodeApi();

export function connectToHost(calls: WebviewCalls): Remote<HostCalls> {
  return connect(
    {
      post: (message) => vscode.postMessage(message),
      listen: (receive) => window.addEventListener('message', (event) => receive(event.data)),
    },
    calls,
  );
}
