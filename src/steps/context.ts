import type { Adapters } from '../adapters/adapters.js';
import type { FileSystem } from '../adapters/file-system.js';
import type { Logger } from '../files/file-context.js';
import { RUN, type RequestingRun } from '../http/request.js';
import { TURN } from '../incremental/turn.js';
import type { TaskContext } from '../tasks/task-context.js';
import type { Task } from '../tasks/task.js';

/** What a context asks of its task's run. */
export interface ContextOwner extends Pick<
  TaskContext,
  'task' | 'signal' | 'logger' | 'progress' | 'temporaryDir' | 'inputChanges'
> {
  readonly scope: RequestingRun;
  didWork: boolean;
}

/** What actions and conditions are given. Every member is its own, so that it can be spread or destructured. */
export class Context implements TaskContext {
  // The signal and the logger are made on first use. Contexts share these getters, so that V8 gives all one shape.
  static readonly #signal: PropertyDescriptor = {
    enumerable: true,
    get(this: Context) {
      return this[TURN].signal;
    },
  };
  static readonly #logger: PropertyDescriptor = {
    enumerable: true,
    get(this: Context) {
      return this[TURN].logger;
    },
  };

  declare readonly signal: AbortSignal;
  declare readonly logger: Logger;
  declare readonly task: Task;
  declare readonly dir: string;
  declare readonly fs: FileSystem;
  declare readonly archives: Adapters['archives'];
  declare readonly processes: Adapters['processes'];
  declare readonly http: Adapters['http'];
  declare readonly clock: Adapters['clock'];
  declare readonly environment: Adapters['environment'];
  readonly progress: TaskContext['progress'] = (message, amount) => this[TURN].progress(message, amount);
  readonly temporaryDir: TaskContext['temporaryDir'] = () => this[TURN].temporaryDir();
  readonly inputChanges: TaskContext['inputChanges'] = () => this[TURN].inputChanges();
  readonly setDidWork: TaskContext['setDidWork'] = (didWork) => {
    this[TURN].didWork = didWork;
  };
  declare readonly [TURN]: ContextOwner;
  declare readonly [RUN]: RequestingRun;

  constructor(owner: ContextOwner, dir: string, adapters: Adapters, fs: FileSystem) {
    this[TURN] = owner;
    this[RUN] = owner.scope;
    this.task = owner.task;
    this.dir = dir;
    this.fs = fs;
    this.archives = adapters.archives;
    this.processes = adapters.processes;
    this.http = adapters.http;
    this.clock = adapters.clock;
    this.environment = adapters.environment;
    Object.defineProperty(this, 'signal', Context.#signal);
    Object.defineProperty(this, 'logger', Context.#logger);
  }
}
