// Compiles only the sources that have changed. That gives the classes of a clean build if what they offer is the same.
import { basename, join } from 'node:path';
import { codeOf } from '../../errors/describe.js';
import { compareText, displayPath } from '../../files/paths.js';
import { walk } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { apiOf, parameterNamesIn } from '../classes/class-api.js';
import { FLAGS, isAnonymousOrLocal, type ClassFile } from '../classes/class-file.js';
import { ClassFolder, sourceOf } from './class-folder.js';
import type { ToolRun } from './source-tool.js';

interface Recompilation {
  readonly destination: string;
  readonly sources: readonly string[];
  readonly changed: readonly string[];
  /** Compiles against the classes in the destination. */
  readonly compile: (run: Pick<ToolRun, 'options' | 'sources' | 'onWarning'>) => Promise<void>;
}

/** Classes that have been compiled, but are not in place yet. */
interface Batch {
  readonly folder: ClassFolder;
  /** Those of the changed sources. */
  readonly classes: readonly ClassFile[];
  readonly warnings: readonly string[];
}

/** The option's names in JDK 8 and later. With it, javac checks no more classes once one has an error. */
const STOP_AT_ERROR = ['-XDshouldStopPolicyIfError=INIT', '-XDshould-stop.ifError=INIT'];

/** Says why all sources must be compiled. The destination has not been touched. */
export class Doubt extends Error {}

/** The sources that have been edited. It throws if anything else has changed. */
export async function changedAmong(context: TaskContext, sources: readonly string[]): Promise<readonly string[]> {
  if (sources.some((source) => basename(source) === 'module-info.java')) throw new Doubt('they form a module');
  const { incremental, added, changed, removed } = await context.inputChanges();
  if (!incremental) throw new Doubt('there is no earlier result to build on');

  const known = new Set(sources);
  const other = [...added, ...removed, ...changed.filter((file) => !known.has(file))][0];
  if (other === undefined && changed.length > 0) return changed;
  const example = other === undefined ? '' : `, such as ${displayPath(context.dir, other)}`;
  throw new Doubt(`more has changed than the text of sources${example}`);
}

export async function recompile(context: TaskContext, job: Recompilation): Promise<void> {
  const { fs, dir, logger } = context;
  const destination = new ClassFolder(fs, job.destination);
  const before = await classesOf(destination, job, dir);

  const companions = await supertypeSourcesFor(before, destination, job);
  let batch = await compileAside(context, job, companions);
  if (offerOf(batch.classes) !== offerOf(before)) throw new Doubt('what the changed sources offer has changed');
  const needed = await supertypeSourcesFor(batch.classes, destination, job);
  const compiled = [...job.changed, ...companions];
  if (needed.some((source) => !compiled.includes(source))) batch = await compileAside(context, job, needed);

  context.signal.throwIfAborted();
  const names = new Set(batch.classes.map(({ name }) => name));
  for (const { name } of before.filter((old) => !names.has(old.name))) await fs.remove(destination.fileOf(name));
  for (const name of names) await fs.copyFile(batch.folder.fileOf(name), destination.fileOf(name));
  for (const warning of batch.warnings) logger.warn(warning);
}

async function compileAside(context: TaskContext, job: Recompilation, companions: readonly string[]): Promise<Batch> {
  const { fs, signal } = context;
  const dir = join(await context.temporaryDir(), 'classes');
  await fs.remove(dir);
  await fs.mkdir(dir);

  const wanted = new Set([...job.changed, ...companions]);
  const sources = job.sources.filter((source) => wanted.has(source));
  const warnings: string[] = [];
  try {
    await job.compile({ sources, options: ['-d', dir], onWarning: (text) => warnings.push(text) });
  } catch (error) {
    if (codeOf(error) === 'COMPILATION_FAILED') await confirmErrors(job, sources, dir);
    throw error;
  }

  const folder = new ClassFolder(fs, dir);
  const classes: ClassFile[] = [];
  for (const { path } of await walk(fs, dir, { followSymlinks: false, signal })) {
    const classFile = path.endsWith('.class') ? await folder.find(path.slice(0, -'.class'.length)) : undefined;
    if (classFile && job.changed.includes(certainSourceOf(classFile, job.sources))) classes.push(classFile);
  }
  return { folder, classes, warnings };
}

/** An error may be due to classes that the edit has outdated. It throws unless there is one among all sources too. */
async function confirmErrors(job: Recompilation, failed: readonly string[], dir: string): Promise<void> {
  const sources = [...new Set([...failed, ...job.sources])];
  if (sources.length === failed.length) return;
  try {
    await job.compile({ sources, options: [...STOP_AT_ERROR, '-d', dir], onWarning: () => undefined });
  } catch (error) {
    if (codeOf(error) === 'COMPILATION_FAILED') return;
    throw error;
  }
  throw new Doubt('the changed sources do not compile against the old classes');
}

async function classesOf(folder: ClassFolder, { sources, changed }: Recompilation, dir: string): Promise<ClassFile[]> {
  const classes: ClassFile[] = [];
  for (const source of changed) {
    const named = await folder.classesNamedAfter(source);
    const own = named.filter((classFile) => certainSourceOf(classFile, sources) === source);
    if (own.length === 0) throw new Doubt(`the classes of ${displayPath(dir, source)} cannot be told`);
    classes.push(...own);
  }
  return classes;
}

/**
 * javac writes bridge methods and the constructors of anonymous classes a little differently if it has the supertypes
 * as classes, and not as sources. So those sources are compiled along.
 */
async function supertypeSourcesFor(
  classes: readonly ClassFile[],
  destination: ClassFolder,
  { sources }: Recompilation,
): Promise<string[]> {
  const hasBridges = ({ methods }: ClassFile): boolean => methods.some(({ flags }) => flags & FLAGS.bridge);
  const sensitive = classes.filter((classFile) => isAnonymousOrLocal(classFile.name) || hasBridges(classFile));

  const found = new Set<string>();
  // The loop also visits what it adds, and so reaches every ancestor.
  const supertypes = new Set(sensitive.flatMap((classFile) => classFile.supertypes));
  for (const name of supertypes) {
    const supertype = await destination.find(name);
    if (!supertype) continue;
    found.add(certainSourceOf(supertype, sources));
    for (const next of supertype.supertypes) supertypes.add(next);
  }
  return [...found];
}

function certainSourceOf(classFile: ClassFile, sources: readonly string[]): string {
  const source = sourceOf(classFile, sources);
  if (source === undefined) throw new Doubt(`the source of the class ${basename(classFile.name)} cannot be told`);
  return source;
}

function offerOf(classes: readonly ClassFile[]): string {
  const named = classes.filter(({ name }) => !isAnonymousOrLocal(name));
  const offers = named.map((classFile) => JSON.stringify([apiOf(classFile), parameterNamesIn(classFile)]));
  return offers.sort(compareText).join('\n');
}
