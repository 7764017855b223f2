import { hasCode, messageOf, Queue, type Remote } from '../../src/core/webview';
import type { HostCalls } from '../../src/protocol';
import { EarlyKeys } from '../tree/early-keys';

const MESSAGE_MS = 6_000;

/** What the parts of the store share: the host, the order of the user's actions, and redrawing. */
export class Page {
  onChange: (() => void) | undefined;
  /** Why the last thing that the user tried did not work. */
  message: string | undefined;
  readonly earlyKeys = new EarlyKeys();
  /** Resolves once the last save that the user asked for is over. */
  saving: Promise<unknown> = Promise.resolve();
  private readonly queue = new Queue();
  private messageTimer: number | undefined;

  constructor(readonly host: Remote<HostCalls>) {}

  redraw(): void {
    this.onChange?.();
  }

  /** What the user does happens in the order that they did it, however long each takes. */
  inTurn(work: () => Promise<unknown>): Promise<unknown> {
    return this.queue.run(work).catch((error: unknown) => this.fail(error));
  }

  /** For work that has its turn. The rows can be moved through meanwhile. */
  save(): void {
    this.saving = this.host.run('save').catch((error: unknown) => this.fail(error));
  }

  fail(error: unknown): void {
    // A changed file has a banner of its own.
    if (hasCode(error, 'cancelled') || hasCode(error, 'file-changed')) return;
    this.say(messageOf(error));
  }

  say(message: string | undefined): void {
    clearTimeout(this.messageTimer);
    if (message) this.messageTimer = window.setTimeout(() => this.say(undefined), MESSAGE_MS);
    this.message = message;
    this.redraw();
  }
}
