// The work of the task `publish`.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { labelOf } from '../../maven/coordinates.js';
import { writePom } from '../../maven/pom/write-pom.js';
import { publishModule } from '../../maven/repositories/publish.js';
import type { ClasspathDefinition } from '../dependencies/classpath-plan.js';
import type { JavaProject } from '../dependencies/java-project.js';
import { openRepository, type RepositoryAddress } from '../dependencies/repository-address.js';
import { pomDependencies } from './pom-dependencies.js';

interface Publication {
  /** The repositories to publish to. */
  readonly addresses: readonly RepositoryAddress[];
  readonly jars: readonly { readonly classifier: string; readonly path: string }[];
  /** The classpath that gives a version to each dependency that lacks one. */
  readonly runtime: ClasspathDefinition;
}

export async function publishProject(
  context: FileContext,
  java: JavaProject,
  { addresses, jars, runtime }: Publication,
): Promise<void> {
  const { project, repositories, declared } = java;
  if (addresses.length === 0) {
    throw new SlipwayError(
      'INVALID_SETTING',
      `Project '${project.path}' has no repository to publish to. Add one with publishing.maven().`,
    );
  }

  const coordinates = java.coordinates();
  const pom = writePom({
    ...coordinates,
    description: project.description,
    platforms: declared.platforms,
    dependencies: await pomDependencies(context, java, runtime),
  });
  const files = await Promise.all(
    jars.map(async ({ classifier, path }) => ({
      classifier,
      extension: 'jar',
      content: await context.fs.readFile(path),
    })),
  );

  for (const address of addresses) {
    const repository = openRepository(address, repositories.policy);
    await publishModule(context, repository, { ...coordinates, pom, files });
    context.logger.lifecycle(`Published ${labelOf(coordinates)} to ${repository.location}`);
  }
}
