import { resolve } from 'node:path';
import type { Adapters } from '../adapters/adapters.js';
import { completeAdapters } from '../adapters/node/adapters.js';
import { guardSettings } from '../checks/settings-guard.js';
import { checkCallback, checkFilled, checkOptions, invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { FileCollection, type FileSource } from '../files/file-collection.js';
import { compareText } from '../files/paths.js';
import { checkAdapters } from '../adapters/check-adapters.js';
import type { BuildResult } from '../results/result.js';
import type { TaskGraph } from '../run/task-graph.js';
import { configureWith } from '../tasks/configuration.js';
import { checkName, joinPath } from '../tasks/names.js';
import { treeOf, type ProjectInfo } from '../tasks/project-info.js';
import type { TaskProvider } from '../tasks/task-provider.js';
import {
  endConfiguration,
  planRequest,
  runRequest,
  type Lifecycle,
  type PlanOptions,
  type RunOptions,
} from './lifecycle.js';
import { Plugins, type Plugin } from './plugins.js';
import { PROJECT_RULES } from './project-rules.js';
import { findProject, findTask, unknownProject, unknownTask, type TaskSelector } from './selection.js';
import { TaskContainer } from './task-container.js';

/** What a project is made from. */
export interface ProjectOptions {
  /** The name, which is unique among the children of one parent. */
  readonly name: string;
  /** The project's folder. By default the working directory; for a child, the folder of its name in its parent's. */
  readonly dir?: string;
  /** The version, for the names of archives. */
  readonly version?: string;
  /** Makes the project a child of this one. */
  readonly parent?: Project;
  /** Replaces adapters. The others are the parent's, or Node's. */
  readonly adapters?: Partial<Adapters>;
}

/**
 * A folder with named tasks and plugins, and perhaps child projects. It can be run again and again.
 *
 * @example
 * ```ts
 * const project = new Project({ name: 'shop', dir: '.', version: '1.0' });
 * project.tasks.register('bundle', Zip, (zip) => zip.from('site'));
 * await project.run(['bundle']);
 * ```
 */
export class Project implements ProjectInfo {
  /** The project's name. */
  readonly name: string;
  /** `':'` for the root project, `':a:b'` below it. */
  readonly path: string;
  /** The absolute folder against which relative paths resolve. */
  readonly dir: string;
  /** The project above this one. */
  readonly parent: Project | undefined;
  /** The project at the top of the tree, whose folder holds the saved state in `.slipway/`. */
  readonly root: Project;
  /** The adapters that the project's tasks run with. */
  readonly adapters: Adapters;
  /** The project's tasks. */
  readonly tasks: TaskContainer = new TaskContainer(this);
  /** Values of your own. {@link Project.findProperty} sees them from the projects below, too. */
  readonly extra: Record<string, unknown> = {};
  /** The version, for the names of archives. A child does not inherit it. */
  version: string | undefined;
  /** The organisation that publishes the project, such as `'com.example'`. */
  group: string | undefined;
  /** What the project is, for reports. */
  description: string | undefined;
  /** What a request that names no task runs. */
  defaultTasks: string[] = [];

  /** @internal */
  readonly lifecycle: Lifecycle = { afterConfigure: [], whenReady: [] };
  readonly #children = new Map<string, Project>();
  readonly #plugins = new Plugins(this);
  readonly #forSubprojects: ((project: Project) => void)[] = [];
  #buildDir: string;

  /** Creates a project. It touches no file. */
  constructor(options: ProjectOptions) {
    checkOptions('Project', options, ['name', 'dir', 'version', 'parent', 'adapters']);
    const { name, parent, version, dir = parent ? name : '.' } = options;
    this.name = checkName('project', name);
    if (parent !== undefined && !(parent instanceof Project)) throw invalidSetting('parent', 'a Project', parent);
    if (version !== undefined && typeof version !== 'string') throw invalidSetting('version', 'a string', version);
    if (parent?.childNamed(name)) {
      throw new SlipwayError('DUPLICATE_PROJECT', `Project '${parent.path}' already has a child named '${name}'.`);
    }

    this.parent = parent;
    this.root = parent?.root ?? this;
    this.path = parent ? joinPath(parent.path, name) : ':';
    this.version = version;
    this.adapters = completeAdapters(checkAdapters(options.adapters), parent?.adapters);
    this.dir = resolve(parent?.dir ?? this.adapters.environment.cwd, checkPath('dir', dir));
    this.#buildDir = this.file('build');
    guardSettings(this, Project, PROJECT_RULES, arguments.length);

    // This calls users' configuration, which must find the project whole and guarded.
    if (parent) parent.#adopt(this);
  }

  /** The absolute folder for outputs; `build` by default. It may be set to a relative path. */
  get buildDir(): string {
    return this.#buildDir;
  }

  set buildDir(path: string) {
    this.#buildDir = this.file(checkPath('buildDir', path));
  }

  /** The projects directly below this one, sorted by name. */
  get children(): Project[] {
    return [...this.#children.values()].sort((a, b) => compareText(a.name, b.name));
  }

  /** Gives a project by its path, relative (`'a:b'`) or absolute (`':a:b'`). It throws if there is none. */
  project(path: string): Project {
    const found = findProject(this, path);
    if (!found) throw unknownProject(this, path);
    return found;
  }

  /** Configures this project and every project below it, present or future. */
  allProjects(configure: (project: Project) => void): void {
    this.#configure(checkCallback('allProjects', configure));
    this.subprojects(configure);
  }

  /** Configures every project below this one, present or future. */
  subprojects(configure: (project: Project) => void): void {
    this.#forSubprojects.push(checkCallback('subprojects', configure));
    for (const project of this.children.flatMap(treeOf)) project.#configure(configure);
  }

  /** A value from `extra`, of this project or of the nearest one above that has it. */
  findProperty(name: string): unknown {
    return Object.hasOwn(this.extra, name) ? this.extra[name] : this.parent?.findProperty(name);
  }

  /** Makes a path absolute, starting at the project's folder. */
  file(path: string): string {
    return resolve(this.dir, checkPath('A path', path));
  }

  /** A collection whose relative paths start at this project's folder, whoever reads it. */
  files(...sources: FileSource[]): FileCollection {
    const files = new FileCollection(...sources);
    files.baseDir = this.dir;
    return files;
  }

  /** Applies a plugin, unless it has been, and gives its extension. */
  apply<T>(plugin: Plugin<T>): T {
    return this.#plugins.apply(plugin);
  }

  /** The extension of a plugin, if that has been applied. */
  findExtension<T>(plugin: Plugin<T>): T | undefined {
    return this.#plugins.extensionOf(plugin);
  }

  /** Calls `configure` with a plugin's extension once the plugin is applied, or at once if it has been. */
  withPlugin<T>(plugin: Plugin<T>, configure: (extension: T) => void): void {
    this.#plugins.whenApplied(plugin, configure);
  }

  /** Calls `configure` once, when configuration ends: before the next plan of any project in the tree. */
  afterConfigure(configure: (project: Project) => void): void {
    this.lifecycle.afterConfigure.push(checkCallback('afterConfigure', configure));
  }

  /**
   * Awaits `hook` in each run of any project in the tree, after planning and before any task.
   * If it throws, the run rejects with that error.
   */
  whenReady(hook: (graph: TaskGraph) => unknown): void {
    this.lifecycle.whenReady.push(checkCallback('whenReady', hook));
  }

  /** Gives the graph that `run` would execute, to inspect or draw. It runs nothing, and calls no `whenReady` hook. */
  plan(tasks: readonly TaskSelector[] = [], options: PlanOptions = {}): TaskGraph {
    checkOptions('plan', options, ['exclude', 'excludeIfPresent']);
    return planRequest(this, tasks, options);
  }

  /**
   * Runs tasks, or the default ones.
   * If any fails, or the run is cancelled, it rejects with a {@link BuildError} that holds the result.
   */
  run(tasks: readonly TaskSelector[] = [], options: RunOptions = {}): Promise<BuildResult> {
    return runRequest(this, tasks, options);
  }

  /**
   * Runs tasks now and whenever their inputs change, and yields each result, failed ones too.
   * It ends when the signal is aborted or the loop is left.
   *
   * @example
   * ```ts
   * for await (const result of project.watch(['docs'], { signal })) console.log(result.success);
   * ```
   */
  async *watch(
    tasks: readonly TaskSelector[] = [],
    options: RunOptions = {},
  ): AsyncGenerator<BuildResult, void, undefined> {
    const { watchRequest } = await import('./watch.js');
    yield* watchRequest(this, tasks, options);
  }

  /** @internal */
  endConfiguration(): void {
    endConfiguration(this);
  }

  /** @internal */
  childNamed(name: string): Project | undefined {
    return this.#children.get(name);
  }

  /** @internal */
  locateTask(path: string, askedBy: string): TaskProvider {
    const registration = findTask(this, path);
    if (!registration) throw unknownTask(this, path, askedBy);
    return registration.provider;
  }

  #adopt(child: Project): void {
    this.#children.set(child.name, child);
    for (const configure of this.#configurationForChildren()) child.#configure(configure);
  }

  #configure(configure: (project: Project) => void): void {
    configureWith(configure, this, `project '${this.path}'`);
  }

  /** What `subprojects` was given here and in the projects above, from the root down. */
  #configurationForChildren(): ((project: Project) => void)[] {
    const inherited = this.parent ? this.parent.#configurationForChildren() : [];
    return [...inherited, ...this.#forSubprojects];
  }
}

function checkPath(setting: string, path: string): string {
  const given: unknown = path;
  if (given instanceof URL || (typeof given === 'string' && given.startsWith('file://'))) {
    throw invalidSetting(setting, 'a path rather than a URL (convert it with fileURLToPath)', path);
  }
  return checkFilled(setting, path);
}

/** A plugin is a plain function, which users may call themselves. */
export function checkProject(plugin: string, project: Project): void {
  if (!(project instanceof Project)) throw invalidSetting(`The argument to ${plugin}`, 'a project', project);
}
