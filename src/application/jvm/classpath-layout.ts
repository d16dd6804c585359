// Works out where the parts of a classpath lie in the home, and the copy spec that puts them there.
import { basename } from 'node:path';
import { CopySpec } from '../../copy/copy-spec.js';
import { below } from '../../copy/entry-paths.js';
import { show } from '../../errors/describe.js';
import type { FileCollection } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import { missingFile, typesOf } from '../program/named-files.js';
import { nameLibraries, type Library } from './library-names.js';

export interface PlacedClasspath {
  readonly libraryDir: string;
  /** The paths in the library folder, in order. */
  readonly libraries: readonly string[];
  /** The paths from the additional classpath, in order. */
  readonly additional: readonly string[];
  /** Those of both that are folders. */
  readonly folders: ReadonlySet<string>;
  /** Puts everything there. */
  readonly layout: CopySpec;
}

interface Classpath {
  readonly libraryDir: string;
  /** The absolute paths of the jars and folders of classes, in order. */
  readonly sources: readonly string[];
  readonly additional: CopySpec;
}

/** One of the two parts of a classpath. */
interface PlacedPart {
  readonly paths: Set<string>;
  readonly folders: Set<string>;
  readonly layout: CopySpec;
}

const JAR = /\.jar$/i;

export async function placeClasspath(classpath: Classpath, context: FileContext): Promise<PlacedClasspath> {
  const libraries = await placeLibraries(classpath, context);
  const additional = await placeAdditional(classpath.additional, context);
  return {
    libraryDir: classpath.libraryDir,
    libraries: [...libraries.paths],
    additional: [...additional.paths],
    folders: new Set([...libraries.folders, ...additional.folders]),
    layout: new CopySpec().with(libraries.layout, additional.layout),
  };
}

async function placeLibraries({ libraryDir, sources }: Classpath, context: FileContext): Promise<PlacedPart> {
  const libraries = await findLibraries(sources, context);
  const newNames = await nameLibraries(libraries, context);

  const paths = new Set<string>();
  const folders = new Set<string>();
  // Most jars keep their names. They share one source, which is read only when the layout is resolved.
  const asTheyAre: string[] = [];
  const layout = new CopySpec().into(libraryDir).from(() => asTheyAre);
  for (const { source, isFolder } of libraries) {
    const name = newNames.get(source) ?? basename(source);
    const path = below(libraryDir, name);
    if (paths.has(path)) continue;

    paths.add(path);
    if (isFolder) {
      folders.add(path);
      layout.from(source, (spec) => spec.into(name));
      await warnOfJarsIn(source, context);
    } else if (newNames.has(source)) {
      layout.from(source, (spec) => spec.rename(() => name));
    } else {
      asTheyAre.push(source);
    }
  }
  return { paths, folders, layout };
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
