// Lays out a runtime that ships with the application.
import { join } from 'node:path';
import { invalidSetting } from '../../checks/values.js';
import { EXECUTABLE_MODE } from '../../copy/copy-entry.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import { walk } from '../../files/walk.js';
import type { Runtime } from '../../scripts/launch.js';
import { NODE } from '../../scripts/node-launch.js';
import { statNamed } from './named-files.js';

/** The folder of a bundled runtime, within the home. */
export const RUNTIME_DIR = 'runtime';

export async function runtimeLayout(source: FileSource, runtime: Runtime, context: FileContext): Promise<CopySpec> {
  const roots = await new FileCollection(source).roots(context);
  const paths = roots.map(({ path }) => path);
  if (paths.length === 1) {
    const path = paths[0]!;
    const { type } = await statNamed(context, 'bundledRuntime', path);
    const spec = new CopySpec().from(source).into(RUNTIME_DIR);
    // Node is one program. Java is nothing without the folders beside its own.
    if (type === 'file' && runtime === NODE) return asProgram(spec, path);
    if (type === 'directory' && (await holdsProgram(path, runtime, context))) return asFolder(spec, path, context);
  }

  const expected = `one folder that holds ${runtime.unixPath} or ${runtime.windowsPath}`;
  throw invalidSetting('bundledRuntime', expected, paths.map((path) => displayPath(context.dir, path)).join(', '));
}

async function holdsProgram(folder: string, { unixPath, windowsPath }: Runtime, { fs }: FileContext): Promise<boolean> {
  const stat = (await fs.stat(join(folder, unixPath))) ?? (await fs.stat(join(folder, windowsPath)));
  return Boolean(stat);
}

function asProgram(spec: CopySpec, program: string): CopySpec {
  return spec.eachFile((file) => {
    file.path = /\.exe$/i.test(program) ? NODE.windowsPath : NODE.unixPath;
    file.mode = EXECUTABLE_MODE;
  });
}

async function asFolder(spec: CopySpec, folder: string, { fs, signal }: FileContext): Promise<CopySpec> {
  // A system's JDK links to parts that are not installed, such as its sources.
  const found = await walk(fs, folder, { followSymlinks: true, signal });
  const dangling = new Set(found.filter(({ stat }) => stat.type === 'symlink').map(({ path }) => path));
  spec.exclude((file) => dangling.has(file.path));
  return spec.filesMatching(['bin/*', 'lib/jspawnhelper'], (file) => {
    file.mode = EXECUTABLE_MODE;
  });
}
