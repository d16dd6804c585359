import { dirname, join } from 'node:path';
import { uniqueToken } from './digest.js';
import type { FileSystem } from './file-system.js';

/** A free name beside `path`, so on the same device, from which a rename is one step. */
export function temporarySibling(path: string): string {
  return join(dirname(path), `.slipway-${uniqueToken()}.tmp`);
}

/** Whether a name came from {@link temporarySibling}. Only a killed process leaves one behind. */
export function isTemporaryName(name: string): boolean {
  return /^\.slipway-[0-9a-f]{12}\.tmp$/.test(name);
}

/** Writes a file whole or not at all. What was there stays if `data` or the disk fails. */
export async function writeAtomically(fs: FileSystem, path: string, data: string | Uint8Array | AsyncIterable<Uint8Array>, options?: { mode?: number }): Promise<void> {
  const temporary = temporarySibling(path);
  try {
    await fs.writeFile(temporary, data, options);
    await fs.rename(temporary, path);
  } catch (error) {
    await fs.remove(temporary).catch(() => undefined);
    throw error;
  }
}
