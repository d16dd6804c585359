import { show } from '../../errors/describe.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { contentEntry, FILE_MODE, readEntry, sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import { decodeText } from '../../files/decode-text.js';
import { withFolders } from '../../copy/entry-list.js';
import { checkedFilePath, nameOf } from '../../copy/entry-paths.js';
import { FileCollection } from '../../files/file-collection.js';
import { compilePatterns } from '../../files/patterns.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { Jar, withManifest } from './jar.js';
import { mainAttribute, MANIFEST_PATH, parseManifest, type Attribute } from './manifest.js';
import { MODULE_DESCRIPTOR } from './module-path.js';
import { isArchiveName, readJar, type JarMember } from './read-jar.js';

/** What describes or signs one jar, and would be false of the merged one. */
const OF_ONE_JAR = /^META-INF\/(MANIFEST\.MF|INDEX\.LIST|SIG-[^/]*|[^/]*\.(SF|DSA|RSA|EC))$/i;
const SERVICES = /^META-INF\/services\/[^/]+$/;
const LEGAL_TEXT = /^(META-INF\/)?(LICENSE|NOTICE|DEPENDENCIES)(\.txt|\.md)?$/i;

/**
 * A jar that also holds the content of other jars. Service files and licence texts are joined; signatures and module descriptors
 * are dropped. Of other files with one path the first stays, as on a classpath, with a warning if they differ.
 */
export class FatJar extends Jar {
  /** The jars and class folders to merge in, after the task's own entries. */
  readonly classpath = new FileCollection();
  /** Globs for the paths in those jars to leave out. */
  classpathExcludes: string[] = [];
  /** The attributes that `manifest` is laid over. @internal */
  inheritedAttributes: () => Attribute[] = () => [];
  /** The jar on the classpath whose manifest those attributes are laid over in turn. @internal */
  baseJar: () => string | undefined = () => undefined;

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    refuseAssignments(this, { classpath: 'classpath.from(…)' });
    this.inputs.files(this.classpath).property('classpathExcludes', () => this.classpathExcludes);
  }

  /** @internal */
  override attributes(): Attribute[] {
    return [...this.inheritedAttributes(), ...super.attributes()];
  }

  /** Merges the jars of the classpath into the entries. */
  protected override async arrange(entries: readonly CopyEntry[], context: TaskContext): Promise<readonly CopyEntry[]> {
    const matcher = await compilePatterns([{ includes: [], excludes: this.classpathExcludes }]);
    const byPath = new Map(entries.filter(({ type }) => type !== 'directory').map((entry) => [entry.path, [entry]]));
    const defaults: Attribute[] = [];
    for (const source of await this.classpath.paths(context)) {
      context.signal.throwIfAborted();
      const jar = await readJar(context, source);
      if (jar.size === 0 && !isArchiveName(source) && (await context.fs.stat(source))?.type === 'file') {
        context.logger.warn(`${source} is left out, because it is not a jar.`);
      }
      const manifest = source === this.baseJar() && jar.get(MANIFEST_PATH);
      if (manifest) defaults.push(...(parseManifest(await manifest.read(), source)[0] ?? []));
      if ((await mainAttribute(jar, 'Multi-Release'))?.toLowerCase() === 'true') {
        defaults.push(['Multi-Release', 'true']);
      }
      for (const [name, member] of jar) {
        if (OF_ONE_JAR.test(name) || matcher?.excludes({ path: name, name: nameOf(name), isDirectory: false })) {
          continue;
        }
        const path = checkedFilePath(`An entry of ${source}`, name);
        byPath.set(path, [...(byPath.get(path) ?? []), memberEntry(path, source, member)]);
      }
    }
    const merged = entries.filter(({ type }) => type === 'directory');
    const hidden: CopyEntry[] = [];
    for (const [path, copies] of byPath) if (!MODULE_DESCRIPTOR.test(path)) merged.push(await merge(copies, hidden));
    if (hidden.length > 0) {
      const examples = hidden.slice(0, 5).map(({ path, source }) => `${show(path)} of ${source}`);
      context.logger.warn(
        `${hidden.length === 1 ? 'A file is' : `${hidden.length} files are`} left out, because an earlier, different one has the same path: ${examples.join(', ')}${hidden.length > 5 ? ' and more' : ''}.`,
      );
    }
    return withManifest(withFolders(merged), this.attributes(), defaults);
  }
}

function memberEntry(path: string, source: string, member: JarMember): CopyEntry {
  return {
    path,
    source,
    type: 'file',
    mode: FILE_MODE,
    size: member.size,
    async *read() {
      yield await member.read();
    },
  };
}

/** Makes one entry of all that have a path. Those that it cannot take in go to `hidden`. */
async function merge(copies: readonly CopyEntry[], hidden: CopyEntry[]): Promise<CopyEntry> {
  const [first, ...others] = copies as [CopyEntry, ...CopyEntry[]];
  const { path } = first;
  if (others.length > 0 && SERVICES.test(path)) {
    const lines = (await Promise.all(copies.map(readEntry))).flatMap((bytes) => decodeText(bytes).split(/\r\n?|\n/));
    const providers = new Set(lines.map((line) => line.replace(/#.*/, '').trim()).filter(Boolean));
    return contentEntry(path, Buffer.from([...providers].map((provider) => `${provider}\n`).join('')));
  }
  if (others.length > 0 && LEGAL_TEXT.test(path)) {
    const texts = new Set((await Promise.all(copies.map(readEntry))).map((bytes) => bytes.toString('latin1')));
    return contentEntry(path, Buffer.from([...texts].join('\n\n'), 'latin1'));
  }
  for (const other of others) if (!(await sameBytes(first.read(), other.read()))) hidden.push(other);
  return first;
}
