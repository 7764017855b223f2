import * as vscode from 'vscode';
import { DocumentClient } from '../core/host';
import { bufferInput, readOptionsFor, storedInput, unsavedBuffer } from '../workbench/files';
import type { TreeTabs } from '../editor/tabs';
import { LISTING_SCHEME, sourceOf } from './languages';

interface CacheEntry {
  client: DocumentClient;
  version: string;
  opened: Promise<void>;
  users: number;
  timer?: NodeJS.Timeout;
}

/** Each open client holds memory in a document thread, so only a few unused clients are kept. */
const MAX_IDLE_CLIENTS = 2;
/**
 * Only rate-limits work: an unused client stays open this long, so that the next hover need not read the text again.
 */
const IDLE_MS = 60_000;

/**
 * Opens and caches documents of the core for hovers, symbols and commands in text editors, and for files that no tab
 * has open. A client is lent only until the callback that receives it has finished.
 */
export class ClientCache implements vscode.Disposable {
  /** Least recently used first. */
  private readonly entries = new Map<string, CacheEntry>();
  private readonly closing = vscode.workspace.onDidCloseTextDocument(({ uri }) => this.release(uri.toString()));

  constructor(private readonly tabs: TreeTabs) {}

  /** Calls `use` with a client for the current text, or for a listing with a client for the binary file. */
  async withText<Result>(text: vscode.TextDocument, use: (client: DocumentClient) => Promise<Result>): Promise<Result> {
    const isListing = text.uri.scheme === LISTING_SCHEME;
    const tab = isListing ? this.tabs.showing(sourceOf(text.uri)) : undefined;
    if (tab) return use(tab.client);
    const key = text.uri.toString();
    const entry = this.entries.get(key) ?? {
      client: new DocumentClient(),
      version: '',
      opened: Promise.resolve(),
      users: 0,
    };
    this.entries.delete(key);
    this.entries.set(key, entry);
    clearTimeout(entry.timer);
    const version = `${text.languageId} ${text.version}`;
    if (entry.version !== version) {
      entry.version = version;
      entry.opened = isListing
        ? open(entry.client, sourceOf(text.uri))
        : entry.client.file.open(bufferInput(text), { encoding: 'utf8' });
    }
    entry.users++;
    try {
      await entry.opened;
      return await use(entry.client);
    } finally {
      if (--entry.users === 0) entry.timer = setTimeout(() => this.release(key), IDLE_MS);
      const idle = [...this.entries].filter(([, { users }]) => users === 0);
      for (const [other] of idle.slice(0, -MAX_IDLE_CLIENTS)) this.release(other);
    }
  }

  /** Calls `use` with a client for a file. If the file has a tree, its client is used, so that unsaved edits count. */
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
    for (const key of this.entries.keys()) this.release(key);
  }

  private release(key: string): void {
    const entry = this.entries.get(key);
    if (!entry || entry.users > 0) return;
    clearTimeout(entry.timer);
    this.entries.delete(key);
    void entry.client.close();
  }
}

async function open(client: DocumentClient, uri: vscode.Uri): Promise<void> {
  const buffer = unsavedBuffer(uri);
  await client.file.open(buffer ? bufferInput(buffer) : await storedInput(uri), readOptionsFor(uri));
}
