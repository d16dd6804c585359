// With `-jar`, Java loads only what the manifests lead to. This holds them against what ships.
import { posix } from 'node:path';
import { foldersAbove, parentOf } from '../../copy/entry-paths.js';
import { show } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { mainAttribute } from '../../jars/manifest.js';
import { readJar } from '../../jars/read-jar.js';
import type { PlacedClasspath } from './classpath-layout.js';

interface Distribution {
  /** Its first library is the executable jar. */
  readonly placed: PlacedClasspath;
  /** Whether some launcher puts the libraries on a classpath of its own. */
  readonly hasOtherUsers: boolean;
  /** The paths in the home that the distribution's `contents` fill. */
  readonly otherPaths: () => Promise<ReadonlySet<string>>;
}

export async function doubtsAboutManifest(distribution: Distribution, context: FileContext): Promise<string[]> {
  const { sources, libraries } = distribution.placed;
  const jar = libraries[0]!;
  const manifest = await readManifest(context, sources.get(jar)!);
  if (!manifest) return [];

  const doubts = manifest.mainClass ? [] : [`The manifest of the executableJar ${show(jar)} has no Main-Class.`];
  const named = pathsNamed(jar, manifest.classPath);
  const missing: string[] = [];
  for (const path of named) {
    const holdsLibrary = libraries.some((library) => library === path || foldersAbove(library).includes(path));
    if (!holdsLibrary && path !== '.' && !(await distribution.otherPaths()).has(path)) missing.push(path);
  }
  if (missing.length > 0) {
    doubts.push(
      `The Class-Path of ${show(jar)} leads to ${listOf(missing)}, where nothing ships. ` +
        'Put the libraries there with contents, or set mainClass in place of executableJar.',
    );
  }

  const reached = await reachedFrom(jar, sources, context);
  const unreached = distribution.hasOtherUsers ? [] : libraries.filter((path) => !reached.has(path));
  if (unreached.length > 0) {
    doubts.push(
      `Java will not load ${listOf(unreached)}, to which the Class-Path of ${show(jar)} does not lead. ` +
        'Set mainClass in place of executableJar, or ship with contents what the program loads by itself.',
    );
  }
  return doubts;
}

/** Java follows the Class-Path of each jar in turn. */
async function reachedFrom(
  jar: string,
  sources: PlacedClasspath['sources'],
  context: FileContext,
): Promise<Set<string>> {
  const reached = new Set([jar]);
  for (const path of reached) {
    const manifest = sources.has(path) ? await readManifest(context, sources.get(path)!) : undefined;
    for (const next of pathsNamed(path, manifest?.classPath)) reached.add(next);
  }
  return reached;
}

/** Gives nothing for a file that is no jar, of which Java will complain itself. */
async function readManifest(
  context: FileContext,
  file: string,
): Promise<{ mainClass?: string; classPath?: string } | undefined> {
  try {
    const jar = await readJar(context, file);
    return { mainClass: await mainAttribute(jar, 'Main-Class'), classPath: await mainAttribute(jar, 'Class-Path') };
  } catch {
    return undefined;
  }
}

/** The URLs of a Class-Path as paths in the home. An absolute one stays as it is. */
function pathsNamed(jar: string, classPath = ''): string[] {
  const urls = classPath.split(/\s+/).filter(Boolean);
  return urls.map((url) => (/^(\/|\w+:)/.test(url) ? url : posix.join(parentOf(jar), decoded(url)).replace(/\/$/, '')));
}

function decoded(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

function listOf(paths: readonly string[]): string {
  const shown = paths.slice(0, 5).map(show).join(', ');
  return paths.length > 5 ? `${shown} and ${paths.length - 5} more` : shown;
}
