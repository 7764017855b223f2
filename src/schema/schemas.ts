import * as vscode from 'vscode';
import { messageOf, type SchemaSource } from '../core/host';
import type { HostDocument } from '../editor/document';
import { nameOf, storedInput } from '../workbench/files';
import { coalesce, watchFile } from '../workbench/watch';
import { escapeMarkup } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import { associatedSchemas, inlineSchemas } from './associations';
import { schemaExists, nameOfChoice, resolveReference, type SchemaChoice, type SingleSchema } from './choice';

/** The user's choices of schemas, as stored in the extension's global state. */
interface StoredChoices {
  version: 1;
  /** The schema chosen for each file's URI, the latest last. */
  chosen: [file: string, SchemaChoice][];
  /** The local copy that the user chose for each schema's address. */
  copies: [address: string, file: string][];
}

const STORAGE_KEY = 'schemas';
const MAX_REMEMBERED = 200;
const MAX_SHAPES = 5;
/** Only rate-limits work: a burst of changes to a schema's files causes one reload. */
const RELOAD_DELAY_MS = 200;

function isLocal(uri: string): boolean {
  return vscode.workspace.fs.isWritableFileSystem(uri.split(':', 1)[0]) !== undefined && !/^https?:/.test(uri);
}

async function schemaSourceOf(choice: SingleSchema): Promise<SchemaSource> {
  if ('text' in choice) return { subject: { name: 'schema.json', content: new TextEncoder().encode(choice.text) } };
  return isLocal(choice.uri) ? { subject: await storedInput(vscode.Uri.parse(choice.uri)) } : choice;
}

async function pickFile(title: string, beside: vscode.Uri): Promise<string | undefined> {
  const defaultUri = vscode.Uri.joinPath(beside, '..');
  return (await vscode.window.showOpenDialog({ title, openLabel: 'Use Schema', defaultUri }))?.[0]?.toString();
}

/**
 * Implements Validate with Schema: finds, asks for and remembers a document's schema, has the core validate with it,
 * and validates again when the schema's files change.
 */
export class Schemas {
  /** The schemas of the shapes that were last shown, the latest first. */
  private shapes: { name: string; text: string }[] = [];
  private readonly watchers = new WeakMap<HostDocument, vscode.Disposable>();

  constructor(private readonly memento: vscode.Memento) {}

  noteShape(name: string, text: string): { name: string; text: string } {
    this.shapes = [{ name, text }, ...this.shapes.filter((shape) => shape.name !== name)].slice(0, MAX_SHAPES);
    return this.shapes[0];
  }

  /** The schema that was last chosen for a document, or else the first that the document or the settings name. */
  async find(document: HostDocument): Promise<SchemaChoice | undefined> {
    return (
      new Map(this.storedChoices.chosen).get(document.uri.toString()) ?? (await this.candidatesFor(document)).at(0)
    );
  }

  async ask(document: HostDocument): Promise<SchemaChoice | undefined> {
    const earlier = this.storedChoices.chosen.map(([, choice]) => choice).filter((choice) => 'uri' in choice);
    const known = [...(await this.candidatesFor(document)), ...this.shapes, ...earlier.reverse().slice(0, MAX_SHAPES)];
    const items = [...new Map(known.map((choice) => [JSON.stringify(choice), choice])).values()].map((choice) => ({
      label: escapeMarkup(nameOfChoice(choice)),
      description:
        'uri' in choice ? escapeMarkup(vscode.workspace.asRelativePath(vscode.Uri.parse(choice.uri))) : undefined,
      choice,
    }));
    const title = `Schema for ${nameOf(document.uri)}`;
    const browse = { label: 'Choose a File…', choice: undefined };
    const picked = items.length > 0 ? await pickOne([...items, browse], { title }) : browse;
    const uri = picked === browse ? await pickFile(title, document.uri) : undefined;
    return uri ? { uri } : picked?.choice;
  }

  async remember(document: HostDocument, choice: SchemaChoice): Promise<void> {
    const chosen = new Map(this.storedChoices.chosen);
    chosen.delete(document.uri.toString());
    chosen.set(document.uri.toString(), choice);
    await this.store({ chosen: [...chosen].slice(-MAX_REMEMBERED) });
  }

