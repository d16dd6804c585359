import { basename, resolve } from 'node:path';
import type { Adapters } from '../adapters/adapters.js';
import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { slipsIn } from '../checks/slips.js';
import { checkCallback, checkOptions, invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { withoutCacheFiles } from './cache-folder.js';
import { completeContext, type PartialContext } from './complete-context.js';
import type { FileContext } from './file-context.js';
import type { GivenPath } from './glob-paths.js';
import { PatternReview } from './pattern-review.js';
import { checkPatterns, compilePatterns, selectsPath, type FilePattern, type PatternSet } from './patterns.js';
import { statThroughLinks, walk } from './walk.js';
import { warnOnce } from './warn-once.js';

/** A task, or a provider of one: it stands for its outputs, and whoever uses it depends on it. */
export interface FileProducer {
  /** The declared outputs, built by this task. */
  readonly outputFiles: FileCollection;
}

/** A path, a collection, a task, a list of those, or a function that gives one when it is needed. */
export type FileSource = string | FileCollection | FileProducer | Iterable<FileSource> | (() => FileSource | undefined);

/** An absolute path that a collection names. With `patterns`, it stands for the selected files below it. */
export interface FileRoot extends GivenPath {
  readonly patterns?: readonly PatternSet[];
  /** The task whose output it is, if it was named through that task. */
  readonly producer?: FileProducer;
}

type Finder = (context: FileContext) => Promise<Iterable<string>> | Iterable<string>;

/** What a collection passes down to the sources within it. */
interface Scope extends Omit<FileRoot, keyof GivenPath> {
  /** Where relative paths start. */
  readonly dir: string;
  /** The collection and those around it. */
  readonly trail: readonly FileCollection[];
}

/** A path, or a function that finds some, from anywhere within a collection. */
interface Part {
  readonly source: string | Finder;
  readonly scope: Scope;
}

/** A collection with all those within it opened. */
interface Flattened {
  readonly parts: Part[];
  readonly collections: FileCollection[];
}

const RULES: SettingRules<FileCollection> = {
  owner: 'A file collection',
  guesses: {
    include: 'matching({ include })',
    includes: 'matching({ include })',
    exclude: 'matching({ exclude })',
    excludes: 'matching({ exclude })',
    files: 'from(…)',
    sources: 'from(…)',
    dir: 'from(…)',
    dependsOn: 'builtBy(…)',
  },
};

/**
 * An ordered, lazy set of files and folders. It looks at nothing until it is read, and it knows the tasks that build
 * it.
 *
 * @example
 * ```ts
 * const sources = new FileCollection('src').matching({ include: ['*.java'] });
 * task.inputs.files(sources);
 * task.doLast(async (context) => console.log(await sources.paths(context)));
 * ```
 */
export class FileCollection {
  readonly #sources: FileSource[] = [];
  readonly #builders: FileSource[] = [];
  #finder: Finder | undefined;
  #patterns: PatternSet | undefined;

  /** Where relative paths start; by default the folder of whoever reads the collection. @internal */
  baseDir: string | undefined;

  /** The task whose outputs these are. @internal */
  producer: FileProducer | undefined;

  /** Creates a collection of the given sources, in order. */
  constructor(...sources: FileSource[]) {
    this.from(...sources);
    guardSettings(this, FileCollection, RULES);
  }

  /**
   * Creates a collection whose paths take work to find, such as a download. `find` runs at each reading, and never at
   * planning.
   */
  static deferred(find: (context: FileContext) => Promise<Iterable<string>> | Iterable<string>): FileCollection {
    const collection = new FileCollection();
    collection.#finder = checkCallback('deferred', find);
    return collection;
  }

  /** Adds sources at the end. */
  from(...sources: FileSource[]): this {
    for (const source of sources) this.#sources.push(repeatable(checkSource(source)));
    return this;
  }

  /** Makes whoever uses this collection depend on the given tasks, or on those behind the given collections. */
  builtBy(...builders: Exclude<FileSource, string>[]): this {
    for (const builder of builders) this.#builders.push(repeatable(checkSource(builder)));
    return this;
  }

  /** A tree: the files in this collection, and below its folders, that the patterns select. By default, all. */
  matching(patterns: { include?: readonly FilePattern[]; exclude?: readonly FilePattern[] } = {}): FileCollection {
    checkOptions('matching', patterns, ['include', 'exclude']);
    const tree = new FileCollection(this);
    tree.#patterns = {
      includes: checkPatterns('include', [patterns.include ?? []].flat()),
      excludes: checkPatterns('exclude', [patterns.exclude ?? []].flat()),
    };
    return tree;
  }

  /**
   * The absolute paths, in order and each once. A tree gives its files; any other path is given as it is, present or
   * not.
   */
  paths(context: FileContext): Promise<string[]>;
  /** The same outside a task. Pass a project, or any part of a context; what is not given is Node's. */
  paths(context?: Partial<FileContext> & { readonly adapters?: Partial<Adapters> }): Promise<string[]>;
  async paths(given?: PartialContext): Promise<string[]> {
    const context = completeContext(given);
    const paths = new Set<string>();
    const review = new PatternReview();
    for (const root of await this.roots(context)) {
      const found = root.patterns ? await selectedFiles(context, root, review) : [root.path];
      for (const path of found) paths.add(path);
    }
    warnOnce(context, review.warnings);
    return [...paths];
  }

  /** Whether nothing has been added to it. @internal */
  get isEmpty(): boolean {
    return this.#sources.length === 0;
  }

  /** What the collection names, with no folder searched. @internal */
  async roots(context: FileContext): Promise<FileRoot[]> {
    const { parts, collections } = this.#flatten(context.dir);
    for (const collection of collections) warnOnce(context, collection.#slips());

    const roots: FileRoot[] = [];
    for (const { source, scope } of parts) {
      const paths = typeof source === 'string' ? [source] : checkFound(await source(context));
      for (const path of paths) roots.push(rootAt(path, scope));
    }
    return roots;
  }

  /** The paths that are known at planning: all but the deferred ones. @internal */
  plannedPaths(baseDir: string): string[] {
    return this.plannedRoots(baseDir).map(({ path }) => path);
  }

  /** Like `roots`, for those that are known at planning. @internal */
  plannedRoots(baseDir: string): FileRoot[] {
    const { parts } = this.#flatten(baseDir);
    return parts.flatMap(({ source, scope }) => (typeof source === 'string' ? rootAt(source, scope) : []));
  }

  /** The tasks that build these files. @internal */
  producers(found = new Set<FileProducer>(), seen = new Set<FileCollection>()): Set<FileProducer> {
    if (seen.has(this)) return found;
    seen.add(this);
    if (this.producer) return found.add(this.producer);
    for (const leaf of leavesOf([this.#sources, this.#builders])) {
      if (typeof leaf !== 'string') leaf.producers(found, seen);
    }
    return found;
  }

  #slips(): string[] {
    const names = this.#builders.filter((builder) => typeof builder === 'string');
    const ignored = names.map((name) => `builtBy ignores the name ${show(name)}. Give it the task or its provider.`);
    return [...slipsIn(this), ...ignored];
  }

  #flatten(dir: string): Flattened {
    const flattened: Flattened = { parts: [], collections: [] };
    this.#addTo(flattened, { dir, trail: [] });
    return flattened;
  }

  #addTo(flattened: Flattened, outer: Scope): void {
    if (outer.trail.includes(this)) return;
    const { parts, collections } = flattened;
    collections.push(this);

    const scope: Scope = {
      dir: this.baseDir ?? outer.dir,
      patterns: this.#patterns ? [...(outer.patterns ?? []), this.#patterns] : outer.patterns,
      producer: this.producer ?? outer.producer,
      trail: [...outer.trail, this],
    };
    if (this.#finder) parts.push({ source: this.#finder, scope });
    for (const leaf of leavesOf(this.#sources)) {
      if (typeof leaf === 'string') parts.push({ source: leaf, scope });
      else leaf.#addTo(flattened, scope);
    }
  }
}

function rootAt(path: string, { dir, patterns, producer }: Scope): FileRoot {
  return { path: resolve(dir, path), given: path, patterns, producer };
}

function checkFound(found: Iterable<string>): string[] {
  const isIterable = typeof found === 'object' && found !== null && Symbol.iterator in found;
  const paths = isIterable ? [...found] : undefined;
  if (paths?.every((path) => typeof path === 'string')) return paths;
  throw invalidSetting('The result of the function given to deferred', 'a list of paths', paths ?? found);
}

function checkSource(source: FileSource): FileSource {
  if (isSource(source)) return source;
  const expected = 'a path, a file collection, a task, a list or a function that returns one';
  throw invalidSetting('A file source', expected, source);
}

function isSource(value: unknown): boolean {
  if (typeof value === 'string') return value !== '' && !value.includes('\0');
  if (typeof value !== 'object' || value === null) return typeof value === 'function';
  return value instanceof FileCollection || 'outputFiles' in value || Symbol.iterator in value;
}

/** Reads an iterator into a list, because it can be read only once. Other values stay live. */
export function repeatable<T>(value: T): T {
  const candidate = value as Partial<IterableIterator<unknown>> | null | undefined;
  const isIterator = typeof candidate?.next === 'function' && typeof candidate[Symbol.iterator] === 'function';
  return isIterator ? ([...(candidate as Iterable<unknown>)] as T) : value;
}

/** The paths and collections that a source stands for, with its lists opened and its functions called. */
function leavesOf(source: FileSource): (string | FileCollection)[] {
  const leaves: (string | FileCollection)[] = [];
  const add = (item: FileSource | undefined): void => {
    if (item === undefined) return;
    checkSource(item);
    if (typeof item === 'string' || item instanceof FileCollection) leaves.push(item);
    else if (typeof item === 'function') add(item());
    else if ('outputFiles' in item) add(item.outputFiles);
    else for (const member of item) add(member);
  };
  add(source);
  return leaves;
}

async function selectedFiles(
  { fs, signal }: FileContext,
  { path, patterns = [] }: FileRoot,
  review: PatternReview,
): Promise<string[]> {
  const stat = await statThroughLinks(fs, path);
  if (!stat) return [];

  const matcher = await compilePatterns(patterns, review);
  if (stat.type !== 'directory') return selectsPath(matcher, basename(path)) ? [path] : [];

  const found = await walk(fs, path, { followSymlinks: true, matcher, signal, sift: withoutCacheFiles(fs) });
  return found.filter((entry) => entry.stat.type === 'file').map((entry) => entry.file);
}
