// The tasks of one distribution: its start scripts if it is a program, its install, and its archives.
import { join } from 'node:path';
import type { ArchiveTask } from '../../builtins/files/archive-task.js';
import { Tar } from '../../builtins/files/tar.js';
import { Zip } from '../../builtins/files/zip.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import { valueOf } from '../../files/lazy.js';
import type { Project } from '../../project/project.js';
import type { TaskType } from '../../project/registration.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { camelCase } from '../../tasks/names.js';
import type { TaskProvider } from '../../tasks/task-provider.js';
import type { Task } from '../../tasks/task.js';
import type { DistributionSpec } from '../distribution/distribution-spec.js';
import { InstallDist } from '../distribution/install-dist.js';
import { ApplicationDistributionSpec } from '../jvm/application-spec.js';
import { ProgramDistributionSpec } from '../program/program-spec.js';
import { CreateNodeStartScripts, CreateStartScripts } from './create-start-scripts.js';
import { checkFilesEarly } from './early-check.js';

type Program = ProgramDistributionSpec<StartScriptDetails>;

/** Gives the spec its defaults, adds its tasks to the project, and returns their paths. */
export function addDistribution(project: Project, name: string, spec: DistributionSpec): ReadonlySet<string> {
  const tasks = new DistributionTasks(project, name, spec);
  tasks.applyDefaults();

  const layout = isProgram(spec) ? spec.layout(tasks.addStartScripts(spec)) : spec.layout();
  tasks.addInstall(layout);
  const archives = [tasks.addArchive('zip', Zip, layout), tasks.addArchive('tar', Tar, layout)];
  project.tasks.named('assemble').configure((assemble) => assemble.dependsOn(archives));

  project.whenReady((graph) => tasks.checkBeforeRun(graph.tasks));
  return tasks.paths;
}

class DistributionTasks {
  readonly paths = new Set<string>();

  readonly #project: Project;
  readonly #spec: DistributionSpec;
  /** The distribution's part in the names of tasks and folders. The main one has none. */
  readonly #qualifier: string;
  readonly #title: string;

  constructor(project: Project, name: string, spec: DistributionSpec) {
    this.#project = project;
    this.#spec = spec;
    this.#qualifier = name === 'main' ? '' : name;
    this.#title = `the ${name} distribution`;
  }

  applyDefaults(): void {
    const project = this.#project;
    const spec = this.#spec;
    const defaultName = this.#qualifier ? `${project.name}-${this.#qualifier}` : project.name;
    if (isProgram(spec)) spec.applicationName ||= defaultName;
    else spec.baseName ??= defaultName;
    spec.contents.baseDir ??= project.dir;
    spec.contents.from(join('src', this.#qualifier, 'dist'));
  }

  addStartScripts(program: Program): TaskProvider<Task> {
    const type: TaskType<Task & { application: DistributionSpec }> =
      program instanceof ApplicationDistributionSpec ? CreateStartScripts : CreateNodeStartScripts;
    return this.#register([this.#qualifier, 'startScripts'], type, (task) => {
      task.description = `Writes the start scripts of ${this.#title}.`;
      task.application = program;
    });
  }

  addInstall(layout: CopySpec): void {
    this.#register(['install', this.#qualifier, 'dist'], InstallDist, (task) => {
      task.description = `Installs ${this.#title} in a folder.`;
      task.with(layout).into(() => join(this.#project.buildDir, 'install', this.#spec.folderName));
    });
  }

  addArchive(format: string, type: TaskType<ArchiveTask>, layout: CopySpec): TaskProvider<ArchiveTask> {
    return this.#register([this.#qualifier, 'dist', format], type, (task) => {
      task.description = `Packs ${this.#title} into a ${format} file.`;
      task.archiveBaseName = () => this.#spec.folderName;
      task.with(layout).into(() => topFolderOf(task));
    });
  }

  /** If the plan has a task of this distribution, throws for a wrong setting or a missing file. */
  async checkBeforeRun(planned: readonly Task[]): Promise<void> {
    const last = planned.findLastIndex((task) => this.paths.has(task.path));
    if (last < 0) return;

    this.#spec.check();
    if (!isProgram(this.#spec)) return;
    const earlier = planned.slice(0, last).filter((task) => !this.paths.has(task.path));
    await checkFilesEarly(this.#project, this.#spec.namedFiles(), earlier);
  }

  #register<T extends Task>(nameWords: string[], type: TaskType<T>, configure: (task: T) => void): TaskProvider<T> {
    const provider = this.#project.tasks.register(camelCase(nameWords), type, (task) => {
      task.group = 'distribution';
      configure(task);
    });
    this.paths.add(provider.path);
    return provider;
  }
}

function isProgram(spec: DistributionSpec): spec is Program {
  return spec instanceof ProgramDistributionSpec;
}

/** The one folder in an archive is named like the archive, without its classifier. */
function topFolderOf({ archiveBaseName, archiveAppendix, archiveVersion }: ArchiveTask): string {
  return [archiveBaseName, archiveAppendix, archiveVersion].map(valueOf).filter(Boolean).join('-');
}