  /** Starts validation. Returns false if a referenced schema is not available locally and the user supplies no copy. */
  async validate(document: HostDocument, choice: SchemaChoice): Promise<boolean> {
    const missing = await this.apply(document, choice);
    return missing === undefined || ((await this.askForCopy(missing, document.uri)) && this.validate(document, choice));
  }

  /**
   * Loads a schema, starts validation and watches the schema's files. If a referenced schema is not available locally,
   * returns its address instead.
   */
  private async apply(document: HostDocument, choice: SchemaChoice): Promise<string | undefined> {
    const { client, uri } = document;
    const supplied: [string, SchemaSource][] = [];
    const copies = this.storedChoices.copies.map(([address, file]): [string, SingleSchema] => [address, { uri: file }]);
    // A copy that has gone is asked for again.
    for (const [address, supplement] of [...inlineSchemas(uri), ...copies])
      if (!('uri' in supplement) || (await schemaExists(supplement.uri)))
        supplied.push([address, await schemaSourceOf(supplement)]);
    const [source, ...further] = await Promise.all(('all' in choice ? choice.all : [choice]).map(schemaSourceOf));
    const options = { mayBeFitted: true, formats: true, likeTextEditor: true };
    const schema = await client.features.schema.load({ source, further, supplied, ...options });
    if ('missing' in schema) return schema.missing;
    await client.view.validate(schema, nameOfChoice(choice));
    const reload = coalesce(async () => {
      const failure = await this.apply(document, choice).then(
        (missing) => missing && `It refers to ${missing}, which is not at hand. Run Validate with Schema to supply it.`,
        messageOf,
      );
      if (failure) await client.view.markSchemaOutdated(failure).catch(() => undefined);
    }, RELOAD_DELAY_MS);
    const watcher = vscode.Disposable.from(
      ...schema.files.map((file) => watchFile(vscode.Uri.file(file), reload)),
      document.onDidDispose(() => void watcher.dispose()),
    );
    this.watchers.get(document)?.dispose();
    this.watchers.set(document, watcher);
    return undefined;
  }

  async stop(document: HostDocument): Promise<void> {
    this.watchers.get(document)?.dispose();
    await document.client.view.validate();
  }

  private get storedChoices(): StoredChoices {
    const stored = this.memento.get<StoredChoices>(STORAGE_KEY);
    return stored?.version === 1 ? stored : { version: 1, chosen: [], copies: [] };
  }

  private store(change: Partial<StoredChoices>): Thenable<void> {
    return this.memento.update(STORAGE_KEY, { ...this.storedChoices, ...change });
  }

  /**
   * The candidate schemas, best first: the one that the document declares, then all locally available schemas of the
   * settings and the extensions combined, then each of those alone.
   */
  private async candidatesFor({ client, uri }: HostDocument): Promise<SchemaChoice[]> {
    const declared = await client.features.schema.declared();
    const supplied = new Set([...this.storedChoices.copies, ...inlineSchemas(uri)].map(([address]) => address));
    const all = (await associatedSchemas(uri)).filter(
      (choice) => !('uri' in choice) || isLocal(choice.uri) || supplied.has(choice.uri),
    );
    return [
      ...(declared ? [{ uri: resolveReference(declared, vscode.Uri.joinPath(uri, '..')) }] : []),
      ...(all.length > 1 ? [{ all }] : []),
      ...all,
    ];
  }

  private async askForCopy(address: string, beside: vscode.Uri): Promise<boolean> {
    const name = address.replace(/^schema:\//, '');
    const message = `The schema ${name} is not at hand, and Nested Tree fetches nothing. Save a copy of it, and choose that file. It is remembered for this address.`;
    if (!(await vscode.window.showWarningMessage(escapeMarkup(message), 'Choose a Local Copy…'))) return false;
    const file = await pickFile(`Local copy of ${name}`, beside);
    if (file) await this.store({ copies: [...new Map(this.storedChoices.copies).set(address, file)] });
    return file !== undefined;
  }
}
