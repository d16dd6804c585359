import { basename, join, resolve } from 'node:path';
import { isDate } from 'node:util/types';
import { DEFAULT_TIMESTAMP } from '../../archives/settings.js';
import { isStream, isTextOrBytes } from '../../bytes/content.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkBoolean, dropPromise, invalidSetting } from '../../checks/values.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { isPrintable } from '../../errors/printable.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { pathSetting, settingOf } from '../../tasks/task-settings.js';
import { checkArranged, refuseOwnFiles, withProgress } from './archive-entries.js';
import { CopyTask } from './copy-task.js';
import { refuseFolderAt } from '../../incremental/ownership/removal-guards.js';
import { writeArchive } from './write-archive.js';

const STEM_PARTS = ['archiveBaseName', 'archiveAppendix', 'archiveVersion', 'archiveClassifier'] as const;

const RULES: SettingRules<ArchiveTask> = {
  refused: {
    archiveFileName: 'archiveFile, or archiveBaseName and the other parts of the name',
    destinationDirectory: 'destinationDir',
    entryCompression: 'level',
  },
  guesses: {
    archiveName: 'archiveFile or archiveBaseName',
    fileName: 'archiveFile or archiveBaseName',
    filename: 'archiveFile or archiveBaseName',
    file: 'archiveFile',
    output: 'archiveFile',
    dest: 'archiveFile or destinationDir',
    destination: 'archiveFile or destinationDir',
    outDir: 'destinationDir',
    outputDir: 'destinationDir',
    mtime: 'timestamp',
    date: 'timestamp',
    preserveFileTimestamps: 'timestamp',
    sha256: 'checksum',
  },
};

/**
 * What `Zip` and `Tar` share. For another format, extend it and override {@link ArchiveTask.encodeArchive}. The archive
 * is cacheable, and appears whole or not at all.
 *
 * Unless `archiveFile` is set, it is `<destinationDir>/<base name>-<appendix>-<version>-<classifier>.<extension>`,
 * less the empty parts.
 */
export abstract class ArchiveTask extends CopyTask {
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
    this.outputs.builtIn('file', () => this.#outputs(), { isWrittenWhole: true }).cacheIf(() => true);
    guardSettings(this, ArchiveTask, RULES, arguments.length);
  }

  /** The path of the archive, absolute in a project. */
  get archiveFile(): string {
    const path = this.#archiveFile ?? join(pathSetting(this, 'destinationDir', this.destinationDir), this.#fileName());
    return pathSetting(this, 'archiveFile', path);
  }

  /** Overrides the folder and every part of the name. */
  set archiveFile(path: Lazy<string>) {
    this.#archiveFile = path;
  }

  /**
   * Lets a subclass add to, merge or reorder the entries, when the archive is really written. What else it reads, it
   * must declare as inputs.
   */
  protected arrange?(
    entries: readonly CopyEntry[],
    context: TaskContext,
  ): readonly CopyEntry[] | Promise<readonly CopyEntry[]>;

  /**
   * Turns the entries into the bytes of the archive. A subclass overrides it to write a format of its own, and declares
   * its settings as inputs.
   *
   * @example
   * ```ts
   * class TarZst extends ArchiveTask {
   *   override archiveExtension = 'tar.zst';
   *   protected override encodeArchive(entries: readonly CopyEntry[], timestamp: Date, { archives }: TaskContext) {
   *     return pipeline(archives.tar(entries, { timestamp, compression: 'none' }), createZstdCompress(), () => {});
   *   }
   * }
   * ```
   */
  protected encodeArchive(
    entries: readonly CopyEntry[],
    timestamp: Date,
    context: TaskContext,
  ): AsyncIterable<Uint8Array>;
  protected encodeArchive(_entries: unknown, _timestamp: unknown, context: TaskContext): AsyncIterable<Uint8Array> {
    throw new SlipwayError(
      'INVALID_SETTING',
      `The class of task '${context.task.path}' extends ArchiveTask, which has no format. ` +
        'Override encodeArchive, or extend Zip or Tar.',
    );
  }

  /** @internal */
  protected override targets({ dir }: TaskContext): string[] {
    return this.#outputs().map((path) => resolve(dir, path));
  }

  /** @internal */
  protected override async resolveSpec(context: TaskContext): Promise<ResolvedCopy> {
    const resolved = await super.resolveSpec(context);
    await refuseOwnFiles(context, resolved, this.targets(context));
    return resolved;
  }

  /** Writes the archive and its checksum aside, and then moves both into place. */
  protected override async action(context: TaskContext): Promise<void> {
    let { entries } = await this.resolved.forAction(context);
    if (this.arrange) entries = checkArranged(await this.arrange(entries, context));

    const targets = this.targets(context);
    for (const path of targets) await refuseFolderAt(context, path, 'archiveFile');

    const [archiveFile, checksumFile] = targets;
    const bytes = this.encodeArchive(withProgress(entries, context), this.#timestamp(context), context);
    if (dropPromise(bytes) || !isStream(bytes) || isTextOrBytes(bytes)) {
      const expected = 'a stream of bytes, such as that of an async generator';
      throw invalidSetting(`What ${settingOf(this, 'encodeArchive')} gives`, expected, bytes);
    }
    await writeArchive(context, bytes, { archiveFile: archiveFile!, checksumFile });
  }

  #outputs(): string[] {
    const { archiveFile } = this;
    const hasChecksum = checkBoolean(settingOf(this, 'checksum'), this.checksum);
    return hasChecksum ? [archiveFile, `${archiveFile}.sha256`] : [archiveFile];
  }

  #fileName(): string {
    const parts = STEM_PARTS.map((setting) => this.#namePart(setting));
    const stem = parts.filter((part) => part !== '').join('-');
    if (['', '.', '..'].includes(stem)) throw invalidSetting(settingOf(this, 'archiveBaseName'), 'a name', stem);

    const extension = this.#namePart('archiveExtension');
    if (extension.startsWith('.')) {
      throw invalidSetting(settingOf(this, 'archiveExtension'), 'given without its dot', extension);
    }
    return extension === '' ? stem : `${stem}.${extension}`;
  }

  #namePart(setting: (typeof STEM_PARTS)[number] | 'archiveExtension'): string {
    const value = valueOf(this[setting]) ?? '';
    if (typeof value !== 'string' || /[/\\]/.test(value) || !isPrintable(value)) {
      throw invalidSetting(settingOf(this, setting), 'text that can be part of a file name', value);
    }
    return value;
  }

  #timestamp(context: TaskContext): Date {
    const given = valueOf(this.timestamp);
    if (given === undefined) return defaultTimestamp(context);
    if (!isDate(given) || Number.isNaN(given.getTime())) {
      throw invalidSetting(settingOf(this, 'timestamp'), 'a valid Date', given);
    }
    return given;
  }
}

function defaultTimestamp({ environment }: TaskContext): Date {
  const epoch = environment.variables.SOURCE_DATE_EPOCH?.trim();
  if (!epoch) return new Date(DEFAULT_TIMESTAMP);
  if (!/^\d{1,11}$/.test(epoch)) {
    throw invalidSetting('The environment variable SOURCE_DATE_EPOCH', 'a whole number of seconds since 1970', epoch);
  }
  return new Date(Number(epoch) * 1000);
}
