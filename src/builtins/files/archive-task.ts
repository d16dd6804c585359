import { basename, dirname, join, resolve } from 'node:path';
import { isDate } from 'node:util/types';
import { temporarySibling } from '../../files/atomic-write.js';
import { createHasher } from '../../bytes/digest.js';
import { observed, untilAborted } from '../../bytes/lent-chunks.js';
import { checkBoolean, invalidSetting } from '../../checks/values.js';
import { show } from '../../errors/describe.js';
import { isPrintable } from '../../errors/printable.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FILE_MODE, type CopyEntry } from '../../copy/copy-entry.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { checkedFilePath } from '../../copy/entry-paths.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { CopyTask } from './copy-task.js';
import { realLocation, refusal, refuseFolderAt } from './removal-guards.js';
import { pathSetting, settingOf } from '../../tasks/task-settings.js';

/** A month into the range of zip's dates, so that no reader's time zone takes it out of that. */
const DEFAULT_TIMESTAMP = Date.UTC(1980, 1, 1);

const NAME_PARTS = ['archiveBaseName', 'archiveAppendix', 'archiveVersion', 'archiveClassifier'] as const;

/**
 * What `Zip` and `Tar` share; extend one of those rather than this. The archive is reproducible and cacheable, and appears whole or not at all.
 * Unless `archiveFile` is set, it is `<destinationDir>/<base name>-<appendix>-<version>-<classifier>.<extension>`, less the empty parts.
 */
export abstract class ArchiveTask extends CopyTask {
  static {
    refuseAssignments(this.prototype, {
      archiveFileName: 'archiveFile, or archiveBaseName and the other parts of the name',
      destinationDirectory: 'destinationDir',
      entryCompression: 'level',
    });
  }

  /** The first part of the name; by default the name of the project, or of a task that has none. */
  archiveBaseName: Lazy<string | undefined> = () => this.project?.name ?? this.name;
  /** The part after the base name, such as `docs`. */
  archiveAppendix: Lazy<string | undefined>;
  /** The version in the name; by default the project's. */
  archiveVersion: Lazy<string | undefined> = () => this.project?.version;
  /** The part after the version, such as `sources`. */
  archiveClassifier: Lazy<string | undefined>;
  /** The extension, without its dot; by default `zip`, `tar` or `tgz`. */
  archiveExtension: Lazy<string | undefined>;
  /** The folder of the archive; by default `build/distributions`. */
  destinationDir: Lazy<string> = () => join(this.project?.buildDir ?? 'build', 'distributions');
  /** The time of every entry; by default `SOURCE_DATE_EPOCH` if that is set, else 1 February 1980. */
  timestamp: Lazy<Date | undefined>;
  /** Whether to write `<archive>.sha256` too, in the form that `sha256sum --check` reads. */
  checksum = false;

