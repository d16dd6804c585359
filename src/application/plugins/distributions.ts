import { basePlugin } from '../../builtins/base-plugin.js';
import { guardSettings } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { checkProject, type Project } from '../../project/project.js';
import { checkName } from '../../tasks/names.js';
import { DistributionSpec } from '../distribution/distribution-spec.js';
import { addDistribution } from './distribution-tasks.js';
import { checkApart } from './early-check.js';

/** The distributions of a project, by name. */
export class Distributions {
  readonly #project: Project;
  readonly #specs = new Map<string, DistributionSpec>();
  readonly #taskPaths = new Set<string>();

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    project.whenReady(({ tasks }) => {
      const own = tasks.filter((task) => this.#taskPaths.has(task.path));
      checkApart(project, own);
    });
    guardSettings(this, Distributions, { owner: 'distributions', otherwise: 'Use add(name, spec).' });
  }

  /** The names, in the order in which they were added. */
  get names(): string[] {
    return [...this.#specs.keys()];
  }

  /**
   * Adds a distribution with its tasks, and returns `spec`. For the name `docs` they are `installDocsDist`,
   * `docsDistZip`, `docsDistTar` and, for an application, `docsStartScripts`; it is called `<project>-docs`, and
   * includes `src/docs/dist`. The name `main` is left out of all those.
   */
  add<T extends DistributionSpec>(name: string, spec: T): T {
    checkName('task', name);
    if (!(spec instanceof DistributionSpec)) {
      throw invalidSetting(`The spec of the distribution '${name}'`, 'a DistributionSpec', spec);
    }
    if (this.#specs.has(name)) {
      throw new SlipwayError(
        'DUPLICATE_TASK',
        `Project '${this.#project.path}' already has a distribution named '${name}'. ` +
          'Add a further one under another name, with distributionPlugin.',
      );
    }
    for (const path of addDistribution(this.#project, name, spec)) this.#taskPaths.add(path);
    this.#specs.set(name, spec);
    spec.container = this;
    return spec;
  }

  /** Gives a distribution that was added. The application plugins add theirs as `main`. */
  get(name: string): DistributionSpec {
    const spec = this.#specs.get(name);
    if (!spec) {
      const problem = `Project '${this.#project.path}' has no distribution named '${name}'.`;
      throw new SlipwayError('INVALID_NAME', problem + didYouMean(name, this.names));
    }
    return spec;
  }
}

/**
 * Lets a project have named distributions, each with its own install, zip and tar tasks.
 * `assemble` builds all their archives.
 *
 * @example
 * ```ts
 * const docs = project.apply(distributionPlugin).add('docs', new DistributionSpec());
 * docs.contents.from('manual');
 * await project.run(['docsDistZip']);
 * ```
 */
export function distributionPlugin(project: Project): Distributions {
  checkProject('distributionPlugin', project);
  project.apply(basePlugin);
  return new Distributions(project);
}
