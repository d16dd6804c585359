// Divides the classpath of a module between the module path and the class path.
import { basename } from 'node:path';
import type { FileContext } from '../../files/file-context.js';
import { mainAttribute } from './manifest.js';
import { readJar } from './read-jar.js';

export const MODULE_DESCRIPTOR = /^(META-INF\/versions\/\d+\/)?module-info\.class$/;

/** The paths that are modules by a descriptor or a manifest, or that `moduleInfo` requires by the name that Java derives from their file's. */
export async function modulesAmong(
  context: FileContext,
  paths: readonly string[],
  moduleInfo: string,
): Promise<string[]> {
  const required = Array.from(
    moduleInfo.matchAll(/\brequires\s+(?:(?:transitive|static)\s+)*([^\s;]+)\s*;/g),
    (match) => match[1],
  );
  const modules: string[] = [];
  for (const path of paths) {
    const jar = await readJar(context, path);
    const isModule =
      required.includes(automaticName(path)) ||
      [...jar.keys()].some((name) => MODULE_DESCRIPTOR.test(name)) ||
      (await mainAttribute(jar, 'Automatic-Module-Name'));
    if (isModule) modules.push(path);
  }
  return modules;
}

function automaticName(path: string): string {
  return basename(path)
    .replace(/(-\d+(\..*)?)?\.jar$/, '')
    .split(/[^a-z\d]+/i)
    .filter(Boolean)
    .join('.');
}
