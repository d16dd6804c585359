// The lock file: the version of each module on each classpath, and the digest of each file.
import { writeAtomically } from '../../files/atomic-write.js';
import type { FileSystem } from '../../adapters/file-system.js';
import { messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { decodeText } from '../../files/decode-text.js';
import { compareText } from '../../files/paths.js';
import { isSafePart } from '../coordinates.js';
import type { DependencyGraph } from './graph.js';
import { builtVersion, type ModuleFile } from './module-finder.js';

const FORMAT = 1;

export interface Lock {
  readonly path: string;
  /** By the name of the classpath, then by `group:name`. */
  readonly classpaths: ReadonlyMap<string, ReadonlyMap<string, string>>;
  /** By the path within a repository. */
  readonly sha256: ReadonlyMap<string, string>;
}

/** `undefined` if there is no such file. */
export async function readLock(fs: FileSystem, path: string): Promise<Lock | undefined> {
  if (!(await fs.stat(path))) return undefined;
  const bytes = await fs.readFile(path);
  try {
    const { lockVersion, classpaths, sha256 } = Object.fromEntries(
      entriesOf(JSON.parse(decodeText(bytes)), 'the content'),
    );
    if (lockVersion !== FORMAT) {
      throw new Error(`its lockVersion is ${show(lockVersion)}, and this version of the library reads only ${FORMAT}`);
    }
    return {
      path,
      classpaths: new Map(entriesOf(classpaths, 'classpaths').map(([name, modules]) => [name, textsOf(modules, name)])),
      sha256: textsOf(sha256, 'sha256'),
    };
  } catch (cause) {
    throw mismatch(`Cannot read the lock file ${path}: ${messageOf(cause)}.`, cause);
  }
}

export function writeLock(fs: FileSystem, { path, classpaths, sha256 }: Lock): Promise<void> {
  const sorted = (_key: string, value: unknown): unknown =>
    value instanceof Map
      ? Object.fromEntries([...(value as Map<string, unknown>)].sort(([a], [b]) => compareText(a, b)))
      : value;
  return writeAtomically(fs, path, `${JSON.stringify({ lockVersion: FORMAT, classpaths, sha256 }, sorted, 2)}\n`);
}

export function versionsIn(graph: DependencyGraph): Map<string, string> {
  return new Map(graph.flatMap(({ id, found }) => (id && found ? [[id, builtVersion(found)] as const] : [])));
}

export function checkVersions(lock: Lock, classpath: string, graph: DependencyGraph): void {
  const locked = lock.classpaths.get(classpath) ?? new Map<string, string>();
  const resolved = versionsIn(graph);
  const differing = [...new Set([...resolved.keys(), ...locked.keys()])].filter(
    (id) => locked.get(id) !== resolved.get(id),
  );
  const lines = differing.map(
    (id) =>
      `\n  ${id}: ${resolved.get(id) ?? 'no longer needed'}, ${locked.has(id) ? `locked at ${locked.get(id)}` : 'not locked'}`,
  );
  if (lines.length > 0) {
    throw mismatch(`The ${classpath} of ${graph[0]!.label} differs from ${lock.path}:${lines.join('')}`);
  }
}

export async function checkDigests(lock: Lock, files: Iterable<ModuleFile>): Promise<void> {
  for (const file of files) {
    const [locked, actual] = [lock.sha256.get(file.name), await file.sha256()];
    if (locked === undefined) throw mismatch(`${lock.path} holds no digest for ${file.name}.`);
    if (locked.toLowerCase() !== actual) {
      throw new SlipwayError(
        'CHECKSUM_MISMATCH',
        `${file.path} is not the file that ${lock.path} pins: its SHA-256 is ${actual}, not ${locked}.`,
      );
    }
  }
}

function mismatch(message: string, cause?: unknown): SlipwayError {
  return new SlipwayError('LOCK_MISMATCH', `${message}\nRun the task lockDependencies to write the lock file anew.`, {
    cause,
  });
}

function entriesOf(value: unknown, name: string): [string, unknown][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw new Error(`${name} is not an object`);
  return Object.entries(value);
}

function textsOf(value: unknown, name: string): Map<string, string> {
  const entries = entriesOf(value, name);
  const wrong = entries.find(([, text]) => typeof text !== 'string' || !isSafePart(text));
  if (wrong) throw new Error(`${wrong[0]} in ${name} is ${show(wrong[1])}`);
  return new Map(entries as [string, string][]);
}
