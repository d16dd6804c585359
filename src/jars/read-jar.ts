// Lists and reads the files of a jar, or of a folder of classes.
import type { FileContext } from '../files/file-context.js';
import { walk } from '../files/walk.js';
import { listZip, type JarContent, type JarMember } from './zip-reader.js';

export function isArchiveName(path: string): boolean {
  return /\.(jar|zip)$/i.test(path);
}

/** As on a classpath, a missing path has no content, and nor has a file of another kind, such as a native library. */
export async function readJar(context: FileContext, path: string): Promise<JarContent> {
  const stat = await context.fs.stat(path);
  if (!stat) return new Map();
  if (stat.type === 'directory') return listFolder(context, path);

  const bytes = await context.fs.readFile(path);
  try {
    return listZip(path, bytes);
  } catch (error) {
    if (isArchiveName(path)) throw error;
    return new Map();
  }
}

/** Every file on a classpath. Of those with one path, it has the first, as Java does. */
export async function readClasspath(context: FileContext, classpath: readonly string[]): Promise<JarContent> {
  const members = new Map<string, JarMember>();
  for (const path of classpath.toReversed()) {
    for (const [name, member] of await readJar(context, path)) members.set(name, member);
  }
  return members;
}

async function listFolder({ fs, signal }: FileContext, folder: string): Promise<JarContent> {
  const entries = await walk(fs, folder, { followSymlinks: true, signal });
  const files = entries.filter(({ stat }) => stat.type === 'file');
  return new Map(files.map(({ path, stat, file }) => [path, { size: stat.size, read: () => fs.readFile(file) }]));
}
