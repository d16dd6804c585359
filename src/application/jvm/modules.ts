// Tells which libraries of a modular application are plain jars. Those go on the classpath, as for the compiler: on the
// module path, a name or a package that no module may have stops the JVM from starting.
import type { FileContext } from '../../files/file-context.js';
import { automaticName, declaresModule, modulesNamedBy } from '../../jars/module-path.js';
import { readJar } from '../../jars/read-jar.js';
import type { Library } from './library-names.js';

/** A library, with the name that it ships under. */
export interface NamedLibrary extends Library {
  readonly name: string;
}

/** `wanted` are the names of the modules that the launchers ask for. */
export async function plainAmong(
  context: FileContext,
  libraries: readonly NamedLibrary[],
  wanted: readonly string[],
): Promise<Set<NamedLibrary>> {
  const required = new Set(wanted);
  const undeclared: NamedLibrary[] = [];
  for (const library of libraries) {
    const named = await modulesKnownTo(context, library);
    if (!named) undeclared.push(library);
    for (const name of named ?? []) required.add(name);
  }
  return new Set(undeclared.filter(({ name }) => !required.has(automaticName(name))));
}

/** Gives nothing for a library that is plainly no module. */
async function modulesKnownTo(context: FileContext, { source, isFolder }: Library): Promise<string[] | undefined> {
  try {
    const jar = await readJar(context, source);
    const holdsModules = isFolder && [...jar.keys()].some((path) => /^[^/]+(\.jar|\/module-info\.class)$/.test(path));
    return holdsModules || (await declaresModule(jar)) ? await modulesNamedBy(jar) : undefined;
  } catch {
    // On the module path, Java names a damaged jar at once. On the classpath it would pass over it.
    return [];
  }
}
