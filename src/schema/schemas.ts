import * as vscode from 'vscode';
import { messageOf, type SchemaSource } from '../core/host';
import type { TreeDocument } from '../editor/document';
import { nameOf, storedInput } from '../workbench/files';
import { coalesce, watchFile } from '../workbench/watch';
import { inert } from '../workbench/messages';
import { pickOne } from '../workbench/prompts';
import { associatedSchemas, inlineSchemas } from './associations';
import { schemaExists, nameOfChoice, resolveReference, type SchemaChoice, type SingleSchema } from './choice';

/** What is remembered. It is stored, hence the version. */
interface Memory {
  version: 1;
  /** By the URI of the file, the latest last. */
  chosen: [file: string, SchemaChoice][];
  /** The local file that stands for an address. */
  copies: [address: string, file: string][];
}

const MEMORY_KEY = 'schemas';
const MOST_REMEMBERED = 200;
const MOST_SHAPES = 5;
const RELOAD_DELAY_MS = 200;

function isLocal(uri: string): boolean {
  return vscode.workspace.fs.isWritableFileSystem(uri.split(':', 1)[0]) !== undefined && !/^https?:/.test(uri);
}

async function sourceOf(choice: SingleSchema): Promise<SchemaSource> {
  if ('text' in choice) return { subject: { name: 'schema.json', content: new TextEncoder().encode(choice.text) } };
  return isLocal(choice.uri) ? { subject: await storedInput(vscode.Uri.parse(choice.uri)) } : choice;
}

async function pickFile(title: string, beside: vscode.Uri): Promise<string | undefined> {
  const defaultUri = vscode.Uri.joinPath(beside, '..');
  return (await vscode.window.showOpenDialog({ title, openLabel: 'Use Schema', defaultUri }))?.[0]?.toString();
}

/** Finds, asks for and remembers the schemas of documents, and keeps each document checked against the latest of its own. */
export class Schemas {
  /** The schemas of the shapes that were last shown, the latest first. */
  private shapes: { name: string; text: string }[] = [];
  private readonly watchers = new WeakMap<TreeDocument, vscode.Disposable>();

  constructor(private readonly memento: vscode.Memento) {}

  noteShape(name: string, text: string): { name: string; text: string } {
    this.shapes = [{ name, text }, ...this.shapes.filter((shape) => shape.name !== name)].slice(0, MOST_SHAPES);
    return this.shapes[0];
  }

  /** The schema that a document is known to have. */
  async find(document: TreeDocument): Promise<SchemaChoice | undefined> {
    return new Map(this.memory.chosen).get(document.uri.toString()) ?? (await this.named(document)).at(0);
  }

  async ask(document: TreeDocument): Promise<SchemaChoice | undefined> {
    const earlier = this.memory.chosen.map(([, choice]) => choice).filter((choice) => 'uri' in choice);
    const known = [...(await this.named(document)), ...this.shapes, ...earlier.reverse().slice(0, MOST_SHAPES)];
    const items = [...new Map(known.map((choice) => [JSON.stringify(choice), choice])).values()].map((choice) => ({
      label: inert(nameOfChoice(choice)),
      description: 'uri' in choice ? inert(vscode.workspace.asRelativePath(vscode.Uri.parse(choice.uri))) : undefined,
      choice,
    }));
    const title = `Schema for ${nameOf(document.uri)}`;
    const browse = { label: 'Choose a File…', choice: undefined };
    const picked = items.length > 0 ? await pickOne([...items, browse], { title }) : browse;
    const uri = picked === browse ? await pickFile(title, document.uri) : undefined;
    return uri ? { uri } : picked?.choice;
  }

  async remember(document: TreeDocument, choice: SchemaChoice): Promise<void> {
    const chosen = new Map(this.memory.chosen);
    chosen.delete(document.uri.toString());
    chosen.set(document.uri.toString(), choice);
    await this.store({ chosen: [...chosen].slice(-MOST_REMEMBERED) });
  }

  /** False if the user gave up on a schema that is not at hand. */
  async validate(document: TreeDocument, choice: SchemaChoice): Promise<boolean> {
    const missing = await this.apply(document, choice);
    return missing === undefined || ((await this.askForCopy(missing, document.uri)) && this.validate(document, choice));
  }

  /** Returns the address of a schema that is not at hand, if it needs one. */
  private async apply(document: TreeDocument, choice: SchemaChoice): Promise<string | undefined> {
    const { client, uri } = document;
    const supplied: [string, SchemaSource][] = [];
    const copies = this.memory.copies.map(([address, file]): [string, SingleSchema] => [address, { uri: file }]);
    // A copy that has gone is asked for again.
    for (const [address, its] of [...inlineSchemas(uri), ...copies])
      if (!('uri' in its) || (await schemaExists(its.uri))) supplied.push([address, await sourceOf(its)]);
    const [source, ...further] = await Promise.all(('all' in choice ? choice.all : [choice]).map(sourceOf));
    const options = { mayBeFitted: true, formats: true, likeTextEditor: true };
    const schema = await client.features.schema.load({ source, further, supplied, ...options });
    if ('missing' in schema) return schema.missing;
    await client.view.validate(schema, nameOfChoice(choice));
    const reload = coalesce(async () => {
      const trouble = await this.apply(document, choice).then(
        (missing) => missing && `It refers to ${missing}, which is not at hand. Run Validate with Schema to supply it.`,
        messageOf,
      );
      if (trouble) await client.view.markSchemaOutdated(trouble).catch(() => undefined);
    }, RELOAD_DELAY_MS);
    const watcher = vscode.Disposable.from(
      ...schema.files.map((file) => watchFile(vscode.Uri.file(file), reload)),
      document.onDidDispose(() => void watcher.dispose()),
    );
    this.watchers.get(document)?.dispose();
    this.watchers.set(document, watcher);
    return undefined;
  }

  async stop(document: TreeDocument): Promise<void> {
    this.watchers.get(document)?.dispose();
    await document.client.view.validate();
  }

  private get memory(): Memory {
    const stored = this.memento.get<Memory>(MEMORY_KEY);
    return stored?.version === 1 ? stored : { version: 1, chosen: [], copies: [] };
  }

  private store(change: Partial<Memory>): Thenable<void> {
    return this.memento.update(MEMORY_KEY, { ...this.memory, ...change });
  }

  /** What the document names, then all that the settings and the extensions name and that is at hand, then each of those. */
  private async named({ client, uri }: TreeDocument): Promise<SchemaChoice[]> {
    const declared = await client.features.schema.declared();
    const supplied = new Set([...this.memory.copies, ...inlineSchemas(uri)].map(([address]) => address));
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
    if (!(await vscode.window.showWarningMessage(inert(message), 'Choose a Local Copy…'))) return false;
    const file = await pickFile(`Local copy of ${name}`, beside);
    if (file) await this.store({ copies: [...new Map(this.memory.copies).set(address, file)] });
    return file !== undefined;
  }
}
