// The work of the task `publish`.
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { baseVersion, idOf, labelOf } from '../../maven/coordinates.js';
import { publishModule } from '../../maven/repositories/publish.js';
import { writePom, type PublishedDependency } from '../../maven/pom/write-pom.js';
import { Project } from '../../project/project.js';
import {
  declarationsIn,
  EXPORTED,
  peerOf,
  type ClasspathDefinition,
  type JavaProject,
} from '../dependencies/classpath-plan.js';
import { classpathGraph } from '../dependencies/classpath.js';
import { openRepository } from '../dependencies/repositories.js';

/** `jars` gives the path of each jar by its classifier. */
export async function publishProject(
  context: FileContext,
  java: JavaProject,
  runtime: ClasspathDefinition,
  jars: ReadonlyMap<string, string>,
): Promise<void> {
  const { project, publishing, repositories, dependencies } = java;
  if (publishing.addresses.length === 0) {
    throw new SlipwayError(
      'INVALID_SETTING',
      `Project '${project.path}' has no repository to publish to. Add one with publishing.maven().`,
    );
  }
  const { coordinates } = publishing;
  const pom = writePom({
    ...coordinates,
    description: project.description,
    platforms: dependencies.platforms,
    dependencies: await publishedDependencies(context, java, runtime),
  });
  const files = await Promise.all(
    [...jars].map(async ([classifier, path]) => ({
      classifier,
      extension: 'jar',
      content: await context.fs.readFile(path),
    })),
  );
  for (const address of publishing.addresses) {
    const repository = openRepository(address, repositories.policy);
    await publishModule(context, repository, { ...coordinates, pom, files });
    context.logger.lifecycle(`Published ${labelOf(coordinates)} to ${repository.location}`);
  }
}

async function publishedDependencies(
  context: FileContext,
  java: JavaProject,
  runtime: ClasspathDefinition,
): Promise<PublishedDependency[]> {
  const { forced } = java.dependencies;
  const published = new Map<string, PublishedDependency>();
  for (const configuration of EXPORTED.runtime) {
    for (const { target, exclusions } of declarationsIn(java, [configuration])) {
      if (target instanceof FileCollection) {
        context.logger.warn(
          `A POM cannot name files, so it lacks those in ${configuration} of project '${java.project.path}'.`,
        );
        continue;
      }
      const module =
        target instanceof Project
          ? { ...peerOf(java, target).publishing.coordinates, classifier: '', type: '' }
          : { ...target, version: forced.get(idOf(target)) ?? target.version };
      const key = `${idOf(module)}:${module.classifier}@${module.type || 'jar'}`;
      const first = published.get(key);
      if (!first) published.set(key, { ...module, exclusions, scope: configuration === 'api' ? 'compile' : 'runtime' });
      else if (first.version !== module.version) published.set(key, { ...first, version: '' });
    }
  }
  // Maven looks up a missing version by other rules than ours, and drops all of a POM's dependencies if it finds none.
  const graph = [...published.values()].some(({ version }) => version === '')
    ? await classpathGraph(context, java, runtime)
    : [];
  const resolved = new Map(graph.map(({ id, found }) => [id, found?.module.version]));
  return [...published.values()].map((dependency) => ({
    ...dependency,
    version: dependency.version || baseVersion(resolved.get(idOf(dependency)) ?? ''),
  }));
}
