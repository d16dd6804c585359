// Finds the files that a task declares as inputs. It reads no content.
import { basename } from 'node:path';
import { isTemporary } from '../../files/atomic-write.js';
import type { FileSystem } from '../../adapters/file-system.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileRoot } from '../../files/file-collection.js';
import { looksLikeGlob, refuseGlob } from '../../files/glob-paths.js';
import { displayPath, isWithin } from '../../files/paths.js';
import { compilePatterns, selectsPath } from '../../files/patterns.js';
import { statThroughLinks, walk, type Cancellation } from '../../files/walk.js';
import type { InputDeclaration } from '../../tasks/task-state.js';
import type { FoundFile, Workspace } from './workspace.js';

/** One call of `inputs.file`, `dir`, `files` or `sources`. */
export interface InputGroup {
  readonly declaration: InputDeclaration;
  readonly roots: readonly FileRoot[];
  readonly files: readonly FoundFile[];
}

/** Lists the files below `roots`. What the task itself writes, `own`, is no input of it unless it is named as one. */
export async function listInputFiles(
  roots: readonly FileRoot[],
  own: readonly string[],
  workspace: Workspace,
  fs: FileSystem,
  signal: Cancellation,
): Promise<FoundFile[]> {
  const files: FoundFile[] = [];
  for (const { path: root, patterns } of roots) {
    const stat = await statThroughLinks(fs, root);
    if (!stat && looksLikeGlob(root)) await refuseGlob(fs, root, 'input');
    if (!stat) continue;
    const matcher = patterns && (await compilePatterns(patterns));
    const shown = displayPath(workspace.dir, root);
    const isOutside = shown === root;
    if (stat.type !== 'directory') {
      if (selectsPath(matcher, basename(root))) {
        files.push({ path: shown, file: root, stat, portableName: isOutside ? basename(root) : shown });
      }
      continue;
    }
    files.push({ path: shown, file: root, stat, portableName: isOutside ? '' : shown });
    const ownBelow = [workspace.stateDir, ...own].filter((path) => isWithin(root, path));
    const skip = (file: string): boolean => ownBelow.includes(file) || isTemporary(file);
    for (const entry of await walk(fs, root, { followSymlinks: true, matcher, skip, signal })) {
      // A tree stands for its files alone, and the folders above the task's own outputs are of its own making.
      if (entry.stat.type === 'directory' && (patterns || ownBelow.some((path) => isWithin(entry.file, path)))) {
        continue;
      }
      const path = displayPath(workspace.dir, entry.file);
      files.push({ path, file: entry.file, stat: entry.stat, portableName: isOutside ? entry.path : path });
    }
  }
  return files;
}

/** Whether the task declares sources, and they hold no file. */
export function lacksSources(groups: readonly InputGroup[]): boolean {
  const sources = groups.filter((group) => group.declaration.isSource);
  return sources.length > 0 && sources.every((group) => group.files.every((file) => file.stat.type === 'directory'));
}

export function checkRequiredInputs(groups: readonly InputGroup[]): void {
  for (const {
    declaration: { mustBe },
    roots,
    files,
  } of groups) {
    if (!mustBe) continue;
    // A folder comes before its content, so one root needs no more than the first.
    const types = new Map((roots.length === 1 ? files.slice(0, 1) : files).map(({ file, stat }) => [file, stat.type]));
    const wrong = roots.find((root) => !root.patterns && types.get(root.path) !== mustBe);
    if (!wrong) continue;
    const [what, method] = mustBe === 'file' ? ['file', 'inputs.file'] : ['folder', 'inputs.dir'];
    const problem = types.has(wrong.path) ? `is not a ${what}` : 'does not exist';
    throw new SlipwayError(
      'MISSING_INPUT',
      `The input ${what} '${wrong.path}' ${problem}. It was declared with ${method}; inputs.files accepts any path.`,
    );
  }
}
