// Finds the files that a task declares as inputs. It reads no content.
import { basename } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { isTemporary } from '../../files/atomic-write.js';
import type { FileRoot } from '../../files/file-collection.js';
import { looksLikeGlob, refuseGlob } from '../../files/glob-paths.js';
import { displayPath, isWithin } from '../../files/paths.js';
import { compilePatterns, selectsPath } from '../../files/patterns.js';
import { statThroughLinks, walk, type Cancellation } from '../../files/walk.js';
import type { InputDeclaration } from '../../tasks/task-state.js';
import type { FoundFile } from './workspace.js';

/** One call of `inputs.file`, `dir`, `files` or `sources`. */
export interface InputGroup {
  readonly declaration: InputDeclaration;
  readonly roots: readonly FileRoot[];
  readonly files: readonly FoundFile[];
}

/** What the searches for one task's inputs share. */
export interface InputSearch {
  readonly fs: FileSystem;
  /** The root project's folder. */
  readonly rootDir: string;
  /** What the task or the library writes. It is no input unless it is named as one. */
  readonly skipped: readonly string[];
  readonly signal: Cancellation;
}

export async function listInputFiles(roots: readonly FileRoot[], search: InputSearch): Promise<FoundFile[]> {
  const { fs, rootDir } = search;
  const files: FoundFile[] = [];
  for (const root of roots) {
    const stat = await statThroughLinks(fs, root.path);
    if (!stat) {
      if (looksLikeGlob(root.path)) await refuseGlob(fs, root.path, 'input');
      continue;
    }

    const path = displayPath(rootDir, root.path);
    const isOutside = path === root.path;
    if (stat.type === 'directory') {
      files.push({ path, file: root.path, stat, portableName: isOutside ? '' : path });
      for (const found of await listBelow(root, search)) files.push(found);
    } else if (!root.patterns || selectsPath(await compilePatterns(root.patterns), basename(root.path))) {
      files.push({ path, file: root.path, stat, portableName: isOutside ? basename(root.path) : path });
    }
  }
  return files;
}

async function listBelow({ path: root, patterns }: FileRoot, search: InputSearch): Promise<FoundFile[]> {
  const { fs, rootDir, signal } = search;
  const skipped = search.skipped.filter((path) => isWithin(root, path));
  const entries = await walk(fs, root, {
    followSymlinks: true,
    matcher: patterns && (await compilePatterns(patterns)),
    skip: (file) => skipped.includes(file) || isTemporary(file),
    signal,
  });

  // A tree stands for its files alone, and the folders above the task's own outputs are of its own making.
  const isInputFolder = (folder: string): boolean => !patterns && !skipped.some((path) => isWithin(folder, path));
  const isOutside = !isWithin(rootDir, root);
  return entries
    .filter(({ file, stat }) => stat.type !== 'directory' || isInputFolder(file))
    .map(({ path: below, file, stat }) => {
      const path = displayPath(rootDir, file);
      return { path, file, stat, portableName: isOutside ? below : path };
    });
}

/** Whether the task declares sources, and they hold no file. */
export function lacksSources(groups: readonly InputGroup[]): boolean {
  const sources = groups.filter((group) => group.declaration.isSource);
  return sources.length > 0 && sources.every((group) => group.files.every((file) => file.stat.type === 'directory'));
}

export function checkRequiredInputs(groups: readonly InputGroup[]): void {
  for (const { declaration, roots, files } of groups) {
    const { mustBe } = declaration;
    if (!mustBe) continue;

    const types = new Map(files.map(({ file, stat }) => [file, stat.type]));
    const wrong = roots.find((root) => !root.patterns && types.get(root.path) !== mustBe);
    if (wrong) throw missingInput(wrong.path, mustBe, { exists: types.has(wrong.path) });
  }
}

function missingInput(path: string, mustBe: 'file' | 'directory', { exists }: { exists: boolean }): SlipwayError {
  const what = mustBe === 'file' ? 'file' : 'folder';
  const method = mustBe === 'file' ? 'inputs.file' : 'inputs.dir';
  const problem = exists ? `is not a ${what}` : 'does not exist';
  return new SlipwayError(
    'MISSING_INPUT',
    `The input ${what} '${path}' ${problem}. It was declared with ${method}; inputs.files accepts any path.`,
  );
}
