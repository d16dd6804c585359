// Where files behave otherwise on Windows: other programs can hold them, and links are of two kinds.
import { win32 } from 'node:path';
import { codeOf } from '../../errors/describe.js';
import { attempt } from './attempt.js';
import { isWindows } from './platform.js';

const fs = process.getBuiltinModule('node:fs');

/** A scanner or an indexer opens each new file for a moment. A folder is not empty until they have closed its files. */
const WHILE_HELD: readonly unknown[] = ['EPERM', 'EACCES', 'EBUSY', 'ENOTEMPTY'];
/** Five seconds in all. */
const PAUSES_MS = [10, 20, 40, 80, 150, 200, 500, 500, 500, 1000, 1000, 1000];
const WRITABLE = 0o200;

/** Makes a change to `path` again and again while it is refused. As on Unix, it is no obstacle to be read-only. */
export async function outlastingHolds(
  verb: 'replace' | 'delete',
  path: string | Buffer,
  change: () => Promise<void>,
): Promise<void> {
  let readOnlyMode: number | undefined;
  for (let tries = 0; ; tries++) {
    try {
      return await change();
    } catch (error) {
      const found = attempt(() => fs.lstatSync(path));
      const isOntoFolder = verb === 'replace' && found?.isDirectory();
      if (!WHILE_HELD.includes(codeOf(error)) || isOntoFolder) throw error;

      if (tries === PAUSES_MS.length) {
        if (readOnlyMode !== undefined) attempt(() => fs.chmodSync(path, readOnlyMode!));
        throw withHint(error, 'Another program may hold it open');
      }
      if (found && !found.isSymbolicLink() && !(found.mode & WRITABLE)) {
        readOnlyMode = found.mode;
        attempt(() => fs.chmodSync(path, found.mode | WRITABLE));
      }
    }
    await new Promise((resolve) => setTimeout(resolve, PAUSES_MS[tries]));
  }
}

export function makeLink(target: string, path: string, kind: 'file' | 'dir' | undefined): void {
  try {
    // Given no kind, Node looks at what the target is just now.
    fs.symlinkSync(target, path, kind);
  } catch (error) {
    const lacksRight = isWindows() && codeOf(error) === 'EPERM';
    throw lacksRight
      ? withHint(error, 'Windows makes symlinks only in Developer Mode, or for an administrator')
      : error;
  }
}

/** A relative link may go into an archive or a cache, and so to Unix. */
export function portableLinkText(text: string): string {
  return isWindows() && !win32.isAbsolute(text) ? text.replaceAll('\\', '/') : text;
}

function withHint(error: unknown, hint: string): unknown {
  (error as Error).message += `. ${hint}.`;
  return error;
}
