import { resolve } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import { FILE_MODE } from '../../copy/copy-entry.js';
import { writeAtomically } from '../../files/atomic-write.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import { perStage } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { pathSetting, settingOf, textRecord, type SettingValue } from '../../tasks/task-settings.js';
import { Task } from '../../tasks/task.js';
import { formatProperties } from './properties-format.js';
import { refuseFolderAt } from '../../incremental/ownership/removal-guards.js';

const RULES: SettingRules<WriteProperties> = {
  guesses: {
    file: 'destinationFile',
    output: 'destinationFile',
    outputFile: 'destinationFile',
    dest: 'destinationFile',
    props: 'properties',
    values: 'properties',
    header: 'comment',
  },
};

/**
 * Writes a Java properties file reproducibly: sorted, with no date, and in ASCII, so that it reads the same as Latin-1
 * and as UTF-8.
 *
 * @example
 * ```ts
 * project.tasks.register('buildInfo', WriteProperties, (task) => {
 *   task.destinationFile = 'build/info.properties';
 *   task.properties.version = () => project.version;
 * });
 * ```
 */
export class WriteProperties extends Task {
  /** The file to write. */
  destinationFile: Lazy<string | undefined>;
  /** The values by name. One that is `undefined` is left out. */
  properties: Record<string, SettingValue> = {};
  /** Text for the top of the file. */
  comment: Lazy<string | undefined>;

  readonly #text = perStage(async () => {
    const comment = valueOf(this.comment);
    if (comment !== undefined && typeof comment !== 'string') {
      throw invalidSetting(settingOf(this, 'comment'), 'a string', comment);
    }
    return formatProperties(textRecord(this, 'properties', this.properties), comment);
  });

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs.property('properties', this.#text.forInputs);
    this.outputs.builtIn('file', () => this.#destination(), { isWrittenWhole: true });
    guardSettings(this, WriteProperties, RULES, arguments.length);
  }

  /** Writes the file, whole or not at all. */
  protected override async action(context: TaskContext): Promise<void> {
    const path = resolve(context.dir, this.#destination());
    await refuseFolderAt(context, path, 'destinationFile');
    await writeAtomically(context.fs, path, await this.#text.forAction(context), { mode: FILE_MODE });
  }

  #destination(): string {
    return pathSetting(this, 'destinationFile', this.destinationFile);
  }
}
