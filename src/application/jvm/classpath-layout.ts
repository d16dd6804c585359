// Works out where the parts of a classpath lie in the home, and the copy spec that puts them there.
import { basename } from 'node:path';
import { CopySpec } from '../../copy/copy-spec.js';
import { below, parentOf } from '../../copy/entry-paths.js';
import { show } from '../../errors/describe.js';
import type { FileCollection } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import { missingFile, typesOf } from '../program/named-files.js';
import { nameLibraries, type Library } from './library-names.js';
import type { NamedLibrary } from './modules.js';

export interface PlacedClasspath {
  readonly libraryDir: string;
  /** The paths in the library folder, in order. */
  readonly libraries: readonly string[];
  /** Those of them that are no modules, if that was asked. */
  readonly plain: ReadonlySet<string>;
  /** The absolute path that each of them comes from. */
  readonly sources: ReadonlyMap<string, string>;
  /** The paths from the additional classpath, in order. */
  readonly additional: readonly string[];
  /** Those of both that are folders. */
  readonly folders: ReadonlySet<string>;
  /** Puts everything there. */
  readonly layout: CopySpec;
}

/** What a modular application needs of its classpath. */
export interface Modularity {
  /** The names of the modules that its launchers ask for. */
  readonly wanted: readonly string[];
  /** Whether a script can name each of these paths. If not, the library folder has to stand for the modules. */
  readonly fits: (paths: readonly string[]) => boolean;
}

interface Classpath {
  readonly libraryDir: string;
  /** The absolute paths of the jars and folders of classes, in order. */
  readonly sources: readonly string[];
  readonly additional: CopySpec;
  readonly modularity: Modularity | undefined;
}

/** The additional classpath. */
interface PlacedPart {
  readonly paths: Set<string>;
  readonly folders: Set<string>;
  readonly layout: CopySpec;
}

/** Below the library folder, where Java looks for no module. */
const PLAIN_FOLDER = 'classpath';

const JAR = /\.jar$/i;

export async function placeClasspath(classpath: Classpath, context: FileContext): Promise<PlacedClasspath> {
  const { libraryDir, modularity } = classpath;
  const libraries = await namedLibraries(classpath.sources, context);
  const additional = await placeAdditional(classpath.additional, context);

  const plain = await plainLibraries(libraries, modularity, context);
  const usualPaths = [...libraries.map(({ name }) => below(libraryDir, name)), ...additional.paths];
  const mustSetApart = plain.size > 0 && !modularity!.fits(usualPaths);
  const pathOf = (library: NamedLibrary): string =>
    below(libraryDir, below(mustSetApart && plain.has(library) ? PLAIN_FOLDER : '', library.name));

  return {
    libraryDir,
    libraries: libraries.map(pathOf),
    plain: new Set([...plain].map(pathOf)),
    sources: new Map(libraries.map((library) => [pathOf(library), library.source])),
    additional: [...additional.paths],
    folders: new Set([...libraries.filter(({ isFolder }) => isFolder).map(pathOf), ...additional.folders]),
    layout: new CopySpec().with(layoutOf(libraries, libraryDir, pathOf), additional.layout),
  };
}

async function plainLibraries(
  libraries: readonly NamedLibrary[],
  modularity: Modularity | undefined,
  context: FileContext,
): Promise<Set<NamedLibrary>> {
  if (!modularity) return new Set();
  const { plainAmong } = await import('./modules.js');
  return plainAmong(context, libraries, modularity.wanted);
}

/** Of identical copies, which get one name, it gives the first. */
async function namedLibraries(sources: readonly string[], context: FileContext): Promise<NamedLibrary[]> {
  const libraries = await findLibraries(sources, context);
  const newNames = await nameLibraries(libraries, context);
  const byName = new Map<string, NamedLibrary>();
  for (const library of libraries) {
    const name = newNames.get(library.source) ?? basename(library.source);
    if (!byName.has(name)) byName.set(name, { ...library, name });
    if (library.isFolder) await warnOfJarsIn(library.source, context);
  }
  return [...byName.values()];
}

function layoutOf(
  libraries: readonly NamedLibrary[],
  libraryDir: string,
  pathOf: (library: NamedLibrary) => string,
): CopySpec {
  // Most jars keep their names. They share one source, which is read only when the layout is resolved.
  const asTheyAre: string[] = [];
  const layout = new CopySpec().from(
    () => asTheyAre,
    (spec) => spec.into(libraryDir),
  );
  for (const library of libraries) {
    const { source, name, isFolder } = library;
    const path = pathOf(library);
    if (isFolder) layout.from(source, (spec) => spec.into(path));
    else if (path === below(libraryDir, basename(source))) asTheyAre.push(source);
    else layout.from(source, (spec) => spec.into(parentOf(path)).rename(() => name));
  }
  return layout;
}

async function findLibraries(sources: readonly string[], { fs, dir }: FileContext): Promise<Library[]> {
  const types = await typesOf(fs, sources);
  return sources.map((source) => {
    if (!types.get(source)) throw missingFile('classpath', source, dir);
    return { source, isFolder: types.get(source) === 'directory' };
  });
}

/** Each jar is an entry. So is each folder named by `into`, unless it holds jars and nothing else. */
async function placeAdditional(layout: CopySpec, context: FileContext): Promise<PlacedPart> {
  await checkSources(layout.sources, context);
  const { entries, bases } = await layout.resolve(context);
  const allFiles = entries.filter(({ type }) => type !== 'directory').map(({ path }) => path);

  const paths = new Set<string>();
  const folders = new Set<string>();
  for (const base of bases) {
    const files = allFiles.filter((path) => innermost(bases, path) === base);
    const jars = files.filter((path) => JAR.test(path));
    const holdsOnlyJars = jars.length > 0 && jars.length === files.length;
    if (!holdsOnlyJars) {
      paths.add(base || '.');
      folders.add(base || '.');
    }
    for (const jar of jars) paths.add(jar);
  }
  return { paths, folders, layout };
}

/** A copy spec passes over a source that is missing, which on a classpath would show only at launch. */
async function checkSources(sources: FileCollection, context: FileContext): Promise<void> {
  const setting = 'classpath.additionalClasspath';
  for (const { path, patterns, producer } of await sources.roots(context)) {
    if (patterns || producer || (await context.fs.lstat(path))) continue;
    if (JAR.test(path)) throw missingFile(setting, path, context.dir);
    context.logger.warn(
      `${setting} names ${show(displayPath(context.dir, path))}, which does not exist and so adds nothing.`,
    );
  }
}

function innermost(folders: readonly string[], path: string): string | undefined {
  return folders
    .filter((folder) => folder === '' || path.startsWith(`${folder}/`))
    .sort((a, b) => b.length - a.length)[0];
}

async function warnOfJarsIn(folder: string, { fs, dir, logger }: FileContext): Promise<void> {
  const children = await fs.readdir(folder);
  if (!children.some(({ name }) => JAR.test(name))) return;
  logger.warn(
    `The folder ${show(displayPath(dir, folder))} is on the classpath, but Java does not read the jars in it. ` +
      "To add those, use project.files(folder).matching({ include: ['*.jar'] }).",
  );
}
