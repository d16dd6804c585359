// Finds a task's input files, and what they hold.
import { messageOf } from '../errors/describe.js';
import { stateOf } from '../tasks/task-state.js';
import { digestsOfValues, type InputFingerprint, type LiveInputs } from './fingerprints/input-fingerprint.js';
import { lacksSources, listInputFiles, type InputGroup, type InputSearch } from './fingerprints/input-listing.js';
import type { LiveFile } from './fingerprints/workspace.js';
import type { InputObserver, Turn } from './turn.js';

interface Inputs {
  readonly groups: readonly InputGroup[];
  readonly hasSource: boolean;
}

/** Lists a task's input files, and tells the run's observer what they held or why they could not be read. */
export function findInputs(turn: Turn): Promise<Inputs> {
  const { observer } = turn.scope;
  return observer ? observeInputs(turn, observer) : listInputs(turn);
}

/** What the listed inputs hold. A file is not read if `earlier` has it with the same metadata. */
export async function fingerprintInputs(
  turn: Turn,
  groups: readonly InputGroup[],
  earlier: InputFingerprint | undefined,
): Promise<LiveInputs> {
  const files: LiveFile[][] = [];
  for (const [index, group] of groups.entries()) {
    files.push(await turn.workspace.statesOf(group.files, earlier?.files[index] ?? [], turn));
  }
  return { values: await digestsOfValues(turn.context), files };
}

/** What the input files hold after the actions. The declarations are not asked again. */
export async function listAgain(
  turn: Turn,
  before: { groups: readonly InputGroup[]; inputs: LiveInputs },
): Promise<LiveFile[][]> {
  const search = searchFor(turn);
  const files: LiveFile[][] = [];
  for (const [index, { roots }] of before.groups.entries()) {
    const found = await listInputFiles(roots, search);
    files.push(await turn.workspace.statesOf(found, before.inputs.files[index]!, turn));
  }
  return files;
}

async function observeInputs(turn: Turn, observer: InputObserver): Promise<Inputs> {
  const { task } = turn;
  try {
    const inputs = await listInputs(turn);
    const seen = await fingerprintInputs(turn, inputs.groups, observer.lastInputsOf(task)).catch(messageOf);
    observer.sawInputs(task, seen);
    return inputs;
  } catch (error) {
    observer.sawInputs(task, messageOf(error));
    throw error;
  }
}

async function listInputs(turn: Turn): Promise<Inputs> {
  const { context } = turn;
  const declared = stateOf(turn.task).inputs;
  const hasOwnSource = declared?.hasSource && (await declared.hasSource(context));

  const search = searchFor(turn);
  const groups: InputGroup[] = [];
  for (const declaration of declared?.files ?? []) {
    const roots = await declaration.files.roots(context);
    groups.push({ declaration, roots, files: await listInputFiles(roots, search) });
  }
  return { groups, hasSource: hasOwnSource ?? !lacksSources(groups) };
}

function searchFor(turn: Turn): InputSearch {
  const isAlone = turn.scope.outputs.sharersOf(turn.node).length === 0;
  const wholeOutputs = isAlone ? turn.outputs.filter((output) => !output.members) : [];
  return {
    fs: turn.context.fs,
    rootDir: turn.workspace.dir,
    skipped: [turn.workspace.stateDir, turn.temporaryPath, ...wholeOutputs.map((output) => output.path)],
    signal: turn,
  };
}
