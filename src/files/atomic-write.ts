// Writes a file aside and renames it, so that no reader finds a part of it.
import { basename, dirname, join } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';
import { uniqueToken } from '../bytes/digest.js';

/** A free name beside `path`, so on the same device, from which a rename is one step. */
export function temporarySibling(path: string): string {
  return join(dirname(path), `.slipway-${uniqueToken()}.tmp`);
}

/** Whether a path or name came from {@link temporarySibling}. Only a killed process leaves one behind. */
export function isTemporary(path: string): boolean {
  return path.endsWith('.tmp') && /^\.slipway-[0-9a-f]{12}\.tmp$/.test(basename(path));
}

/** Writes a file whole or not at all. What was there stays if `data` or the disk fails. */
export async function writeAtomically(
  fs: FileSystem,
  path: string,
  data: string | Uint8Array | AsyncIterable<Uint8Array>,
  options?: { mode?: number },
): Promise<void> {
  const temporary = temporarySibling(path);
  try {
    await fs.writeFile(temporary, data, options);
    await fs.rename(temporary, path);
  } catch (error) {
    await fs.remove(temporary).catch(() => undefined);
    throw error;
  }
}
