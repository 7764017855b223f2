import { hasCode, messageOf, Queue, type Remote } from '../../src/core/webview';
import type { HostCalls } from '../../src/protocol';
import { KeyBuffer } from '../tree/key-buffer';

const MESSAGE_MS = 6_000;

/**
 * The base class of `Store`, with what the row, table, field and find stores all need: the connection to the host, the
 * queue of user actions, the toast message, and redrawing.
 */
export class BaseStore {
  onChange: (() => void) | undefined;
  /** The text of the toast, which usually says why the user's last action failed. */
  message: string | undefined;
  readonly keyBuffer = new KeyBuffer();
  /** Resolves once the last save that the user asked for is over. */
  saving: Promise<unknown> = Promise.resolve();
  private readonly queue = new Queue();
  private messageTimer: number | undefined;

  constructor(readonly host: Remote<HostCalls>) {}

  redraw(): void {
    this.onChange?.();
  }

  /**
   * Runs `work` after all earlier work has finished, so that user actions take effect in order however long each takes.
   * An error is shown to the user, and the returned promise never rejects.
   */
  enqueue(work: () => Promise<unknown>): Promise<unknown> {
    return this.queue.run(work).catch((error: unknown) => this.showError(error));
  }

  /** Starts a save without waiting for it, so that the user can navigate meanwhile. Call only from queued work. */
  save(): void {
    this.saving = this.host.run('save').catch((error: unknown) => this.showError(error));
  }

  showError(error: unknown): void {
    // A changed file has a banner of its own.
    if (hasCode(error, 'cancelled') || hasCode(error, 'file-changed')) return;
    this.showMessage(messageOf(error));
  }

  showMessage(message: string | undefined): void {
    clearTimeout(this.messageTimer);
    if (message) this.messageTimer = window.setTimeout(() => this.showMessage(undefined), MESSAGE_MS);
    this.message = message;
    this.redraw();
  }
}
