// Slips that TypeScript would catch, and that in JavaScript would silently lose a dependency, an action or an input.
import { SlipwayError } from '../errors/slipway-error.js';
import type { Task } from './task.js';

/** Methods that are settings in Gradle, or read like one. */
const METHODS = [
  'dependsOn',
  'mustRunAfter',
  'shouldRunAfter',
  'finalizedBy',
  'onlyIf',
  'doFirst',
  'doLast',
  'usesResource',
] as const;
const ACCESSORS = ['enabled', 'exclusive', 'timeoutMs', 'inputs', 'outputs'] as const;

/** What to use in place of `task.dependsOn = […]` and the like. */
export const INSTEAD_IN_TASKS = {
  ...Object.fromEntries(METHODS.map((name) => [name, `${name}(…)`])),
  action: 'doLast(…)',
};

/** A subclass's field is defined after `Task`'s constructor has run, and hides a member of its name rather than setting it. */
export function refuseHidingFields(task: Task): void {
  const refuse = (name: string, advice: string): never => {
    throw new SlipwayError(
      'INVALID_SETTING',
      `The class of task '${task.path}' has a field named ${name}, which would have no effect. ${advice}`,
    );
  };
  if (Object.hasOwn(task, 'action') && !(Object.getPrototypeOf(task) as { action?: unknown }).action) {
    refuse('action', 'Make it a method.');
  }
  for (const name of ACCESSORS) if (Object.hasOwn(task, name)) refuse(name, `Use this.${name} in the constructor.`);
  for (const name of METHODS) {
    if (typeof task[name] !== 'function') refuse(name, `Call this.${name}(…) in the constructor.`);
  }
}

export function tooManyArguments(task: Task, method: string, advice = 'Call it once for each.'): SlipwayError {
  return new SlipwayError(
    'INVALID_SETTING',
    `${method} of task '${task.path}' was given more than it takes. ${advice}`,
  );
}
