// Turns what a project declares into the dependencies of its POM.
import { FileCollection } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { baseVersion, idOf, type ModuleRequest } from '../../maven/coordinates.js';
import type { PublishedDependency } from '../../maven/pom/write-pom.js';
import { Project } from '../../project/project.js';
import type { ClasspathDefinition } from '../dependencies/classpath-plan.js';
import { classpathGraph } from '../dependencies/classpath.js';
import { declarationsIn, EXPORTED, peerOf, type JavaProject } from '../dependencies/java-project.js';

/**
 * Each gets a version, if need be the one on the runtime classpath. Maven looks up a missing version by other rules
 * than ours, and drops all of a POM's dependencies if it finds none.
 */
export async function pomDependencies(
  context: FileContext,
  java: JavaProject,
  runtime: ClasspathDefinition,
): Promise<PublishedDependency[]> {
  const dependencies = exportedDependencies(context, java);
  if (dependencies.every(({ version }) => version !== '')) return dependencies;

  const graph = await classpathGraph(context, java, runtime);
  const resolvedVersions = new Map(graph.map(({ id, found }) => [id, found?.module.version]));
  return dependencies.map((dependency) => ({
    ...dependency,
    version: dependency.version || baseVersion(resolvedVersions.get(idOf(dependency)) ?? ''),
  }));
}

/** Each artifact once, in its widest scope. One that is declared in several versions is left without any. */
function exportedDependencies({ logger }: FileContext, java: JavaProject): PublishedDependency[] {
  const byArtifact = new Map<string, PublishedDependency>();
  for (const configuration of EXPORTED.runtime) {
    const scope = configuration === 'api' ? 'compile' : 'runtime';
    for (const { target, exclusions } of declarationsIn(java, [configuration])) {
      if (target instanceof FileCollection) {
        logger.warn(
          `A POM cannot name files, so it lacks those in ${configuration} of project '${java.project.path}'.`,
        );
        continue;
      }

      const module = moduleFor(java, target);
      const artifact = `${idOf(module)}:${module.classifier}@${module.type || 'jar'}`;
      const first = byArtifact.get(artifact);
      if (!first) byArtifact.set(artifact, { ...module, exclusions, scope });
      else if (first.version !== module.version) byArtifact.set(artifact, { ...first, version: '' });
    }
  }
  return [...byArtifact.values()];
}

function moduleFor(java: JavaProject, target: ModuleRequest | Project): ModuleRequest {
  if (target instanceof Project) return { ...peerOf(java, target).coordinates(), classifier: '', type: '' };
  return { ...target, version: java.declared.forced.get(idOf(target)) ?? target.version };
}
