import { join } from 'node:path';
import { Zip } from '../../builtins/files/zip.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { settingOf, textRecord, type SettingValue } from '../../tasks/task-settings.js';
import { withManifest } from './manifest-entry.js';
import { checkAttribute, type Attribute } from '../../jars/manifest.js';

const RULES: SettingRules<Jar> = {
  refused: { attributes: 'manifest' },
  guesses: { mainClass: "manifest['Main-Class']", main: "manifest['Main-Class']" },
};

/**
 * Writes a jar: a reproducible zip file whose first entry is the manifest. It goes to `build/libs` by default.
 *
 * @example
 * ```ts
 * project.tasks.named('jar', Jar).configure((jar) => {
 *   jar.manifest['Implementation-Version'] = () => project.version;
 * });
 * ```
 */
export class Jar extends Zip {
  /** The main attributes of the manifest. They are laid over those of any `META-INF/MANIFEST.MF` among the entries. */
  manifest: Record<string, SettingValue> = {};

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.archiveExtension = 'jar';
    this.destinationDir = () => join(this.project?.buildDir ?? 'build', 'libs');
    this.inputs.property('manifest', () => this.manifestAttributes()).hasSourceWhen(() => true);
    guardSettings(this, Jar, RULES, arguments.length);
  }

  /** Puts the manifest first, where Java's stream readers look for it. */
  protected override arrange(entries: readonly CopyEntry[], context: TaskContext): Promise<readonly CopyEntry[]>;
  protected override arrange(entries: readonly CopyEntry[]): Promise<readonly CopyEntry[]> {
    return withManifest(entries, this.manifestAttributes());
  }

  /** @internal */
  manifestAttributes(): Attribute[] {
    const setting = settingOf(this, 'manifest');
    const given = textRecord(this, 'manifest', this.manifest).filter(([, value]) => value !== undefined);
    return given.map(([name, value]) => checkAttribute(setting, name, value));
  }
}
