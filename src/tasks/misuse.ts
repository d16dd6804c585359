// Slips that TypeScript would catch, and that in JavaScript would silently lose a dependency, an action or an input.
import { collectSlips, slipsIn, mentionsOf, subclassSourceOf } from '../checks/slips.js';
import { guardOf, prototypesOf } from '../checks/settings-guard.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';
import { stateOf } from './task-state.js';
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

/** What other tools call the work of a task. */
const NAMES_FOR_ACTION = ['run', 'execute', 'exec', 'perform', 'taskAction', 'doWork', 'handler', 'fn', 'main'];

export const REFUSED_IN_TASKS = {
  ...Object.fromEntries(METHODS.map((name) => [name, `${name}(…)`])),
  action: 'doLast(…)',
  inputs: 'inputs.files(…)',
  outputs: 'outputs.file(…) or outputs.dir(…)',
  extra: 'extra.name = …',
};

export const GUESSES_IN_TASKS = {
  ...Object.fromEntries(NAMES_FOR_ACTION.map((name) => [name, 'doLast(…)'])),
  actions: 'doLast(…)',
  timeout: 'timeoutMs',
  disabled: 'enabled',
  skip: 'enabled or onlyIf(…)',
  deps: 'dependsOn(…)',
  dependencies: 'dependsOn(…)',
  files: 'inputs.files(…)',
  output: 'outputs.file(…) or outputs.dir(…)',
  cacheable: 'outputs.cacheIf(…)',
  ext: 'extra',
};

/** A warning for each setting and method of a task that has no effect. */
export function slipsInTask(task: Task): string[] {
  const slips = slipsIn(task);
  const { provider } = stateOf(task);
  if (provider) collectSlips(provider, slips);

  const method = uncalledWorkOf(task);
  if (method !== undefined) {
    slips.push(`The class of task '${task.path}' has a method ${method}(), which nothing calls. Name it action().`);
  }
  const ofOutputs = slipInOutputs(task);
  if (ofOutputs !== undefined) slips.push(ofOutputs);
  return slips;
}

function slipInOutputs(task: Task): string | undefined {
  const { outputs, inputs } = stateOf(task);
  if (outputs?.isCleanedBeforeRun && outputs.files.length === 0) {
    return `Task '${task.path}' has outputs.cleanBeforeRun(), but no outputs. Declare them with outputs.dir(…).`;
  }
  if (outputs?.isNone && !inputs?.tellsWhatIsRead) {
    return `Task '${task.path}' has outputs.none(), but no inputs of yours. Name what it checks in inputs.files(…).`;
  }
  return undefined;
}

/** A method of the user's subclass that looks like its work, but that neither the class nor an action mentions. */
function uncalledWorkOf(task: Task): string | undefined {
  const prototype = Object.getPrototypeOf(task) as object;
  const library = guardOf(task)!.type.prototype;
  if (prototype === library) return undefined;

  const prototypes = prototypesOf(prototype);
  const methods = prototypes.slice(0, prototypes.indexOf(library)).flatMap((own) => Object.getOwnPropertyNames(own));
  if (methods.includes('action')) return undefined;

  const actions = stateOf(task).actions.map(({ run }) => Function.prototype.toString.call(run));
  const source = [subclassSourceOf(task), ...actions].join('\n');
  const looksLikeWork = (name: string): boolean =>
    NAMES_FOR_ACTION.includes(name) || didYouMean(name, ['action']) !== '';
  return methods.find((name) => looksLikeWork(name) && mentionsOf(name, source).length <= 1);
}

/** A subclass's field is defined after `Task`'s constructor has run, and so hides a member rather than setting it. */
export function refuseHidingFields(task: Task): void {
  const inherited = Object.getPrototypeOf(task) as { action?: unknown };
  if (Object.hasOwn(task, 'action') && !inherited.action) throw hidingField(task, 'action', 'Make it a method.');
  for (const name of ACCESSORS) {
    if (Object.hasOwn(task, name)) throw hidingField(task, name, `Use this.${name} in the constructor.`);
  }
  for (const name of METHODS) {
    if (typeof task[name] !== 'function') throw hidingField(task, name, `Call this.${name}(…) in the constructor.`);
  }
}

function hidingField(task: Task, name: string, advice: string): SlipwayError {
  return new SlipwayError(
    'INVALID_SETTING',
    `The class of task '${task.path}' has a field named ${name}, which would have no effect. ${advice}`,
  );
}

export function tooManyArguments(task: Task, method: string, advice = 'Call it once for each.'): SlipwayError {
  return new SlipwayError(
    'INVALID_SETTING',
    `${method} of task '${task.path}' was given more than it takes. ${advice}`,
  );
}
