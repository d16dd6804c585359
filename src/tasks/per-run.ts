import type { TaskContext } from './task-context.js';

/** A value, or a function that gives it when the task's turn comes, after its dependencies have run. */
export type Computed<T> = T | ((context: TaskContext) => T | Promise<T>);

export async function compute<T>(value: Computed<T>, context: TaskContext): Promise<T> {
  return typeof value === 'function' ? (value as (context: TaskContext) => T | Promise<T>)(context) : value;
}

/** Calls `work` once for each run of a task, so that the action uses the very values that were compared as inputs. */
export function perRun<T>(work: (context: TaskContext) => Promise<T>): (context: object) => Promise<T> {
  const results = new WeakMap<object, Promise<T>>();
  return (context) => {
    if (!results.has(context)) results.set(context, work(context as TaskContext));
    return results.get(context)!;
  };
}

export interface PerStage<T> {
  forInputs: (context: object) => Promise<T>;
  forAction: (context: TaskContext) => Promise<T>;
}

/** Like {@link perRun}, but the action works the value out anew if `doFirst` actions ran, which may have changed it. */
export function perStage<T>(work: (context: TaskContext) => Promise<T>): PerStage<T> {
  const forInputs = perRun(work);
  return {
    forInputs,
    forAction: (context) => (context.task.actionNames[0] === 'action' ? forInputs(context) : work(context)),
  };
}
