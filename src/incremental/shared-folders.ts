// An output folder that many tasks write to. While none of them runs, one listing serves them all.
import { displayPath } from '../files/paths.js';
import type { FoundFile } from './fingerprints/file-state.js';
import { listOutputFiles, type Output } from './outputs/outputs.js';
import type { Turn } from './turn.js';

interface Survey {
  readonly files: readonly FoundFile[];
  readonly positions: ReadonlyMap<string, number>;
  /** The positions of the files that none of the folder's writers owns. */
  readonly unclaimed: readonly number[];
}

export class SharedFolders {
  readonly #surveys = new Map<string, Promise<Survey>>();

  /** Is called whenever something may have been written. */
  forget(): void {
    if (this.#surveys.size > 0) this.#surveys.clear();
  }

  /** Lists a task's outputs, without most of what is other tasks' alone. Their records must have been read. */
  async partOf(turn: Turn, ownPaths: Iterable<string>): Promise<FoundFile[]> {
    const folders = turn.outputs.filter((output) => isCrowded(turn, output));
    const own = [...ownPaths, ...folders.map(({ path }) => displayPath(turn.workspace.dir, path))];

    const parts: FoundFile[][] = [];
    for (const output of turn.outputs) {
      if (!folders.includes(output)) {
        parts.push(await listOutputFiles([output], turn.workspace, turn.context, turn));
        continue;
      }
      const { files, positions, unclaimed } = await this.#surveyOf(turn, output);
      const wanted = new Set([...unclaimed, ...own.flatMap((path) => positions.get(path) ?? [])]);
      parts.push([...wanted].sort((a, b) => a - b).map((position) => files[position]!));
    }
    return parts.flat();
  }

  #surveyOf(turn: Turn, output: Output): Promise<Survey> {
    if (!this.#surveys.has(output.path)) this.#surveys.set(output.path, survey(turn, output));
    return this.#surveys.get(output.path)!;
  }
}

function isCrowded({ scope }: Turn, { type, list, path }: Output): boolean {
  return type === 'directory' && !list && scope.outputs.writersAround(path).size > 1;
}

async function survey({ scope, workspace, context }: Turn, output: Output): Promise<Survey> {
  const files = await listOutputFiles([output], workspace, context);
  const writers = scope.outputs.writersAround(output.path);
  const positions = new Map<string, number>();
  const unclaimed: number[] = [];
  for (const [position, { path }] of files.entries()) {
    positions.set(path, position);
    if (!scope.records.claimsTo(path).some(({ task }) => writers.has(task))) unclaimed.push(position);
  }
  return { files, positions, unclaimed };
}
