// The lock file: the version of each module on each classpath, and the digest of each file.
import type { FileSystem } from '../../adapters/file-system.js';
import { messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { writeAtomically } from '../../files/atomic-write.js';
import { decodeText } from '../../files/decode-text.js';
import { compareText } from '../../files/paths.js';
import { isSafePart } from '../coordinates.js';
import type { DependencyGraph } from './graph.js';
import type { ModuleFile } from './module-finder.js';
import { builtVersion } from './repository-search.js';
import { CURRENT_RULES, RULES_OF_LOCK_VERSION_1, type RuleSet } from './rule-sets.js';

const FORMAT = 2;
/** Both versions have the same fields. */
const RULES_BY_FORMAT = new Map<unknown, RuleSet>([
  [1, RULES_OF_LOCK_VERSION_1],
  [FORMAT, CURRENT_RULES],
]);

export interface Lock {
  readonly path: string;
  /** Those under which it was written. */
  readonly rules: RuleSet;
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
    return { path, ...parseLock(decodeText(bytes)) };
  } catch (cause) {
    throw mismatch(`Cannot read the lock file ${path}: ${messageOf(cause)}.`, cause);
  }
}

export function writeLock(fs: FileSystem, { path, classpaths, sha256 }: Omit<Lock, 'rules'>): Promise<void> {
  const text = JSON.stringify({ lockVersion: FORMAT, classpaths, sha256 }, mapsAsSortedObjects, 2);
  return writeAtomically(fs, path, `${text}\n`);
}

export function noteOnAge({ path, rules }: Lock): string[] {
  if (rules === CURRENT_RULES) return [];
  return [
    `${path} is of an earlier version, so modules are resolved as they were then, without Gradle's module metadata. ` +
      "Locking again, with the task lockDependencies, uses today's rules and may change the classpaths.",
  ];
}

/** The version of each module, by `group:name`, as a lock file holds it. */
export function versionsIn(graph: DependencyGraph): Map<string, string> {
  const versions = new Map<string, string>();
  for (const { id, found } of graph) {
    if (id && found) versions.set(id, builtVersion(found));
  }
  return versions;
}

export function checkVersions(lock: Lock, classpath: string, graph: DependencyGraph): void {
  const locked = lock.classpaths.get(classpath) ?? new Map<string, string>();
  const resolved = versionsIn(graph);
  const ids = new Set([...resolved.keys(), ...locked.keys()]);
  const differing = [...ids].filter((id) => locked.get(id) !== resolved.get(id));
  if (differing.length === 0) return;

  const lines = differing.map((id) => {
    const now = resolved.get(id) ?? 'no longer needed';
    const before = locked.has(id) ? `locked at ${locked.get(id)}` : 'not locked';
    return `  ${id}: ${now}, ${before}`;
  });
  throw mismatch(`The ${classpath} of ${graph[0]!.label} differs from ${lock.path}:\n${lines.join('\n')}`);
}

export async function checkDigests(lock: Lock, files: Iterable<ModuleFile>): Promise<void> {
  for (const file of files) {
    const locked = lock.sha256.get(file.name);
    const actual = await file.sha256();
    if (locked === undefined) throw mismatch(`${lock.path} holds no digest for ${file.name}.`);
    if (locked.toLowerCase() !== actual) {
      const message = `${file.path} is not the file that ${lock.path} pins: its SHA-256 is ${actual}, not ${locked}.`;
      throw new SlipwayError('CHECKSUM_MISMATCH', message);
    }
  }
}

function mismatch(message: string, cause?: unknown): SlipwayError {
  const remedy = 'Run the task lockDependencies to write the lock file anew.';
  return new SlipwayError('LOCK_MISMATCH', `${message}\n${remedy}`, { cause });
}

function mapsAsSortedObjects(_key: string, value: unknown): unknown {
  if (!(value instanceof Map)) return value;
  const entries = [...(value as Map<string, unknown>)];
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}

function parseLock(text: string): Omit<Lock, 'path'> {
  const { lockVersion, classpaths, sha256 } = checkObject(JSON.parse(text), 'the content');
  const rules = RULES_BY_FORMAT.get(lockVersion);
  if (!rules) {
    throw new Error(`its lockVersion is ${show(lockVersion)}, and this version of the library reads only 1 and 2`);
  }
  const modulesByClasspath = Object.entries(checkObject(classpaths, 'classpaths'));
  return {
    rules,
    classpaths: new Map(modulesByClasspath.map(([name, modules]) => [name, textsOf(modules, name)])),
    sha256: textsOf(sha256, 'sha256'),
  };
}

function checkObject(value: unknown, name: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw new Error(`${name} is not an object`);
  return value as Record<string, unknown>;
}

/** A locked version becomes part of a path, so each text must be fit for one. */
function textsOf(value: unknown, name: string): Map<string, string> {
  const texts = new Map<string, string>();
  for (const [key, text] of Object.entries(checkObject(value, name))) {
    if (typeof text !== 'string' || !isSafePart(text)) throw new Error(`${key} in ${name} is ${show(text)}`);
    texts.set(key, text);
  }
  return texts;
}
