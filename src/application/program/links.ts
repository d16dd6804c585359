// Symlinks in the folders that a distribution takes over as they are.
import { dirname } from 'node:path';
import { CopySpec } from '../../copy/copy-spec.js';
import type { Draft } from '../../copy/draft.js';
import { parentOf } from '../../copy/entry-paths.js';
import { FileCollection, type FileRoot } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath, isWithin, relativePath } from '../../files/paths.js';
import { compilePatterns, type PatternSet } from '../../files/patterns.js';
import { realLocation, statThroughLinks, walk } from '../../files/walk.js';

export function treeAt(root: string, patterns: readonly PatternSet[] = []): FileCollection {
  let files = new FileCollection(root);
  for (const { includes, excludes } of patterns) files = files.matching({ include: includes, exclude: excludes });
  return files;
}

/** Leaves out the links that cannot be followed, which would otherwise fail the build. */
export function withoutBrokenLinks(spec: CopySpec): CopySpec {
  return spec.eachFile((file) => {
    const { type, settings } = file as Draft;
    if (type === 'symlink' && settings.symlinks !== 'preserve') file.exclude();
  });
}

/**
 * A folder whose links to its own content stay links, since a program such as `bin/npm` finds its files from where it
 * really is. Any other link is replaced by what it leads to, if that exists.
 */
export async function withInnerLinks(
  { path: root, patterns }: FileRoot,
  { fs, signal }: FileContext,
): Promise<CopySpec> {
  const realRoot = await realLocation(fs, root);
  const matcher = patterns && (await compilePatterns(patterns));
  const found = await walk(fs, root, { followSymlinks: false, matcher, signal });
  const selected = new Set(found.map(({ path }) => path));

  const spec = new CopySpec();
  const innerLinks = new Map<string, string>();
  for (const { path, file } of found.filter(({ stat }) => stat.type === 'symlink')) {
    const target = await statThroughLinks(fs, file);
    if (!target) continue;

    const real = await realLocation(fs, file);
    if (isWithin(realRoot, real) && (real === realRoot || selected.has(relativePath(realRoot, real)))) {
      innerLinks.set(path, relativePath(dirname(childPath(realRoot, path)), real) || '.');
    } else if (!isWithin(real, realRoot)) {
      const place = target.type === 'directory' ? path : parentOf(path);
      spec.with(withoutBrokenLinks(new CopySpec().from(file).into(place)));
    }
  }

  return spec.from(treeAt(root, patterns), (folder) => {
    folder.symlinks = 'preserve';
    folder.eachFile((file) => {
      const draft = file as Draft;
      draft.linkTarget = innerLinks.get(draft.sourcePath);
      if (draft.type === 'symlink' && draft.linkTarget === undefined) draft.exclude();
    });
  });
}
