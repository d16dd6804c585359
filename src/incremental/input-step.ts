import { messageOf } from '../errors/describe.js';
import { fingerprintInputs } from './fingerprints/input-fingerprint.js';
import { lacksSources, listInputFiles, type InputGroup } from './fingerprints/input-listing.js';
import { stateOf } from '../tasks/task-state.js';
import type { InputObserver } from '../steps/run-scope.js';
import type { TaskRun } from '../steps/task-run.js';

interface Inputs {
  readonly groups: readonly InputGroup[];
  readonly hasSource: boolean;
}

/** Lists a task's input files, and tells the run's observer what they held or why they could not be read. */
export function findInputs(run: TaskRun): Promise<Inputs> {
  return run.scope.observer ? observeInputs(run, run.scope.observer) : listInputs(run);
}

async function observeInputs(run: TaskRun, observer: InputObserver): Promise<Inputs> {
  const { task, context, site } = run;
  try {
    const inputs = await listInputs(run);
    observer.sawInputs(
      task,
      await fingerprintInputs(inputs.groups, observer.lastInputsOf(task), site.workspace, context, run).catch(
        messageOf,
      ),
    );
    return inputs;
  } catch (error) {
    observer.sawInputs(task, messageOf(error));
    throw error;
  }
}

/** What the task alone writes. */
export function ownPaths(run: TaskRun): string[] {
  const outputs =
    run.scope.outputs.sharersOf(run.node).length > 0 ? [] : run.outputs.filter((output) => !output.members);
  return [run.temporaryPath, ...outputs.map((output) => output.path)];
}

async function listInputs(run: TaskRun): Promise<Inputs> {
  const { context } = run;
  const declared = stateOf(run.task).inputs;
  const hasOwnSource = declared?.hasSource && (await declared.hasSource(context));
  const own = ownPaths(run);
  const groups: InputGroup[] = [];
  for (const declaration of declared?.files ?? []) {
    const roots = await declaration.files.roots(context);
    groups.push({ declaration, roots, files: await listInputFiles(roots, own, run.site.workspace, context.fs, run) });
  }
  return { groups, hasSource: hasOwnSource ?? !lacksSources(groups) };
}
