import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { checkCallback, checkOptions, invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { createPlan, findNode, type Plan } from '../plan/plan.js';
import { BuildError, type BuildResult, type TaskResult } from '../results/result.js';
import { TaskProvider } from '../tasks/task-provider.js';
import { isTask } from '../tasks/task-reference.js';
import type { Task } from '../tasks/task.js';
import { checkExecuteOptions, EXECUTE_OPTIONS, type ExecuteOptions } from './options.js';
import { Run, type Hooks, type RunSetup } from './run.js';

const GRAPH_RULES: SettingRules<TaskGraph> = {
  owner: 'The TaskGraph',
  guesses: Object.fromEntries([...EXECUTE_OPTIONS, 'dir'].map((name) => [name, `execute({ ${name} })`])),
};

/**
 * The requested tasks and all that they need, in order. Creating it plans, and touches nothing.
 * It can be executed many times.
 *
 * @example
 * ```ts
 * const compile = new Task('compile').doLast(({ logger }) => logger.quiet('compiling'));
 * const pack = new Task('pack').dependsOn(compile);
 * const result = await new TaskGraph([pack]).execute({ concurrency: 2 });
 * ```
 */
export class TaskGraph {
  /** The planned tasks, in the order in which they run at concurrency 1. */
  readonly tasks: readonly Task[];
  /** @internal */
  readonly plan: Plan;
  readonly #hooks: Hooks = { beforeTask: [], afterTask: [] };

  /**
   * Plans a run. An excluded task leaves the plan with the dependencies that only it needed.
   *
   * @throws {@link CircularDependencyError} if tasks wait for each other.
   */
  constructor(requested: Iterable<Task | TaskProvider>, options: { exclude?: Iterable<Task | TaskProvider> } = {}) {
    checkOptions('TaskGraph', options, ['exclude']);
    const tasks = tasksIn('The tasks of a TaskGraph', requested);
    const excluded = new Set(tasksIn('exclude', options.exclude ?? []));
    this.plan = createPlan(tasks, excluded);
    this.tasks = this.plan.nodes.map((node) => node.task);
    guardSettings(this, TaskGraph, GRAPH_RULES);
  }

  /** Whether a task, given by itself or by path, is in the plan. */
  hasTask(task: Task | TaskProvider | string): boolean {
    return findNode(this.plan, task) !== undefined;
  }

  /** The planned tasks on which a task depends directly, through `dependsOn` or its inputs, sorted by path. */
  dependenciesOf(task: Task | TaskProvider | string): Task[] {
    const node = findNode(this.plan, task);
    if (node) return node.dependsOn.map((dependency) => dependency.task);
    const path = typeof task === 'string' ? task : task.path;
    throw new SlipwayError('UNKNOWN_TASK', `Task '${path}' is not in the graph.`);
  }

  /** Awaits `hook` when each task's turn comes. It may still change the task. If it throws, the task fails. */
  beforeTask(hook: (task: Task) => unknown): this {
    this.#hooks.beforeTask.push(checkCallback('beforeTask', hook));
    return this;
  }

  /** Awaits `hook` when each task has ended, before its dependents start. If it throws, the run fails. */
  afterTask(hook: (result: TaskResult) => unknown): this {
    this.#hooks.afterTask.push(checkCallback('afterTask', hook));
    return this;
  }

  /** Runs the tasks. A failure or a cancellation rejects with a {@link BuildError}, which holds the result. */
  async execute(options: ExecuteOptions = {}): Promise<BuildResult> {
    checkExecuteOptions('execute', options, ['dir']);
    return successOf(await this.createRun(options).execute(), options);
  }

  /** @internal */
  createRun(options: ExecuteOptions, setup: RunSetup = {}): Run {
    return new Run(this, this.#hooks, options, setup);
  }
}

/** Returns a successful result, and throws any other. */
export function successOf(result: BuildResult, { signal }: ExecuteOptions): BuildResult {
  if (!result.success) throw new BuildError(result, signal?.reason);
  return result;
}

function tasksIn(setting: string, given: Iterable<Task | TaskProvider>): Task[] {
  if (typeof given !== 'object' || given === null || !(Symbol.iterator in given)) {
    throw invalidSetting(setting, 'a list of tasks', given);
  }
  return Array.from(given, (item) => {
    if (isTask(item)) return item;
    if (item instanceof TaskProvider) return item.get();
    throw invalidSetting(setting, 'tasks or providers', item);
  });
}
