import type { Adapters } from '../adapters/adapters.js';
import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { checkCallback, checkOptions, dropPromise, invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { completeContext, type PartialContext } from '../files/complete-context.js';
import { FileCollection, type FileSource } from '../files/file-collection.js';
import type { FileContext } from '../files/file-context.js';
import { valueOf, type Lazy } from '../files/lazy.js';
import { checkPatterns, type FilePattern } from '../files/patterns.js';
import type { CopyEntry } from './copy-entry.js';
import type { FileCopyDetails } from './draft.js';
import { expander, type ExpandOptions } from './expand.js';
import { renamerOf, type Renamer } from './renaming.js';
import { resolveCopy, type ResolvedCopy, type ResolveOptions } from './resolve.js';
import { checkMode, GUESSES_IN_SPECS, REFUSED_IN_SPECS, type CopySettings } from './settings.js';
import { sourcesOf, type FileContent, type SpecNode } from './spec-node.js';
import type { TextFilter } from './text-filters.js';

/** The member through which a distribution gives its files to `with`. @internal */
export const WHOLE_LAYOUT = Symbol('slipway.wholeLayout');

const RULES: SettingRules<CopySpec> = {
  owner: 'A copy spec',
  refused: { ...REFUSED_IN_SPECS, sources: 'from(…)' },
  guesses: GUESSES_IN_SPECS,
};

/**
 * Says which files go where, and how they change on the way. It is plain configuration: nothing is read until it is
 * resolved. Patterns, settings and actions also hold for the specs nested in it.
 *
 * @example
 * ```ts
 * const site = new CopySpec()
 *   .from('pages', (spec) => spec.include('*.html').expand({ title: 'Shop' }))
 *   .from('images', (spec) => spec.into('assets'))
 *   .addFile('robots.txt', 'User-agent: *\n');
 * const entries = await site.entries({ dir: '/srv/shop' });
 * ```
 */
export class CopySpec implements CopySettings {
  fileMode: CopySettings['fileMode'];
  dirMode: CopySettings['dirMode'];
  includeEmptyDirs: CopySettings['includeEmptyDirs'];
  duplicatesStrategy: CopySettings['duplicatesStrategy'];
  symlinks: CopySettings['symlinks'];
  filteringCharset: CopySettings['filteringCharset'];

  /** Where relative sources start; by default the folder of whoever resolves the spec. @internal */
  baseDir: string | undefined;

  readonly #node: SpecNode = { owner: this, parts: [], includes: [], excludes: [], actions: [], into: '' };

  /** Creates a spec with no files. */
  constructor() {
    guardSettings(this, CopySpec, RULES, arguments.length);
  }

  /** Adds a file, or what a folder holds, with a nested spec that applies to that source alone. */
  from(source: FileSource, configure: (spec: CopySpec) => void): this;
  /**
   * Adds files, and what folders hold. A task stands for its outputs and becomes a dependency. A missing source adds
   * nothing.
   */
  from(...sources: FileSource[]): this;
  from(...given: (FileSource | ((spec: CopySpec) => void))[]): this {
    const spec = given.find((source) => source instanceof CopySpec || WHOLE_LAYOUT in Object(source));
    if (spec) {
      const kind = spec instanceof CopySpec ? 'CopySpec' : 'distribution';
      throw new SlipwayError(
        'INVALID_SETTING',
        `A ${kind} is not a file source. Nest it by calling with() in place of from().`,
      );
    }
    const last = given.at(-1);
    // A lazy source is a function too, but takes no parameter.
    const configures = given.length > 1 && typeof last === 'function' && last.length > 0;
    if (configures) return this.#nest(new CopySpec().from(given.slice(0, -1) as FileSource[]), last);

    this.#node.parts.push({ kind: 'sources', files: new FileCollection(...(given as FileSource[])) });
    return this;
  }

  /**
   * Sets the folder that this spec's files go to, within that of the spec around it. With `configure`, it does so for a
   * new nested spec.
   */
  into(path: Lazy<string>, configure?: (spec: CopySpec) => void): this {
    if (configure !== undefined) return this.#nest(new CopySpec().into(path), checkCallback('into', configure));
    this.#node.into = path;
    return this;
  }

  /** Nests other specs in this one. Later changes to them count. */
  with(...specs: Lazy<CopySpec>[]): this;
  /** The spec of a distribution or an application stands for all that its home holds, start scripts included. */
  with(...specs: Lazy<CopySpec | { readonly contents: CopySpec }>[]): this;
  with(...specs: Lazy<object>[]): this {
    for (const spec of specs) this.#node.parts.push({ kind: 'nested spec', node: () => CopySpec.#nodeOf(spec) });
    return this;
  }

  /**
   * Nests the spec that `make` gives at each resolution. Its sources are unknown at planning, so name the tasks that
   * build them.
   * @internal
   */
  deferred(
    make: (context: FileContext) => CopySpec | Promise<CopySpec>,
    ...builtBy: Exclude<FileSource, string>[]
  ): this {
    this.#node.parts.push({
      kind: 'deferred spec',
      make: async (context) => (await make(context)).#node,
      builtBy: new FileCollection().builtBy(...builtBy),
    });
    return this;
  }

  /** Adds a file whose content is given. Include and exclude patterns do not apply to it. */
  addFile(path: Lazy<string>, content: FileContent, options: { mode?: number } = {}): this {
    checkOptions('addFile', options, ['mode']);
    this.#node.parts.push({ kind: 'given file', path, content, mode: checkMode('mode', options.mode) });
    return this;
  }

  /** Selects only what matches one of the includes. A nested spec's includes narrow this further. */
  include(...patterns: FilePattern[]): this {
    this.#node.includes.push(...checkPatterns('include', patterns.flat()));
    return this;
  }

  /** Leaves out what matches. Nothing is left out unless asked for, not even dotfiles. */
  exclude(...patterns: FilePattern[]): this {
    this.#node.excludes.push(...checkPatterns('exclude', patterns.flat()));
    return this;
  }

  /** Renames files. `rename` is given a name without its folder; if it returns `undefined`, the name stays. */
  rename(rename: (name: string) => string | undefined): this;
  /** Renames files, as `name.replace(pattern, replacement)` does. */
  rename(pattern: string | RegExp, replacement: string): this;
  rename(how: string | RegExp | Renamer, replacement?: string): this {
    const rename = renamerOf(how, replacement);
    return this.eachFile((file) => {
      file.name = rename(file.name) ?? file.name;
    });
  }

  /** Lets `action` move, exclude, filter or set the mode of each file. A nested spec's actions run first. */
  eachFile(action: (file: FileCopyDetails) => unknown): this {
    this.#node.actions.push({ patterns: [], run: checkCallback('eachFile', action) });
    return this;
  }

  /** Like `eachFile`, for the files whose source path matches one of the patterns. */
  filesMatching(patterns: FilePattern | readonly FilePattern[], action: (file: FileCopyDetails) => unknown): this {
    const checked = checkPatterns('filesMatching', [patterns].flat());
    if (checked.length > 0) this.#node.actions.push({ patterns: checked, run: checkCallback('filesMatching', action) });
    return this;
  }

  /**
   * Changes the text of every file. The filter is given a whole file; its encoding, byte order mark and line ends are
   * kept.
   */
  filter(filter: TextFilter): this {
    checkCallback('filter', filter);
    return this.eachFile((file) => file.filter(filter));
  }

  /**
   * Replaces `${name}` and `${name.part}` in every file. A value may be a function, which is called when it is needed.
   * A name without a value is an error; `$${name}` gives `${name}`.
   */
  expand(values: object, options?: ExpandOptions): this {
    return this.filter(expander(values, options));
  }

  /**
   * Resolves the spec to its entries, sorted by path, with every folder before its content.
   * Pass a task's context, or any part of one, such as `{ dir }` or `memoryAdapters()`.
   */
  entries(context?: Partial<FileContext>): Promise<readonly CopyEntry[]>;
  /** The same, with the adapters given together, as in `{ dir, adapters }` or a project. */
  entries(context?: Partial<FileContext> & { readonly adapters?: Partial<Adapters> }): Promise<readonly CopyEntry[]>;
  async entries(context?: PartialContext): Promise<readonly CopyEntry[]> {
    const { entries } = await this.resolve(completeContext(context));
    return entries;
  }

  /** @internal */
  resolve(context: FileContext, options?: ResolveOptions): Promise<ResolvedCopy> {
    return resolveCopy(this.#node, context, options);
  }

  /** Every source as it was named, which knows the tasks that build them. @internal */
  get sources(): FileCollection {
    return new FileCollection(() => sourcesOf(this.#node));
  }

  static #nodeOf(lazy: Lazy<object>): SpecNode {
    const given = valueOf(lazy);
    const spec = (given as { [WHOLE_LAYOUT]?: CopySpec } | undefined)?.[WHOLE_LAYOUT] ?? given;
    if (!(spec instanceof CopySpec)) {
      throw invalidSetting('The argument to with', 'a CopySpec or a DistributionSpec', given);
    }
    return spec.#node;
  }

  #nest(spec: CopySpec, configure: (spec: CopySpec) => void): this {
    const returned: unknown = configure(spec);
    if (!dropPromise(returned)) return this.with(spec);
    throw new SlipwayError(
      'INVALID_SETTING',
      'The configuration of a nested copy spec returned a promise, but configuration is synchronous. ' +
        'Await before you configure.',
    );
  }
}
