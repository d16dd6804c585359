import type { TaskContext, TaskPredicate } from './task-context.js';
import { checkFunction, type Condition } from './task-state.js';
import type { Task } from './task.js';

export function conditionOf(task: Task, method: string, test: TaskPredicate, reason: string | undefined): Condition {
  return { test: checkFunction(task, method, test), reason };
}

/** The first condition that gives `answer`. Those after it are not asked. */
export async function firstWith(
  answer: boolean,
  conditions: readonly Condition[],
  context: TaskContext,
): Promise<Condition | undefined> {
  for (const condition of conditions) {
    if (Boolean(await condition.test(context)) === answer) return condition;
  }
  return undefined;
}
