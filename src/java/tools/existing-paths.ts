import type { FileCollection } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';

/** A source set without classes or resources has no folder for them, and Java's tools complain of a missing one. */
export async function existingPaths(context: FileContext, files: FileCollection): Promise<string[]> {
  const existing: string[] = [];
  for (const path of await files.paths(context)) {
    if (await context.fs.stat(path)) existing.push(path);
  }
  return existing;
}
