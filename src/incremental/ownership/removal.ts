// Removes a task's files, and keeps those that may be somebody else's.
import { dirname, join } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { uniqueToken } from '../../bytes/digest.js';
import { show } from '../../errors/describe.js';
import type { Logger } from '../../files/file-context.js';
import { childPath, displayPath, relativePath } from '../../files/paths.js';
import type { FoundFile } from '../fingerprints/file-state.js';
import type { Workspace } from '../fingerprints/workspace.js';
import { OutputIndex, type Output } from '../outputs/outputs.js';

const MOST_FILES_NAMED = 3;

/** Removes files, and folders that are then empty, within the outputs. It never reaches through a symlink there. */
export async function removeOutputFiles(
  fs: FileSystem,
  outputs: readonly Output[],
  files: readonly string[],
): Promise<void> {
  const index = new OutputIndex(outputs);
  const innermostFirst = files.toSorted().reverse();
  for (const file of innermostFirst) {
    const root = index.holding(file)?.path;
    const stat = root === undefined ? undefined : await fs.lstat(file);
    if (!stat || (await isBeyondLink(fs, root!, file))) continue;
    if (stat.type !== 'directory' || (await fs.readdir(file)).length === 0) await fs.remove(file);
  }
}

async function isBeyondLink(fs: FileSystem, root: string, file: string): Promise<boolean> {
  if (file === root) return false;
  const folder = dirname(file);
  return (await fs.realpath(folder)) !== childPath(await fs.realpath(root), relativePath(root, folder));
}

/** Keeps a copy of files that must make way, although nothing shows that the task wrote them. */
export async function keepCopies(workspace: Workspace, files: readonly FoundFile[], logger: Logger): Promise<void> {
  const regular = files.filter(({ stat }) => stat.type === 'file');
  if (regular.length === 0) return;

  const folder = join(workspace.stateDir, 'replaced', uniqueToken());
  for (const { path, file } of regular) await workspace.fs.copyFile(file, join(folder, path.replace(':', '')));
  const place = show(displayPath(workspace.dir, folder));
  logger.lifecycle(`No recorded run made ${listOf(regular)}, so the old content is kept in ${place}.`);
}

/** For a message. */
export function listOf(files: readonly { readonly path: string }[]): string {
  const named = files.slice(0, MOST_FILES_NAMED).map(({ path }) => show(path));
  const rest = files.length - named.length;
  return named.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
