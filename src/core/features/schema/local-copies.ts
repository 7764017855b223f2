import * as fs from 'node:fs';
import * as path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** A schema file, and the address that its `$id` gives it. */
export interface LocalSchema {
  file: string;
  address: string;
}

function existingFile(reference: string, beside: string): string | undefined {
  try {
    const file = fileURLToPath(new URL(reference, pathToFileURL(beside)));
    return fs.statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

/** The file that a relative reference, as it is written, leads to from the file that holds it. */
export function fileBeside(reference: string, holder: string): string | undefined {
  return /^(?:[a-z][\w+.-]*:|\s*[/\\])/i.test(reference) ? undefined : existingFile(reference, holder);
}

/**
 * The file for an address, if the folders around a local schema mirror those around its own address. The search goes
 * up only through folders that have the same name in both, so that an unrelated file is not taken for a schema.
 */
export function mirroredFile(uri: string, { file, address }: LocalSchema): string | undefined {
  const remote = address.split('/').slice(0, -1);
  const local = pathToFileURL(path.dirname(file)).href.split('/');
  for (let up = './'; remote.length > 0; up += '../') {
    const folder = `${remote.join('/')}/`;
    if (uri.startsWith(folder)) return existingFile(up + uri.slice(folder.length), file);
    if (remote.length <= 3 || remote.pop() !== local.pop()) break;
  }
  return undefined;
}
