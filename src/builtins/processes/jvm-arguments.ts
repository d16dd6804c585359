// Fits the options and the classpath of a JVM into a command line.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { contentEntry } from '../../copy/copy-entry.js';
import { MANIFEST_PATH, writeManifest } from '../../jars/manifest.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { fitsCommandLine, joinSearchPath, withArgumentFile } from './java-tools.js';
import { majorVersionOf, versionOfTool } from './java-version.js';

const FIRST_WITH_ARGUMENT_FILES = 9;

interface JvmSetup {
  readonly options: readonly string[];
  readonly classpath: readonly string[];
}

/** What stands before the main class. */
export async function jvmArguments(context: TaskContext, java: string, setup: JvmSetup): Promise<string[]> {
  const { options, classpath } = setup;
  const all = [...options, ...(classpath.length > 0 ? ['-classpath', joinSearchPath(context, classpath)] : [])];
  if (fitsCommandLine(all)) return all;

  const version = majorVersionOf(await versionOfTool(context, java)) ?? Infinity;
  if (version >= FIRST_WITH_ARGUMENT_FILES) return withArgumentFile(context, all);
  return classpath.length > 0 ? [...options, '-classpath', await writeClasspathJar(context, classpath)] : all;
}

/** A jar that holds nothing but references to the classpath. */
async function writeClasspathJar(context: TaskContext, classpath: readonly string[]): Promise<string> {
  const { fs, archives } = context;
  const urls: string[] = [];
  for (const path of classpath) {
    const isFolder = (await fs.stat(path))?.type === 'directory';
    urls.push(pathToFileURL(path).href + (isFolder ? '/' : ''));
  }

  const jar = join(await context.temporaryDir(), 'classpath.jar');
  const manifest = contentEntry(MANIFEST_PATH, writeManifest([[['Class-Path', urls.join(' ')]]]));
  await fs.writeFile(jar, archives.zip([manifest], { timestamp: new Date(0), level: 0 }));
  return jar;
}
