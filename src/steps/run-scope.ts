// What the tasks of one run share. Only the observer and the services of a watch outlive the run.
import { join, resolve } from 'node:path';
import type { Adapters } from '../adapters/adapters.js';
import type { Clock } from '../adapters/clock.js';
import type { Environment } from '../adapters/environment.js';
import type { FileSystem } from '../adapters/file-system.js';
import { completeAdapters } from '../adapters/node/adapters.js';
import { slipsIn } from '../checks/slips.js';
import { rootedFileSystem } from '../files/rooted-file-system.js';
import type { BuildCache } from '../incremental/cache/build-cache.js';
import { CacheLayers } from '../incremental/cache/cache-layers.js';
import { Workspace } from '../incremental/fingerprints/workspace.js';
import { RunRecords } from '../incremental/history/run-records.js';
import { PlannedOutputs } from '../incremental/outputs/planned-outputs.js';
import { SharedFolders } from '../incremental/shared-folders.js';
import type { InputObserver, SharedInRun } from '../incremental/turn.js';
import type { Plan } from '../plan/plan.js';
import type { BuildEvent } from '../results/events.js';
import type { TaskResult } from '../results/result.js';
import type { ProjectInfo } from '../tasks/project-info.js';
import type { Task } from '../tasks/task.js';
import type { Services } from './services.js';

/** Where the tasks of one project work. */
export interface Site {
  readonly dir: string;
  /** Holds each task's temporary folder. */
  readonly temporaryRoot: string;
  /** Its file system resolves relative paths against `dir`. */
  readonly adapters: Adapters;
  readonly workspace: Workspace;
}

/** What a run was asked to do, as far as it concerns a single task. */
export interface ScopeSettings {
  readonly dryRun: boolean;
  readonly rerun: boolean;
  readonly caches: readonly BuildCache[];
  /** The graph that is run, for its slips. */
  readonly graph: object;
  readonly adapters: Partial<Adapters> | undefined;
  /** Where tasks with no project work: in this project, or else in `dir`. */
  readonly project: ProjectInfo | undefined;
  readonly dir: string;
  readonly observer: InputObserver | undefined;
  readonly services: Services;
  /** Missing if nobody listens, so that no event need be made. */
  readonly emit: ((event: BuildEvent) => void) | undefined;
}

export class RunScope implements SharedInRun {
  readonly dryRun: boolean;
  readonly rerun: boolean;
  readonly observer: InputObserver | undefined;
  readonly emit: ((event: BuildEvent) => void) | undefined;
  readonly services: Services;
  readonly clock: Clock;
  readonly environment: Environment;
  readonly outputs: PlannedOutputs;
  readonly caches: CacheLayers;
  readonly records = new RunRecords();
  readonly sharedFolders = new SharedFolders();
  /** By plan index. */
  readonly results: (TaskResult | undefined)[];

  readonly #settings: ScopeSettings;
  readonly #checkedForSlips = new Set<object | undefined>();
  readonly #sites = new Map<ProjectInfo | undefined, Site>();
  readonly #workspaces: Workspace[];
  #ending: AbortController | undefined;
  #isOver = false;

  constructor(plan: Plan, settings: ScopeSettings) {
    this.#settings = settings;
    this.dryRun = settings.dryRun;
    this.rerun = settings.rerun;
    this.observer = settings.observer;
    this.emit = settings.emit;
    this.services = settings.services;
    this.#workspaces = settings.observer?.workspaces ?? [];
    const { adapters } = this.#siteFor(settings.project ?? plan.requested[0]?.task.project);
    this.clock = adapters.clock;
    this.environment = adapters.environment;
    this.outputs = new PlannedOutputs(plan.nodes, (task) => this.siteOf(task).dir);
    this.caches = new CacheLayers(settings.caches);
    this.results = plan.nodes.map(() => undefined);
  }

  /** What lives as long as the run listens to this. A watch looks at inputs after a run, and then there is none. */
  get ended(): AbortSignal | undefined {
    if (this.#isOver) return undefined;
    this.#ending ??= new AbortController();
    return this.#ending.signal;
  }

  end(): void {
    this.#isOver = true;
    this.#ending?.abort();
  }

  siteOf(task: Task): Site {
    return this.#siteFor(task.project ?? this.#settings.project);
  }

  /** The slips on what a task shares with others: its project, the graph and the caches. Each is given once. */
  takeSlipsAround(task: Task): string[] {
    return this.#checkedForSlips.has(task.project) ? [] : this.#checkForSlips(task.project);
  }

  #checkForSlips(project: ProjectInfo | undefined): string[] {
    const checked = this.#checkedForSlips;
    const { graph, caches, project: requested } = this.#settings;
    const unchecked = new Set([graph, ...caches, project?.root, requested, project].filter((it) => !checked.has(it)));
    for (const shared of unchecked) checked.add(shared);
    return [...unchecked].flatMap((shared) => (shared ? slipsIn(shared) : []));
  }

  #siteFor(project: ProjectInfo | undefined): Site {
    let site = this.#sites.get(project);
    if (!site) {
      site = this.#createSite(project);
      this.#sites.set(project, site);
    }
    return site;
  }

  #createSite(project: ProjectInfo | undefined): Site {
    const adapters = completeAdapters(this.#settings.adapters, project?.adapters);
    const dir = project?.dir ?? resolve(adapters.environment.cwd, this.#settings.dir);
    return {
      dir,
      temporaryRoot: join(project?.buildDir ?? join(dir, 'build'), 'tmp'),
      adapters: { ...adapters, fs: rootedFileSystem(adapters.fs, dir) },
      workspace: this.#workspaceAt(adapters.fs, project?.root.dir ?? dir),
    };
  }

  /** The projects of one tree share their workspace. */
  #workspaceAt(fs: FileSystem, dir: string): Workspace {
    let workspace = this.#workspaces.find((known) => known.dir === dir && known.fs === fs);
    if (!workspace) {
      workspace = new Workspace(fs, dir);
      this.#workspaces.push(workspace);
    }
    return workspace;
  }
}
