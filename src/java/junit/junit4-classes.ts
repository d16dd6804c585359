// Finds the classes of JUnit 4 and JUnit 3 tests, because JUnitCore cannot search, and fails on any other class.
import { readJar } from '../../jars/read-jar.js';
import type { JarContent } from '../../jars/zip-reader.js';
import { readClassFile, type ClassFile } from './class-file.js';
import type { TestLaunch } from './test-launch.js';

const TEST = 'Lorg/junit/Test;';
const RUN_WITH = 'Lorg/junit/runner/RunWith;';
const ENCLOSED_RUNNER = 'Lorg/junit/experimental/runners/Enclosed;';
const JUNIT3_BASE = 'junit/framework/TestCase';

/** An anonymous or local class is never a test by itself. */
const ANONYMOUS_OR_LOCAL = /\$\d/;

/** The full names of the classes to run. Within this module, a class goes by its path without the extension. */
export async function findTestClasses(launch: TestLaunch): Promise<string[]> {
  const inspector = new ClassInspector(launch.available);
  const tests: string[] = [];
  for (const path of await selectedClasses(launch)) {
    if (await inspector.isTest(path)) tests.push(path);
  }
  return tests.filter((path) => !inspector.isRunByOuterClass(path)).map(classNameOf);
}

async function selectedClasses({ context, roots, includes, excludes }: TestLaunch): Promise<Set<string>> {
  const selected = new Set<string>();
  for (const root of roots) {
    const content = await readJar(context, root);
    for (const file of content.keys()) {
      const path = /^(.+)\.class$/.exec(file)?.[1];
      if (path === undefined || ANONYMOUS_OR_LOCAL.test(path)) continue;

      const matches = (pattern: string): boolean => new RegExp(pattern).test(classNameOf(path));
      if (includes.some(matches) && !excludes.some(matches)) selected.add(path);
    }
  }
  return selected;
}

function classNameOf(path: string): string {
  return path.replaceAll('/', '.');
}

class ClassInspector {
  readonly #classpath: JarContent;
  /** The classes read so far whose runner is `Enclosed`, which runs their nested classes itself. */
  readonly #enclosing = new Set<string>();

  constructor(classpath: JarContent) {
    this.#classpath = classpath;
  }

  async isTest(path: string): Promise<boolean> {
    const classFile = await this.#read(path);
    return classFile !== undefined && !classFile.isAbstract && this.#hasOrInheritsTests(classFile);
  }

  isRunByOuterClass(path: string): boolean {
    const outerEnd = path.lastIndexOf('$');
    return outerEnd >= 0 && this.#enclosing.has(path.slice(0, outerEnd));
  }

  async #hasOrInheritsTests({ annotations, superclass }: ClassFile): Promise<boolean> {
    if (annotations.has(TEST) || annotations.has(RUN_WITH) || superclass === JUNIT3_BASE) return true;
    const base = superclass === undefined ? undefined : await this.#read(superclass);
    return base !== undefined && this.#hasOrInheritsTests(base);
  }

  async #read(path: string): Promise<ClassFile | undefined> {
    const bytes = await this.#classpath.get(`${path}.class`)?.read();
    if (!bytes) return undefined;

    const classFile = readClassFile(bytes);
    if (classFile.annotations.has(RUN_WITH) && classFile.texts.has(ENCLOSED_RUNNER)) this.#enclosing.add(path);
    return classFile;
  }
}
