// The code of a task, as far as it can be seen: what a closure captures or calls cannot.
import { digestOf } from '../../bytes/digest.js';
import { stateOf } from '../../tasks/task-state.js';
import { Task } from '../../tasks/task.js';
import { LIBRARY_VERSION } from './library-version.js';

export interface Implementation {
  readonly library: string;
  /** A digest of the source text of the task's class, and of those that it extends. */
  readonly type: string;
  /** A digest of the source text of its actions. */
  readonly actions: string;
}

const NATIVE_CODE = /^function [^{]*\{\s*\[native code\]\s*\}$/;

export function implementationOf(task: Task): Implementation {
  const classes = subclassesOfTask(task.constructor).map(sourceOf);
  const actions = stateOf(task).actions.map((action) => (action.isOwn ? 'own' : sourceOf(action.run)));
  return {
    library: LIBRARY_VERSION,
    type: classes.length === 0 ? '' : digestOf(classes.join('\0')),
    actions: digestOf(actions.join('\0')),
  };
}

/** A bound or built-in function shows no source text, so a change to it would go unseen. */
export function hasHiddenAction(task: Task): boolean {
  return stateOf(task).actions.some((action) => NATIVE_CODE.test(sourceOf(action.run)));
}

/** A class and those that it extends, up to but without `Task`. */
function subclassesOfTask(type: unknown): unknown[] {
  if (type === Task || typeof type !== 'function') return [];
  return [type, ...subclassesOfTask(Object.getPrototypeOf(type))];
}

function sourceOf(code: unknown): string {
  return Function.prototype.toString.call(code).replaceAll('\r\n', '\n');
}
