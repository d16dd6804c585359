import type { TaskContext } from './task-context.js';
import type { Condition } from './task-state.js';

/** The first condition that gives `answer`. Those after it are not asked. */
export async function firstWith(
  answer: boolean,
  conditions: readonly Condition[],
  context: TaskContext,
): Promise<Condition | undefined> {
  for (const condition of conditions) if (Boolean(await condition.test(context)) === answer) return condition;
  return undefined;
}
