// Tells `javac` and `javadoc` where to look for classes, modules and further sources.
import { basename, join } from 'node:path';
import { joinSearchPath } from '../../builtins/processes/java-tools.js';
import type { FileCollection } from '../../files/file-collection.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { modulesAmong } from '../../jars/module-path.js';
import { existingPaths } from '../tools/existing-paths.js';

export async function searchPathOptions(
  context: TaskContext,
  classpath: FileCollection,
  sources: readonly string[],
): Promise<string[]> {
  const { fs } = context;
  const paths = await existingPaths(context, classpath);
  const moduleInfo = sources.find((path) => basename(path) === 'module-info.java');
  const modules = moduleInfo === undefined ? [] : await modulesAmong(context, paths, await fs.readText(moduleInfo));
  const others = paths.filter((path) => !modules.includes(path));

  // Given no paths, the tools search the working folder for classes, and the class path for sources.
  const emptyFolder = join(await context.temporaryDir(), 'empty');
  await fs.mkdir(emptyFolder);

  const options = ['-classpath', joinSearchPath(context, others.length > 0 ? others : [emptyFolder])];
  if (modules.length > 0) options.push('--module-path', joinSearchPath(context, modules));
  if (moduleInfo === undefined) options.push('-sourcepath', emptyFolder);
  return options;
}
