// Tells which files in a task's outputs the task also reads.
import type { InputGroup } from '../fingerprints/input-listing.js';
import { stampOf, type FoundFile } from '../fingerprints/file-state.js';
import { isInBuildFolder, type Owner } from './ownership.js';

/**
 * A source is an input, by whatever path or link it was reached. Outside the build folder, so is a file that would be
 * one if the search had not left the task's outputs out.
 */
export function sourceTest(owner: Owner, groups: readonly InputGroup[]): (file: FoundFile) => boolean {
  const shadows = groups.flatMap((group) => group.shadows).filter(({ output }) => !isInBuildFolder(owner, output));
  let inputs: Set<string> | undefined;
  return (file) => {
    if (file.stat.type === 'directory') return false;
    inputs ??= new Set(groups.flatMap((group) => group.files.map(identityOf)));
    return inputs.has(identityOf(file)) || shadows.some((shadow) => shadow.sourceOf(file.file) !== undefined);
  };
}

/** An adapter may have no inode numbers. */
function identityOf({ file, stat }: FoundFile): string {
  return stat.ino ? `${stat.dev} ${stampOf(stat)}` : file;
}
