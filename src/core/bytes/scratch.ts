import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';

/** A temporary file whose name is removed at once, so no other user can open it, and not even a crash leaves it behind. */
export function openScratch(): number {
  const file = path.join(os.tmpdir(), `nested-tree-${randomUUID()}`);
  const descriptor = fs.openSync(file, 'wx+', 0o600);
  fs.unlinkSync(file);
  return descriptor;
}
