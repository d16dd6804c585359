// The modes in a cache entry. Windows has only a read-only flag, which Node shows as 0o666 or 0o444, for folders too.
import { show } from '../../errors/describe.js';
import { badEntry, type Manifest, type ManifestItem } from './cache-entry.js';

const NEEDED_BY_OWNER = { directory: 0o500, file: 0o400, symlink: 0 };

/** Version 0.1 stored them as Node showed them. No Unix folder has such a mode. */
export function hasWindowsModes({ outputs }: Manifest): boolean {
  return outputs.flat().some(({ type, mode }) => type === 'directory' && (mode === 0o666 || mode === 0o444));
}

/** Folders can be entered, and only the owner may write. */
export function withUnixModes({ key, outputs }: Manifest): Manifest {
  const modeOf = ({ type, mode }: ManifestItem): number => (type === 'directory' ? 0o755 : mode & 0o755);
  return { key, outputs: outputs.map((items) => items.map((item) => ({ ...item, mode: modeOf(item) }))) };
}

export function checkModes({ outputs }: Manifest): void {
  for (const { path, type, mode } of outputs.flat()) {
    const needed = NEEDED_BY_OWNER[type];
    if ((mode & needed) !== needed) {
      throw badEntry(`its owner could not read ${show(path)}, with mode 0o${mode.toString(8)}`);
    }
  }
}
