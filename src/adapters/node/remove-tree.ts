// Removes a path with all below it. Paths stay bytes, because a name that is not UTF-8 would not survive decoding.
import type { Dirent } from 'node:fs';
import { sep } from 'node:path';
import { isUint8Array } from 'node:util/types';
import { codeOf } from '../../errors/describe.js';
import { attempt } from './attempt.js';
import { isWindows } from './platform.js';
import { outlastingHolds } from './windows-files.js';

const fs = process.getBuiltinModule('node:fs');

const SEPARATOR = Buffer.from(sep);
const OWNER_MAY_ENTER = 0o100;

/** Makes one synchronous call, after a turn of the event loop if one is due. */
type Step = <T>(call: () => T) => Promise<T>;

interface Entry {
  readonly path: Buffer;
  readonly isFolder: boolean;
}

export async function removeTree({ path, isFolder }: Entry, step: Step): Promise<void> {
  const remove = (): Promise<void> => step(() => (isFolder ? fs.rmdirSync(path) : fs.unlinkSync(path)));
  try {
    if (isFolder) await empty(path, step);
    await (isWindows() ? outlastingHolds('delete', path, remove) : remove());
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

async function empty(folder: Buffer, step: Step): Promise<void> {
  try {
    for (const entry of await step(() => entriesOf(folder))) await removeTree(entry, step);
  } catch (error) {
    if (codeOf(error) !== 'EACCES' || !openToOwner(folder)) throw error;
    await empty(folder, step);
  }
}

/** Tells whether it had to. Modes from Windows leave folders that nobody can enter, and not to guard them. */
function openToOwner(folder: Buffer): boolean {
  const isOpen = (): boolean | undefined => attempt(() => (fs.lstatSync(folder).mode & OWNER_MAY_ENTER) !== 0);
  if (isOpen() !== false) return false;
  attempt(() => fs.chmodSync(folder, 0o700));
  return isOpen() === true;
}

function entriesOf(folder: Buffer): Entry[] {
  const entries: (Dirent<Buffer> | Uint8Array)[] = fs.readdirSync(folder, { withFileTypes: true, encoding: 'buffer' });
  return entries.map((entry) => {
    const path = Buffer.concat([folder, SEPARATOR, isUint8Array(entry) ? entry : entry.name]);
    // Bun gives only the names.
    const described = isUint8Array(entry) ? fs.lstatSync(path, { throwIfNoEntry: false }) : entry;
    return { path, isFolder: described?.isDirectory() ?? false };
  });
}
