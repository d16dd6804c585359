// Resolves the classpaths of a project, and holds them to its lock file.
import { missingFile } from '../../application/program/named-files.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import type { DependencyGraph } from '../../maven/resolution/graph.js';
import { checkDigests, checkVersions, versionsIn, writeLock, type Lock } from '../../maven/resolution/lock-file.js';
import type { ModuleFinder } from '../../maven/resolution/module-finder.js';
import { fetchFiles } from '../../maven/resolution/fetch-files.js';
import { resolveGraph } from '../../maven/resolution/resolve.js';
import { planClasspath, type ClasspathDefinition, type ClasspathPlan, type JavaProject } from './classpath-plan.js';
import { missingLauncher } from '../junit/junit-platform.js';
import { sessionPlugin, type Session } from './session.js';

interface Resolution {
  readonly plan: ClasspathPlan;
  readonly finder: ModuleFinder;
  readonly graph: DependencyGraph;
}

/** The dependencies on a classpath. Planning sees the tasks that build them, and downloads nothing. */
export function classpathFiles(java: JavaProject, definition: ClasspathDefinition): FileCollection {
  const files = FileCollection.deferred(async (context) => {
    const session = sessionOf(context, java);
    return new FileCollection(
      await session.classpaths.get(context, definition, () => fetchClasspath(context, session, java, definition)),
    ).paths(context);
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
  return (await resolve(context, session, java, definition, await session.lockOf(context, java))).graph;
}

/** Resolves the classpaths as if there were no lock file, and writes one. */
export async function lockClasspaths(
  context: FileContext,
  java: JavaProject,
  definitions: readonly ClasspathDefinition[],
): Promise<void> {
  const session = sessionOf(context, java);
  const lock = {
    path: java.project.file(java.dependencies.lockFile),
    classpaths: new Map<string, Map<string, string>>(),
    sha256: new Map<string, string>(),
  };
  for (const definition of definitions) {
    const { finder, graph } = await resolve(context, session, java, definition, undefined);
    const versions = versionsIn(graph);
    if (versions.size > 0) lock.classpaths.set(definition.name, versions);
    for (const file of [...(await fetchFiles(context, finder, graph)).values()].flat()) {
      lock.sha256.set(file.name, await file.sha256());
    }
  }
  await writeLock(context.fs, lock);
  session.forgetLocks();
}

function sessionOf(context: FileContext, { project }: JavaProject): Session {
  return project.root.apply(sessionPlugin)(context);
}

async function fetchClasspath(
  context: FileContext,
  session: Session,
  java: JavaProject,
  definition: ClasspathDefinition,
): Promise<FileSource[]> {
  const lock = await session.lockOf(context, java);
  const { plan, finder, graph } = await resolve(context, session, java, definition, lock);
  if (lock) checkVersions(lock, definition.name, graph);
  const fetched = await fetchFiles(context, finder, graph);
  if (lock) await checkDigests(lock, [...fetched.values()].flat());
  for (const files of plan.files.values()) await checkNamedJars(context, java, files);
  return graph.map((node) =>
    node.local ? (plan.files.get(node.local) ?? []) : fetched.get(node)!.map(({ path }) => path),
  );
}

async function resolve(
  context: FileContext,
  session: Session,
  java: JavaProject,
  definition: ClasspathDefinition,
  lock: Lock | undefined,
): Promise<Resolution> {
  const plan = planClasspath(java, definition);
  const finder = session.finderFor(plan.projects);
  const { forced, exclusions } = java.dependencies;
  const platforms = plan.projects.flatMap(({ dependencies }) => dependencies.platforms);
  const request = {
    usage: definition.usage,
    platforms,
    forced,
    exclusions,
    locked: lock?.classpaths.get(definition.name) ?? new Map<string, string>(),
  };
  const graph = await resolveGraph(context, finder, { ...request, root: plan.root });
  const launcher = definition.runsTests && missingLauncher(graph);
  if (!launcher) return { plan, finder, graph };
  const root = {
    label: plan.root.label,
    dependencies: [...plan.root.dependencies, { target: launcher, exclusions: [] }],
  };
  return { plan, finder, graph: await resolveGraph(context, finder, { ...request, root }) };
}

/** Java ignores a missing jar, and fails later on a missing class. */
async function checkNamedJars(
  { fs, dir }: FileContext,
  { project }: JavaProject,
  files: FileCollection,
): Promise<void> {
  for (const path of files.producers().size > 0 ? [] : files.plannedPaths(dir)) {
    if (/\.jar$/i.test(path) && !(await fs.stat(path))) {
      throw missingFile(`A dependency of project '${project.path}'`, path, dir);
    }
  }
}
