import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting, isList } from '../../checks/values.js';
import { FILE_MODE, type CopyEntry } from '../../copy/copy-entry.js';
import { withFolders } from '../../copy/entry-list.js';
import { checkedFilePath } from '../../copy/entry-paths.js';
import { FileCollection } from '../../files/file-collection.js';
import { PatternReview } from '../../files/pattern-review.js';
import { checkPatterns, compilePatterns, selectsPath, type FilePattern } from '../../files/patterns.js';
import { warnOnce } from '../../files/warn-once.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { settingOf } from '../../tasks/task-settings.js';
import { Jar } from './jar.js';
import { withManifest } from './manifest-entry.js';
import { mainAttribute, MANIFEST_PATH, parseManifest, type Attribute } from '../../jars/manifest.js';
import { mergeEntries } from './merge-entries.js';
import { MODULE_DESCRIPTOR } from '../../jars/module-path.js';
import { isArchiveName, readJar } from '../../jars/read-jar.js';
import type { JarContent, JarMember } from '../../jars/zip-reader.js';

/** What describes or signs one jar, and would be false of the merged one. */
const OF_ONE_JAR = /^META-INF\/(MANIFEST\.MF|INDEX\.LIST|SIG-[^/]*|[^/]*\.(SF|DSA|RSA|EC))$/i;

/** What the fat jar of a project takes over for its manifest. */
interface ManifestBase {
  /** The attributes that `manifest` is laid over. */
  attributes(): Attribute[];
  /** The jar on the classpath whose manifest those attributes are laid over in turn. */
  jar(): string;
}

const RULES: SettingRules<FatJar> = {
  refused: { classpath: 'classpath.from(…)' },
  guesses: { classPath: 'classpath.from(…)', configurations: 'classpath.from(…)', jars: 'classpath.from(…)' },
};

/**
 * A jar that also holds the content of other jars. Service files, licence texts, Log4j's plugin cache, Spring's files
 * and `reference.conf` are joined; signatures and module descriptors are dropped. Of other files with one path the
 * first stays, as on a classpath, with a warning if they differ.
 */
export class FatJar extends Jar {
  /** The jars and class folders to merge in, after the task's own entries. */
  readonly classpath = new FileCollection();
  /** Globs for the paths in those jars to leave out. */
  classpathExcludes: string[] = [];

  #base: ManifestBase | undefined;

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs.contents(this.classpath).property('classpathExcludes', () => this.classpathExcludes);
    guardSettings(this, FatJar, RULES, arguments.length);
  }

  /** @internal */
  inheritManifest(base: ManifestBase): void {
    this.#base = base;
  }

  /** @internal */
  override manifestAttributes(): Attribute[] {
    const inherited = this.#base?.attributes() ?? [];
    return [...inherited, ...super.manifestAttributes()];
  }

  /** Merges the jars of the classpath into the entries. */
  protected override async arrange(entries: readonly CopyEntry[], context: TaskContext): Promise<readonly CopyEntry[]> {
    const { members, defaults } = await this.#readClasspath(context);
    const folders = entries.filter(({ type }) => type === 'directory');
    const files = [...entries, ...members].filter(
      ({ type, path }) => type !== 'directory' && !MODULE_DESCRIPTOR.test(path),
    );
    const merged = await mergeEntries(context, files);
    return withManifest(withFolders([...folders, ...merged]), this.manifestAttributes(), defaults);
  }

  /** The files to take from the classpath, and the attributes that its jars hand on to the manifest. */
  async #readClasspath(context: TaskContext): Promise<{ members: CopyEntry[]; defaults: Attribute[] }> {
    const review = new PatternReview();
    const matcher = await compilePatterns([{ includes: [], excludes: this.#excludes() }], review);
    const isTaken = (path: string): boolean => !OF_ONE_JAR.test(path) && selectsPath(matcher, path);

    const members: CopyEntry[] = [];
    const defaults: Attribute[] = [];
    for (const source of await this.classpath.paths(context)) {
      context.signal.throwIfAborted();
      const jar = await readJar(context, source);
      if (jar.size === 0) await warnIfNoJar(context, source);
      if (source === this.#base?.jar()) defaults.push(...(await mainSectionOf(jar, source)));
      if (await isMultiRelease(jar)) defaults.push(['Multi-Release', 'true']);
      for (const [name, member] of jar) {
        if (isTaken(name)) members.push(memberEntry(source, name, member));
      }
    }
    warnOnce(context, review.warnings);
    return { members, defaults };
  }

  #excludes(): readonly FilePattern[] {
    const setting = settingOf(this, 'classpathExcludes');
    if (!isList(this.classpathExcludes)) throw invalidSetting(setting, 'a list of globs', this.classpathExcludes);
    return checkPatterns(`Each of ${setting}`, this.classpathExcludes);
  }
}

async function warnIfNoJar({ fs, logger }: TaskContext, source: string): Promise<void> {
  if (isArchiveName(source)) return;
  const stat = await fs.stat(source);
  if (stat?.type === 'file') logger.warn(`${source} is left out, because it is not a jar.`);
}

async function mainSectionOf(jar: JarContent, source: string): Promise<readonly Attribute[]> {
  const bytes = await jar.get(MANIFEST_PATH)?.read();
  const [main = []] = bytes ? parseManifest(bytes, source) : [];
  return main;
}

async function isMultiRelease(jar: JarContent): Promise<boolean> {
  const value = await mainAttribute(jar, 'Multi-Release');
  return value?.toLowerCase() === 'true';
}

function memberEntry(source: string, name: string, member: JarMember): CopyEntry {
  return {
    path: checkedFilePath(`An entry of ${source}`, name),
    source,
    type: 'file',
    mode: FILE_MODE,
    size: member.size,
    async *read() {
      yield await member.read();
    },
  };
}
