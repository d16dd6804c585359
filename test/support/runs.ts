// Runs of tasks in memory, and ways to watch and steer them.
import { BuildError, Project, Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';

/** A project in `/p` of a new in-memory world. `world` is not enumerable, or a run would warn of it as a slip. */
export function memoryProject(adapters = memoryAdapters()) {
  return Object.defineProperty(new Project({ name: 'p', dir: '/p', adapters }), 'world', { value: adapters });
}

/** The result of a run, whether it passed or not. */
export function settled(run) {
  return run.catch((error) => {
    if (error instanceof BuildError) return error.result;
    throw error;
  });
}

/** Runs tasks in a new in-memory world, and gives the result whether it passed or not. */
export function execute(tasks, options = {}) {
  return settled(new TaskGraph(tasks).execute({ adapters: memoryAdapters(), ...options }));
}

/** A promise that the test resolves. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

export function nextTurn() {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Resolves when a signal is aborted. */
export function aborted(signal) {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => signal.addEventListener('abort', resolve));
}

/** Makes tasks that note their start and end in `log`, and take a few turns of the event loop. */
export function recorder() {
  const log = [];
  const note = (name) => async () => {
    log.push(`+${name}`);
    await nextTurn();
    await nextTurn();
    log.push(`-${name}`);
  };
  return { log, note, task: (name) => new Task(name).doLast(note(name)) };
}
