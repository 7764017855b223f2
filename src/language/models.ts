import * as vscode from 'vscode';
import { DocumentClient } from '../core/host';
import { bufferInput, readOptionsFor, storedInput, unsavedBuffer } from '../workbench/files';
import type { TreeTabs } from '../editor/tabs';
import { LISTING_SCHEME, sourceOf } from './languages';

interface Lease {
  client: DocumentClient;
  version: string;
  opened: Promise<void>;
  users: number;
  timer?: NodeJS.Timeout;
}

/** Each model is a thread, so only a few are kept, and not for long. */
const MOST_IDLE = 2;
const IDLE_MS = 60_000;

/** Lends out core documents for text editors, and for files that no tab has open. */
export class Models implements vscode.Disposable {
  /** Least recently used first. */
  private readonly leases = new Map<string, Lease>();
  private readonly closing = vscode.workspace.onDidCloseTextDocument(({ uri }) => this.release(uri.toString()));

  constructor(private readonly tabs: TreeTabs) {}

  /** The document is the text as it is now, or for a listing the file behind it. */
  async withText<Result>(text: vscode.TextDocument, use: (client: DocumentClient) => Promise<Result>): Promise<Result> {
    const isListing = text.uri.scheme === LISTING_SCHEME;
    const tab = isListing ? this.tabs.showing(sourceOf(text.uri)) : undefined;
    if (tab) return use(tab.client);
    const key = text.uri.toString();
    const lease = this.leases.get(key) ?? {
      client: new DocumentClient(),
      version: '',
      opened: Promise.resolve(),
      users: 0,
    };
    this.leases.delete(key);
    this.leases.set(key, lease);
    clearTimeout(lease.timer);
    const version = `${text.languageId} ${text.version}`;
    if (lease.version !== version) {
      lease.version = version;
      lease.opened = isListing
        ? open(lease.client, sourceOf(text.uri))
        : lease.client.file.open(bufferInput(text), { encoding: 'utf8' });
    }
    lease.users++;
    try {
      await lease.opened;
      return await use(lease.client);
    } finally {
      if (--lease.users === 0) lease.timer = setTimeout(() => this.release(key), IDLE_MS);
      const idle = [...this.leases].filter(([, { users }]) => users === 0);
      for (const [other] of idle.slice(0, -MOST_IDLE)) this.release(other);
    }
  }

  /** A tab's document if there is one, so that pending edits count. */
  async withFile<Result>(uri: vscode.Uri, use: (client: DocumentClient) => Promise<Result>): Promise<Result> {
    const tab = this.tabs.showing(uri);
    if (tab) return use(tab.client);
    const client = new DocumentClient();
    try {
      await open(client, uri);
      return await use(client);
    } finally {
      void client.close();
    }
  }

  dispose(): void {
    this.closing.dispose();
    for (const key of this.leases.keys()) this.release(key);
  }

  private release(key: string): void {
    const lease = this.leases.get(key);
    if (!lease || lease.users > 0) return;
    clearTimeout(lease.timer);
    this.leases.delete(key);
    void lease.client.close();
  }
}

async function open(client: DocumentClient, uri: vscode.Uri): Promise<void> {
  const buffer = unsavedBuffer(uri);
  await client.file.open(buffer ? bufferInput(buffer) : await storedInput(uri), readOptionsFor(uri));
}
