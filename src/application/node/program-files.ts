// Chooses the files of a Node program's library folder: its own, and those of the packages that it needs.
import { join, sep } from 'node:path';
import { invalidSetting } from '../../checks/values.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { parentOf } from '../../copy/entry-paths.js';
import { FileCollection } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath, displayPath, isWithin, relativePath } from '../../files/paths.js';
import type { FileDetails, PatternSet } from '../../files/patterns.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { statNamed } from '../program/named-files.js';
import { findPackages, warnOfOtherPackage, type InstalledPackage } from './package-graph.js';
import { placePackages } from './package-layout.js';
import { publishedFiles } from './package-manifest.js';

interface NodeProgram {
  /** The absolute path of the folder of the package.json. */
  readonly packageDir: string;
  /** The files to start, by their paths in that folder. */
  readonly entryPaths: readonly string[];
  readonly files: FileCollection;
}

export async function programFiles(program: NodeProgram, context: FileContext): Promise<CopySpec> {
  const { packageDir, entryPaths } = program;
  const root = await findPackages(context, packageDir);
  const spec = new CopySpec().from(join(packageDir, 'package.json'));
  for (const path of entryPaths) {
    const entryFile = childPath(packageDir, path);
    await warnOfOtherPackage(context, entryFile, root);
    spec.from(entryFile, (entry) => entry.into(parentOf(path)));
  }
  await addChosenFiles(spec, program, context);
  addPackages(spec, root, context);
  return spec;
}

/** The way from the package's folder to the absolute `path`, which the setting gave. */
export function pathInPackage(setting: string, path: string, packageDir: string, { dir }: FileContext): string {
  if (!isWithin(packageDir, path)) {
    throw invalidSetting(setting, `within packageDir ('${displayPath(dir, packageDir)}')`, displayPath(dir, path));
  }
  return relativePath(packageDir, path);
}

async function addChosenFiles(spec: CopySpec, { packageDir, files }: NodeProgram, context: FileContext): Promise<void> {
  for (const { path: root, patterns } of await files.roots(context)) {
    // The root of a tree need not exist.
    const stat = patterns ? await context.fs.stat(root) : await statNamed(context, 'files', root);
    const path = pathInPackage('Each of files', root, packageDir, context);
    spec.from(tree(root, patterns ?? []), (chosen) => {
      chosen.into(stat?.type === 'file' ? parentOf(path) : path);
      chosen.exclude((file) => file.name === 'node_modules' || isLitter(file, root, context));
    });
  }
}

function addPackages(spec: CopySpec, root: InstalledPackage, context: FileContext): void {
  for (const { source, path } of placePackages(root)) {
    // A linked package is still in its working folder, among files that would never be published.
    const isLinked = !source.dir.split(sep).includes('node_modules');
    const patterns = isLinked ? [publishedFiles(source.manifest)] : [];
    spec.from(tree(source.dir, patterns), (installed) => {
      installed.into(path);
      installed.exclude((file) => file.path === 'node_modules' || isLitter(file, source.dir, context));
    });
  }
}

/** A folder may hold the project itself, whose outputs must not feed its next build. */
function isLitter({ name, path, isDirectory }: FileDetails, root: string, { task }: Partial<TaskContext>): boolean {
  if (name === '.git' || name === '.slipway') return true;
  return isDirectory && childPath(root, path) === task?.project?.buildDir;
}

function tree(root: string, patterns: readonly PatternSet[]): FileCollection {
  let files = new FileCollection(root);
  for (const { includes, excludes } of patterns) files = files.matching({ include: includes, exclude: excludes });
  return files;
}
