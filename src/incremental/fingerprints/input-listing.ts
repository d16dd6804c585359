// Finds the files that a task declares as inputs. It reads no content.
import { basename, dirname } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileRoot } from '../../files/file-collection.js';
import { refuseGlob } from '../../files/glob-paths.js';
import { ancestorsOf, displayPath, isWithin, relativePath } from '../../files/paths.js';
import type { PatternReview } from '../../files/pattern-review.js';
import { compilePatterns, selectsPath } from '../../files/patterns.js';
import type { Shadow, SourceSearch } from '../../files/source-search.js';
import { statThroughLinks } from '../../files/walk.js';
import type { InputDeclaration } from '../../tasks/task-state.js';
import type { FoundFile } from './file-state.js';

/** One call of `inputs.file`, `dir`, `files` or `sources`. */
export interface InputGroup {
  readonly declaration: InputDeclaration;
  readonly roots: readonly FileRoot[];
  readonly files: readonly FoundFile[];
  /** The task's own outputs that lie below the roots, and were left out. */
  readonly shadows: readonly Shadow[];
}

/** What the searches for one task's inputs share. */
export interface InputSearch {
  readonly fs: FileSystem;
  /** The root project's folder. */
  readonly rootDir: string;
  readonly homeDir: () => string;
  readonly folders: SourceSearch;
  readonly review: PatternReview;
}

export async function listInputGroup(
  { declaration, roots }: Pick<InputGroup, 'declaration' | 'roots'>,
  search: InputSearch,
): Promise<InputGroup> {
  const { fs, rootDir } = search;
  const files: FoundFile[] = [];
  const shadows: Shadow[] = [];
  for (const root of roots) {
    const stat = await statThroughLinks(fs, root.path);
    if (!stat) {
      await refuseGlob(fs, root, 'input');
      continue;
    }

    const matcher = root.patterns && (await compilePatterns(root.patterns, search.review));
    const isFolder = stat.type === 'directory';
    if (!isFolder && !selectsPath(matcher, basename(root.path))) continue;

    const path = displayPath(rootDir, root.path);
    const outsideName = path === root.path ? nameOfOutside(root.path, declaration, isFolder, search) : undefined;
    files.push({ path, file: root.path, stat, portableName: outsideName ?? path });
    if (!isFolder) continue;

    const found = await search.folders.below(root.path, { followSymlinks: true, matcher, entersNamedOutputs: true });
    for (const shadow of found.shadows) shadows.push(shadow);
    for (const { path: below, file, stat: entry } of found.entries) {
      // A tree stands for its files alone, and the folders above the task's own outputs are of its own making.
      if (entry.type === 'directory' && (root.patterns || found.ways.has(below))) continue;
      const shown = displayPath(rootDir, file);
      files.push({ path: shown, file, stat: entry, portableName: outsideName === undefined ? shown : below });
    }
  }
  return { declaration, roots, files, shadows };
}

/** The group of a task that has just searched for its files, so that none need be looked at again. */
export function groupOfFound(
  declaration: InputDeclaration,
  found: readonly Pick<FoundFile, 'file' | 'stat'>[],
  rootDir: string,
): InputGroup {
  const files = found.map(({ file, stat }) => {
    const path = displayPath(rootDir, file);
    return { path, file, stat, portableName: path === file ? basename(file) : path };
  });
  return { declaration, roots: found.map(({ file }) => ({ path: file, given: file })), files, shadows: [] };
}

/** How a cache key names a path outside the project, so that another checkout arrives at the same name. */
function nameOfOutside(
  path: string,
  { isPlaceless }: InputDeclaration,
  isFolder: boolean,
  search: InputSearch,
): string {
  if (isPlaceless) return isFolder ? '' : basename(path);

  const homeDir = search.homeDir();
  const common = ancestorsOf(search.rootDir).find((folder) => isWithin(folder, path));
  const isNeighbour = common !== undefined && common !== dirname(common) && common !== homeDir;
  if (isNeighbour) return relativePath(search.rootDir, path);
  return isWithin(homeDir, path) ? `~/${relativePath(homeDir, path)}` : path;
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
