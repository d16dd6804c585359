// The tasks of one distribution: its start scripts if it is a program, its install, and its archives.
import { join } from 'node:path';
import type { ArchiveTask } from '../../builtins/files/archive-task.js';
import { Tar } from '../../builtins/files/tar.js';
import { Zip } from '../../builtins/files/zip.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import { FileCollection } from '../../files/file-collection.js';
import { valueOf } from '../../files/lazy.js';
import type { Project } from '../../project/project.js';
import type { TaskType } from '../../project/registration.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { camelCase } from '../../tasks/names.js';
import type { TaskProvider } from '../../tasks/task-provider.js';
import type { Task } from '../../tasks/task.js';
import type { OutputPlace } from '../distribution/build-outputs.js';
import type { DistributionSpec } from '../distribution/distribution-spec.js';
import { InstallDist } from '../distribution/install-dist.js';
import { ApplicationDistributionSpec } from '../jvm/application-spec.js';
import { ProgramDistributionSpec, type WrittenScripts } from '../program/program-spec.js';
import { StartScriptsTask } from '../program/start-scripts-task.js';
import { CreateNodeStartScripts, CreateStartScripts } from './create-start-scripts.js';
import { checkFilesEarly } from './early-check.js';
import { VerifyDist } from './verify-dist.js';

type Program = ProgramDistributionSpec<StartScriptDetails>;
type ScriptsTask = StartScriptsTask<StartScriptDetails>;

/** What a distribution gets from those of its project. */
interface Surroundings {
  readonly project: Project;
  readonly container: object;
  readonly outputPlaces: () => Promise<OutputPlace[]>;
}

export class DistributionTasks {
  readonly paths = new Set<string>();
  readonly spec: DistributionSpec;

  readonly #project: Project;
  /** The distribution's part in the names of tasks and folders. The main one has none. */
  readonly #qualifier: string;
  readonly #title: string;
  #isVerified = false;

  /** Gives the spec its defaults, and adds its tasks to the project. */
  constructor({ project, container, outputPlaces }: Surroundings, name: string, spec: DistributionSpec) {
    this.#project = project;
    this.spec = spec;
    this.#qualifier = name === 'main' ? '' : name;
    this.#title = `the ${name} distribution`;
    const defaultName = this.#qualifier ? `${project.name}-${this.#qualifier}` : project.name;
    this.#applyDefaults(defaultName);

    const layout = isProgram(spec) ? spec.layout(this.#addStartScripts(spec)) : spec.layout();
    this.#addInstall(layout);
    const archives = [this.#addArchive('zip', Zip, layout), this.#addArchive('tar', Tar, layout)];
    project.tasks.named('assemble').configure((assemble) => assemble.dependsOn(archives));

    const addVerification = (): void => this.#addVerification(spec as Program, layout);
    spec.projectHost = { container, dir: project.dir, defaultName, outputPlaces, addVerification };
    if (isProgram(spec) && spec.verificationArgs) addVerification();
  }

  isAmong(planned: readonly Task[]): boolean {
    return planned.some((task) => this.paths.has(task.path));
  }

  /** Throws for a wrong setting or a missing file. */
  async checkBeforeRun(planned: readonly Task[]): Promise<void> {
    this.spec.check();
    if (!isProgram(this.spec)) return;
    const last = planned.findLastIndex((task) => this.paths.has(task.path));
    const earlier = planned.slice(0, last).filter((task) => !this.paths.has(task.path));
    await checkFilesEarly(this.#project, this.spec.namedFiles(), earlier);
  }

  #applyDefaults(defaultName: string): void {
    const { spec } = this;
    if (isProgram(spec)) spec.applicationName ||= defaultName;
    else spec.baseName ??= defaultName;
    spec.contents.baseDir ??= this.#project.dir;
    spec.contents.from(join('src', this.#qualifier, 'dist'));
  }

  #addStartScripts(program: Program): WrittenScripts {
    const type: TaskType<Task & { application: DistributionSpec }> =
      program instanceof ApplicationDistributionSpec ? CreateStartScripts : CreateNodeStartScripts;
    const own = this.#register([this.#qualifier, 'startScripts'], type, (task) => {
      task.description = `Writes the start scripts of ${this.#title}.`;
      task.application = program;
    });
    const guests = (): ScriptsTask[] => guestsOf(this.#project, own.get());
    return { files: new FileCollection(own).builtBy(guests), guests: () => guests().map((task) => task.application) };
  }

  #addVerification(program: Program, layout: CopySpec): void {
    if (this.#isVerified) return;
    const verify = this.#register(['verify', this.#qualifier, 'dist'], VerifyDist, (task) => {
      task.group = 'verification';
      task.description = `Starts ${this.#title} away from the project.`;
      task.verify(program, layout);
    });
    this.#isVerified = true;
    this.#project.tasks.named('check').configure((check) => check.dependsOn(verify));
  }

  #addInstall(layout: CopySpec): void {
    this.#register(['install', this.#qualifier, 'dist'], InstallDist, (task) => {
      task.description = `Installs ${this.#title} in a folder.`;
      task.with(layout).into(() => join(this.#project.buildDir, 'install', this.spec.folderName));
    });
  }

  #addArchive(format: string, type: TaskType<ArchiveTask>, layout: CopySpec): TaskProvider<ArchiveTask> {
    return this.#register([this.#qualifier, 'dist', format], type, (task) => {
      task.description = `Packs ${this.#title} into a ${format} file.`;
      task.archiveBaseName = () => this.spec.folderName;
      task.with(layout).into(() => topFolderOf(task));
    });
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

/** The further tasks that write scripts into the same folder, for no distribution of their own. */
function guestsOf(project: Project, first: Task): ScriptsTask[] {
  if (!(first instanceof StartScriptsTask)) return [];
  const others = project.tasks.ofType<ScriptsTask>(StartScriptsTask).map((provider) => provider.get());
  const folder = project.file(first.outputDir);
  return others.filter(
    (task) => task !== first && !task.application.projectHost && project.file(task.outputDir) === folder,
  );
}

function isProgram(spec: DistributionSpec): spec is Program {
  return spec instanceof ProgramDistributionSpec;
}

/** The one folder in an archive is named like the archive, without its classifier. */
function topFolderOf({ archiveBaseName, archiveAppendix, archiveVersion }: ArchiveTask): string {
  return [archiveBaseName, archiveAppendix, archiveVersion].map(valueOf).filter(Boolean).join('-');
}
