import { basename, resolve } from 'node:path';
import type { Adapters } from '../adapters/adapters.js';
import { checkOptions, invalidSetting } from '../checks/values.js';
import { completeContext, type PartialContext } from './complete-context.js';
import type { FileContext } from './file-context.js';
import { checkPatterns, compilePatterns, selectsPath, type FilePattern, type PatternSet } from './patterns.js';
import { statThroughLinks, walk } from './walk.js';

/** A task, or a provider of one: it stands for its outputs, and whoever uses it depends on it. */
export interface FileProducer {
  /** The declared outputs, built by this task. */
  readonly outputFiles: FileCollection;
}

/** A path, a collection, a task, a list of those, or a function that gives one when it is needed. */
export type FileSource = string | FileCollection | FileProducer | Iterable<FileSource> | (() => FileSource | undefined);

/** An absolute path that a collection names. With `patterns`, it stands for the selected files below it. */
export interface FileRoot {
  readonly path: string;
  readonly patterns?: readonly PatternSet[];
  /** The task whose output it is, if it was named through that task. */
  readonly producer?: FileProducer;
}

type Finder = (context: FileContext) => Promise<Iterable<string>> | Iterable<string>;

/**
 * An ordered, lazy set of files and folders. It looks at nothing until it is read, and it knows the tasks that build it.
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
  }

  /** Creates a collection whose paths take work to find, such as a download. `find` runs at each reading, never at planning. */
  static deferred(find: (context: FileContext) => Promise<Iterable<string>> | Iterable<string>): FileCollection {
    const collection = new FileCollection();
    collection.#finder = find;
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

  /** A tree: the files in this collection, and below its folders, that the patterns select. Without patterns, all of them. */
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
    for (const root of await this.roots(context)) {
      for (const path of root.patterns ? await selectedFiles(context, root.path, root.patterns) : [root.path]) {
        paths.add(path);
      }
    }
    return [...paths];
  }

  /** What the collection names, with no folder searched. @internal */
  async roots(context: FileContext): Promise<FileRoot[]> {
    const roots: FileRoot[] = [];
    for (const { part, dir, patterns, producer } of this.#parts(context.dir)) {
      for (const path of typeof part === 'string' ? [part] : await part(context)) {
        roots.push({ path: resolve(dir, path), patterns, producer });
      }
    }
    return roots;
  }

  /** The paths that are known at planning: all but the deferred ones. @internal */
  plannedPaths(baseDir: string): string[] {
    return this.plannedRoots(baseDir).map(({ path }) => path);
  }

  /** Like `roots`, for those that are known at planning. @internal */
  plannedRoots(baseDir: string): FileRoot[] {
    return this.#parts(baseDir).flatMap(({ part, dir, patterns, producer }) =>
      typeof part === 'string' ? [{ path: resolve(dir, part), patterns, producer }] : [],
    );
  }

  /** The tasks that build these files. @internal */
  producers(found = new Set<FileProducer>(), seen = new Set<FileCollection>()): Set<FileProducer> {
    if (seen.has(this)) return found;
    seen.add(this);
    if (this.producer) return found.add(this.producer);
    for (const leaf of leaves([this.#sources, this.#builders])) {
      if (typeof leaf !== 'string') leaf.producers(found, seen);
    }
    return found;
  }

  #parts(
    outerDir: string,
    outerPatterns?: readonly PatternSet[],
    trail: FileCollection[] = [],
    parts: Part[] = [],
    outerProducer?: FileProducer,
  ): Part[] {
    if (trail.includes(this)) return parts;
    const dir = this.baseDir ?? outerDir;
    const patterns = this.#patterns ? [...(outerPatterns ?? []), this.#patterns] : outerPatterns;
    const producer = this.producer ?? outerProducer;
    if (this.#finder) parts.push({ part: this.#finder, dir, patterns, producer });
    for (const leaf of leaves(this.#sources)) {
      if (typeof leaf === 'string') parts.push({ part: leaf, dir, patterns, producer });
      else leaf.#parts(dir, patterns, [...trail, this], parts, producer);
    }
    return parts;
  }
}

interface Part {
  readonly part: string | Finder;
  readonly dir: string;
  readonly patterns: readonly PatternSet[] | undefined;
  readonly producer: FileProducer | undefined;
}

function checkSource(source: FileSource): FileSource {
  const valid =
    typeof source === 'object'
      ? source !== null && (source instanceof FileCollection || 'outputFiles' in source || Symbol.iterator in source)
      : typeof source === 'function' || (typeof source === 'string' && source !== '' && !source.includes('\0'));
  if (!valid) {
    throw invalidSetting(
      'A file source',
      'a path, a file collection, a task, a list or a function that returns one',
      source,
    );
  }
  return source;
}

/** Reads an iterator into a list, because it can be read only once. Other values stay live. */
export function repeatable<T>(value: T): T {
  const iterator = value as Partial<IterableIterator<unknown>> | null | undefined;
  return typeof iterator?.next === 'function' && typeof iterator[Symbol.iterator] === 'function'
    ? ([...(iterator as Iterable<unknown>)] as T)
    : value;
}

function leaves(source: FileSource | undefined, found: (string | FileCollection)[] = []): (string | FileCollection)[] {
  if (source === undefined) return found;
  checkSource(source);
  if (typeof source === 'string' || source instanceof FileCollection) found.push(source);
  else if (typeof source === 'function') leaves(source(), found);
  else if ('outputFiles' in source) found.push(source.outputFiles);
  else for (const item of source) leaves(item, found);
  return found;
}

async function selectedFiles(
  { fs, signal }: FileContext,
  path: string,
  patterns: readonly PatternSet[],
): Promise<string[]> {
  const stat = await statThroughLinks(fs, path);
  if (!stat) return [];
  const matcher = await compilePatterns(patterns);
  if (stat.type === 'directory') {
    return (await walk(fs, path, { followSymlinks: true, matcher, signal }))
      .filter((entry) => entry.stat.type === 'file')
      .map((entry) => entry.file);
  }
  return selectsPath(matcher, basename(path)) ? [path] : [];
}
