// Resolves the classpaths of a project, and holds them to its lock file.
import { missingFile } from '../../application/program/named-files.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { inClasspathOrder } from '../../maven/resolution/classpath-order.js';
import { fetchFiles } from '../../maven/resolution/fetch-files.js';
import type { DependencyGraph } from '../../maven/resolution/graph.js';
import {
  checkDigests,
  checkVersions,
  noteOnAge,
  versionsIn,
  writeLock,
  type Lock,
} from '../../maven/resolution/lock-file.js';
import type { ModuleFinder } from '../../maven/resolution/module-finder.js';
import { resolveGraph } from '../../maven/resolution/resolve.js';
import { CURRENT_RULES } from '../../maven/resolution/rule-sets.js';
import { planClasspath, type ClasspathDefinition, type ClasspathPlan } from './classpath-plan.js';
import type { JavaProject } from './java-project.js';
import { sessionOf, type Session } from './session.js';

/** One classpath of a project, within a run. */
interface Classpath {
  readonly session: Session;
  readonly java: JavaProject;
  readonly definition: ClasspathDefinition;
}

interface Resolution {
  readonly plan: ClasspathPlan;
  readonly finder: ModuleFinder;
  readonly graph: DependencyGraph;
}

/** The dependencies on a classpath. Planning sees the tasks that build them, and downloads nothing. */
export function classpathFiles(java: JavaProject, definition: ClasspathDefinition): FileCollection {
  const files = FileCollection.deferred(async (context) => {
    const session = sessionOf(context, java);
    const fetchAll = (): Promise<FileSource[]> => fetchClasspath(context, { session, java, definition });
    const sources = await session.classpaths.get(context, definition, fetchAll);
    return new FileCollection(sources).paths(context);
  });
  return files.builtBy(() => planClasspath(java, definition).files.values());
}

/** The graph of a classpath, for a report. It takes the locked versions, but need not match the lock. */
export async function classpathGraph(
  context: FileContext,
  java: JavaProject,
  definition: ClasspathDefinition,
): Promise<DependencyGraph> {
  const session = sessionOf(context, java);
  const lock = await session.lockOf(context, java);
  const { graph } = await resolveClasspath(context, { session, java, definition }, lock);
  return graph;
}

/** Resolves the classpaths as if there were no lock file, and writes one. */
export async function lockClasspaths(
  context: FileContext,
  java: JavaProject,
  definitions: readonly ClasspathDefinition[],
): Promise<void> {
  const session = sessionOf(context, java);
  const lock = {
    path: java.lockFile(),
    classpaths: new Map<string, Map<string, string>>(),
    sha256: new Map<string, string>(),
  };

  for (const definition of definitions) {
    const { finder, graph } = await resolveClasspath(context, { session, java, definition });
    const versions = versionsIn(graph);
    if (versions.size > 0) lock.classpaths.set(definition.name, versions);

    const fetched = await fetchFiles(context, finder, graph);
    for (const file of [...fetched.values()].flat()) lock.sha256.set(file.name, await file.sha256());
  }

  await writeLock(context.fs, lock);
  session.forgetLocks();
}

async function fetchClasspath(context: FileContext, classpath: Classpath): Promise<FileSource[]> {
  const { session, java, definition } = classpath;
  const lock = await session.lockOf(context, java);
  const { plan, finder, graph } = await resolveClasspath(context, classpath, lock);
  if (lock) checkVersions(lock, definition.name, graph);

  const fetched = await fetchFiles(context, finder, graph);
  if (lock) await checkDigests(lock, [...fetched.values()].flat());
  for (const files of plan.files.values()) await checkNamedJars(context, java, files);

  const nodes = finder.rules.jarsPrecedeTheirDependencies ? inClasspathOrder(graph) : graph;
  return nodes.map((node) => {
    if (node.local) return plan.files.get(node.local) ?? [];
    return fetched.get(node)!.map(({ path }) => path);
  });
}

async function resolveClasspath(
  context: FileContext,
  { session, java, definition }: Classpath,
  lock?: Lock,
): Promise<Resolution> {
  const plan = planClasspath(java, definition);
  const finder = session.finderFor(plan.projects, lock?.rules ?? CURRENT_RULES);
  const request = {
    root: plan.root,
    usage: definition.usage,
    platforms: plan.projects.flatMap(({ declared }) => declared.platforms),
    forced: java.declared.forced,
    exclusions: java.declared.exclusions,
    projects: plan.published,
    locked: lock?.classpaths.get(definition.name) ?? new Map<string, string>(),
  };
  let graph = await resolveGraph(context, finder, request);

  const implied = definition.impliedModule?.(graph);
  if (implied) {
    plan.root.dependencies = [...plan.root.dependencies, { target: implied, exclusions: [] }];
    graph = await resolveGraph(context, finder, request);
  }
  session.warnOnce(context, [...(lock ? noteOnAge(lock) : []), ...graph.flatMap(({ warnings }) => warnings)]);
  return { plan, finder, graph };
}

/** Java ignores a missing jar, and fails later on a missing class. */
async function checkNamedJars(
  { fs, dir }: FileContext,
  { project }: JavaProject,
  files: FileCollection,
): Promise<void> {
  const areBuiltByTasks = files.producers().size > 0;
  if (areBuiltByTasks) return;

  const jars = files.plannedPaths(dir).filter((path) => /\.jar$/i.test(path));
  for (const jar of jars) {
    if (!(await fs.stat(jar))) throw missingFile(`A dependency of project '${project.path}'`, jar, dir);
  }
}
