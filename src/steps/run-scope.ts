// What the tasks of one run share. Nothing here outlives the run.
import { join, resolve } from 'node:path';
import type { Adapters } from '../adapters/adapters.js';
import type { Clock } from '../adapters/clock.js';
import type { FileSystem } from '../adapters/file-system.js';
import { completeAdapters } from '../adapters/node/adapters.js';
import { rootedFileSystem } from '../files/rooted-file-system.js';
import { CacheLayers } from '../incremental/cache/cache-layers.js';
import type { InputFingerprint } from '../incremental/fingerprints/input-fingerprint.js';
import { Workspace } from '../incremental/fingerprints/workspace.js';
import type { ProjectInfo } from '../tasks/project-info.js';
import type { Task } from '../tasks/task.js';
import type { BuildEvent } from '../results/events.js';
import { cachesOf, type ExecuteOptions } from '../run/options.js';
import type { Plan } from '../plan/plan.js';
import { PlannedOutputs } from '../incremental/outputs/planned-outputs.js';
import type { TaskResult } from '../results/result.js';

/** Where the tasks of one project work. */
export interface Site {
  readonly dir: string;
  /** Holds each task's temporary folder. */
  readonly temporaryRoot: string;
  /** Its file system resolves relative paths against `dir`. */
  readonly adapters: Adapters;
  readonly workspace: Workspace;
}

/** Learns what tasks read, in order to watch it. */
export interface InputObserver {
  /** Wraps a task's file system. Only what is read while `isRecording()` is an input. */
  record(fs: FileSystem, dir: string, isRecording: () => boolean): FileSystem;
  /** Is given what the inputs held, or why they could not be read. */
  sawInputs(task: Task, inputs: InputFingerprint | string): void;
  lastInputsOf(task: Task): InputFingerprint | undefined;
}

export class RunScope {
  readonly clock: Clock;
  readonly outputs: PlannedOutputs;
  readonly caches: CacheLayers;
  /** By plan index. */
  readonly results: (TaskResult | undefined)[];
  /** Whether an action or a hook may have changed the configuration since planning. */
  mayBeReconfigured = false;
  readonly #sites = new Map<ProjectInfo | undefined, Site>();
  readonly #project: ProjectInfo | undefined;

  constructor(
    plan: Plan,
    readonly options: ExecuteOptions,
    project: ProjectInfo | undefined,
    readonly observer: InputObserver | undefined,
    readonly emit: ((event: BuildEvent) => void) | undefined,
  ) {
    this.#project = project;
    this.clock = this.#siteFor(project ?? plan.requested[0]?.task.project).adapters.clock;
    this.outputs = new PlannedOutputs(plan.nodes, (task) => this.siteOf(task).dir);
    this.caches = new CacheLayers(cachesOf(options));
    this.results = Array<undefined>(plan.nodes.length).fill(undefined);
  }

  siteOf(task: Task): Site {
    return this.#siteFor(task.project ?? this.#project);
  }

  #siteFor(project: ProjectInfo | undefined): Site {
    let site = this.#sites.get(project);
    if (!site) {
      const adapters = completeAdapters(this.options.adapters, project?.adapters);
      const dir = project?.dir ?? resolve(adapters.environment.cwd, this.options.dir ?? '.');
      const rootDir = project?.root.dir ?? dir;
      const shared = [...this.#sites.values()].find(
        ({ workspace }) => workspace.dir === rootDir && workspace.fs === adapters.fs,
      );
      site = {
        dir,
        temporaryRoot: join(project?.buildDir ?? join(dir, 'build'), 'tmp'),
        adapters: { ...adapters, fs: rootedFileSystem(adapters.fs, dir) },
        workspace: shared?.workspace ?? new Workspace(adapters.fs, rootDir),
      };
      this.#sites.set(project, site);
    }
    return site;
  }
}
