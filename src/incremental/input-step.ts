// Finds a task's input files, and what they hold.
import { messageOf } from '../errors/describe.js';
import { childPath } from '../files/paths.js';
import { PatternReview } from '../files/pattern-review.js';
import { SourceSearch, type WrittenPlaces } from '../files/source-search.js';
import { warnOnce } from '../files/warn-once.js';
import { stateOf } from '../tasks/task-state.js';
import { digestsOfValues, type InputFingerprint, type LiveInputs } from './fingerprints/input-fingerprint.js';
import { lacksSources, listInputGroup, type InputGroup, type InputSearch } from './fingerprints/input-listing.js';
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
  for (const [index, group] of before.groups.entries()) {
    const { files: found } = await listInputGroup(group, search);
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
    groups.push(await listInputGroup({ declaration, roots }, search));
  }
  warnOnce(context, search.review.warnings);
  return { groups, hasSource: hasOwnSource ?? !lacksSources(groups) };
}

function searchFor(turn: Turn): InputSearch {
  const { fs, environment } = turn.context;
  const places = (): Promise<WrittenPlaces> => {
    // What another task writes to the same outputs is an input like any other file.
    const isAlone = turn.scope.outputs.sharersOf(turn.node).length === 0;
    const outputs = isAlone ? turn.outputs.filter((output) => !output.isShared) : [];
    return writtenPlaces(
      turn,
      outputs.map((output) => output.path),
    );
  };
  return {
    fs,
    rootDir: turn.workspace.dir,
    homeDir: () => environment.homeDir,
    folders: new SourceSearch(fs, places, turn),
    review: new PatternReview(),
  };
}

/** The given outputs, with the places where the library writes during a turn. */
export async function writtenPlaces(turn: Turn, outputs: readonly string[]): Promise<WrittenPlaces> {
  const { workspace, temporaryRoot, scope, task } = turn;
  const temporary = childPath(await workspace.realFolder(temporaryRoot), task.name);
  const caches: string[] = [];
  for (const folder of scope.caches.folders) caches.push(await workspace.realFolder(folder));
  return { outputs, scratch: [await workspace.realFolder(workspace.stateDir), temporary], caches };
}
