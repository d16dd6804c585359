import { basename } from 'node:path';
import { show } from '../../errors/describe.js';
import { refuseAssignments, watchSettings } from '../../checks/settings-guards.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { below, checkedPath } from '../../copy/entry-paths.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import { nameLibraries, type Library } from './library-names.js';
import { missingFile, typesOf } from '../program/named-files.js';

/** Where the parts of a classpath lie in the home. */
export interface PlacedClasspath {
  /** The paths in the library folder, in order. */
  readonly libraries: readonly string[];
  /** The paths from the additional classpath, in order. */
  readonly additional: readonly string[];
  /** Those of both that are folders. */
  readonly folders: ReadonlySet<string>;
  /** Puts everything there. */
  readonly layout: CopySpec;
}

const JAR = /\.jar$/i;

/** What a JVM application has on its classpath, and where in the home that goes. */
export class ApplicationClasspathSpec {
  /** The folder of the jars, within the home; `''` is the home itself. */
  libraryDir = 'lib';
  /**
   * Files to copy into the home and put on the classpath, after the jars. Each folder named by `into` becomes an entry,
   * and so does each jar.
   *
   * @example
   * ```ts
   * app.classpath.additionalClasspath.from('conf', (spec) => spec.include('*.properties').into('configuration'));
   * ```
   */
  readonly additionalClasspath = new CopySpec();

  /** @internal */
  readonly files = new FileCollection();

  readonly #checkSettings = watchSettings('classpath', this);

  /** Creates an empty classpath. */
  constructor() {
    refuseAssignments(this, { additionalClasspath: 'additionalClasspath.from(…)' });
  }

  /** Adds jars, or folders of classes, at the end. A task stands for its outputs and becomes a dependency. */
  from(...sources: FileSource[]): this {
    this.files.from(...sources);
    return this;
  }

  /** @internal */
  check(): void {
    this.#checkSettings();
    void this.checkedLibraryDir;
  }

  /** @internal */
  get checkedLibraryDir(): string {
    return checkedPath('classpath.libraryDir', this.libraryDir);
  }

  /** `first` is the absolute path of a jar that leads the others. @internal */
  async place(context: FileContext, first: string | undefined): Promise<PlacedClasspath> {
    const libraryDir = this.checkedLibraryDir;
    const sources = [...new Set([first ?? [], await this.files.paths(context)].flat())];
    const types = await typesOf(context.fs, sources);
    const found = sources.map((source): Library => {
      if (!types.get(source)) throw missingFile('classpath', source, context.dir);
      return { source, isFolder: types.get(source) === 'directory' };
    });
    const names = await nameLibraries(found, context);

    const libraries = new Set<string>();
    const folders = new Set<string>();
    const asTheyAre: string[] = [];
    const library = new CopySpec().into(libraryDir).from(asTheyAre);
    for (const { source, isFolder } of found) {
      const name = names.get(source) ?? basename(source);
      const path = below(libraryDir, name);
      if (libraries.has(path)) continue;
      libraries.add(path);
      if (isFolder) {
        folders.add(path);
        library.from(source, (spec) => spec.into(name));
        await warnOfJarsIn(source, context);
      } else if (!names.has(source)) {
        asTheyAre.push(source);
      } else {
        library.from(source, (spec) => spec.rename(() => name));
      }
    }
    const additional = await this.#placeAdditional(context, folders);
    return {
      libraries: [...libraries],
      additional,
      folders,
      layout: new CopySpec().with(library, this.additionalClasspath),
    };
  }

  async #placeAdditional(context: FileContext, folders: Set<string>): Promise<string[]> {
    await checkSources(this.additionalClasspath.sources, context);
    const { entries, bases } = await this.additionalClasspath.resolve(context);
    const paths = new Set<string>();
    for (const base of bases) {
      const files = entries
        .filter(({ type, path }) => type !== 'directory' && innermost(bases, path) === base)
        .map(({ path }) => path);
      const jars = files.filter((path) => JAR.test(path));
      if (jars.length === 0 || jars.length < files.length) {
        paths.add(base || '.');
        folders.add(base || '.');
      }
      for (const jar of jars) paths.add(jar);
    }
    return [...paths];
  }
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
  if (!(await fs.readdir(folder)).some(({ name }) => JAR.test(name))) return;
  logger.warn(
    `The folder ${show(displayPath(dir, folder))} is on the classpath, but Java does not read the jars in it. To add those, use project.files(folder).matching({ include: ['*.jar'] }).`,
  );
}
