// The files that a Node program names as its own.
import { basename } from 'node:path';
import { CopySpec } from '../../copy/copy-spec.js';
import { below, foldersAbove, parentOf } from '../../copy/entry-paths.js';
import type { FileCollection, FileRoot } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath, isWithin, relativePath } from '../../files/paths.js';
import type { FileDetails } from '../../files/patterns.js';
import type { BuildOutputs } from '../distribution/build-outputs.js';
import { treeAt } from '../program/links.js';
import { statNamed } from '../program/named-files.js';
import { pathInPackage } from './entry-files.js';
import { warnOfSecrets } from './secrets.js';

export interface Choice {
  /** The absolute path of the folder of the package.json. */
  readonly packageDir: string;
  readonly files: FileCollection;
  readonly outputs: BuildOutputs;
}

export interface Chosen {
  /** The paths in the package. */
  readonly files: string[];
  /** The absolute paths of the node_modules folders that lie beside some of that code, and were left out. */
  readonly leftOut: string[];
  readonly layout: CopySpec;
}

const CODE = /\.[cm]?[jt]s$/;

export async function chosenFiles(context: FileContext, { packageDir, files, outputs }: Choice): Promise<Chosen> {
  const roots = await files.roots(context);
  const chosen: Chosen = { files: [], leftOut: [], layout: new CopySpec() };
  for (const root of roots) {
    // The root of a tree need not exist.
    const stat = root.patterns ? await context.fs.stat(root.path) : await statNamed(context, 'files', root.path);
    const place = pathInPackage('Each of files', root.path, packageDir, context);
    if (stat?.type === 'directory') {
      const folder = await chosenFolder(context, root, outputs);
      chosen.files.push(...folder.files.map((path) => below(place, path)));
      chosen.leftOut.push(...folder.leftOut.filter((path) => !roots.some((other) => isWithin(path, other.path))));
      chosen.layout.with(folder.layout.into(place));

      const unnamed = folder.files.map((path) => childPath(root.path, path)).filter((file) => !isNamed(file, roots));
      warnOfSecrets(context, unnamed, 'Exclude it from files, or name it there.');
    } else {
      chosen.files.push(place);
      chosen.layout.from(treeAt(root.path, root.patterns), (file) => file.into(parentOf(place)));
    }
  }
  return chosen;
}

async function chosenFolder(context: FileContext, root: FileRoot, outputs: BuildOutputs): Promise<Chosen> {
  const { isOutput, isOnTheWay } = await outputs.below(root.path);
  const dependencyFolders = new Set<string>();
  function isLeftOut(file: FileDetails): boolean {
    if (file.name === 'node_modules') dependencyFolders.add(file.path);
    return file.name === 'node_modules' || isOutput(file);
  }

  const tree = treeAt(root.path, root.patterns);
  const found = await tree.matching({ exclude: [isLeftOut] }).paths(context);
  const files = found.map((file) => relativePath(root.path, file));

  const folders = new Set(files.flatMap(foldersAbove));
  const heldOnlyOutputs = (file: FileDetails): boolean =>
    file.isDirectory && isOnTheWay(file) && !folders.has(file.path);
  const withCode = new Set(files.filter((path) => CODE.test(path)).flatMap((path) => ['', ...foldersAbove(path)]));
  return {
    files,
    leftOut: [...dependencyFolders]
      .filter((path) => withCode.has(parentOf(path)))
      .map((path) => childPath(root.path, path)),
    layout: new CopySpec().from(tree).exclude(isLeftOut, heldOnlyOutputs),
  };
}

/** Whether a file is a source by itself, or an include ends in its name. */
function isNamed(file: string, roots: readonly FileRoot[]): boolean {
  const namesIt = (pattern: unknown): boolean => typeof pattern === 'string' && basename(pattern) === basename(file);
  return roots.some(
    ({ path, patterns = [] }) => path === file || patterns.some(({ includes }) => includes.some(namesIt)),
  );
}
