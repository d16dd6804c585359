import { basePlugin } from '../../builtins/base-plugin.js';
import { guardSettings } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { completeContext } from '../../files/complete-context.js';
import { checkProject, type Project } from '../../project/project.js';
import { checkName } from '../../tasks/names.js';
import { treeOf } from '../../tasks/project-info.js';
import type { Task } from '../../tasks/task.js';
import type { OutputPlace } from '../distribution/build-outputs.js';
import { DistributionSpec } from '../distribution/distribution-spec.js';
import { DistributionTasks } from './distribution-tasks.js';
import { checkApart } from './early-check.js';
import { outputPlacesOf } from './output-places.js';

/** The distributions of a project, by name. */
export class Distributions {
  readonly #project: Project;
  readonly #added = new Map<string, DistributionTasks>();

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    project.whenReady(({ tasks }) => this.#checkBeforeRun(tasks));
    guardSettings(this, Distributions, { owner: 'distributions', otherwise: 'Use add(name, spec).' });
  }

  /** The names, in the order in which they were added. */
  get names(): string[] {
    return [...this.#added.keys()];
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
    if (this.#added.has(name)) {
      throw new SlipwayError(
        'DUPLICATE_TASK',
        `Project '${this.#project.path}' already has a distribution named '${name}'. ` +
          'Add a further one under another name, with distributionPlugin.',
      );
    }
    const surroundings = { project: this.#project, container: this, outputPlaces: () => this.#outputPlacesOfBuild() };
    this.#added.set(name, new DistributionTasks(surroundings, name, spec));
    return spec;
  }

  /** Gives a distribution that was added. The application plugins add theirs as `main`. */
  get(name: string): DistributionSpec {
    const spec = this.#added.get(name)?.spec;
    if (!spec) {
      const problem = `Project '${this.#project.path}' has no distribution named '${name}'.`;
      throw new SlipwayError('INVALID_NAME', problem + didYouMean(name, this.names));
    }
    return spec;
  }

  get #taskPaths(): string[] {
    return [...this.#added.values()].flatMap(({ paths }) => [...paths]);
  }

  async #checkBeforeRun(planned: readonly Task[]): Promise<void> {
    const project = this.#project;
    const needed = [...this.#added.values()].filter((distribution) => distribution.isAmong(planned));
    for (const { spec } of needed) {
      await spec.readSettingsFromFiles?.(completeContext({ dir: project.dir, adapters: project.adapters }));
    }

    const paths = new Set(this.#taskPaths);
    const own = planned.filter((task) => paths.has(task.path));
    checkApart(project, own);
    for (const distribution of needed) await distribution.checkBeforeRun(planned);
  }

  /** A linked package may be another project of the build. */
  async #outputPlacesOfBuild(): Promise<OutputPlace[]> {
    const places: OutputPlace[] = [];
    for (const project of treeOf(this.#project.root)) {
      const distributions = project.findExtension(distributionPlugin);
      if (distributions) places.push(...(await outputPlacesOf(project, distributions.#taskPaths)));
    }
    return places;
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
