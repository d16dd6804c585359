// Finds a task's input files, and what they hold.
import { messageOf } from '../errors/describe.js';
import { childPath } from '../files/paths.js';
import { PatternReview } from '../files/pattern-review.js';
import { SourceSearch, type WrittenPlaces } from '../files/source-search.js';
import { warnOnce } from '../files/warn-once.js';
import { stateOf, type InputView } from '../tasks/task-state.js';
import { digestsOfValues, type InputFingerprint, type LiveInputs } from './fingerprints/input-fingerprint.js';
import {
  groupOfFound,
  lacksSources,
  listInputGroup,
  type InputGroup,
  type InputSearch,
} from './fingerprints/input-listing.js';
import type { FileState, LiveFile } from './fingerprints/file-state.js';
import { viewedStatesOf } from './fingerprints/viewed-inputs.js';
import { historyOf, type InputObserver, type Turn } from './turn.js';

export interface Inputs {
  readonly groups: readonly InputGroup[];
  readonly hasSource: boolean;
  /** What they hold, if that has been found out on the way. */
  readonly fingerprint?: LiveInputs;
}

/** Lists a task's input files, and tells the run's observer what they held or why they could not be read. */
export function findInputs(turn: Turn): Promise<Inputs> {
  const { observer } = turn.scope;
  return observer ? observeInputs(turn, observer) : listInputs(turn);
}

/** Lists the inputs once more, after a wait. Not even a task's own search counts as fresh then. */
export async function findInputsAgain(turn: Turn): Promise<Inputs> {
  const { groups, hasSource } = await findInputs(turn);
  const search = searchFor(turn);
  const fresh: InputGroup[] = [];
  for (const group of groups) fresh.push(group.declaration.found ? await listInputGroup(group, search) : group);
  return { groups: fresh, hasSource };
}

/** What the listed inputs hold. A file is not read if `earlier` has it with the same metadata. */
export async function fingerprintInputs(
  turn: Turn,
  groups: readonly InputGroup[],
  earlier: InputFingerprint | undefined,
): Promise<LiveInputs> {
  const files: LiveFile[][] = [];
  for (const [index, group] of groups.entries()) {
    files.push(await statesOfGroup(turn, group, earlier?.files[index] ?? []));
  }
  return { values: await digestsOfValues(turn.context), files };
}

/** The same for a task that runs whatever they hold. What its actions will read through the index is left unread. */
export async function fingerprintBeforeReading(turn: Turn, groups: readonly InputGroup[]): Promise<LiveInputs> {
  const { index } = turn.workspace;
  const files: LiveFile[][] = [];
  for (const group of groups) {
    const isReadByActions = group.declaration.found !== undefined;
    files.push(await (isReadByActions ? index.statesBeforeReading(group.files, turn) : statesOfGroup(turn, group, [])));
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
    files.push(await statesOfGroup(turn, await listInputGroup(group, search), before.inputs.files[index]!));
  }
  return files;
}

function statesOfGroup(turn: Turn, group: InputGroup, recorded: readonly FileState[]): Promise<LiveFile[]> {
  const { index } = turn.workspace;
  const statesIn = (view?: InputView): Promise<LiveFile[]> =>
    view ? viewedStatesOf(group, view, { index, recorded }, turn) : index.statesOf(group.files, recorded, turn);
  return group.declaration.view?.(turn.context).then(statesIn) ?? statesIn();
}

async function observeInputs(turn: Turn, observer: InputObserver): Promise<Inputs> {
  const { task } = turn;
  try {
    const { groups, hasSource } = await listInputs(turn);
    const earlier = observer.lastInputsOf(task) ?? (await historyOf(turn).read()).record?.success?.inputs;
    const seen = await fingerprintInputs(turn, groups, earlier).catch(messageOf);
    observer.sawInputs(task, seen);
    return { groups, hasSource, fingerprint: typeof seen === 'string' ? undefined : seen };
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
    if (declaration.found) groups.push(groupOfFound(declaration, await declaration.found(context), search.rootDir));
    else groups.push(await listInputGroup({ declaration, roots: await declaration.files.roots(context) }, search));
  }
  warnOnce(context, search.review.warnings);
  return { groups, hasSource: hasOwnSource ?? !lacksSources(groups) };
}

function searchFor(turn: Turn): InputSearch {
  const { fs, environment } = turn.context;
  const places = (): Promise<WrittenPlaces> => {
    // What another task writes to the same outputs is an input like any other file.
    const isAlone = turn.scope.outputs.sharerOf(turn.node) === undefined;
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
