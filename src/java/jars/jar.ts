import { join } from 'node:path';
import { settingOf, textRecord, type SettingValue } from '../../tasks/task-settings.js';
import { Zip } from '../../builtins/files/zip.js';
import { contentEntry, folderEntry, readEntry, type CopyEntry } from '../../copy/copy-entry.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { checkAttribute, MANIFEST_PATH, parseManifest, writeManifest, type Attribute } from './manifest.js';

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
  /** The main attributes of the manifest. They are laid over a `META-INF/MANIFEST.MF` among the entries, if there is one. */
  manifest: Record<string, SettingValue> = {};

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.archiveExtension = 'jar';
    this.destinationDir = () => join(this.project?.buildDir ?? 'build', 'libs');
    this.inputs.property('manifest', () => this.attributes()).hasSourceWhen(() => true);
  }

  /** Puts the manifest first, where Java's stream readers look for it. */
  protected override arrange(entries: readonly CopyEntry[], context: TaskContext): Promise<readonly CopyEntry[]>;
  protected override arrange(entries: readonly CopyEntry[]): Promise<readonly CopyEntry[]> {
    return withManifest(entries, this.attributes());
  }

  /** @internal */
  attributes(): Attribute[] {
    return textRecord(this, 'manifest', this.manifest).flatMap(([name, value]) =>
      value === undefined ? [] : [checkAttribute(settingOf(this, 'manifest'), name, value)],
    );
  }
}

/** Of the attributes, `defaults` yield to those in a manifest among the entries, and those to `attributes`. */
export async function withManifest(
  entries: readonly CopyEntry[],
  attributes: readonly Attribute[],
  defaults: readonly Attribute[] = [],
): Promise<CopyEntry[]> {
  const given = entries.find(({ path }) => path === MANIFEST_PATH);
  const [main = [], ...sections] = given ? parseManifest(await readEntry(given), given.source ?? given.path) : [];
  const folder = entries.find(({ path }) => path === 'META-INF') ?? folderEntry('META-INF');
  const manifest = contentEntry(
    MANIFEST_PATH,
    writeManifest([[...defaults, ...main, ...attributes], ...sections]),
    given?.mode,
  );
  return [folder, manifest, ...entries.filter((entry) => entry !== folder && entry !== given)];
}
