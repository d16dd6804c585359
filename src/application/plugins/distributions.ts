import { join } from 'node:path';
import type { ArchiveTask } from '../../builtins/files/archive-task.js';
import { basePlugin } from '../../builtins/base-plugin.js';
import { Tar } from '../../builtins/files/tar.js';
import { Zip } from '../../builtins/files/zip.js';
import { invalidSetting } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { valueOf } from '../../files/lazy.js';
import type { Project } from '../../project/project.js';
import type { TaskType } from '../../project/registration.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { camelCase, checkName } from '../../tasks/names.js';
import type { TaskProvider } from '../../tasks/task-provider.js';
import type { Task } from '../../tasks/task.js';
import { ApplicationDistributionSpec } from '../jvm/application-spec.js';
import { CreateNodeStartScripts, CreateStartScripts } from './create-start-scripts.js';
import { DistributionSpec } from '../distribution/distribution-spec.js';
import { checkApart, checkFilesEarly } from './early-check.js';
import { InstallDist } from '../distribution/install-dist.js';
import { ProgramDistributionSpec } from '../program/program-spec.js';

/** The distributions of a project, by name. */
export class Distributions {
  readonly #project: Project;
  readonly #specs = new Map<string, DistributionSpec>();
  readonly #tasks = new Set<string>();

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    project.whenReady(({ tasks }) =>
      checkApart(
        project,
        tasks.filter((task) => this.#tasks.has(task.path)),
      ),
    );
  }

  /** The names, in the order in which they were added. */
  get names(): string[] {
    return [...this.#specs.keys()];
  }

  /**
   * Adds a distribution with its tasks, and returns `spec`. For the name `docs` they are `installDocsDist`, `docsDistZip`,
   * `docsDistTar` and, for an application, `docsStartScripts`; it is called `<project>-docs`, and includes `src/docs/dist`.
   * The name `main` is left out of all those.
   */
  add<T extends DistributionSpec>(name: string, spec: T): T {
    checkName('task', name);
    if (!(spec instanceof DistributionSpec)) {
      throw invalidSetting(`The spec of the distribution '${name}'`, 'a DistributionSpec', spec);
    }
    if (this.#specs.has(name)) {
      throw new SlipwayError(
        'DUPLICATE_TASK',
        `Project '${this.#project.path}' already has a distribution named '${name}'. Add a further one under another name, with distributionPlugin.`,
      );
    }
    for (const path of addDistribution(this.#project, name === 'main' ? '' : name, spec)) this.#tasks.add(path);
    this.#specs.set(name, spec);
    return spec;
  }

  /** Gives a distribution that was added. The application plugins add theirs as `main`. */
  get(name: string): DistributionSpec {
    const spec = this.#specs.get(name);
    if (!spec) {
      throw new SlipwayError(
        'INVALID_NAME',
        `Project '${this.#project.path}' has no distribution named '${name}'.${didYouMean(name, this.#specs.keys())}`,
      );
    }
    return spec;
  }
}

/**
 * Lets a project have named distributions, each with its own install, zip and tar tasks. `assemble` builds all their archives.
 *
 * @example
 * ```ts
 * const docs = project.apply(distributionPlugin).add('docs', new DistributionSpec());
 * docs.contents.from('manual');
 * await project.run(['docsDistZip']);
 * ```
 */
export function distributionPlugin(project: Project): Distributions {
  project.apply(basePlugin);
  return new Distributions(project);
}

/** Gives the paths of the tasks that it adds. `name` is empty for the main distribution. */
function addDistribution(project: Project, name: string, spec: DistributionSpec): Set<string> {
  const program =
    spec instanceof ProgramDistributionSpec ? (spec as ProgramDistributionSpec<StartScriptDetails>) : undefined;
  const defaultName = name ? `${project.name}-${name}` : project.name;
  if (program) program.applicationName ||= defaultName;
  else spec.baseName ??= defaultName;
  spec.contents.baseDir ??= project.dir;
  spec.contents.from(join('src', name, 'dist'));

  const paths = new Set<string>();
  const register = <T extends Task>(
    words: string[],
    type: TaskType<T>,
    description: string,
    configure: (task: T) => unknown,
  ): TaskProvider<T> => {
    const provider = project.tasks.register(
      camelCase(words),
      type,
      (task) => void configure(Object.assign(task, { group: 'distribution', description })),
    );
    paths.add(provider.path);
    return provider;
  };
  const what = `the ${name || 'main'} distribution`;

  const scriptsType: TaskType<Task & { application: DistributionSpec }> =
    spec instanceof ApplicationDistributionSpec ? CreateStartScripts : CreateNodeStartScripts;
  const scripts =
    program &&
    register(
      [name, 'startScripts'],
      scriptsType,
      `Writes the start scripts of ${what}.`,
      (task) => (task.application = program),
    );
  const layout = program ? program.layout(scripts) : spec.layout();

  register(['install', name, 'dist'], InstallDist, `Installs ${what} in a folder.`, (task) =>
    task.with(layout).into(() => join(project.buildDir, 'install', spec.folderName)),
  );
  const archives = (
    [
      ['zip', Zip],
      ['tar', Tar],
    ] as const
  ).map(([format, type]) =>
    register<ArchiveTask>([name, 'dist', format], type, `Packs ${what} into a ${format} file.`, (task) => {
      task.archiveBaseName = () => spec.folderName;
      task
        .with(layout)
        .into(() =>
          [task.archiveBaseName, task.archiveAppendix, task.archiveVersion].map(valueOf).filter(Boolean).join('-'),
        );
    }),
  );
  project.tasks.named('assemble').configure((task) => void task.dependsOn(archives));

  project.whenReady(async ({ tasks }) => {
    const last = tasks.findLastIndex((task) => paths.has(task.path));
    if (last < 0) return;
    spec.check();
    if (program) {
      await checkFilesEarly(
        project,
        program.namedFiles(),
        tasks.slice(0, last).filter((task) => !paths.has(task.path)),
      );
    }
  });
  return paths;
}
