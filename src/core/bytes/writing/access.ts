import { spawn, type StdioOptions } from 'node:child_process';
import type { Stats } from 'node:fs';
import * as fs from 'node:fs/promises';

/**
 * Gives a new file the owner, access list and extended attributes of the file that it is to replace. Node can neither
 * read nor write the last two, so GNU cp copies them. Without GNU cp, the old file must be written in place.
 */

const CP_PATHS = ['/usr/bin/cp', '/bin/cp', '/usr/bin/gnucp'];
/** The files are handed over as descriptors, so cp never sees a name that a user chose. */
const CP_ARGUMENTS = [
  ...['--attributes-only', '--preserve=all', '--preserve=xattr', '--no-preserve=timestamps,links'],
  ...['--dereference', '/proc/self/fd/3', '/proc/self/fd/4'],
];
/** NFS, SMB, CIFS, 9P and FUSE, by Linux's numbers. Their servers may keep rights that cp cannot see. */
const REMOTE_FILE_SYSTEMS = [0x6969, 0xfe534d42, 0xff534d42, 0x01021997, 0x65735546];

/** Resolves to what the program printed, or to undefined if it failed. */
function run(program: string, args: string[], descriptors: number[] = []): Promise<string | undefined> {
  const stdio: StdioOptions = ['ignore', 'pipe', 'ignore', ...descriptors];
  return new Promise<string | undefined>((resolve) => {
    const child = spawn(program, args, { stdio, env: {} });
    let printed = '';
    child.stdout?.on('data', (text: Buffer) => (printed += text.toString()));
    child.on('error', () => resolve(undefined)).on('close', (code) => resolve(code === 0 ? printed : undefined));
  }).catch(() => undefined);
}

let gnuCp: Promise<string | undefined> | undefined;

async function findGnuCp(): Promise<string | undefined> {
  for (const program of CP_PATHS) if ((await run(program, ['--version']))?.includes('GNU coreutils')) return program;
  return undefined;
}

/**
 * False if renaming the new file over the old one would change who has access, or break a hard link. The new file then
 * stays private to its owner.
 */
export async function copyAccess(oldFile: string, old: Stats, newFile: fs.FileHandle): Promise<boolean> {
  if (process.platform !== 'linux' || old.nlink > 1) return false;
  if (REMOTE_FILE_SYSTEMS.includes((await fs.statfs(oldFile)).type)) return false;
  const cp = await (gnuCp ??= findGnuCp());
  if (!cp) return false;
  await newFile.chown(old.uid, old.gid).catch(() => undefined);
  const { uid, gid } = await newFile.stat();
  const source = uid === old.uid && gid === old.gid && (await fs.open(oldFile, 'r').catch(() => undefined));
  if (!source) return false;
  const printed = await run(cp, CP_ARGUMENTS, [source.fd, newFile.fd]).finally(() => source.close());
  if (printed !== undefined && (await newFile.stat()).mode === old.mode) return true;
  await newFile.chmod(0o600).catch(() => undefined);
  return false;
}
