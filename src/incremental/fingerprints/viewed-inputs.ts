// The states of input files of which only a part counts, as with the classpath of a compiler.
import type { Cancellation } from '../../files/walk.js';
import type { InputView } from '../../tasks/task-state.js';
import type { FileIndex } from './file-index.js';
import { byPath, isStampedWith, VIEWED, type FileState, type LiveFile } from './file-state.js';
import type { InputGroup } from './input-listing.js';

export async function viewedStatesOf(
  { files, roots }: InputGroup,
  view: InputView,
  { index, recorded }: { index: FileIndex; recorded: readonly FileState[] },
  signal: Cancellation,
): Promise<LiveFile[]> {
  const named = new Set(roots.map(({ path }) => path));
  const counted = files.filter(
    ({ file, stat }) => stat.type === 'file' && (named.has(file) || view.countsInFolder(file)),
  );

  const known = byPath(recorded);
  const states: LiveFile[] = [];
  for (const found of counted) {
    const { path, file, stat } = found;
    const before = known.get(path);
    const isCovered = view.covers(file);
    if (before && before.content.startsWith(VIEWED) === isCovered && isStampedWith(before, stat)) {
      states.push({ ...found, content: before.content, stamp: before.stamp });
      continue;
    }

    // The index tells whether the file's stamp can be relied on.
    const [whole] = await index.statesOf([found], [], signal);
    if (!whole) continue;
    const part = isCovered && (await view.digestOf(file, { isInFolder: !named.has(file) }));
    states.push(part ? { ...whole, content: VIEWED + part } : whole);
  }
  return states;
}
