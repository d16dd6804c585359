import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { settingOf } from '../../tasks/task-settings.js';
import { ArchiveTask } from './archive-task.js';

const RULES: SettingRules<Zip> = {
  guesses: { compression: 'level', compressionLevel: 'level', compress: 'level', store: 'level = 0' },
};

/**
 * Writes a zip file.
 *
 * @example
 * ```ts
 * project.tasks.register('bundle', Zip, (zip) => {
 *   zip.from('site');
 *   zip.archiveFile = 'build/site.zip';
 * });
 * ```
 */
export class Zip extends ArchiveTask {
  /** How hard to compress, from 1 (quickest) to 9 (smallest); 0 stores the files as they are. By default 6. */
  level = 6;

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.archiveExtension = 'zip';
    this.inputs
      .property('level', () => this.#level())
      .code('The zip method of the archive adapter', ({ archives }) => Reflect.get(archives, 'zip'));
    guardSettings(this, Zip, RULES, arguments.length);
  }

  /** @internal */
  protected override encodeArchive(
    entries: readonly CopyEntry[],
    timestamp: Date,
    { archives }: TaskContext,
  ): AsyncIterable<Uint8Array> {
    const ambiguous = entries.find(({ path }) => /\\|^[a-z]:/i.test(path));
    if (ambiguous) {
      throw new SlipwayError(
        'UNSAFE_PATH',
        `A zip file cannot hold ${show(ambiguous.path)}: readers take a backslash for a folder, ` +
          'and a letter with a colon for a drive. Rename or exclude it.',
      );
    }
    return archives.zip(entries, { timestamp, level: this.#level() });
  }

  #level(): number {
    if (!Number.isInteger(this.level) || this.level < 0 || this.level > 9) {
      throw invalidSetting(settingOf(this, 'level'), 'a whole number from 0 to 9', this.level);
    }
    return this.level;
  }
}
