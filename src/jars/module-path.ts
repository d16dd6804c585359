// Divides the classpath of a module between the module path and the class path.
import { basename } from 'node:path';
import type { FileContext } from '../files/file-context.js';
import { ClassReader } from './class-reader.js';
import { ConstantPool } from './constant-pool.js';
import { mainAttribute } from './manifest.js';
import { readJar } from './read-jar.js';
import type { JarContent } from './zip-reader.js';

export const MODULE_DESCRIPTOR = /^(META-INF\/versions\/\d+\/)?module-info\.class$/;

const REQUIRES = /\brequires\s+(?:(?:transitive|static)\s+)*([^\s;]+)\s*;/g;
const VERSION_AND_EXTENSION = /(-\d+(\..*)?)?\.jar$/;

/** The paths that say they are modules, and the plain jars that the text of a `module-info.java` requires. */
export async function modulesAmong(
  context: FileContext,
  paths: readonly string[],
  moduleInfo: string,
): Promise<string[]> {
  const required = Array.from(moduleInfo.matchAll(REQUIRES), ([, name]) => name);
  const modules: string[] = [];
  for (const path of paths) {
    const jar = await readJar(context, path);
    if (required.includes(automaticName(path)) || (await declaresModule(jar))) modules.push(path);
  }
  return modules;
}

/** The modules that a jar's descriptor names: itself, those that it requires, and those that it exports to. */
export async function modulesNamedBy(jar: JarContent): Promise<string[]> {
  const names: string[] = [];
  for (const [path, member] of jar) {
    if (!MODULE_DESCRIPTOR.test(path)) continue;
    const reader = new ClassReader(await member.read());
    reader.skip(8); // the magic number and the version
    names.push(...new ConstantPool(reader).moduleNames);
  }
  return names;
}

export async function declaresModule(jar: JarContent): Promise<boolean> {
  const hasDescriptor = [...jar.keys()].some((name) => MODULE_DESCRIPTOR.test(name));
  return hasDescriptor || Boolean(await mainAttribute(jar, 'Automatic-Module-Name'));
}

/** The name that Java gives a plain jar on the module path: `plain.jar` for the file `plain-jar-1.0.jar`. */
export function automaticName(path: string): string {
  const stem = basename(path).replace(VERSION_AND_EXTENSION, '');
  const words = stem.split(/[^a-z\d]+/i).filter(Boolean);
  return words.join('.');
}
