// The work of the task `publish`.
import { SlipwayError } from '../errors/slipway-error.js';
import { FileCollection } from '../files/file-collection.js';
import type { FileContext } from '../files/file-context.js';
import { idOf, labelOf } from '../maven/coordinates.js';
import { publishModule } from '../maven/publish.js';
import { writePom, type PublishedDependency } from '../maven/write-pom.js';
import { Project } from '../project/project.js';
import { declarationsIn, EXPORTED, peerOf, type JavaProject } from './classpath-plan.js';
import { openRepository } from './repositories.js';

/** `jars` gives the path of each jar by its classifier. */
export async function publishProject(context: FileContext, java: JavaProject, jars: ReadonlyMap<string, string>): Promise<void> {
  const { project, publishing, repositories, dependencies } = java;
  if (publishing.addresses.length === 0) throw new SlipwayError('INVALID_SETTING', `Project '${project.path}' has no repository to publish to. Add one with publishing.maven().`);
  const { coordinates } = publishing;
  const pom = writePom({ ...coordinates, description: project.description, platforms: dependencies.platforms, dependencies: publishedDependencies(context, java) });
  const files = await Promise.all([...jars].map(async ([classifier, path]) => ({ classifier, extension: 'jar', content: await context.fs.readFile(path) })));
  for (const address of publishing.addresses) {
    const repository = openRepository(address, repositories.policy);
    await publishModule(context, repository, { ...coordinates, pom, files });
    context.logger.lifecycle(`Published ${labelOf(coordinates)} to ${repository.location}`);
  }
}

function publishedDependencies({ logger }: FileContext, java: JavaProject): PublishedDependency[] {
  const { forced, platforms } = java.dependencies;
  const published = new Map<string, PublishedDependency>();
  for (const configuration of EXPORTED.runtime) {
    for (const { target, exclusions } of declarationsIn(java, [configuration])) {
      if (target instanceof FileCollection) {
        logger.warn(`A POM cannot name files, so it lacks those in ${configuration} of project '${java.project.path}'.`);
        continue;
      }
      const module = target instanceof Project ? { ...peerOf(java, target).publishing.coordinates, classifier: '', type: '' } : { ...target, version: forced.get(idOf(target)) ?? target.version };
      if (module.version === '' && platforms.length === 0) throw new SlipwayError('INVALID_SETTING', `Cannot publish project '${java.project.path}': its dependency ${idOf(module)} has no version.`);
      const key = `${idOf(module)}:${module.classifier}@${module.type}`;
      if (!published.has(key)) published.set(key, { ...module, exclusions, scope: configuration === 'api' ? 'compile' : 'runtime' });
    }
  }
  return [...published.values()];
}
