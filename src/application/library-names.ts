// Gives each file of a classpath a name of its own in the library folder.
import { basename, extname } from 'node:path';
import type { FileStat } from '../adapters/file-system.js';
import { sameBytes } from '../files/copy-entry.js';
import type { FileContext } from '../files/file-context.js';
import { compareText, displayPath } from '../files/paths.js';

export interface Library {
  /** The absolute path. */
  readonly source: string;
  readonly stat: FileStat;
}

/**
 * The name of each source. Copies of one file share theirs. Different files of one name are told apart by the nearest folders in
 * which their paths differ, so a name depends neither on the order, nor on the content, nor on where the project is checked out.
 */
export async function nameLibraries(libraries: readonly Library[], context: FileContext): Promise<Map<string, string>> {
  const groups = groupBy(libraries, ({ source }) => folded(basename(source)));
  const names = new Map<string, string>();
  const taken = new Set([...groups].filter(([, group]) => group.length === 1).map(([name]) => name));
  for (const [, group] of [...groups].sort(([a], [b]) => compareText(a, b))) {
    if (group.length === 1) {
      names.set(group[0]!.source, basename(group[0]!.source));
      continue;
    }
    const kinds = await groupCopies(group, context);
    const suffixes = distinguish(kinds.map(([first]) => displayPath(context.dir, first!.source).split(/[/\\]/).reverse().slice(1)));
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

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

async function groupCopies(group: readonly Library[], { fs, dir }: FileContext): Promise<Library[][]> {
  const isCopy = async (a: Library, b: Library): Promise<boolean> =>
    a.stat.type === 'file' && b.stat.type === 'file' && a.stat.size === b.stat.size && sameBytes(fs.readStream(a.source), fs.readStream(b.source));
  const kinds: Library[][] = [];
  for (const library of [...group].sort((a, b) => compareText(displayPath(dir, a.source), displayPath(dir, b.source)))) {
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
