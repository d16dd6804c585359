// Gives each file of a classpath a name of its own in the library folder.
import { basename, extname } from 'node:path';
import { sameBytes } from '../../copy/copy-entry.js';
import type { FileContext } from '../../files/file-context.js';
import { compareText, displayPath } from '../../files/paths.js';
import { groupBy } from '../program/group-by.js';

export interface Library {
  /** The absolute path. */
  readonly source: string;
  readonly isFolder: boolean;
}

/**
 * Names for the sources whose own are not unique. Copies of one file share theirs. Different files are told apart by the nearest folders
 * in which their paths differ, so a name depends neither on the order, nor on the content, nor on where the project is checked out.
 */
export async function nameLibraries(libraries: readonly Library[], context: FileContext): Promise<Map<string, string>> {
  const groups = groupBy(libraries, ({ source }) => folded(basename(source)));
  const names = new Map<string, string>();
  const clashes = [...groups.keys()].filter((name) => groups.get(name)!.length > 1).sort(compareText);
  const taken = new Set(groups.keys());
  for (const name of clashes) taken.delete(name);
  for (const group of clashes.map((name) => groups.get(name)!)) {
    const kinds = await groupCopies(group, context);
    const suffixes = distinguish(
      kinds.map(([first]) => displayPath(context.dir, first!.source).split(/[/\\]/).reverse().slice(1)),
    );
    for (const [index, copies] of kinds.entries()) {
      const name = freeName(basename(copies[0]!.source), suffixes[index]!, taken);
      for (const { source } of copies) names.set(source, name);
    }
  }
  return names;
}

/** Windows and macOS take names that fold alike for one. */
function folded(name: string): string {
  return name.toLowerCase().normalize();
}

async function groupCopies(group: readonly Library[], { fs, dir }: FileContext): Promise<Library[][]> {
  const isCopy = async (a: Library, b: Library): Promise<boolean> =>
    !a.isFolder && !b.isFolder && sameBytes(fs.readStream(a.source), fs.readStream(b.source));
  const kinds: Library[][] = [];
  for (const library of [...group].sort((a, b) =>
    compareText(displayPath(dir, a.source), displayPath(dir, b.source)),
  )) {
    let index = 0;
    while (index < kinds.length && !(await isCopy(kinds[index]![0]!, library))) index++;
    (kinds[index] ??= []).push(library);
  }
  return kinds;
}

/** For lists of folders, nearest first: those of each that set it apart from the others. */
function distinguish(lists: readonly string[][]): string[][] {
  return lists.map((own) => {
    const marks: string[] = [];
    let rivals = lists.filter((other) => other !== own);
    for (const [depth, folder] of own.entries()) {
      const alike = rivals.filter((other) => other[depth] === folder);
      if (alike.length < rivals.length) marks.push(folder);
      rivals = alike;
    }
    return marks;
  });
}

function freeName(name: string, marks: readonly string[], taken: Set<string>): string {
  const extension = extname(name);
  const stem = [basename(name, extension), ...marks.map((mark) => mark.replace(/[^\w.-]/g, '_'))].join('-');
  let free = stem + extension;
  for (let number = 2; taken.has(folded(free)); number++) free = `${stem}-${number}${extension}`;
  taken.add(folded(free));
  return free;
}
