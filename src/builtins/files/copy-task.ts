import { digestOf } from '../../bytes/digest.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { CopySpec } from '../../copy/copy-spec.js';
import type { FileCopyDetails } from '../../copy/draft.js';
import type { ExpandOptions } from '../../copy/expand.js';
import type { ResolvedCopy, ResolveOptions } from '../../copy/resolve.js';
import { GUESSES_IN_SPECS, REFUSED_IN_SPECS, type CopySettings } from '../../copy/settings.js';
import type { FileContent } from '../../copy/spec-node.js';
import type { TextFilter } from '../../copy/text-filters.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { Lazy } from '../../files/lazy.js';
import type { FilePattern } from '../../files/patterns.js';
import type { WrittenPlaces } from '../../files/source-search.js';
import { writtenPlaces } from '../../incremental/input-step.js';
import { turnOf, workspaceOf } from '../../incremental/turn.js';
import { perStage } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { Task } from '../../tasks/task.js';

const RULES: SettingRules<CopyTask> = {
  refused: REFUSED_IN_SPECS,
  guesses: GUESSES_IN_SPECS,
};

/**
 * A task that is configured like a {@link CopySpec}, and writes its entries somewhere. Without entries its outcome is
 * `'NO-SOURCE'`.
 */
export abstract class CopyTask extends Task implements CopySettings {
  fileMode: CopySettings['fileMode'];
  dirMode: CopySettings['dirMode'];
  includeEmptyDirs: CopySettings['includeEmptyDirs'];
  duplicatesStrategy: CopySettings['duplicatesStrategy'];
  symlinks: CopySettings['symlinks'];
  filteringCharset: CopySettings['filteringCharset'];

  readonly #spec = new CopySpec();

  /** The spec as resolved for one run. @internal */
  protected readonly resolved = perStage((context) => this.resolveSpec(context));

  /** Creates the task, with its inputs declared. */
  constructor(name: string) {
    super(name);
    const entries = async (context: object): Promise<readonly CopyEntry[]> => {
      const resolved = await this.resolved.forInputs(context);
      return resolved.entries;
    };
    this.inputs
      .found(new FileCollection().builtBy(this.#spec.sources), async (context) => {
        const resolved = await this.resolved.forInputs(context);
        return Array.from(sourceFiles(resolved.entries).keys(), (file) => resolved.sources.get(file)!);
      })
      .property('entries', async (context) => digestOfLayout(await entries(context)))
      .hasSourceWhen(async (context) => (await entries(context)).length > 0);
    guardSettings(this, CopyTask, RULES);
  }

  /** Adds a file, or what a folder holds, with a nested spec that applies to that source alone. */
  from(source: FileSource, configure: (spec: CopySpec) => void): this;
  /** Adds files, and what folders hold; see {@link CopySpec.from}. */
  from(...sources: FileSource[]): this;
  from(...given: unknown[]): this {
    this.#spec.from(...(given as FileSource[]));
    return this;
  }

  /** Sets the folder that all entries go to, or with `configure`, that of a new nested spec. */
  into(path: Lazy<string>, configure?: (spec: CopySpec) => void): this {
    this.#spec.into(path, configure);
    return this;
  }

  /** Nests other specs; see {@link CopySpec.with}. */
  with(...specs: Lazy<CopySpec>[]): this;
  /** Nests whole distributions, with their start scripts. */
  with(...specs: Lazy<CopySpec | { readonly contents: CopySpec }>[]): this;
  with(...specs: Lazy<CopySpec | { readonly contents: CopySpec }>[]): this {
    this.#spec.with(...specs);
    return this;
  }

  /** Adds a file whose content is given; see {@link CopySpec.addFile}. */
  addFile(path: Lazy<string>, content: FileContent, options?: { mode?: number }): this {
    this.#spec.addFile(path, content, options);
    return this;
  }

  /** Selects only what matches; see {@link CopySpec.include}. */
  include(...patterns: FilePattern[]): this {
    this.#spec.include(...patterns);
    return this;
  }

  /** Leaves out what matches; see {@link CopySpec.exclude}. */
  exclude(...patterns: FilePattern[]): this {
    this.#spec.exclude(...patterns);
    return this;
  }

  /** Renames files with a function; see {@link CopySpec.rename}. */
  rename(rename: (name: string) => string | undefined): this;
  /** Renames files, as `name.replace(pattern, replacement)` does. */
  rename(pattern: string | RegExp, replacement: string): this;
  rename(...how: unknown[]): this {
    this.#spec.rename(...(how as [string, string]));
    return this;
  }

  /** Changes each file; see {@link CopySpec.eachFile}. */
  eachFile(action: (file: FileCopyDetails) => unknown): this {
    this.#spec.eachFile(action);
    return this;
  }

  /** Changes some files; see {@link CopySpec.filesMatching}. */
  filesMatching(patterns: FilePattern | readonly FilePattern[], action: (file: FileCopyDetails) => unknown): this {
    this.#spec.filesMatching(patterns, action);
    return this;
  }

  /** Changes the text of every file; see {@link CopySpec.filter}. */
  filter(filter: TextFilter): this {
    this.#spec.filter(filter);
    return this;
  }

  /** Fills in placeholders; see {@link CopySpec.expand}. */
  expand(values: object, options?: ExpandOptions): this {
    this.#spec.expand(values, options);
    return this;
  }

  /** The absolute paths that the task writes. @internal */
  protected abstract targets(context: TaskContext): string[];

  /** @internal */
  protected resolveSpec(context: TaskContext, sift?: ResolveOptions['sift']): Promise<ResolvedCopy> {
    const { index } = workspaceOf(context);
    return this.#spec.resolve(context, {
      settings: this,
      written: () => this.#writtenPlaces(context),
      sift,
      read: ({ file, stat }) => index.track(file, stat, context.fs),
    });
  }

  async #writtenPlaces(context: TaskContext): Promise<WrittenPlaces> {
    const turn = turnOf(context);
    const targets = this.targets(context);
    if (!turn) return { outputs: targets, scratch: [], caches: [] };

    const declared = turn.task === this ? turn.outputs.map((output) => output.path) : [];
    return writtenPlaces(turn, [...new Set([...targets, ...declared])]);
  }
}

/** The files that entries come from, numbered in the order of their first use. */
function sourceFiles(entries: readonly CopyEntry[]): Map<string, number> {
  const files = new Map<string, number>();
  for (const { type, source } of entries) {
    if (type === 'file' && source !== undefined && !files.has(source)) files.set(source, files.size);
  }
  return files;
}

/** All that the sources' content does not tell. So a user's function counts by its result, whatever it captures. */
function digestOfLayout(entries: readonly CopyEntry[]): string {
  const numbers = sourceFiles(entries);
  const lines = entries.map(({ path, type, mode, linkTarget, content, source = '' }) => {
    const identity = linkTarget ?? (content ? digestOf(content) : numbers.get(source));
    return `${path}\0${type}\0${mode}\0${identity}\0`;
  });
  return digestOf(lines.join(''));
}
