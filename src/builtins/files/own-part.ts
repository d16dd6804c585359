// What a Delete removes of another task's output.
import { basename } from 'node:path';
import type { FileRoot } from '../../files/file-collection.js';
import { ancestorsOf, isWithin, relativePath } from '../../files/paths.js';
import { compilePatterns, selectsPath } from '../../files/patterns.js';
import type { FoundFile } from '../../incremental/fingerprints/file-state.js';
import { findRecordedFiles, listOutputFiles, type Output } from '../../incremental/outputs/outputs.js';
import { isInBuildFolder, type OutputFile } from '../../incremental/ownership/ownership.js';
import { keepCopies, listOf, removeOutputFiles } from '../../incremental/ownership/removal.js';
import { recordedOwnership, type RecordedOwnership } from '../../incremental/recorded-ownership.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { Task } from '../../tasks/task.js';

export interface OwnPart {
  /** The absolute paths. A folder among them goes only if it is empty by then. */
  readonly paths: readonly string[];
  /** Whether the output is a folder that others write to as well. */
  readonly isShared: boolean;
  remove(): Promise<void>;
}

/** Gives nothing if the root is no task's output, or may go whole. */
export async function ownPartOf(root: FileRoot, context: TaskContext): Promise<OwnPart | undefined> {
  const { producer } = root;
  if (!(producer instanceof Task)) return undefined;
  const owner = await recordedOwnership(context, producer);
  const output = owner.outputs.find(({ path }) => isWithin(path, root.path));
  if (!output) return undefined;

  const asProducer = { ...context, task: producer, dir: owner.dir };
  const all = await owner.ownership.withContent(await candidatesIn(output, owner, asProducer), context.signal);
  const isSource = (file: OutputFile): boolean => owner.ownership.standingOf(file) === 'source';
  if (isInBuildFolder(owner, output.path) && !output.isShared && !all.some(isSource)) return undefined;

  const own: OutputFile[] = [];
  const doubtful: OutputFile[] = [];
  const others: OutputFile[] = [];
  const selected = await selectedBy(root, all);
  for (const file of selected.filter(({ stat }) => stat.type !== 'directory')) {
    const standing = owner.ownership.standingOf(file);
    if (standing === 'own' || standing === 'spare') own.push(file);
    else if (standing === 'source') others.push(file);
    else if (await isAsWritten(file, output, asProducer)) own.push(file);
    else if (output.isWrittenWhole && output.type === 'file') doubtful.push(file);
    else others.push(file);
  }

  // An empty folder of the user's stays too.
  const emptied = new Set(own.flatMap(({ file }) => ancestorsOf(file)));
  const isOwnFolder = ({ path, file, stat }: OutputFile): boolean =>
    stat.type === 'directory' && (emptied.has(file) || owner.ownership.hasMade(path));
  const folders = output.isShared ? [] : selected.filter(isOwnFolder);

  const paths = [...own, ...doubtful, ...folders].map(({ file }) => file);
  async function remove(): Promise<void> {
    await keepCopies(owner.workspace, doubtful, context.logger);
    await removeOutputFiles(context.fs, [output!], paths);
    if (others.length === 0) return;
    context.logger.warn(
      `Task '${context.task.path}' leaves ${listOf(others)}, which task '${owner.task.path}' did not make, or ` +
        'somebody has edited. To delete that too, name it by its path.',
    );
  }
  return { paths, isShared: output.isShared === true, remove };
}

/** What the output holds. In a shared folder, that is the task's present part and what it copied there earlier. */
async function candidatesIn(output: Output, owner: RecordedOwnership, context: TaskContext): Promise<FoundFile[]> {
  const { workspace, record } = owner;
  if (!output.isShared) return listOutputFiles([{ ...output, list: undefined }], workspace, context, context.signal);

  const files = await listOutputFiles([output], workspace, context, context.signal);
  const listed = new Set(files.map(({ path }) => path));
  const unlisted = (record?.owned ?? []).filter((path) => !listed.has(path));
  return [...files, ...(await findRecordedFiles(unlisted, output, workspace))];
}

/** A tree stands for its files, and leaves its folders. */
async function selectedBy({ path, patterns }: FileRoot, files: readonly OutputFile[]): Promise<OutputFile[]> {
  const within = files.filter(({ file }) => isWithin(path, file));
  if (!patterns) return within;
  const matcher = await compilePatterns(patterns);
  const isSelected = (file: string): boolean => selectsPath(matcher, relativePath(path, file) || basename(file));
  return within.filter(({ file, stat }) => stat.type !== 'directory' && isSelected(file));
}

/** Nothing is lost with a file that the task would write again just as it is. */
async function isAsWritten({ file, stat }: OutputFile, output: Output, context: TaskContext): Promise<boolean> {
  const entry = { path: relativePath(output.path, file), file, stat };
  return (await output.wouldWrite?.(context, entry)) ?? false;
}
