import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkChoice } from '../../checks/values.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { settingOf } from '../../tasks/task-settings.js';
import { ArchiveTask } from './archive-task.js';

/** The format that each ending of a name suggests. */
const ENDINGS = [
  [/\.t?gz$/, 'gzip'],
  [/\.t?bz2?$/, 'bzip2'],
  [/\.t?xz$/, 'xz'],
  [/\.t?zst$/, 'zstd'],
  [/\.zip$/, 'zip'],
] as const;

const RULES: SettingRules<Tar> = {
  guesses: { gzip: "compression = 'gzip'", level: 'compression' },
};

/**
 * Writes a tar file in the POSIX format. Every entry belongs to user and group 0.
 *
 * @example
 * ```ts
 * project.tasks.register('pack', Tar, (tar) => {
 *   tar.from('site');
 *   tar.compression = 'gzip';
 * });
 * ```
 */
export class Tar extends ArchiveTask {
  /** By default `'none'`. With `'gzip'`, the default extension is `tgz`. */
  compression: 'none' | 'gzip' = 'none';

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.archiveExtension = () => (this.compression === 'gzip' ? 'tgz' : 'tar');
    this.inputs
      .property('compression', () => this.#compression())
      .code('The tar method of the archive adapter', ({ archives }) => Reflect.get(archives, 'tar'));
    guardSettings(this, Tar, RULES, arguments.length);
  }

  /** @internal */
  protected override encodeArchive(
    entries: readonly CopyEntry[],
    timestamp: Date,
    context: TaskContext,
  ): AsyncIterable<Uint8Array> {
    const compression = this.#compression();
    const suggested = ENDINGS.find(([ending]) => ending.test(this.archiveFile))?.[1] ?? compression;
    if (suggested !== compression) {
      context.logger.warn(
        `The name of the archive suggests ${suggested}, but ${settingOf(this, 'compression')} is '${compression}'.`,
      );
    }
    return context.archives.tar(entries, { timestamp, compression });
  }

  #compression(): 'none' | 'gzip' {
    return checkChoice(settingOf(this, 'compression'), this.compression, ['none', 'gzip']);
  }
}