  #archiveFile: Lazy<string> | undefined;

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs.property('timestamp', (context) => this.#timestamp(context).getTime());
    this.inputs.property('name in the checksum', () => this.checksum && basename(this.archiveFile));
    this.outputs.files(() => this.#outputs()).cacheIf(() => true);
  }

  /** The path of the archive, absolute in a project. */
  get archiveFile(): string {
    return pathSetting(
      this,
      'archiveFile',
      this.#archiveFile ?? join(pathSetting(this, 'destinationDir', this.destinationDir), this.#fileName()),
    );
  }

  /** Overrides the folder and every part of the name. */
  set archiveFile(path: Lazy<string>) {
    this.#archiveFile = path;
  }

  /** Lets a subclass add to, merge or reorder the entries, when the archive is really written. What else it reads, it must declare as inputs. */
  protected arrange?(
    entries: readonly CopyEntry[],
    context: TaskContext,
  ): readonly CopyEntry[] | Promise<readonly CopyEntry[]>;

  /** @internal */
  protected abstract encodeArchive(
    entries: readonly CopyEntry[],
    timestamp: Date,
    context: TaskContext,
  ): AsyncIterable<Uint8Array>;

  /** @internal */
  protected override targets({ dir }: TaskContext): string[] {
    return this.#outputs().map((path) => resolve(dir, path));
  }

  /** @internal */
  protected override async resolveSpec(context: TaskContext): Promise<ResolvedCopy> {
    const resolved = await super.resolveSpec(context);
    let { entries } = resolved;
    // The search skips the task's files by their paths. They are still found if they are named, or if a symlink is on the way.
    for (const target of this.targets(context)) {
      const name = basename(target);
      for (const entry of entries.filter(({ type, source }) => type === 'file' && source?.endsWith(name))) {
        if (
          (await realLocation(context.fs, entry.source!)) !==
          join(await realLocation(context.fs, dirname(target)), name)
        ) {
          continue;
        }
        if (resolved.roots.includes(entry.source!)) {
          throw refusal(context, 'replace', target, 'it is its own source. Give the archive another name or folder');
        }
        entries = entries.filter((other) => other !== entry);
      }
    }
    return { ...resolved, entries };
  }

  /** Writes the archive and its checksum aside, and then moves both into place. */
  protected override async action(context: TaskContext): Promise<void> {
    const { fs, signal } = context;
    const resolved = (await this.resolved.forAction(context)).entries;
    const entries = this.arrange ? checkArranged(await this.arrange(resolved, context)) : resolved;
    const [archive, sum] = this.targets(context).map((path) => ({ path, temporary: temporarySibling(path) })) as [
      Staged,
      Staged?,
    ];
    const staged = sum ? [archive, sum] : [archive];
    for (const { path } of staged) await refuseFolderAt(context, path, 'archiveFile');
    const hasher = sum && createHasher();
    try {
      const bytes = untilAborted(
        this.encodeArchive(watched(entries, context), this.#timestamp(context), context),
        signal,
      );
      await fs.writeFile(archive.temporary, hasher ? observed(bytes, (chunk) => hasher.update(chunk)) : bytes, {
        mode: FILE_MODE,
      });
      if (hasher) {
        await fs.writeFile(sum.temporary, checksumLine(hasher.digest('hex'), basename(archive.path)), {
          mode: FILE_MODE,
        });
      }
      signal.throwIfAborted();
      for (const { temporary, path } of staged) await fs.rename(temporary, path);
    } catch (error) {
      await Promise.allSettled(staged.map(({ temporary }) => fs.remove(temporary)));
      throw error;
    }
  }

  #outputs(): string[] {
    const { archiveFile } = this;
    return checkBoolean(settingOf(this, 'checksum'), this.checksum)
      ? [archiveFile, `${archiveFile}.sha256`]
      : [archiveFile];
  }

  #fileName(): string {
    const part = (setting: (typeof NAME_PARTS)[number] | 'archiveExtension'): string => {
      const value = valueOf(this[setting]) ?? '';
      if (typeof value !== 'string' || /[/\\]/.test(value) || !isPrintable(value)) {
        throw invalidSetting(settingOf(this, setting), 'text that can be part of a file name', value);
      }
      return value;
    };
    const stem = NAME_PARTS.map(part).filter(Boolean).join('-');
    if (/^\.{0,2}$/.test(stem)) throw invalidSetting(settingOf(this, 'archiveBaseName'), 'a name', stem);
    const extension = part('archiveExtension');
    if (extension.startsWith('.')) {
      throw invalidSetting(settingOf(this, 'archiveExtension'), 'given without its dot', extension);
    }
    return [stem, extension].filter(Boolean).join('.');
  }

  #timestamp({ environment }: TaskContext): Date {
    const given = valueOf(this.timestamp);
    if (given !== undefined) {
      if (!isDate(given) || Number.isNaN(given.getTime())) {
        throw invalidSetting(settingOf(this, 'timestamp'), 'a valid Date', given);
      }
      return given;
    }
    const epoch = environment.variables.SOURCE_DATE_EPOCH?.trim();
    if (epoch && !/^\d{1,11}$/.test(epoch)) {
      throw invalidSetting('The environment variable SOURCE_DATE_EPOCH', 'a whole number of seconds since 1970', epoch);
    }
    return new Date(epoch ? Number(epoch) * 1000 : DEFAULT_TIMESTAMP);
  }
}

interface Staged {
  readonly path: string;
  readonly temporary: string;
}

function checkArranged(entries: readonly CopyEntry[]): readonly CopyEntry[] {
  const seen = new Set<string>();
  for (const { path } of entries) {
    const normal = checkedFilePath('The path of an arranged entry', path);
    if (seen.has(normal)) {
      throw new SlipwayError('DUPLICATE_ENTRY', `Two of the arranged entries have the path ${show(normal)}.`);
    }
    seen.add(normal);
  }
  return entries;
}

/** Makes an entry report progress and notice cancellation, every mebibyte or so and every few hundred entries. */
function watched(entries: readonly CopyEntry[], { signal, progress }: TaskContext): CopyEntry[] {
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  let before = 0;
  let reported = 0;
  return entries.map((entry, index) => {
    const done = before;
    before += entry.size;
    if (index % 256 !== 0 && before - reported < 2 ** 20) return entry;
    reported = before;
    const { path, type, mode, size, linkTarget, source } = entry;
    const read = (): AsyncIterable<Uint8Array> => {
      progress(path, { done, total });
      return untilAborted(entry.read(), signal);
    };
    return { path, type, mode, size, linkTarget, source, read };
  });
}

function checksumLine(digest: string, name: string): string {
  const escaped = name.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
  return `${escaped === name ? '' : '\\'}${digest}  ${escaped}\n`;
}
