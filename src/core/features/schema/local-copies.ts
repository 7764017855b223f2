import * as fs from 'node:fs';
import * as path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/**
 * Finds a file on disk for a schema reference that resolves to a remote URI, since schemas are never fetched. `load.ts`
 * calls it.
 */

/** A schema file, and the URI that its `$id` gives it. */
export interface LocalSchema {
  file: string;
  declaredUri: string;
}

function existingFile(reference: string, beside: string): string | undefined {
  try {
    const file = fileURLToPath(new URL(reference, pathToFileURL(beside)));
    return fs.statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

/** The file that a relative reference leads to from the file `holder`. Undefined if it is absolute or finds no file. */
export function fileBeside(reference: string, holder: string): string | undefined {
  return /^(?:[a-z][\w+.-]*:|\s*[/\\])/i.test(reference) ? undefined : existingFile(reference, holder);
}

/**
 * The file for a URI, if the folders around a local schema mirror those around the schema's declared URI. The search
 * goes up only through folders that have the same name in both, so that an unrelated file is not taken for a schema.
 *
 * Example: if `/repo/v1/a.json` declares `https://example.com/v1/a.json`, then `https://example.com/common/b.json` is
 * looked for at `/repo/common/b.json`.
 */
export function mirroredFile(uri: string, { file, declaredUri }: LocalSchema): string | undefined {
  const remote = declaredUri.split('/').slice(0, -1);
  const local = pathToFileURL(path.dirname(file)).href.split('/');
  for (let up = './'; remote.length > 0; up += '../') {
    const folder = `${remote.join('/')}/`;
    if (uri.startsWith(folder)) return existingFile(up + uri.slice(folder.length), file);
    if (remote.length <= 3 || remote.pop() !== local.pop()) break;
  }
  return undefined;
}
