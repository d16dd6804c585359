import { basename, join } from 'node:path';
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
  const { fs, signal, dir } = context;
  const { unixPath, windowsPath } = runtime;
  const paths = (await new FileCollection(source).roots(context)).map((root) => root.path);
  const [path] = paths;
  const stat = paths.length === 1 ? await statNamed(context, 'bundledRuntime', path!) : undefined;
  const spec = new CopySpec().from(source).into(RUNTIME_DIR);
  // Node is one program. Java is nothing without the folders beside its own.
  if (stat?.type === 'file' && runtime === NODE) {
    return spec.eachFile((file) =>
      Object.assign(file, { path: /\.exe$/i.test(basename(path!)) ? windowsPath : unixPath, mode: EXECUTABLE_MODE }),
    );
  }
  if (
    stat?.type !== 'directory' ||
    !((await fs.stat(join(path!, unixPath))) ?? (await fs.stat(join(path!, windowsPath))))
  ) {
    throw invalidSetting(
      'bundledRuntime',
      `one folder that holds ${unixPath} or ${windowsPath}`,
      paths.map((other) => displayPath(dir, other)).join(', '),
    );
  }
  // A system's JDK links to parts that are not installed, such as its sources.
  const dangling = new Set(
    (await walk(fs, path!, { followSymlinks: true, signal }))
      .filter((entry) => entry.stat.type === 'symlink')
      .map((entry) => entry.path),
  );
  return spec
    .exclude((file) => dangling.has(file.path))
    .filesMatching(['bin/*', 'lib/jspawnhelper'], (file) => (file.mode = EXECUTABLE_MODE));
}
