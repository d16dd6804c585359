// The code of a task, as far as it can be seen: what a closure captures or calls cannot.
import { digestOf } from '../../bytes/digest.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { Task } from '../../tasks/task.js';
import { LIBRARY_VERSION } from './library-version.js';

export interface Implementation {
  readonly library: string;
  /** A digest of the source text of the task's class, and of those that it extends. */
  readonly type: string;
  /** A digest of the source text of its actions, and of the other functions that it declares. */
  readonly actions: string;
}

const NATIVE_CODE = /^function [^{]*\{\s*\[native code\]\s*\}$/;

export function implementationOf(context: TaskContext): Implementation {
  const { task } = context;
  const classes = subclassesOfTask(task.constructor).map(sourceOf);
  const actions = stateOf(task).actions.map((action) => (action.isOwn ? 'own' : sourceOf(action.run)));
  const others = otherCodeOf(context).map(([name, code]) => `${name}: ${sourceOf(code)}`);
  return {
    library: LIBRARY_VERSION,
    type: classes.length === 0 ? '' : digestOf(classes.join('\0')),
    actions: digestOf([...actions, ...others].join('\0')),
  };
}

/** Names a bound or built-in function of the task. It shows no source text, so a change to it would go unseen. */
export function hiddenCodeOf(context: TaskContext): string | undefined {
  const isHidden = (code: unknown): boolean => NATIVE_CODE.test(sourceOf(code));
  if (stateOf(context.task).actions.some((action) => isHidden(action.run))) return 'An action';
  return otherCodeOf(context).find(([, code]) => isHidden(code))?.[0];
}

function otherCodeOf(context: TaskContext): [name: string, code: unknown][] {
  const declared = stateOf(context.task).inputs?.code;
  if (!declared) return [];
  const found = [...declared].map(([name, find]): [string, unknown] => [name, find(context)]);
  return found.filter(([, code]) => typeof code === 'function');
}

/** A class and those that it extends, up to but without `Task`. */
function subclassesOfTask(type: unknown): unknown[] {
  if (type === Task || typeof type !== 'function') return [];
  return [type, ...subclassesOfTask(Object.getPrototypeOf(type))];
}

function sourceOf(code: unknown): string {
  return Function.prototype.toString.call(code).replaceAll('\r\n', '\n');
}
