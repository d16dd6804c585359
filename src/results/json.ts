// Left alone, JSON.stringify drops a task's path and an error's message. It also writes a task's settings, which may
// hold secrets, and throws for an error that refers to itself, as those of HTTP clients do.
import { messageOf } from '../errors/describe.js';
import type { Task } from '../tasks/task.js';

const DEEPEST_CAUSE = 8;

interface Holder {
  readonly task?: Task;
  readonly notReached?: readonly Task[];
  readonly error?: Error;
}

const TO_JSON: PropertyDescriptor = {
  value(this: Holder): object {
    const { task, notReached, error } = this;
    return {
      ...this,
      task: task && taskAsJson(task),
      notReached: notReached?.map(taskAsJson),
      error: error && errorAsJson(error),
    };
  },
};

/** Makes the tasks and the error of a result or a failure survive JSON.stringify. */
export function withJson<T extends Holder>(holder: T): T {
  return Object.defineProperty(holder, 'toJSON', TO_JSON);
}

function taskAsJson({ name, path, group, description }: Task): object {
  return { name, path, group, description };
}

/** The name and the message, the members that can be written, and the causes and parts in the same form. */
export function errorAsJson(thrown: unknown, depth = 0): object {
  if (typeof thrown !== 'object' || thrown === null) return { message: messageOf(thrown) };

  const { name, cause, errors } = thrown as Partial<AggregateError>;
  const members = Object.entries(thrown).filter(([key, value]) => key !== 'cause' && isWritable(value));
  const json: Record<string, unknown> = { name, message: messageOf(thrown), ...Object.fromEntries(members) };
  if (depth === DEEPEST_CAUSE) return json;

  if (cause !== undefined) json.cause = errorAsJson(cause, depth + 1);
  if (Array.isArray(errors) && !json.errors) json.errors = errors.map((part) => errorAsJson(part, depth + 1));
  return json;
}

function isWritable(value: unknown): boolean {
  try {
    JSON.stringify(value);
    return true;
  } catch {
    return false;
  }
}
