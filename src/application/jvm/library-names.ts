// Gives each file of a classpath a name of its own in the library folder.
import { basename, extname } from 'node:path';
import { sameBytes } from '../../copy/copy-entry.js';
import type { FileContext } from '../../files/file-context.js';
import { groupBy } from '../../files/group-by.js';
import { compareText, displayPath } from '../../files/paths.js';

export interface Library {
  /** The absolute path. */
  readonly source: string;
  readonly isFolder: boolean;
}

/** Libraries with the same content. */
type Copies = [Library, ...Library[]];

/**
 * Names for the sources whose own are not unique. Copies of one file share theirs. Different files are told apart by
 * the nearest folders in which their paths differ, so a name depends neither on the order, nor on the content, nor on
 * where the project is checked out.
 */
export async function nameLibraries(libraries: readonly Library[], context: FileContext): Promise<Map<string, string>> {
  const byName = groupBy(libraries, ({ source }) => folded(basename(source)));
  const isShared = (name: string): boolean => byName.get(name)!.length > 1;
  const sharedNames = [...byName.keys()].filter(isShared).sort(compareText);
  const taken = new Set([...byName.keys()].filter((name) => !isShared(name)));

  const names = new Map<string, string>();
  for (const sharedName of sharedNames) {
    const kinds = await groupCopies(byName.get(sharedName)!, context);
    const marks = distinguish(kinds.map(([first]) => foldersOf(first, context.dir)));
    for (const [index, copies] of kinds.entries()) {
      const name = takeFreeName(basename(copies[0].source), marks[index]!, taken);
      for (const { source } of copies) names.set(source, name);
    }
  }
  return names;
}

/** Windows and macOS take names that fold alike for one. */
function folded(name: string): string {
  return name.toLowerCase().normalize();
}

/** The folders that a library lies in, nearest first. */
function foldersOf({ source }: Library, dir: string): string[] {
  return displayPath(dir, source).split(/[/\\]/).slice(0, -1).reverse();
}

async function groupCopies(libraries: readonly Library[], context: FileContext): Promise<Copies[]> {
  const pathOf = ({ source }: Library): string => displayPath(context.dir, source);
  const kinds: Copies[] = [];
  for (const library of libraries.toSorted((a, b) => compareText(pathOf(a), pathOf(b)))) {
    const copies = await findCopiesOf(library, kinds, context);
    if (copies) copies.push(library);
    else kinds.push([library]);
  }
  return kinds;
}

async function findCopiesOf(library: Library, kinds: Copies[], { fs }: FileContext): Promise<Copies | undefined> {
  if (library.isFolder) return undefined;
  for (const copies of kinds) {
    const [{ source, isFolder }] = copies;
    if (!isFolder && (await sameBytes(fs.readStream(source), fs.readStream(library.source)))) return copies;
  }
  return undefined;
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

function takeFreeName(name: string, marks: readonly string[], taken: Set<string>): string {
  const extension = extname(name);
  const stem = [basename(name, extension), ...marks.map((mark) => mark.replace(/[^\w.-]/g, '_'))].join('-');
  let free = stem + extension;
  for (let number = 2; taken.has(folded(free)); number++) free = `${stem}-${number}${extension}`;
  taken.add(folded(free));
  return free;
}
